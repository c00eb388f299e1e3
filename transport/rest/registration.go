package rest

import (
	"cmp"
	"net/http"

	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountRegistration adds the routes that give out and redeem registration tokens.
func MountRegistration(router *endpoint.Router, accounts *account.Service) {
	h := registration{accounts}
	router.Organization("POST /care/users/register", h.register)
	router.Public("POST /api/v1/registration/preview", h.preview)
	router.Public("POST /api/v1/registration", h.redeem)
}

type registration struct {
	accounts *account.Service
}

func (h registration) register(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.User
	samePerson, err := r.Flag("samePerson")
	if err := cmp.Or(err, r.Decode(&body)); err != nil {
		return err
	}
	token, validThrough, err := h.accounts.Register(r.Context(), r.Caller.OrganizationID, convert.UserToModel(body), samePerson)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusCreated, api.RegistrationResult{UserID: body.ID, Token: token, ValidThrough: validThrough})
}

func (h registration) preview(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.RegistrationRequest
	if err := r.Decode(&body); err != nil {
		return err
	}
	preview, err := h.accounts.Preview(r.Context(), body.Token)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.RegistrationPreview{
		Firstname:    preview.User.GetFirstname(),
		Lastname:     preview.User.GetLastname(),
		Type:         api.UserType(preview.User.GetType()),
		Organization: api.Organization{ID: preview.Organization.Id, Name: preview.Organization.Name},
		ValidThrough: preview.ValidThrough,
		HasAccount:   preview.HasAccount,
	})
}

func (h registration) redeem(w http.ResponseWriter, r *endpoint.Request) error {
	if err := r.AuthenticateIfBearer(); err != nil {
		return err
	}
	var body api.RegistrationRequest
	if err := r.Decode(&body); err != nil {
		return err
	}
	id, err := h.accounts.Spend(r.Context(), r.Caller, body.Token, body.Username, body.Password)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusCreated, api.RegisteredAccount{ID: api.FormatID(id)})
}
