package main

import (
	"crypto/tls"
	"net/http"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/auth/throttle"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/oauth"
)

// authFeature is the Authentication Service.
var authFeature = feature{
	commands: func() []*cli.Command { return []*cli.Command{{Name: "user", Subcommands: credentialCommands()}} },
	kinds:    func(*server) ([]*cluster.Kind, error) { return []*cluster.Kind{throttle.Kind()}, nil },
	start: func(s *server) error {
		s.router.KnownOrigin = s.clients.KnownOrigin
		oauth.Mount(s.router, oauth.Config{Auth: s.auth, Clients: s.clients, OwnHost: s.ownHost})
		admin.MountCredentials(s.router, s.auth, s.users)
		return nil
	},
}

// ownHost reports whether the operator has made a host name the node's: by
// --public-url, or by its certificate. A Host header proves nothing.
func (s *server) ownHost(host string) bool {
	if app.Loopback(host) || strings.EqualFold(host, s.edge.URL().Hostname()) {
		return true
	}
	certificate, err := s.edge.TLS.GetCertificate(&tls.ClientHelloInfo{})
	return err == nil && certificate.Leaf.VerifyHostname(host) == nil
}

func credentialCommands() []*cli.Command {
	return []*cli.Command{{
		Name:      "reset-code",
		Usage:     "print a code with which a person chooses a new password",
		ArgsUsage: "USERNAME",
		Description: "The person enters it under \"Forgotten your password?\" on the sign-in page. It works once, for three days.\n\nExample:\n" +
			"   carewire user reset-code erika --data DIR",
		Flags:  remoteFlags(),
		Action: withRemote(issueResetCode),
	}, {
		Name:        "disable",
		Usage:       "sign a person out everywhere, and refuse their password",
		ArgsUsage:   "USERNAME",
		Description: "Their data is kept.\n\nExample:\n   carewire user disable erika --data DIR",
		Flags:       remoteFlags(),
		Action:      withRemote(switchAccount),
	}, {
		Name:        "enable",
		Usage:       "let a person sign in again",
		ArgsUsage:   "USERNAME",
		Description: "Example:\n   carewire user enable erika --data DIR",
		Flags:       remoteFlags(),
		Action:      withRemote(switchAccount),
	}}
}

// credentialPath is the route of a command in credentialCommands, which has its name.
func credentialPath(c *cli.Context) string {
	return adminPath("users", "@"+c.Args().First(), c.Command.Name)
}

func issueResetCode(c *cli.Context, node *remote) error {
	var issued api.ResetCode
	if err := node.call(http.MethodPost, credentialPath(c), nil, &issued); err != nil {
		return err
	}
	return printRecord(c, issued, "USERNAME", issued.Username, "CODE", issued.Code, "VALID THROUGH", issued.ValidThrough)
}

func switchAccount(c *cli.Context, node *remote) error {
	var account api.Account
	if err := node.call(http.MethodPost, credentialPath(c), nil, &account); err != nil {
		return err
	}
	return printRecord(c, account, "ID", account.ID, "USERNAME", account.Username, "DISABLED", account.Disabled)
}
