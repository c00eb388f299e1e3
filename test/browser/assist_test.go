package browser_test

import (
	"net/http"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestACarerGetsAnExpertsAdviceThroughTheCallPages(t *testing.T) {
	t.Parallel()
	needPages(t)
	node := harness.Start(t, "--turn-listen", harness.Address(t), "--ring-timeout", "3m", "--call-reconnect-wait", "3m")
	node.AddOrganization("sunrise")
	add := func(username string, role api.Role, profile map[string]any) {
		person := node.AddAccount(username, role, "sunrise")
		node.Operator().Do(http.MethodPatch, "/api/v1/admin/users/"+person.ID+"/profile", profile).Expect(http.StatusOK)
	}
	photo := harness.Picture(t, 8)
	add("carla", api.RoleEmployee, map[string]any{
		"firstname": "Carla", "lastname": "Placeholder", "homeBase": "Sampleton <b>North</b>",
		"detailsUrl": "https://office.example/people/e-3001", "photo": photo,
	})
	add("eva", api.RoleExpert, map[string]any{
		"firstname": "Eva", "lastname": "Fictional",
		"qualifications": []api.Qualification{{ID: "wound", Name: "Wound care"}, {ID: "diabetes", Name: "Diabetes"}},
	})
	add("emil", api.RoleExpert, map[string]any{"firstname": "Emil", "lastname": "Invented"})

	runScript(t, "assist.mjs", map[string]string{"url": node.PlainURL, "password": harness.Password, "photo": photo})
}
