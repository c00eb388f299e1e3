package privacy

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"net/url"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/call/screenshot"
	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/mission/task"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user/calendar"
	"github.com/carewire/carewire/actors/user/inbox"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Dossier is all that is stored of a person, without secrets or other people's data.
type Dossier struct {
	Account  *model.Person
	Sections []Section

	err error // the first failure to read a section
}

// Section is the rows of one kind.
type Section struct {
	Name string
	Rows []proto.Message
}

// exportedTopics leaves out the contact persons, who are other people.
var exportedTopics = []string{
	model.TopicUser, model.TopicPicture, model.TopicMissions, model.TopicTasks,
	model.TopicPlan, model.TopicInvoices, model.TopicFile, model.TopicVitals,
}

// Export returns a person's dossier, once the audit trail says who asked for it.
func (s *Service) Export(ctx context.Context, admin model.Caller, person *model.Person) (*Dossier, error) {
	if err := admin.RequireAdmin(); err != nil {
		return nil, err
	}
	return s.export(ctx, admin, person)
}

func (s *Service) export(ctx context.Context, by model.Caller, person *model.Person) (*Dossier, error) {
	event := audit.Event{By: by, Person: person.Id, Action: audit.Export, Topic: audit.TopicEverything}
	if err := cmp.Or(audit.Record(ctx, s.Node, event), s.Node.CatchUp(ctx)); err != nil {
		return nil, err
	}
	d := &Dossier{Account: proto.CloneOf(person)}
	d.Account.AssignRoles()
	d.Account.Role = d.Account.MainRole()
	for _, membership := range d.Account.Memberships {
		membership.TokenHash = ""
	}
	d.addAccount(s.Node, person)
	d.addWaysIn(s.Node, person.Id)
	d.addAppUse(s.Node, person.Id)
	d.addCare(s.Node, person)
	d.addCalls(ctx, s.Node, person.Id)
	add(d, "erasureRequest", readOne[*model.ErasureRequest](d, s.Node, requestKey(person.Id)))
	add(d, "audit", read[*model.AuditRecord](d, s.Node, audit.Actor(person.Id).Key("")))
	return d, d.err
}

func (d *Dossier) fail(err error) { d.err = cmp.Or(d.err, err) }

func add[M proto.Message](d *Dossier, name string, rows []M) {
	section := Section{Name: name}
	for _, row := range rows {
		section.Rows = append(section.Rows, row)
	}
	d.Sections = append(d.Sections, section)
}

func read[M proto.Message](d *Dossier, r cluster.Reader, prefix string) []M {
	rows, err := cluster.List[M](r, cluster.Range{Prefix: prefix}, math.MaxInt)
	d.fail(err)
	return rows
}

// readOne returns a list of at most one row.
func readOne[M proto.Message](d *Dossier, r cluster.Reader, key string) []M {
	row, err := cluster.Get[M](r, key)
	d.fail(err)
	if !row.ProtoReflect().IsValid() {
		return nil
	}
	return []M{row}
}

func (d *Dossier) addAccount(r cluster.Reader, person *model.Person) {
	actor := model.UserActor(person.Id)
	signIns := read[*model.SignIn](d, r, model.SignInKey(actor, ""))
	for i, s := range signIns {
		signIns[i] = &model.SignIn{ClientId: s.ClientId, Device: s.Device, Started: s.Started, Renewed: s.Renewed, Expires: s.Expires}
	}
	notifications, inboxErr := inbox.Export(r, person.Id)
	feeds, feedsErr := calendar.Export(r, person.Id)
	held, err := rights.Export(r, person)
	d.fail(cmp.Or(inboxErr, feedsErr, err))

	add(d, "profile", readOne[*model.Profile](d, r, model.ProfileKey(person.Id)))
	add(d, "photo", readOne[*model.CareFile](d, r, model.PhotoKey(person.Id)))
	add(d, "signIns", signIns)
	add(d, "datastore", read[*model.DatastoreEntry](d, r, model.DatastorePrefix(person.Id)))
	add(d, "notifications", notifications)
	add(d, "rightsGiven", held.Given)
	add(d, "rightsHeld", held.Taken)
	add(d, "invitations", held.Invitations)
	add(d, "calendarFeeds", feeds)
}

