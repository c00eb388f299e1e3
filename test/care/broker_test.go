package care_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func brokerDetails(t *testing.T, a *agency) {
	erika, carla := a.erika, a.node.AddAccount("carla", api.RoleEmployee, a.org.ID)
	carla.Client = carla.In(t)
	a.node.AddAccount("expert.elsewhere", api.RoleExpert, emptyAgency(t, a.node).org.ID)
	equal(t, "experts", len(harness.Get[[]api.UserDetails](erika, "/broker/users/careexperts")), 0)

	photo := filepath.Join(t.TempDir(), "photo.png")
	harness.Must(t, os.WriteFile(photo, []byte("\x89PNG\r\n\x1a\n"), 0o600))
	a.node.Run("user", "set", "carla", "--role", "expert", "--home-base", "Graz", "--qualification", "Wound care", "--photo", photo, "--language", "de-at")
	experts := harness.Get[[]api.UserDetails](erika, "/broker/users/careexperts")
	equal(t, "experts", len(experts), 1)
	equal(t, "details", fmt.Sprint(experts[0].CareDetails), fmt.Sprint(api.UserCareDetails{
		HomeBase: "Graz", Type: api.UserTypeEmployee, Qualifications: []api.Qualification{{ID: "Wound care", Name: "Wound care"}},
	}))
	equal(t, "the photo", harness.Get[api.File](erika, "/broker/users/"+carla.ID+"/photo").ContentType, "image/png")
	a.node.Run("user", "set", "carla", "--photo", "", "--qualification", "")
	equal(t, "qualifications", len(harness.Get[api.UserDetails](erika, "/broker/users/"+carla.ID+"/caredetails").CareDetails.Qualifications), 0)
	equal(t, "me", harness.Get[api.BrokerUser](carla, "/broker/users/me"), api.BrokerUser{
		ID: carla.ID, Username: "carla", Firstname: "carla", Lastname: "Example", Role: api.RoleExpert, Language: "de-AT", TimeZone: "Europe/Vienna",
	})

	a.node.Run("user", "set", erika.Username, "--phone", "0", "--additional-info", "Ring twice")
	fromOrganization := func() error {
		d := harness.Get[api.UserDetails](carla, "/broker/users/"+erika.ID+"/caredetails")
		if d.CareDetails.PhoneNumber != "+43 1 555 0100" || d.CareDetails.AdditionalInformation != "Ring twice" || !d.PhotoSet {
			return fmt.Errorf("got %+v", d)
		}
		return nil
	}
	harness.Eventually(t, fromOrganization) // the Broker waits only a second
	a.misbehave("", hang)
	harness.Must(t, fromOrganization())
	a.org.SetDeadline(100 * time.Millisecond)
	equal(t, "the picture", harness.Get[api.File](carla, "/broker/users/"+erika.ID+"/photo").Data, "cGljdHVyZQ==")
}
