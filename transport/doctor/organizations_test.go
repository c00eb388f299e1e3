package doctor

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
)

func TestASystemWithoutATokenIsProbedWithoutOne(t *testing.T) {
	t.Parallel()
	system := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		http.NotFound(w, r)
	}))
	defer system.Close()
	found := examine(t.Context(), &model.Organization{Id: "sunrise", Url: system.URL}, nil, system.Client().Transport)
	if found[0].Verdict != api.VerdictOk {
		t.Errorf("%+v", found)
	}
}