func (d *Dossier) addWaysIn(r cluster.Reader, id uint64) {
	stored, err := cluster.Get[*model.Passkeys](r, model.PasskeysKey(id))
	d.fail(err)
	var passkeys []*model.Passkey
	for _, p := range stored.GetPasskeys() {
		passkeys = append(passkeys, &model.Passkey{Host: p.Host, Device: p.Device, Added: p.Added, Used: p.Used})
	}
	links := read[*model.MailLink](d, r, model.MailLinkKey(id, ""))
	for _, link := range links {
		link.Id, link.Hash = "", ""
	}
	add(d, "passkeys", passkeys)
	add(d, "recoveryEmail", readOne[*model.RecoveryEmail](d, r, model.RecoveryEmailKey(id)))
	add(d, "linksByEmail", links)
}

func (d *Dossier) addAppUse(r cluster.Reader, id uint64) {
	push, err := cluster.Get[*model.PushSubscriptions](r, model.PushSubscriptionsKey(id))
	d.fail(err)
	var services []*model.PushSubscription
	for _, subscription := range push.GetSubscriptions() {
		// Only the push service is no secret.
		if address, err := url.Parse(subscription.Endpoint); err == nil {
			services = append(services, &model.PushSubscription{Endpoint: address.Scheme + "://" + address.Host})
		}
	}
	add(d, "pushSubscriptions", services)
	add(d, "researchChoices", readOne[*model.ResearchChoices](d, r, model.ResearchChoicesKey(id)))
	add(d, "usageNotYetSent", readOne[*model.WaitingUsage](d, r, model.WaitingUsageKey(id)))
}

func (d *Dossier) addCare(r cluster.Reader, person *model.Person) {
	var visits []*model.MissionState
	var tasks []*model.TaskRecord
	var copies []*model.CareCopy
	for _, link := range person.Links() {
		visits = append(visits, read[*model.MissionState](d, r, mission.Stored(link).Prefix)...)
		made, err := task.Records(r, link)
		d.fail(err)
		tasks = append(tasks, made...)
		for _, topic := range exportedTopics {
			kept, err := records.Copies(r, link, topic)
			d.fail(err)
			copies = append(copies, kept...)
		}
	}
	for _, visit := range visits {
		visit.Pending = nil // it is among the tasks
		visit.Carers = nil  // the organisation's ids for other people
		hideCarers(visit.Mission)
		for _, event := range visit.Events {
			event.By = ""
		}
	}
	for _, record := range tasks {
		hideRequesters(record.Request, record.Remote)
	}
	for _, kept := range copies {
		hideRequesters(kept.Answer.GetTasks()...)
		hideCarers(kept.Answer.GetMissions()...)
	}
	add(d, "visits", visits)
	add(d, "tasks", tasks)
	add(d, "copiesFromOrganizations", copies)
}

func hideCarers(visits ...*model.CareMission) {
	for _, visit := range visits {
		if visit != nil {
			visit.CareGiverId = ""
		}
	}
}

// hideRequesters removes the organisation's id for a helper, which may be an insurance number.
func hideRequesters(tasks ...*model.Task) {
	for _, t := range tasks {
		if t != nil {
			t.RequestingUserId = ""
		}
	}
}

func (d *Dossier) addCalls(ctx context.Context, node *cluster.Node, id uint64) {
	calls, err := (&call.Service{Node: node}).Of(id)
	d.fail(err)
	for _, record := range calls {
		record.Steps, record.StepsOmitted = nil, 0
	}
	add(d, "calls", calls)
	add(d, "availability", readOne[*model.Availability](d, node, model.AvailabilityKey(id)))
	add(d, "messagesSent", read[*model.MessageSent](d, node, model.MessagedPrefix(id)))

	screenshots := &screenshot.Service{Node: node}
	uploaded, err := screenshots.Uploaded(ctx, id)
	d.fail(err)
	var pictures []*model.CareFile
	for _, shot := range uploaded {
		var png bytes.Buffer
		// One that is not found is still being uploaded, or has just expired.
		if err := screenshots.Copy(&png, shot); err == nil {
			pictures = append(pictures, &model.CareFile{Id: shot.Id, ContentType: "image/png", Data: png.Bytes()})
		} else if !fault.Has(err, fault.NotFound) {
			d.fail(err)
		}
	}
	add(d, "screenshots", pictures)
}
