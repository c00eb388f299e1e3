package care_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func changingRights(t *testing.T, a *agency) {
	erika, helper, anonymous := a.erika, a.add("r-1", api.UserTypeInformalCarer), a.node.As("").In(t)
	a.allow(grant("r-1", "viewCareMissions", "viewInvoices", "receiveNotifications"))
	path := of(erika, "rights/"+harness.Get[[]api.Relation](erika, of(erika, "rights"))[0].ID)
	var address api.CalendarAddress
	helper.Post(of(erika, "calendar"), nil).Expect(http.StatusCreated).Into(&address)
	feed := strings.TrimPrefix(address.URL, a.node.URL)
	socket := helper.Connect("?live=access")

	change := object{"rights": []string{"viewCareMissions", "viewTasks", "receiveNotifications"}, "validTo": "2099-03-01"}
	helper.Do(http.MethodPut, path, change).Expect(http.StatusForbidden)
	erika.Do(http.MethodPut, path, object{"rights": []string{}}).Refused(http.StatusBadRequest, "rights")
	erika.Do(http.MethodPut, path, object{"rights": allRights, "validTo": "2020-03-01"}).Refused(http.StatusBadRequest, "validTo")
	erika.Do(http.MethodPut, path, change).Expect(http.StatusNoContent)
	socket.Expect("access", 0)
	helper.Get(of(erika, "invoices")).Expect(http.StatusForbidden)
	helper.Get(of(erika, "tasks")).Expect(http.StatusOK)
	anonymous.Get(feed).Expect(http.StatusOK)
	a.org.Notify("c-1", "after the change")
	socket.Expect("notification", 1)
	contains(t, string(erika.Get(of(erika, "audit")).Body), "changed those of account "+helper.ID)

	var stored []api.UserRight
	a.org.Get("/care/users/c-1/rights").Expect(http.StatusOK).Into(&stored)
	equal(t, "the end, on her own day", stored[0].ValidTo.UTC().Format(time.DateTime), "2099-03-01 22:59:59")

	erika.Do(http.MethodPut, path, object{"rights": []string{"viewTasks"}}).Expect(http.StatusNoContent)
	anonymous.Get(feed).Expect(http.StatusForbidden)
	a.allow(grant("r-1", "viewInvoices"))
	helper.Get(of(erika, "tasks")).Expect(http.StatusForbidden)
	a.allow()
	erika.Do(http.MethodPut, path, change).Expect(http.StatusNotFound)
}
