package orgapi_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/transport/orgapi"
)

func TestAnOrganisationAtItsLimitHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	arrived, release := make(chan struct{}, 3), make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/slow/tasks" {
			arrived <- struct{}{}
			<-release
		}
		_, _ = w.Write([]byte("[]"))
	}))
	defer server.Close()
	client := &orgapi.Client{Limits: model.DefaultLimits()}
	defer client.Close()
	slow := &model.Organization{Id: "slow", Url: server.URL + "/slow", Concurrency: 2, DeadlineMs: 60_000}
	other := &model.Organization{Id: "other", Url: server.URL + "/other", Concurrency: 2, DeadlineMs: 60_000}
	query := &model.CareQuery{Link: &model.Link{UserId: "c-1"}, Topic: model.TopicTasks}

	var reading sync.WaitGroup
	defer reading.Wait()
	defer close(release)
	for range 2 {
		reading.Go(func() { _, _ = client.Read(t.Context(), slow, query) })
		<-arrived
	}
	impatient, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := client.Read(impatient, slow, query); !errors.Is(err, org.ErrNotSent) || len(arrived) > 0 {
		t.Errorf("a call past the limit gave %v", err)
	}
	if _, err := client.Read(t.Context(), other, query); err != nil {
		t.Errorf("the other organisation: %v", err)
	}
}
