package edge

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/authority"
	"github.com/carewire/carewire/persistence"
)

const ownCertificateLife = 90 * 24 * time.Hour

// AuthorityFile is what clients trust when the node has made its own authority.
func AuthorityFile(dir string) string { return filepath.Join(dir, "tls", "ca.pem") }

func serverTLS(cfg Config) (*tls.Config, error) {
	source := &certificateSource{log: cfg.Log}
	switch {
	case (cfg.CertFile == "") != (cfg.KeyFile == ""):
		return nil, errors.New("--tls-cert and --tls-key go together; give both or neither")
	case cfg.CertFile != "":
		source.every = time.Second
		source.load = func() (*tls.Certificate, error) {
			pair, err := tls.LoadX509KeyPair(cfg.CertFile, cfg.KeyFile)
			if err != nil {
				return nil, fmt.Errorf("%w; --tls-cert and --tls-key must be a matching pair of PEM files", err)
			}
			return &pair, nil
		}
	default:
		own, err := ownAuthority(cfg.Dir)
		if err != nil {
			return nil, err
		}
		source.every = ownCertificateLife / 3
		source.load = func() (*tls.Certificate, error) { return own.Issue(ownHosts(cfg), ownCertificateLife) }
	}
	if _, err := source.get(); err != nil {
		return nil, err
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: func(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
		if cfg.Issued != nil {
			if issued, err := cfg.Issued(hello); issued != nil || err != nil {
				return issued, err
			}
		}
		return source.get()
	}}, nil
}

// certificateSource loads the certificate again now and then, so that a renewed
// one takes effect without a restart. A bad one leaves the last in use.
type certificateSource struct {
	load  func() (*tls.Certificate, error)
	every time.Duration
	log   *slog.Logger

	mu      sync.Mutex
	current *tls.Certificate
	loaded  time.Time
	failing bool
}

func (s *certificateSource) get() (*tls.Certificate, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.loaded) < s.every {
		return s.current, nil
	}
	next, err := s.load()
	switch {
	case err == nil:
		s.current = next
	case s.current == nil:
		return nil, err
	case !s.failing:
		s.log.Warn("the certificate cannot be loaded again; the last one stays in use", "error", err)
	}
	s.loaded, s.failing = time.Now(), err != nil
	return s.current, nil
}

func ownAuthority(dir string) (*authority.Authority, error) {
	public := AuthorityFile(dir)
	private := filepath.Join(filepath.Dir(public), "authority.key")
	text, err := os.ReadFile(private)
	if errors.Is(err, os.ErrNotExist) {
		if _, err := os.Stat(public); err == nil { // clients trust that one, and would refuse a new one
			return nil, lostAuthority(dir, fmt.Errorf("%s is missing", private))
		}
		if text, err = authority.Generate("Carewire node authority"); err == nil {
			err = errors.Join(os.MkdirAll(filepath.Dir(private), 0o755), persistence.WriteFile(private, text, 0o600))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("make the node's certificate authority: %w", err)
	}
	own, err := authority.Load(text)
	if err != nil {
		return nil, lostAuthority(dir, fmt.Errorf("%s is damaged: %w", private, err))
	}
	return own, persistence.WriteFile(public, own.PEM(), 0o644)
}

func lostAuthority(dir string, cause error) error {
	public := AuthorityFile(dir)
	return fmt.Errorf("%w. Put it back; or remove the folder %s to have a new authority made, and give every client the new %s", cause, filepath.Dir(public), public)
}

// ownHosts returns the names and addresses under which the node may be reached.
func ownHosts(cfg Config) []string {
	hosts := []string{"localhost", "127.0.0.1", "::1"}
	add := func(host string) {
		if host != "" && !slices.Contains(hosts, host) {
			hosts = append(hosts, host)
		}
	}
	if cfg.PublicURL != nil {
		add(cfg.PublicURL.Hostname())
	}
	name, _ := os.Hostname()
	add(name)
	for _, address := range cfg.HTTPS {
		host, _, _ := net.SplitHostPort(address)
		add(host)
	}
	addresses, _ := net.InterfaceAddrs()
	for _, address := range addresses {
		if network, ok := address.(*net.IPNet); ok && network.IP.IsGlobalUnicast() {
			add(network.IP.String())
		}
	}
	return hosts
}
