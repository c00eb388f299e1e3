// Package webhooks answers Carewire: the ten webhooks of a Care Organization
// Service, vital data, and the two of live visits.
package webhooks

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"strings"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// Base is the path that an organisation's --url ends in.
const Base = "/webhooks"

const (
	maxTaskBytes  = 64 << 10
	maxEventBytes = 32 << 20 // with its photos
)

var errNoToken = fault.New(fault.Unauthenticated, "Authorization: must be Bearer and the office's --org-token")

type server struct {
	office    *office.Office
	tokenHash [sha256.Size]byte
	log       *slog.Logger
}

// New returns the handler of all paths below [Base]. Each request must carry token.
func New(o *office.Office, token string, log *slog.Logger) http.Handler {
	s := server{office: o, tokenHash: sha256.Sum256([]byte(token)), log: log}
	mux := http.NewServeMux()
	route := func(method, path string, status int, answer func(*http.Request) (any, error)) {
		mux.Handle(method+" "+Base+path, s.handle(status, answer))
	}
	route(http.MethodGet, "/users/{userId}", http.StatusOK, s.user)
	route(http.MethodGet, "/users/{userId}/caremissions", http.StatusOK, inPeriod(o, listed(o.Visits)))
	route(http.MethodGet, "/users/{userId}/assignments", http.StatusOK, inPeriod(o, listed(o.Assignments)))
	route(http.MethodGet, "/users/{userId}/vitaldata", http.StatusOK, inPeriod(o, o.VitalData))
	route(http.MethodGet, "/users/{userId}/contactpersons", http.StatusOK, byPath("userId", o.Contacts))
	route(http.MethodGet, "/caremissions/{id}", http.StatusOK, byPath("id", s.visit))
	route(http.MethodPost, "/caremissions/{id}/events", http.StatusCreated, s.recordEvent)
	route(http.MethodGet, "/tasks", http.StatusOK, s.tasks)
	route(http.MethodPost, "/tasks", http.StatusCreated, s.addTask)
	// The interface reads these with POST.
	for _, method := range []string{http.MethodPost, http.MethodGet} {
		route(method, "/users/{userId}/picture", http.StatusOK, byPath("userId", o.Picture))
		route(method, "/users/{userId}/careplan", http.StatusOK, inPeriod(o, o.CarePlan))
		route(method, "/users/{userId}/invoices", http.StatusOK, inPeriod(o, o.Invoices))
		route(method, "/users/{userId}/file/{fileId}", http.StatusOK, s.file)
	}
	return mux
}

func (s server) handle(success int, answer func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var body any
		var err error = errNoToken
		if s.admits(r) {
			err = s.office.CheckIdentity(r.PathValue("userId"))
		}
		if err == nil {
			body, err = answer(r)
		}
		status := success
		if err != nil {
			status = office.HTTPStatus(err)
			body = api.Error{
				Error:            strings.ToLower(strings.ReplaceAll(http.StatusText(status), " ", "_")),
				ErrorDescription: fault.From(err).Description,
			}
		}
		if fault.Has(err, fault.Internal) {
			s.log.Error("a webhook failed", "route", r.Pattern, "error", err)
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Cache-Control", "no-store")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(body) // a caller who has gone cannot be told
	}
}

func (s server) admits(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given := sha256.Sum256([]byte(token))
	return strings.EqualFold(scheme, "Bearer") && token != "" && subtle.ConstantTimeCompare(given[:], s.tokenHash[:]) == 1
}

func byPath[T any](name string, read func(string) (T, error)) func(*http.Request) (any, error) {
	return func(r *http.Request) (any, error) { return read(r.PathValue(name)) }
}

func inPeriod[T any](o *office.Office, read func(userID string, period office.Period) (T, error)) func(*http.Request) (any, error) {
	return func(r *http.Request) (any, error) {
		zone, err := o.Zone()
		if err != nil {
			return nil, err
		}
		var period office.Period
		if text := r.URL.Query().Get("from"); text != "" {
			if period.From, err = lenient.ParseTime(text, zone); err != nil {
				return nil, fault.New(fault.Invalid, "from: %v", err)
			}
		}
		if text := r.URL.Query().Get("to"); text != "" {
			end, err := lenient.ParseEnd(text, zone)
			if err != nil {
				return nil, fault.New(fault.Invalid, "to: %v", err)
			}
			period.To = end.Time
		}
		return read(r.PathValue("userId"), period)
	}
}

func (s server) user(r *http.Request) (any, error) {
	person, err := s.office.Person(r.PathValue("userId"))
	return person.Record(), err
}

// listed gives visits as a list has them.
func listed(read func(string, office.Period) ([]api.CareMissionDetails, error)) func(string, office.Period) ([]api.CareMission, error) {
	return func(userID string, period office.Period) ([]api.CareMission, error) {
		visits, err := read(userID, period)
		return api.Each(visits, func(v api.CareMissionDetails) api.CareMission {
			return api.CareMission{
				ID:            v.ID,
				UserID:        v.UserID,
				Subject:       v.Subject,
				Description:   v.Description,
				PlannedFrom:   v.PlannedFrom,
				PlannedTo:     v.PlannedTo,
				NameCareGiver: v.NameCareGiver,
				CareGiverID:   v.CareGiverID,
				Status:        v.Status,
			}
		}), err
	}
}

func (s server) visit(id string) (api.CareMissionDetails, error) {
	visit, err := s.office.Visit(id)
	return visit, cmp.Or(err, s.office.CheckIdentity(visit.UserID))
}

func (s server) file(r *http.Request) (any, error) {
	return s.office.File(r.PathValue("userId"), r.PathValue("fileId"))
}

func (s server) tasks(r *http.Request) (any, error) {
	userIDs := r.URL.Query().Get("userIds")
	if userIDs == "" {
		return nil, fault.New(fault.Invalid, "userIds: is required; separate several with |")
	}
	ids := strings.Split(userIDs, "|")
	tasks, err := s.office.Tasks(ids)
	return tasks, cmp.Or(err, s.office.CheckIdentity(ids...))
}

func (s server) addTask(r *http.Request) (any, error) {
	var task api.Task
	if err := s.decode(r, maxTaskBytes, &task); err != nil {
		return nil, err
	}
	return s.office.AddTask(task)
}

func (s server) recordEvent(r *http.Request) (any, error) {
	var event api.VisitEvent
	if err := s.decode(r, maxEventBytes, &event); err != nil {
		return nil, err
	}
	return struct{}{}, s.office.RecordEvent(r.PathValue("id"), event)
}

func (s server) decode(r *http.Request, limit int, into any) error {
	zone, err := s.office.Zone()
	if err != nil {
		return err
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, int64(limit)+1))
	if err != nil {
		return fault.New(fault.Unavailable, "body: was cut off; send it again")
	}
	if len(body) > limit {
		return fault.New(fault.TooLarge, "body: is larger than the limit of %d bytes", limit)
	}
	return lenient.Decoder{Zone: zone}.Decode(body, into)
}
