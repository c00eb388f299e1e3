package privacy_test

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/privacy"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/sequence"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/clustertest"
)

func TestAnExportHasAVisitsEventsWithoutTheCarersID(t *testing.T) {
	t.Parallel()
	// The organisation has no address, so no webhook is called.
	kinds := []*cluster.Kind{
		user.Kind(model.DefaultLimits()), sequence.Kind(), audit.Kind(audit.DefaultRetention), org.Kind(), mission.Kind(nil, 0),
	}
	node, ctx := clustertest.Start(t, cluster.Config{Kinds: kinds}), t.Context()
	sunrise := &model.Organization{Id: "sunrise", Name: "Sunrise"}
	must(t, node.Do(ctx, model.OrganizationActor(sunrise.Id), &model.CreateOrganization{Organization: sunrise}))
	erika, err := (&account.Service{Node: node.Node}).Add(ctx, &model.Person{
		Username: "erika", Role: model.RoleClient, Firstname: "Erika", Lastname: "Example",
		Memberships: []*model.Membership{{OrganizationId: sunrise.Id, UserId: "c-1"}},
	}, "a long enough password")
	must(t, err)
	link := erika.Links()[0]
	event := &model.VisitEvent{Id: "e-1", Type: model.EventLeft, At: timestamppb.New(node.Now()), Report: "All is well", By: "staff-4711"}
	must(t, node.Do(ctx, link.MissionActor("v-1"), &model.RecordEvent{Link: link, Id: "v-1", Event: event}))

	dossier, err := (&privacy.Service{Node: node.Node}).Export(ctx, operator, erika)
	must(t, err)
	var exported strings.Builder
	for _, section := range dossier.Sections {
		for _, row := range section.Rows {
			exported.WriteString(protojson.Format(row))
		}
	}
	if text := exported.String(); !strings.Contains(text, event.Report) || strings.Contains(text, event.By) {
		t.Fatalf("want the report, and not the carer's id, in %s", text)
	}
}
