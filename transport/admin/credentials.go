package admin

import (
	"net/http"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountCredentials adds the routes that decide whether and how a person can sign in.
func MountCredentials(router *endpoint.Router, service *auth.Service, users *account.Service) {
	h := credentials{auth: service, users: users}
	router.Admin("POST /api/v1/admin/users/{userId}/reset-code", h.issueResetCode)
	router.Admin("POST /api/v1/admin/users/{userId}/disable", h.setDisabled(true))
	router.Admin("POST /api/v1/admin/users/{userId}/enable", h.setDisabled(false))
}

type credentials struct {
	auth  *auth.Service
	users *account.Service
}

func (h credentials) issueResetCode(w http.ResponseWriter, r *endpoint.Request) error {
	person, err := personIn(r, h.users)
	if err != nil {
		return err
	}
	code, validThrough, err := h.auth.IssueResetCode(r.Context(), r.Caller, person.Id)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusCreated, api.ResetCode{Username: person.Username, Code: code, ValidThrough: validThrough})
}

func (h credentials) setDisabled(disabled bool) endpoint.Func {
	return func(w http.ResponseWriter, r *endpoint.Request) error {
		person, err := personIn(r, h.users)
		if err != nil {
			return err
		}
		if person, err = h.auth.SetDisabled(r.Context(), r.Caller, person.Id, disabled); err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, accountOf(person))
	}
}
