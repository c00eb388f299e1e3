package admin

import (
	"maps"
	"net/http"
	"slices"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/cluster/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountWebhookCheck adds the route that compares an organisation's webhooks with the interface.
func MountWebhookCheck(router *endpoint.Router, service *org.Service, hooks org.Webhooks) {
	router.Admin("POST /api/v1/admin/organizations/{id}/check", func(w http.ResponseWriter, r *endpoint.Request) error {
		var body api.WebhookCheck
		if err := r.Decode(&body); err != nil {
			return err
		}
		findings, err := service.Check(r.Context(), hooks, r.PathValue("id"), body.UserID, body.Write)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.Each(findings, func(f org.Finding) api.WebhookFinding {
			return api.WebhookFinding{Webhook: f.Webhook, Verdict: api.WebhookVerdict(f.Verdict), Notes: append([]string{}, f.Notes...)}
		}))
	})
}

// clearFields empties the fields of a change that its clear names. In JSON an
// empty text cannot say that, because it is read as absent.
func clearFields(names []string, fields map[string]func()) error {
	for _, name := range names {
		known, err := model.OneOf("clear", name, slices.Sorted(maps.Keys(fields)))
		if err != nil {
			return fault.New(fault.Invalid, "%s: cannot be emptied; give it a value, or leave it out", name)
		}
		fields[known]()
	}
	return nil
}

func emptying(field **string) func() { return func() { *field = new("") } }
