package admin

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// signOfLife is less than any client or proxy waits for a silent server.
const signOfLife = 10 * time.Second

func (h nodes) verify(w http.ResponseWriter, r *endpoint.Request) error {
	return replyInTime(w, signOfLife, func() api.Verification {
		began := time.Now()
		err := h.node.Verify(r.Context())
		return verificationOf(h.node.Name(), h.node.Health(), began, err)
	})
}

// replyInTime answers 200 with the result of work, however long that takes.
// Meanwhile it sends line breaks, which JSON allows before a value.
func replyInTime[T any](w http.ResponseWriter, every time.Duration, work func() T) error {
	result := make(chan T, 1)
	go func() { result <- work() }()
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Accel-Buffering", "no")
	reply := http.NewResponseController(w)
	// A write that fails has lost its client, and that ends the work.
	for {
		select {
		case value := <-result:
			_ = json.NewEncoder(w).Encode(value)
			return nil
		case <-time.After(every):
			_ = reply.SetWriteDeadline(time.Now().Add(stalledAfter))
			_, _ = io.WriteString(w, "\n")
			_ = reply.Flush()
		}
	}
}

func verificationOf(node string, health replica.Health, began time.Time, failure error) api.Verification {
	findings := health.Findings
	untrusted := errors.Is(failure, persistence.ErrUntrusted)
	if untrusted { // the node notes it only as it starts again
		findings = append(slices.Clone(findings), replica.Finding{At: time.Now().UTC(), Part: replica.PartStore, Detail: failure.Error()})
	}
	v := api.Verification{
		Node:       node,
		Healing:    health.Healing,
		Restarting: untrusted || errors.Is(failure, replica.ErrRestart),
		Findings:   []api.Finding{},
	}
	for _, f := range findings {
		found := api.Finding{At: f.At, Part: string(f.Part), Detail: f.Detail, New: !f.At.Before(began)}
		v.Findings = append(v.Findings, found)
		v.Damaged = v.Damaged || found.New
	}
	if failure != nil {
		v.Failure = failure.Error()
	}
	return v
}
