package browser_test

import (
	"net/http"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// With SCREENSHOTS set to a folder, each screen is also saved there.
func TestClientsAndRelativesUseTheCareApp(t *testing.T) {
	t.Parallel()
	needPages(t)
	outside := "http://" + harness.Address(t)
	node := harness.StartDemo(t, "--reminder-lead", "0", "--push-allow", "127.0.0.0/8",
		"--matomo-url", outside, "--matomo-site", "app=1", "--usage-batch-time", "1s",
		"--limesurvey-url", outside, "--survey", "request=123")

	t.Run("a picture is shown only of the person's own contacts", func(t *testing.T) {
		erika := node.As(node.SignIn("erika", "demo-password")).In(t)
		erika.Get("/api/v1/users/me/contactpersons/e-3002/picture").Expect(http.StatusOK)
		erika.Get("/api/v1/users/me/contactpersons/c-1003/picture").Refused(http.StatusNotFound, "no such contact")
	})

	second := node.AddOrganization("second")
	runScript(t, "app.mjs", map[string]string{
		"url":         node.PlainURL,
		"desk":        node.Printed(`Care Office +(http\S+)`),
		"code":        node.Printed(`registration token (\S+)\.`),
		"secondCode":  second.Register("otto", api.UserTypeClient),
		"secondToken": second.Token,
		"adminToken":  node.SignIn("admin", "demo-password"),
		"outside":     outside,
	})
}
