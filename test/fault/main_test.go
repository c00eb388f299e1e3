//go:build linux

package fault_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

const scratchSetting = "FAULT_SCRATCH"

// TestMain runs the tests in a child with a mount namespace and a process group
// of its own. However that ends, by a panic, a timeout or a signal, its nodes are
// killed, and its mounts, loop devices and network namespaces go with them.
func TestMain(m *testing.M) {
	if os.Getenv(scratchSetting) == "" && os.Geteuid() == 0 {
		code, err := runApart()
		if err == nil {
			os.Exit(code)
		}
		fmt.Fprintln(os.Stderr, "cannot make a mount namespace:", err)
	}
	m.Run()
}

func runApart() (code int, err error) {
	scratch, err := os.MkdirTemp("", "carewire-fault-")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(scratch)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()

	runtime.LockOSThread() // Pdeathsig comes when the thread ends
	child := exec.CommandContext(ctx, "/proc/self/exe", os.Args[1:]...)
	child.Env = append(os.Environ(), scratchSetting+"="+scratch)
	child.Stdout, child.Stderr = os.Stdout, os.Stderr
	child.SysProcAttr = &syscall.SysProcAttr{Unshareflags: syscall.CLONE_NEWNS, Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := child.Start(); err != nil {
		return 0, err
	}
	_ = child.Wait() // the exit code says it
	_ = syscall.Kill(-child.Process.Pid, syscall.SIGKILL)
	return child.ProcessState.ExitCode(), nil
}

// newScratch returns a folder in which a trial may mount things.
func newScratch(t *testing.T) string {
	if os.Getenv(scratchSetting) == "" {
		harness.Skip(t, "run as root, to make namespaces and mounts")
	}
	for program, debianPackage := range map[string]string{
		"ip": "iproute2", "tc": "iproute2", "nft": "nftables", "mkfs.ext4": "e2fsprogs", "mount": "mount",
		"nsenter": "util-linux", "unshare": "util-linux", "fsfreeze": "util-linux",
	} {
		harness.Need(t, program, debianPackage)
	}
	dir, err := os.MkdirTemp(os.Getenv(scratchSetting), "")
	harness.Must(t, err)
	return dir
}
