// Package acme gets certificates from an authority such as Let's Encrypt, and renews them. They
// lie in the cluster's store, so one node asks, any node answers the challenge, and all serve the result.
package acme

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/caddyserver/certmagic"
	"go.uber.org/zap"

	"github.com/carewire/carewire/actors/installation"
	"github.com/carewire/carewire/internal/routine"
)

// Config says whom to ask. Without an Email nobody is.
type Config struct {
	Email     string
	Directory string // empty for Let's Encrypt's
}

// Certificates are those of a node's names.
type Certificates struct {
	Names []string // the first is for a client that asks for none

	cfg      Config
	log      *slog.Logger
	manager  atomic.Pointer[manager]
	loaded   atomic.Bool
	failures sync.Map // why the last attempt has failed, by name
}

type manager struct {
	*certmagic.Config
	cache *certmagic.Cache
}

// New contacts nobody. Empty and repeated names are left out.
func New(cfg Config, log *slog.Logger, names ...string) *Certificates {
	c := &Certificates{cfg: cfg, log: log}
	for _, name := range names {
		if name = strings.ToLower(name); name != "" && !slices.Contains(c.Names, name) {
			c.Names = append(c.Names, name)
		}
	}
	return c
}

// Run keeps the certificates until ctx ends. https is the listener that the authority's check comes to.
func (c *Certificates) Run(ctx context.Context, settings installation.Settings, https net.Addr) {
	const lookEvery = 5 * time.Second // at the expiry, which is in memory
	quiet := zap.NewNop()             // what matters comes as an event
	cache := certmagic.NewCache(certmagic.CacheOptions{
		GetConfigForCert:   func(certmagic.Certificate) (*certmagic.Config, error) { return c.manager.Load().Config, nil },
		RenewCheckInterval: lookEvery,
		Logger:             quiet,
	})
	defer cache.Stop()
	magic := certmagic.New(cache, certmagic.Config{Storage: &storage{Settings: settings}, OnEvent: c.note, Logger: quiet})
	bound := https.(*net.TCPAddr)
	magic.Issuers = []certmagic.Issuer{certmagic.NewACMEIssuer(magic, certmagic.ACMEIssuer{
		CA:                   cmp.Or(c.cfg.Directory, certmagic.LetsEncryptProductionCA),
		Email:                c.cfg.Email,
		Agreed:               true,
		DisableHTTPChallenge: true,
		ListenHost:           bound.IP.String(), // it finds that taken, and leaves the challenge to Get
		AltTLSALPNPort:       bound.Port,
		Logger:               quiet,
	})}
	c.manager.Store(&manager{magic, cache})
	for _, name := range c.Names {
		for err := magic.ManageAsync(ctx, []string{name}); err != nil; err = magic.ManageAsync(ctx, []string{name}) {
			c.fail(name, err)
			if !routine.Sleep(ctx, time.Second) {
				return
			}
			c.loaded.Store(true) // a node with its own certificate serves better than none
		}
		if c.Current(name) != nil {
			c.failures.Delete(name)
		}
	}
	c.loaded.Store(true)
	<-ctx.Done()
}

func (c *Certificates) note(_ context.Context, event string, data map[string]any) error {
	switch name, _ := data["identifier"].(string); event {
	case "cert_obtained":
		c.failures.Delete(name)
		c.log.Info("a certificate was issued", "name", name)
	case "cert_failed":
		c.fail(name, data["error"])
	}
	return nil
}

func (c *Certificates) fail(name string, cause any) {
	if reason := fmt.Sprint(cause); reason != c.Failure(name) {
		c.failures.Store(name, reason)
		c.log.Error("no certificate was issued; trying again", "name", name, "error", reason)
	}
}

// Failure says why this node's last attempt for a name has failed, if it has.
func (c *Certificates) Failure(name string) string {
	stored, _ := c.failures.Load(name)
	reason, _ := stored.(string)
	return reason
}

// Loaded reports whether the store has been asked for what it has.
func (c *Certificates) Loaded() bool { return c.loaded.Load() }

// Pending reports whether the first certificate has neither come nor been refused.
func (c *Certificates) Pending() bool {
	return c.Current(c.Names[0]) == nil && c.Failure(c.Names[0]) == ""
}

// Current returns the certificate of a name, or nil.
func (c *Certificates) Current(name string) (latest *tls.Certificate) {
	if m := c.manager.Load(); m != nil {
		for _, held := range m.cache.AllMatchingCertificates(name) {
			if latest == nil || held.Leaf.NotAfter.After(latest.Leaf.NotAfter) {
				latest = &held.Certificate
			}
		}
	}
	return latest
}

// Get returns the certificate for a handshake, also for the authority's check, or nil if there is none.
func (c *Certificates) Get(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	if hello == nil {
		return c.Current(c.Names[0]), nil
	}
	if m := c.manager.Load(); m != nil && hello.ServerName != "" && slices.Equal(hello.SupportedProtos, []string{"acme-tls/1"}) {
		return m.GetCertificate(hello)
	}
	return c.Current(cmp.Or(strings.ToLower(hello.ServerName), c.Names[0])), nil
}
