package rest

import (
	"net/http"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountRights adds the routes with which organisations grant rights, and people
// see and end them.
func MountRights(router *endpoint.Router, service *rights.Service) {
	h := rightsRoutes{service}
	router.Organization("GET /care/users/{userId}/rights", h.read)
	router.Organization("PUT /care/users/{userId}/rights", h.replace)
	router.Person("GET /api/v1/users/{userId}/rights", h.relations)
	router.Person("DELETE /api/v1/users/{userId}/rights/{id}", act(service.Withdraw))
}

type rightsRoutes struct {
	service *rights.Service
}

func (h rightsRoutes) read(w http.ResponseWriter, r *endpoint.Request) error {
	grants, err := h.service.Grants(r.Context(), linkIn(r))
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(grants, userRightOf))
}

func (h rightsRoutes) replace(w http.ResponseWriter, r *endpoint.Request) error {
	organization, err := model.FindOrganization(r.Context(), h.service.Node, "token", r.Caller.OrganizationID)
	if err != nil {
		return err
	}
	var body []api.UserRightUpdate
	if err := r.DecodeIn(organization.Zone(), &body); err != nil {
		return err
	}
	grants, err := h.service.Replace(r.Context(), linkIn(r), api.Each(body, wantedGrant))
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(grants, userRightOf))
}

func (h rightsRoutes) relations(w http.ResponseWriter, r *endpoint.Request) error {
	personID, err := r.Account()
	if err != nil {
		return err
	}
	relations, err := h.service.Relations(r.Context(), r.Caller, personID)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(relations, relationOf))
}

func wantedGrant(g api.UserRightUpdate) *model.UserRight {
	return &model.UserRight{
		Client:       &model.Link{OrganizationId: g.OrganizationID, UserId: g.ClientUserID},
		HelperUserId: g.HelperUserID,
		ValidTo:      convert.Stamp(g.ValidTo.Time),
		Rights: api.Each(g.Rights, func(r api.RightUpdate) *model.Right {
			return &model.Right{Id: r.ID, Name: r.Name, Description: r.Description}
		}),
	}
}

func userRightOf(g *model.UserRight) api.UserRight {
	return api.UserRight{
		ClientUserID:   g.Client.UserId,
		HelperUserID:   g.HelperUserId,
		OrganizationID: g.Client.OrganizationId,
		ValidTo:        convert.EndOf(g.ValidTo),
		Rights:         api.Each(g.Rights, rightOf),
	}
}

func rightOf(r *model.Right) api.Right {
	return api.Right{ID: r.Id, Name: r.Name, Description: r.Description}
}

func relationOf(r rights.Relation) api.Relation {
	return api.Relation{
		ID:               r.Grant.ID(),
		ClientUserID:     api.FormatID(r.Client.Id),
		ClientName:       r.Client.FullName(),
		HelperUserID:     api.OptionalID(r.Helper.GetId()),
		HelperName:       r.Helper.FullName(),
		OrganizationID:   r.Grant.Client.OrganizationId,
		OrganizationName: r.Organization.GetName(),
		ValidTo:          convert.EndOf(r.Grant.ValidTo),
		Rights:           api.Each(r.Grant.Rights, rightOf),
	}
}
