package admin

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
	"github.com/carewire/carewire/transport/lenient"
)

// MountAudit adds the route that searches the audit trail.
func MountAudit(router *endpoint.Router, service *audit.Service, users *account.Service) {
	router.Admin("GET /api/v1/admin/audit", auditTrail{service, users}.search)
}

type auditTrail struct {
	trail *audit.Service
	users *account.Service
}

func (h auditTrail) search(w http.ResponseWriter, r *endpoint.Request) error {
	query, err := h.query(r)
	if err != nil {
		return err
	}
	entries, err := h.trail.Search(r.Context(), r.Caller, query)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(entries, convert.AuditRecordToAPI))
}

func (h auditTrail) query(r *endpoint.Request) (audit.Query, error) {
	given := r.URL.Query()
	q := audit.Query{Organization: given.Get("organization"), Before: given.Get("before")}
	var personErr, byErr, limitErr, err error
	q.Person, personErr = h.account(r, "user")
	q.By, byErr = h.account(r, "by")
	_, q.Limit, limitErr = r.Page()
	if err := cmp.Or(personErr, byErr, limitErr); err != nil {
		return q, err
	}
	if text := given.Get("action"); text != "" {
		if q.Action, err = model.OneOf("action", text, audit.Actions); err != nil {
			return q, err
		}
	}
	if text := given.Get("since"); text != "" {
		if q.Since, err = lenient.ParseTime(text, time.UTC); err != nil {
			return q, fault.New(fault.Invalid, "since: %s", err)
		}
	}
	if text := given.Get("until"); text != "" {
		end, err := lenient.ParseEnd(text, time.UTC)
		if err != nil {
			return q, fault.New(fault.Invalid, "until: %s", err)
		}
		q.Until = end.Time
	}
	return q, nil
}

// account does not look an id up, because the trail outlasts an account.
func (h auditTrail) account(r *endpoint.Request, parameter string) (uint64, error) {
	text := r.URL.Query().Get(parameter)
	if username, named := strings.CutPrefix(text, "@"); named {
		person, err := h.users.Named(r.Context(), username)
		return person.GetId(), err
	}
	id, err := strconv.ParseUint(text, 10, 64)
	if text != "" && (err != nil || id == 0) {
		return 0, fault.New(fault.Invalid, `%s: must be an account id, or "@" and a username`, parameter)
	}
	return id, nil
}
