package office_test

import (
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/officetest"
	"github.com/carewire/carewire/transport/api"
)

var granted = office.Decision{By: "cora", Resolution: api.ResolutionDone}

func march(day, hour int) time.Time { return time.Date(2027, 3, day, hour, 0, 0, 0, time.UTC) }

func states(o *officetest.Office) string {
	visits := must(o.Visits("c-1", office.Period{}))
	return strings.Join(api.Each(visits, func(v api.CareMissionDetails) string { return v.ID + " " + string(v.Status) }), ", ")
}

func TestACancellationOutlastsASheetThatDoesNotKnowOfIt(t *testing.T) {
	o := started(t)
	id := o.Ask(api.Task{Type: api.TaskTypeCancelCareMission, CareMissionID: "v-1"})
	o.Must(o.Resolve(id, granted))
	expectError(t, o.Resolve(id, granted), "resolved already")
	expect(t, told(o), []string{}) // Carewire tells the client
	expect(t, o.Refreshed, []string{"c-1"})

	expect(t, o.Load(officetest.Visits)[0].Unchanged, 4)
	o.Load(strings.Replace(officetest.Visits, "Nora", "Paul", 1))
	expect(t, states(o), "v-1 canceled, v-2 planned, v-3 planned")
	o.Load(strings.Replace(officetest.Visits, "planned", "canceled", 1))
	expect(t, told(o), []string{})

	o.Load(officetest.Visits)
	expect(t, told(o), []string{"c-1: Your visit takes place after all"})
}

func TestAMovedVisitKeepsItsLengthAndTakesItsNewPlace(t *testing.T) {
	o := started(t)
	id := o.Ask(api.Task{Type: api.TaskTypePostponeCareMission, CareMissionID: "v-1"})
	expectError(t, o.Resolve(id, granted), "start: must be")
	move := granted
	move.From = march(9, 10)
	o.Must(o.Resolve(id, move))
	o.Load(officetest.Visits)
	expect(t, states(o), "v-2 planned, v-3 planned, v-1 planned")
	expect(t, must(o.Visit("v-1")).PlannedTo.Sub(move.From), 45*time.Minute)
}

func TestAnAbsenceCancelsTheVisitsInIt(t *testing.T) {
	o := started(t)
	o.Must(o.Resolve(o.Ask(api.Task{Type: api.TaskTypeAbsence, From: march(2, 8), To: api.EndTime{Time: march(3, 23)}}), granted))
	expect(t, states(o), "v-1 canceled, v-2 canceled, v-3 planned")
	expect(t, must(o.Visit("v-4")).Status, api.CareMissionStatusPlanned)
}

func TestADeclinedTaskChangesNothing(t *testing.T) {
	o := started(t)
	id := o.Ask(api.Task{Type: api.TaskTypeCancelCareMission, CareMissionID: "v-1"})
	o.Must(o.Resolve(id, office.Decision{By: "cora", Resolution: api.ResolutionNotdone, Comment: "Too late."}))
	expect(t, states(o), "v-1 planned, v-2 planned, v-3 planned")
	expect(t, must(o.Tasks([]string{"c-1"}))[0].ResolutionComment, "Too late.")
}

func TestAGermanOfficeNotifiesInGerman(t *testing.T) {
	o := started(t)
	o.Must(o.SetLanguage("de"))
	o.Load(strings.Replace(officetest.Visits, "08:30", "08:00", 1))
	expect(t, o.Drain()[0].Notification.Description, "Der Besuch am Dienstag, 2.3.2027 um 08:30 Uhr ist jetzt am Dienstag, 2.3.2027 um 08:00 Uhr.")
}

func TestARelativeGetsRightsOnlyOnceTheDeskAgrees(t *testing.T) {
	o := started(t)
	id := o.Ask(api.Task{Type: api.TaskTypeLinkUser, RequestingUserID: "r-1"})
	link := granted
	link.Grant = office.Grant{ClientID: "c-1", HelperID: "r-9", Rights: []string{"viewTasks"}}
	expectError(t, o.Resolve(id, link), "relative: no person")
	link.Grant.ClientID, link.Grant.HelperID = "c-2", "r-1"
	expectError(t, o.Resolve(id, link), "whose task this is")
	expect(t, told(o), []string{})
	link.Grant.ClientID = "c-1"
	o.Must(o.Resolve(id, link))
	expect(t, told(o), []string{"rights c-1 r-1 [viewTasks]"})
}

func TestOnlyResolvedTasksExpire(t *testing.T) {
	o := started(t)
	o.Must(o.Resolve(o.Ask(api.Task{Type: api.TaskTypePhoneCallback}), granted))
	o.Ask(api.Task{Type: api.TaskTypeAdditionalService})
	for _, left := range []int{2, 1} {
		o.Advance(399 * 24 * time.Hour)
		o.Must(o.Upkeep())
		expect(t, len(must(o.Tasks([]string{"c-1"}))), left)
	}
}

func TestAnAlarmHeadsTheListHoweverManyOlderTasksAreOpen(t *testing.T) {
	t.Parallel()
	o := officetest.Open(t, officetest.People, officetest.Visits)
	var ids []string
	for _, task := range []api.Task{
		{Description: "Missed visit: these are a client's own words"},
		{Description: "Please call"},
		{Description: "Missed visit: nobody has come.", CareMissionID: "v-1"},
	} {
		task.Type = api.TaskTypePhoneCallback
		ids = append(ids, o.Ask(task))
		o.Advance(time.Minute)
	}
	open, err := o.OpenCases(2)
	o.Must(err)
	if len(open) != 2 || open[0].ID != ids[2] || open[1].ID != ids[0] {
		t.Fatalf("got %+v", open)
	}
}
