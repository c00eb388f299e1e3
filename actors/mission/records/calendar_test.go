package records

import (
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
)

func TestACalendarGetsAVisitsTimeAndSubjectButNoCareDetails(t *testing.T) {
	start := time.Date(2027, 3, 1, 9, 0, 0, 0, time.UTC)
	visit := &model.CareMission{
		Id:              "m-1",
		UserId:          "c-1",
		Subject:         "Morning visit",
		Description:     "The key is under the mat",
		NameCareGiver:   "Nora Example",
		Status:          model.MissionPlanned,
		PlannedFrom:     timestamppb.New(start),
		PlannedTo:       timestamppb.New(start.Add(time.Hour)),
		PlannedServices: []*model.CareService{{Name: "Wound care"}},
	}
	want := Appointment{
		ID:        model.Digest("sunrise", "7", "m-1"),
		Start:     start,
		End:       start.Add(time.Hour),
		Subject:   "Morning visit",
		CareGiver: "Nora Example",
	}
	expect := func(pending *model.Task) {
		t.Helper()
		got := appointmentOf(Item[Visit]{Value: Visit{CareMission: visit, Pending: pending}, PersonID: 7, OrganizationID: "sunrise"})
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	expect(nil)

	want.Tentative = true
	expect(&model.Task{Description: "I am in hospital"})

	visit.Status, visit.PlannedTo = model.MissionCanceled, nil
	want.Canceled, want.Tentative, want.End = true, false, time.Time{}
	expect(nil)
}
