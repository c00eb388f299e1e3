package rest

import (
	"net/http"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountMembers adds the routes with which an organisation looks at itself and its people, and names its experts.
func MountMembers(router *endpoint.Router, accounts *account.Service) {
	router.Organization("GET /care/organization", func(w http.ResponseWriter, r *endpoint.Request) error {
		o, err := model.FindOrganization(r.Context(), accounts.Node, "organizationId", r.Caller.OrganizationID)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.OwnOrganization{
			ID: o.Id, LiveVisits: o.Live(), LateAfter: int64(o.LateAfter().Seconds()), MissedAfter: int64(o.MissedAfter().Seconds()),
		})
	})
	router.Organization("GET /care/users", func(w http.ResponseWriter, r *endpoint.Request) error {
		userIDs := strings.FieldsFunc(r.URL.Query().Get("userIds"), func(c rune) bool { return c == '|' })
		members, err := accounts.Members(r.Context(), r.Caller, userIDs)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.Each(members, func(m account.Member) api.Member {
			return api.Member{UserID: m.UserID, Role: api.Role(m.Role), HasAccount: m.HasAccount, Language: m.Language}
		}))
	})
	router.Organization("PUT /care/users/{userId}/role", func(w http.ResponseWriter, r *endpoint.Request) error {
		var wanted api.StaffRole
		if err := r.Decode(&wanted); err != nil {
			return err
		}
		return endpoint.Empty(w, http.StatusNoContent, accounts.SetStaffRole(r.Context(), r.Caller, r.PathValue("userId"), string(wanted.Role)))
	})
}
