// Package doctor examines a running node and what it depends on, and says what
// to do about what it finds. It changes nothing.
package doctor

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

const timeout = 8 * time.Second

// Check examines one thing.
type Check func(context.Context) []api.Diagnosis

// Mount adds the route that runs the checks.
func Mount(router *endpoint.Router, checks ...Check) {
	router.Admin("GET /api/v1/admin/doctor", func(w http.ResponseWriter, r *endpoint.Request) error {
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		return endpoint.JSON(w, http.StatusOK, together(checks, func(check Check) []api.Diagnosis { return check(ctx) }))
	})
}

// together examines all subjects at once, and keeps their order.
func together[T any](subjects []T, examine func(T) []api.Diagnosis) []api.Diagnosis {
	found := make([][]api.Diagnosis, len(subjects))
	var examining sync.WaitGroup
	for i, subject := range subjects {
		examining.Go(func() { found[i] = examine(subject) })
	}
	examining.Wait()
	return slices.Concat(found...)
}

// topic is the name of a check, and the start of its diagnosis.
type topic string

func (t topic) ok(detail string, args ...any) []api.Diagnosis {
	return t.diagnose(api.VerdictOk, "", detail, args)
}

func (t topic) warn(remedy, detail string, args ...any) []api.Diagnosis {
	return t.diagnose(api.VerdictWarning, remedy, detail, args)
}

func (t topic) fail(remedy, detail string, args ...any) []api.Diagnosis {
	return t.diagnose(api.VerdictFailure, remedy, detail, args)
}

func (t topic) diagnose(verdict api.Verdict, remedy, detail string, args []any) []api.Diagnosis {
	return []api.Diagnosis{{Check: string(t), Verdict: verdict, Detail: fmt.Sprintf(detail, args...), Remedy: remedy}}
}
