package care_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func reminders(t *testing.T, a *agency) {
	erika := a.erika
	erika.Do(http.MethodPatch, of(erika, "settings"), object{"language": "fr", "timeZone": "Asia/Tokyo"}).Expect(http.StatusNoContent)
	erika.Do(http.MethodPatch, of(erika, "settings"), object{"timeZone": "Vienna"}).Refused(http.StatusBadRequest, "timeZone")

	// The list still has as planned what the details know to be off.
	a.plan("off", "c-1", 30*time.Minute)
	a.misbehave("GET /caremissions/off", answer(http.StatusOK,
		`{"id":"off","userId":"c-1","subject":"Off","status":"canceled","plannedFrom":"2099-03-01","plannedTo":"2099-03-01"}`))
	a.plan("moved", "c-1", 3*day)
	erika.Get(of(erika, "caremissions")).Expect(http.StatusOK)
	harness.Eventually(t, func() error {
		if len(a.called("/caremissions/off")) == 0 {
			return fmt.Errorf("the visit has not been checked: %v", a.called(""))
		}
		return nil
	})

	start := a.plan("moved", "c-1", 40*time.Minute)
	a.org.Post(harness.NotificationPath("c-1"), api.Notification{ID: "n", Subject: "Moved", CareMissionID: "moved"}).Expect(http.StatusCreated)
	reminder := awaitNotification(t, erika, "Rappel")
	equal(t, "the visit", reminder.CareMissionID, "moved")
	contains(t, reminder.Subject, start.In(time.FixedZone("Tokyo", 9*3600)).Format("15h04"))
	erika.Get(visitPath(erika, "moved")).Expect(http.StatusOK)
	equal(t, "notifications", len(inbox(erika)), 2)
	contains(t, a.node.Run("actors", "list", "--kind", "mission"), a.org.ID+".")
}

func calendarFeed(t *testing.T, a *agency) {
	erika, helper, anonymous := a.erika, a.add("r-1", api.UserTypeInformalCarer), a.node.As("").In(t)
	start := a.plan("m-1", "c-1", 20*day)
	a.set("m-1", "subject", "Care; lunch,\r\nEND:VEVENT")
	a.plan("m-2", "c-1", 21*day)
	a.set("m-2", "status", "canceled")
	renew := func(p harness.Person) string {
		var address api.CalendarAddress
		p.Post(of(erika, "calendar"), nil).Expect(http.StatusCreated).Into(&address)
		equal(t, "the address when read again", harness.Get[api.CalendarAddress](p, of(erika, "calendar")), address)
		return strings.TrimPrefix(address.URL, a.node.URL)
	}

	erika.Get(of(erika, "calendar")).Expect(http.StatusNotFound)
	first := renew(erika)
	contains(t, string(anonymous.Get(first).Expect(http.StatusOK).Body),
		"DTSTART:"+start.UTC().Format("20060102T150405Z")+"\r\n", `SUMMARY:Care\; lunch\, END:VEVENT`, "STATUS:CANCELLED")
	second := renew(erika)
	anonymous.Get(first).Expect(http.StatusNotFound)
	erika.Do(http.MethodDelete, of(erika, "calendar"), nil).Expect(http.StatusNoContent)
	anonymous.Get(second).Expect(http.StatusNotFound)

	a.allow(grant("r-1", "viewCareMissions"))
	helpers := renew(helper)
	anonymous.Get(helpers).Expect(http.StatusOK)
	a.allow()
	anonymous.Get(helpers).Expect(http.StatusForbidden)
}
