// Package notifications_test holds the way of a notification from an
// organisation's request to a person's socket, against the real binary.
package notifications_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// scene is a node and an organisation that subtests share, each with a person of its own.
type scene struct {
	node *harness.Node
	org  harness.Organization
}

// newScene also makes the test parallel.
func newScene(t *testing.T, flags ...string) scene {
	t.Parallel()
	node := harness.Start(t, flags...)
	return scene{node, node.AddOrganization("sunrise")}
}

func (s scene) run(t *testing.T, name string, story func(*testing.T, harness.Organization, harness.Person)) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		org := s.org
		org.Client = org.In(t)
		person := org.AddPerson(name, api.UserTypeClient)
		person.Client = person.In(t)
		story(t, org, person)
	})
}

// post sends a notification without the cost of checking the reply against the OpenAPI document.
func post(node *harness.Node, org harness.Organization, userID, id, description string) (int, error) {
	body := fmt.Sprintf(`{"id":%q,"subject":"Your visit has moved","description":%q}`, id, description)
	request, _ := http.NewRequest(http.MethodPost, node.URL+harness.NotificationPath(userID), strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+org.Token)
	response, err := node.HTTP.Do(request)
	if err != nil {
		return 0, err
	}
	return response.StatusCode, response.Body.Close()
}
