package harness

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

// plainHashing keeps the race detector out of argon2, as test/run does.
const plainHashing = "-gcflags=golang.org/x/crypto/argon2=-race=false"

// Binary returns the carewire binary, built from the checkout with the race
// detector if the test has it.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := binary()
	Must(t, err)
	return path
}

var binary = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("TEST_BINARY"); path != "" {
		return path, nil // test/run has built it for all suites
	}
	return Build("./cmd/carewire")
})

// Build builds a main package of the checkout as [Binary] is built, and returns the program's path.
func Build(main string) (string, error) {
	dir, err := root()
	if err != nil {
		return "", err
	}
	path, args := filepath.Join(dir, "bin", "test", filepath.Base(main)), []string{"build"}
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		path, args = path+"-race", append(args, "-race", plainHashing, "-ldflags=-w")
	}
	// Suites are processes of their own, and share the file.
	held, err := lock(path+".lock", 0)
	if err != nil {
		return "", err
	}
	defer held.Close()
	build := exec.Command("go", append(args, "-o", path, main)...)
	build.Dir = dir
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build %s: %w\n%s", main, err, out)
	}
	return path, nil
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
	return slices.Concat(inherited, []string{"GORACE=atexit_sleep_ms=0 exitcode=0 no_huge_pages_for_shadow=0"}, more)
}
