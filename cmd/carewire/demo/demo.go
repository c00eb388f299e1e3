// Package demo runs a node on loopback with a fictional agency: its people, its
// Care Office, and a banner that says what to try.
package demo

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/carewire/carewire/cmd/carewire/node"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/transport/edge"
)

// demo is a running node, and what there is to say about it.
type demo struct {
	node         *node.Node
	cfg          node.Config
	officeListen string

	addresses []address
	notes     []string // further paragraphs for the banner
}

// open adds the sample data as far as it is missing, and tells the user what to try.
func (d *demo) open(ctx context.Context, banner io.Writer) error {
	if d.cfg.Cluster.Join != "" {
		return nil // the cluster's first node has the sample data, and has said what to try
	}
	for d.node.Cluster.Ready() != nil {
		if !routine.Sleep(ctx, 20*time.Millisecond) {
			return nil
		}
	}
	d.listListeners()
	for _, seed := range []func(context.Context) error{d.seedPeople, d.seedOffice} {
		if err := seed(ctx); err != nil && ctx.Err() == nil {
			return fmt.Errorf("add the sample data: %w", err)
		}
	}
	d.node.Home.Show(d.tour())
	d.addresses = append(d.addresses, address{"Care App", d.baseURL() + "/app/"}) // the home page has its own link
	return d.printBanner(banner)
}

func (d *demo) listListeners() {
	if d.node.Edge.HTTP != nil {
		d.addresses = append(d.addresses, address{"HTTP", d.baseURL()})
	}
	for _, bound := range d.node.Edge.HTTPS {
		d.addresses = append(d.addresses, address{"HTTPS", "https://" + edge.Dialable(bound)})
	}
	if d.node.SIP != nil {
		d.addresses = append(d.addresses, address{"SIP", "sip:" + d.node.SIP.String() + ";transport=tls"})
	}
}

// baseURL is where a browser reaches the demo, with no certificate warning if it can.
func (d *demo) baseURL() string {
	if d.node.Edge.HTTP != nil {
		return "http://" + edge.Dialable(d.node.Edge.HTTP)
	}
	return d.node.Edge.URL().String()
}
