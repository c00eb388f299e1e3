package browser_test

import (
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestJsSIPAndSIPjsSeeEachOthersVideo(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--turn-listen", harness.Address(t))
	node.AddOrganization("sunrise")
	runScript(t, "calls.mjs", map[string]string{
		"url":    node.PlainURL,
		"client": node.AddAccount("erika", api.RoleClient, "sunrise").Token,
		"expert": node.AddAccount("eva", api.RoleExpert, "sunrise").Token,
		"carer":  node.AddAccount("carl", api.RoleEmployee, "sunrise").Token,
	})
}
