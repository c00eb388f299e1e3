package harness

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/carewire/carewire/internal/authority"
)

// Pebble is an ACME authority on loopback.
type Pebble struct {
	*Process
	Directory string
	// Env has a node trust the directory's own HTTPS.
	Env string
	// Roots vouch for what it issues, and Intermediate signs that.
	Roots        *x509.CertPool
	Intermediate *x509.Certificate
}

// StartPebble runs one that checks the port of a node's URL, and issues certificates with a life.
func StartPebble(t testing.TB, node *Node, life time.Duration) *Pebble {
	t.Helper()
	program, dir := Need(t, "pebble", "pebble"), t.TempDir()
	file := func(name string, content []byte) string {
		Must(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
		return filepath.Join(dir, name)
	}
	secret, err := authority.Generate("Test")
	Must(t, err)
	signer, err := authority.Load(secret)
	Must(t, err)
	certificate, key := Certificate(t, signer, time.Hour)
	_, port, err := net.SplitHostPort(node.URL[len("https://"):])
	Must(t, err)
	directory, management := Address(t), Address(t)
	config, err := json.Marshal(map[string]any{"pebble": map[string]any{
		"listenAddress": directory, "managementListenAddress": management, "tlsPort": json.Number(port), "certificateValidityPeriod": int(life.Seconds()),
		"certificate": file("cert.pem", certificate),
		"privateKey":  file("key.pem", key),
	}})
	Must(t, err)
	command := exec.Command(program, "-config", file("pebble.json", config))
	command.Env = []string{"PEBBLE_VA_NOSLEEP=1", "PEBBLE_WFE_NONCEREJECT=0", "PEBBLE_AUTHZREUSE=0"}
	p := &Pebble{Process: Spawn(t, command, &Output{}), Directory: "https://" + directory + "/dir", Env: "SSL_CERT_FILE=" + file("ca.pem", signer.PEM()), Roots: x509.NewCertPool()}

	trusted := x509.NewCertPool()
	trusted.AddCert(signer.Certificate)
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted, MinVersion: tls.VersionTLS12}, DisableKeepAlives: true}}
	fetch := func(url string) (body []byte) {
		Eventually(t, func() error {
			reply, err := client.Get(url)
			if err == nil {
				defer reply.Body.Close()
				body, err = io.ReadAll(reply.Body)
			}
			return err
		})
		return body
	}
	fetch(p.Directory)
	p.Roots.AppendCertsFromPEM(fetch("https://" + management + "/roots/0"))
	block, _ := pem.Decode(fetch("https://" + management + "/intermediates/0"))
	p.Intermediate, err = x509.ParseCertificate(block.Bytes)
	Must(t, err)
	return p
}

// Served returns the certificate at an address, if the authority has issued it for localhost.
func (p *Pebble) Served(address string) (*x509.Certificate, error) {
	conn, err := tls.Dial("tcp", address, &tls.Config{RootCAs: p.Roots, ServerName: "localhost", MinVersion: tls.VersionTLS12})
	if err != nil {
		return nil, err
	}
	return conn.ConnectionState().PeerCertificates[0], conn.Close()
}

// Certificate returns one for 127.0.0.1, and its key, as PEM.
func Certificate(t testing.TB, signer *authority.Authority, life time.Duration) (certificate, key []byte) {
	t.Helper()
	pair, err := signer.Issue([]string{"127.0.0.1"}, life)
	Must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(pair.PrivateKey)
	Must(t, err)
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})
}
