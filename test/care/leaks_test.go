package care_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func othersWords(t *testing.T, a *agency) {
	a.plan("v-1", "c-1", day)
	son := a.add("r-1", api.UserTypeInformalCarer)
	cancel := object{"type": "cancelCareMission", "careMissionId": "v-1", "description": "At the oncologist"}
	first := deliver(t, a.erika.Client, a.erika, cancel)
	for rights, want := range map[string]string{"changeCareMissions": "", "changeCareMissions viewTasks": "At the oncologist"} {
		a.allow(grant("r-1", strings.Fields(rights)...))
		var again api.TrackedTask
		son.Post(of(a.erika, "tasks"), object{"type": "cancelCareMission", "careMissionId": "v-1"}).Expect(http.StatusCreated).Into(&again)
		if again.RequestID != first.RequestID || again.Description != want {
			t.Errorf("with %s he gets %+v", rights, again)
		}
	}
}

func foreignVisit(t *testing.T, a *agency) {
	start := a.plan("theirs", "c-2", day)
	a.plan("hers", "c-1", day)
	a.set("hers", "status", "completed")
	absence := object{"type": "absence", "from": start, "to": start.Add(day), "careMissionId": "theirs"}
	a.erika.Post(of(a.erika, "tasks"), absence).Refused(http.StatusNotFound, "careMissionId")
	absence["careMissionId"] = "hers"
	deliver(t, a.erika.Client, a.erika, absence)
	if tasks := a.tasksOf("c-1"); len(tasks) != 1 {
		t.Errorf("the organisation has %v", tasks)
	}
}

func onlyImages(t *testing.T, a *agency) {
	for _, contentType := range []string{"text/html", "image/svg+xml", "image/png,<b>"} {
		a.misbehave("POST /users/c-1/picture", answer(http.StatusOK, `{"id":"p","data":"PGI+","contentType":"`+contentType+`"}`))
		a.erika.Get("/broker/users/me/photo").Expect(http.StatusNotFound)
		a.erika.Get(of(a.erika, "picture")).Expect(http.StatusNotFound)
		if photo := harness.Get[api.CallPerson](a.erika, "/cxc/API/person?extension="+harness.Get[api.CallPerson](a.erika, "/cxc/API/person").Ext).Photo; photo != "" {
			t.Errorf("%s is passed on as %s", contentType, photo)
		}
	}
}
