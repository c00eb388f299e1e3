package ops

import (
	"net/http"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

func credentialCommands() []*cli.Command {
	return []*cli.Command{{
		Name:      "reset-code",
		Usage:     "print a code with which a person chooses a new password",
		ArgsUsage: "USERNAME",
		Description: "The person enters it under \"Forgotten your password?\" on the sign-in page. It works once, for three days.\n\nExample:\n" +
			"   carewire user reset-code erika --data DIR",
		Flags:  remote.Flags(),
		Action: remote.Action(issueResetCode),
	}, {
		Name:        "disable",
		Usage:       "sign a person out everywhere, and refuse their password",
		ArgsUsage:   "USERNAME",
		Description: "Their data is kept.\n\nExample:\n   carewire user disable erika --data DIR",
		Flags:       remote.Flags(),
		Action:      remote.Action(switchAccount),
	}, {
		Name:        "enable",
		Usage:       "let a person sign in again",
		ArgsUsage:   "USERNAME",
		Description: "Example:\n   carewire user enable erika --data DIR",
		Flags:       remote.Flags(),
		Action:      remote.Action(switchAccount),
	}}
}

// credentialPath is the route of a command in credentialCommands, which has its name.
func credentialPath(c *cli.Context) string {
	return remote.AdminPath("users", "@"+c.Args().First(), c.Command.Name)
}

func issueResetCode(c *cli.Context, node *remote.Node) error {
	var issued api.ResetCode
	if err := node.Call(http.MethodPost, credentialPath(c), nil, &issued); err != nil {
		return err
	}
	return output.Record(c, issued, "USERNAME", issued.Username, "CODE", issued.Code, "VALID THROUGH", issued.ValidThrough)
}

func switchAccount(c *cli.Context, node *remote.Node) error {
	var account api.Account
	if err := node.Call(http.MethodPost, credentialPath(c), nil, &account); err != nil {
		return err
	}
	return output.Record(c, account, "ID", account.ID, "USERNAME", account.Username, "DISABLED", account.Disabled)
}
