package harness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Release returns the binary of an earlier commit, without pages or the race
// detector. It is built once, and kept in bin/test.
func Release(t testing.TB, commit string) string {
	t.Helper()
	path := Path(t, "bin", "test", "carewire-"+commit)
	held, err := lock(path+".lock", 0)
	Must(t, err)
	defer held.Close()
	if _, err := os.Stat(path); err == nil {
		return path
	}
	run := func(dir, program string, args ...string) error {
		command := exec.Command(program, args...)
		command.Dir = dir
		if out, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("build commit %s: %s: %w\n%s", commit, program, err, out)
		}
		return nil
	}
	if run(Path(t), "git", "cat-file", "-e", commit+"^{commit}") != nil {
		Skip(t, fmt.Sprintf("use a git clone whose history has commit %s; `git fetch --unshallow` gets it", commit))
	}
	source := t.TempDir()
	Must(t, run(Path(t), "git", "archive", "--output", filepath.Join(source, "source.tar"), commit))
	Must(t, run(source, "tar", "-xf", "source.tar"))
	Must(t, run(source, "go", "build", "-buildvcs=false", "-ldflags=-w -X main.version="+commit, "-o", path+".new", "./cmd/carewire"))
	Must(t, os.Rename(path+".new", path))
	return path
}
