package endpoint

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
)

const challenge = `Bearer realm="carewire"`

// statuses is the one place where a fault's code becomes a status.
var statuses = map[fault.Code]struct {
	status int
	name   string
}{
	fault.Invalid:         {http.StatusBadRequest, "invalid_request"},
	fault.Unauthenticated: {http.StatusUnauthorized, "access_denied"},
	fault.Forbidden:       {http.StatusForbidden, "forbidden"},
	fault.NotFound:        {http.StatusNotFound, "not_found"},
	fault.Conflict:        {http.StatusConflict, "conflict"},
	fault.TooLarge:        {http.StatusRequestEntityTooLarge, "too_large"},
	fault.TooMany:         {http.StatusTooManyRequests, "too_many_requests"},
	fault.Internal:        {http.StatusInternalServerError, "server_error"},
	fault.Unavailable:     {http.StatusServiceUnavailable, "temporarily_unavailable"},
}

// Status returns a fault's HTTP status, and the name of its kind.
func Status(f *fault.Error) (status int, name string) {
	mapped := statuses[f.Code]
	return mapped.status, mapped.name
}

// SetRetryAfter tells the caller when to try again, if f is the kind that passes.
func SetRetryAfter(w http.ResponseWriter, f *fault.Error) {
	if f.Code == fault.TooMany || f.Code == fault.Unavailable {
		seconds := (cmp.Or(f.RetryAfter, time.Second) + time.Second - 1) / time.Second
		w.Header().Set("Retry-After", strconv.Itoa(int(seconds)))
	}
}

// WriteFault writes an API error.
func WriteFault(w http.ResponseWriter, f *fault.Error) {
	SetRetryAfter(w, f)
	if f.Code == fault.Unauthenticated && w.Header().Get("WWW-Authenticate") == "" {
		w.Header().Set("WWW-Authenticate", challenge)
	}
	status, name := Status(f)
	writeError(w, status, name, f.Description)
}

func writeError(w http.ResponseWriter, status int, name, description string) {
	_ = JSON(w, status, api.Error{Error: name, ErrorDescription: description})
}

// JSON writes a reply.
func JSON(w http.ResponseWriter, status int, body any) error {
	text, err := json.Marshal(body)
	if err != nil {
		return fmt.Errorf("encode the reply: %w", err)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // a caller who has gone cannot be told
	return nil
}

// Empty writes a reply without a body, unless err is set, which it returns.
func Empty(w http.ResponseWriter, status int, err error) error {
	if err == nil {
		w.WriteHeader(status)
	}
	return err
}
