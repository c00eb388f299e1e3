package deploy_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/internal/authority"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func ownAuthority(t *testing.T, node *harness.Node) *authority.Authority {
	text, err := os.ReadFile(filepath.Join(node.Dir, "tls", "authority.key"))
	harness.Must(t, err)
	own, err := authority.Load(text)
	harness.Must(t, err)
	return own
}

// issue writes a certificate for loopback and its key, and returns their paths.
func issue(t *testing.T, dir string, signer *authority.Authority, life time.Duration) (certificate, key string) {
	public, private := harness.Certificate(t, signer, life)
	return write(t, filepath.Join(dir, "cert.pem"), string(public)), write(t, filepath.Join(dir, "key.pem"), string(private))
}

// expectDiagnoses waits until the doctor says each thing, given as words in their order on one line.
func expectDiagnoses(t *testing.T, node *harness.Node, wanted ...string) (exitCode int) {
	t.Helper()
	harness.Eventually(t, func() error {
		result := node.Command("", "doctor", "--json")
		var found []api.Diagnosis
		if err := json.Unmarshal([]byte(result.Stdout), &found); err != nil {
			return errors.New(result.Stderr)
		}
		report := strings.Join(api.Each(found, func(d api.Diagnosis) string { return fmt.Sprintln(d.Check, d.Verdict, d.Detail, d.Remedy) }), "")
		for _, words := range wanted {
			if !regexp.MustCompile(strings.ReplaceAll(words, " ", ".*")).MatchString(report) {
				return fmt.Errorf("no %q in:\n%s", words, report)
			}
		}
		exitCode = result.Code
		return nil
	})
	return exitCode
}

func TestTheDoctorNamesWhatIsWrongAndARenewedCertificateLoads(t *testing.T) {
	t.Parallel()
	secret, err := authority.Generate("Test")
	harness.Must(t, err)
	signer, err := authority.Load(secret)
	harness.Must(t, err)
	dir := t.TempDir()
	certificate, key := issue(t, dir, signer, -time.Hour)
	node := harness.Start(t, "--tls-cert", certificate, "--tls-key", key, "--turn-listen", harness.Address(t), "--sip-listen", harness.Address(t))
	if expectDiagnoses(t, node, "certificate failure expired renew", "port ok HTTPS", "port ok SIP", "disk MiB", "TURN ok", "quorum ok") == 0 {
		t.Error("a failed check gave exit code 0")
	}

	issue(t, dir, signer, 90*24*time.Hour)
	if expectDiagnoses(t, node, "certificate ok") != 0 {
		t.Error("warnings alone gave a failure")
	}
	trusted := x509.NewCertPool()
	trusted.AddCert(signer.Certificate)
	conn, err := tls.Dial("tcp", strings.TrimPrefix(node.URL, "https://"), &tls.Config{RootCAs: trusted})
	harness.Must(t, err)
	harness.Must(t, conn.Close())

	system := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") == "Bearer right" {
			w.WriteHeader(http.StatusNotFound)
		} else {
			w.WriteHeader(http.StatusUnauthorized)
		}
	}))
	defer system.Close()
	for _, org := range []api.NewOrganization{
		{ID: "well", URL: system.URL, Token: "right"},
		{ID: "locked", URL: system.URL, Token: "wrong"},
		{ID: "down", URL: "http://" + harness.Address(t)},
		{ID: "unset"},
	} {
		org.Name = "Sample Care"
		node.Operator().Post("/api/v1/admin/organizations", org).Expect(http.StatusCreated)
	}
	expectDiagnoses(t, node, "well ok", "locked failure --org-token", "down failure reached", "unset warning --url")

	var built struct{ DataFormat int }
	if err := json.Unmarshal([]byte(harness.Command(t, "", "version", "--json").Stdout), &built); err != nil || built.DataFormat != 2 {
		t.Errorf("version: %+v, %v", built, err)
	}
}
