// Package harness runs the real carewire binary for the suites under test/, and
// talks to it as its users do. Every reply is checked against the OpenAPI
// document, and every node's log for panics and data races.
package harness

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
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

// Binary returns the carewire binary, built from the checkout with the race
// detector if the test has it.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := binary()
	Must(t, err)
	return path
}

var binary = sync.OnceValues(func() (string, error) {
	dir, err := root()
	if err != nil {
		return "", err
	}
	path, args := filepath.Join(dir, "bin", "test", "carewire"), []string{"build"}
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		path, args = path+"-race", append(args, "-race")
	}
	// Suites are processes of their own, and share the file.
	held, err := lock(path+".lock", 0)
	if err != nil {
		return "", err
	}
	defer held.Close()
	build := exec.Command("go", append(args, "-o", path, "./cmd/carewire")...)
	build.Dir = dir
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build carewire: %w\n%s", err, out)
	}
	return path, nil
})

func lock(path string, flags int) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDONLY, 0o666)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|flags); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// Address returns a loopback address that is the test's alone until it ends, so
// a process can be restarted on it. Its port lies below the range from which
// outgoing connections take theirs.
func Address(t testing.TB) string {
	t.Helper()
	const first, last = 21000, 29999
	for port := first; port <= last; port++ {
		held, err := lock(filepath.Join(os.TempDir(), fmt.Sprintf("carewire-test-ports-%d", os.Getuid()), fmt.Sprint(port)), syscall.LOCK_NB)
		if err != nil {
			continue
		}
		address := fmt.Sprintf("127.0.0.1:%d", port)
		if listener, err := net.Listen("tcp", address); err == nil {
			Must(t, listener.Close())
			t.Cleanup(func() { _ = held.Close() })
			return address
		}
		_ = held.Close()
	}
	t.Fatal("no port is free")
	return ""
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

// Result is what a command left behind.
type Result struct {
	Stdout, Stderr string
	Code           int
}

// Command runs the binary to its end, with input on standard input.
func Command(t testing.TB, input string, args ...string) Result {
	t.Helper()
	path := Binary(t)
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, path, args...)
	command.Env = environment()
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(input), &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil || ctx.Err() != nil {
		t.Fatalf("carewire %s: %v\n%s", strings.Join(args, " "), err, stderr.String())
	}
	return Result{Stdout: stdout.String(), Stderr: stderr.String(), Code: command.ProcessState.ExitCode()}
}

// environment is the test's, without any settings of the person who runs it.
func environment(more ...string) []string {
	inherited := slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "CAREWIRE_") })
	return slices.Concat(inherited, []string{"GORACE=atexit_sleep_ms=0 exitcode=0"}, more)
}
