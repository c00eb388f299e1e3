// Package harness runs the real carewire binary for the suites under test/, and
// talks to it as its users do. Every reply is checked against the OpenAPI
// document, and every node's log for panics and data races.
package harness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster/clustertest"
)

// Patience is how long anything may take before a test calls it stuck. It is
// far more than needed, because no test measures speed.
const Patience = time.Minute

// Eventually waits until check returns nil, and fails with its last error if it never does.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	clustertest.Eventually(t, check)
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var root = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOMOD").Output()
	return filepath.Dir(strings.TrimSpace(string(out))), err
})

// Path returns a path inside the checkout.
func Path(t testing.TB, parts ...string) string {
	t.Helper()
	dir, err := root()
	Must(t, err)
	return filepath.Join(append([]string{dir}, parts...)...)
}

// Need returns the path of a program that the test cannot do without. If it is
// missing the test is skipped, except in CI, where it fails.
func Need(t testing.TB, program, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Skip(t, fmt.Sprintf("install the Debian package %s", debianPackage))
	}
	return path
}

// Skip skips a test for want of something, or fails it in CI. test/run lists the remedies.
func Skip(t testing.TB, remedy string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("cannot run: %s", remedy)
	}
	if list, err := os.OpenFile(os.Getenv("SKIPPED_TESTS"), os.O_APPEND|os.O_WRONLY, 0); err == nil {
		_, _ = fmt.Fprintf(list, "%s: %s\n", t.Name(), remedy)
		_ = list.Close()
	}
	t.Skip(remedy)
}
