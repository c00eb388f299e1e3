package node

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/carewire/carewire/actors/installation"
	"github.com/carewire/carewire/cmd/carewire/hosted"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/transport/admin"
)

// mountInstallation adds the certificates, Care Office and the first start.
func (n *Node) mountInstallation() {
	settings := installation.Settings{Node: n.Cluster}
	if n.acme != nil {
		n.Background(func(ctx context.Context) { n.acme.Run(ctx, settings, n.Edge.HTTPS[0]) })
	}
	n.office.Attach(hosted.Platform{
		Settings: settings,
		Orgs:     n.Orgs,
		Router:   n.router,
		URL:      n.Edge.URL(),
		Dir:      filepath.Join(n.cfg.Dir, hosted.Folder),
		Key:      n.cfg.Cluster.Key,
	})
	n.OnClose(n.office.Close)
	admin.MountOffice(n.router, n.Cluster, n.office)

	setup := installation.Setup{Settings: settings, Accounts: n.Accounts}
	admin.MountSetup(n.router, setup)
	if n.cfg.Out != nil {
		n.Background(func(ctx context.Context) { n.invite(ctx, setup) })
	}
}

// invite prints the address for the first administrator. That is a secret, so it is not in the log.
func (n *Node) invite(ctx context.Context, setup installation.Setup) {
	const certificateWait, pause = 30 * time.Second, 200 * time.Millisecond
	for began := time.Now(); n.acme != nil && n.acme.Pending() && time.Since(began) < certificateWait; {
		if !routine.Sleep(ctx, pause) {
			return
		}
	}
	code, err := setup.Code(ctx)
	for err != nil && routine.Sleep(ctx, pause) {
		code, err = setup.Code(ctx)
	}
	if code != "" {
		fmt.Fprintf(n.cfg.Out, "Nobody has an account yet. Make the first administrator, within %.0f hours, at\n%s/admin/#/setup?code=%s\n",
			installation.CodeLife.Hours(), n.Edge.URL(), code)
	}
}
