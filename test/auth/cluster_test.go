package auth_test

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/push"
)

func TestAnyNodeServesAnyStepOfASignIn(t *testing.T) {
	t.Parallel()
	nodes := harness.StartCluster(t, 3)
	s := site{T: t, node: nodes[0]}
	id, username := s.addApp(api.OAuthClient{Public: true}).id, s.addPerson()
	on := func(i int) app { return app{site: site{T: t, node: nodes[i%len(nodes)]}, id: id} }

	code := s.newBrowser().signIn(on(0).authorizePath(), username).Query().Get("code")
	token := s.granted(on(2).refresh(s.granted(on(1).exchange(code)).RefreshToken)).AccessToken
	for i := range 6 {
		on(i).write(token, change{Key: "step", Value: strconv.Itoa(i)}).Expect(http.StatusOK)
		equal(s, "the next node's datastore", on(i+1).entries(token), "step="+strconv.Itoa(i))
	}

	socket := on(1).as(token).Connect("")
	on(2).as(token).Do(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
	socket.ExpectClose(push.CloseSignIn)
	harness.Eventually(t, func() error {
		for i := range nodes {
			if on(i).works(token) {
				return fmt.Errorf("the token still works on node %d", i)
			}
		}
		return nil
	})
}
