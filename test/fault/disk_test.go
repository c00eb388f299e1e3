//go:build linux

package fault_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/test/harness"
)

const (
	diskBytes    = 2 << 30 // of a sparse image
	minFreeBytes = 64 << 20

	ext4Shutdown   = 0x8004587d // EXT4_IOC_SHUTDOWN
	ext4NoLogFlush = 2
)

// disk is an ext4 on a loop device.
type disk struct {
	t          *testing.T
	image, dir string
}

func newDisk(t *testing.T, dir string) *disk {
	d := &disk{t: t, image: dir + ".img", dir: dir}
	harness.Must(t, errors.Join(os.Mkdir(dir, 0o700), os.WriteFile(d.image, nil, 0o600), os.Truncate(d.image, diskBytes)))
	harness.Run(t, "mkfs.ext4", "-q", "-b", "4096", "-m", "0", "-N", "4096", "-J", "size=16", "-E", "lazy_itable_init=0", d.image)
	d.mount()
	t.Cleanup(func() { _ = syscall.Unmount(dir, syscall.MNT_DETACH) }) // a failure may have left it unmounted
	return d
}

func (d *disk) mount() { harness.Run(d.t, "mount", "-o", "loop,noatime", d.image, d.dir) }

// open returns the disk's root, and makes sure that it is not a folder of the machine's own.
func (d *disk) open() *os.File {
	var own, parent syscall.Stat_t
	harness.Must(d.t, errors.Join(syscall.Stat(d.dir, &own), syscall.Stat(filepath.Dir(d.dir), &parent)))
	if own.Dev == parent.Dev {
		d.t.Fatalf("nothing is mounted on %s", d.dir)
	}
	root, err := os.Open(d.dir)
	harness.Must(d.t, err)
	return root
}

const unsynced = "unsynced"

// cutPower drops every page that has not been synced, and those of a file that proves it.
func (d *disk) cutPower() {
	root := d.open()
	defer root.Close()
	harness.Must(d.t, os.WriteFile(filepath.Join(d.dir, unsynced), []byte(unsynced), 0o600))
	harness.Must(d.t, unix.IoctlSetPointerInt(int(root.Fd()), ext4Shutdown, ext4NoLogFlush))
}

func (d *disk) restorePower() {
	harness.Eventually(d.t, func() error { return syscall.Unmount(d.dir, 0) })
	d.mount()
	proof := filepath.Join(d.dir, unsynced)
	if text, _ := os.ReadFile(proof); string(text) == unsynced {
		d.t.Fatal("a page that was never synced has outlasted the power cut")
	}
	harness.Must(d.t, os.RemoveAll(proof))
}

// hang makes every write wait. Thawing fails the test if one has got through.
func (d *disk) hang() (thaw func()) {
	root := d.open()
	defer root.Close()

	// Not even SIGKILL ends a process that waits for a frozen disk. So the thaw is
	// left to a process that outlives this one, and acts when its input ends.
	guard := exec.Command("sh", "-c", "read _; fsfreeze --unfreeze /dev/fd/3")
	guard.ExtraFiles, guard.SysProcAttr = []*os.File{root}, &syscall.SysProcAttr{Setsid: true}
	input, err := guard.StdinPipe()
	harness.Must(d.t, err)
	harness.Must(d.t, guard.Start())
	release := sync.OnceValue(func() error { return errors.Join(input.Close(), guard.Wait()) })
	d.t.Cleanup(func() { _ = release() }) // it fails only if the freeze has

	harness.Run(d.t, "fsfreeze", "--freeze", d.dir)
	written := make(chan error, 1)
	// This process must not wait for the disk itself, or it could not end, and the guard never act.
	go func() { written <- exec.Command("touch", filepath.Join(d.dir, "waiting")).Run() }()
	return func() {
		if len(written) > 0 {
			d.t.Fatal("the hung disk has taken a write")
		}
		harness.Must(d.t, release())
		harness.Must(d.t, <-written)
	}
}

// fill leaves so many bytes free. With none, it goes on until the disk refuses a single block.
func (d *disk) fill(leave int64) (free func()) {
	harness.Must(d.t, d.open().Close())
	ballast, err := os.Create(filepath.Join(d.dir, "ballast"))
	harness.Must(d.t, err)
	defer ballast.Close()
	room, err := persistence.FreeBytes(d.dir)
	harness.Must(d.t, err)

	const block = 4096
	for size, step := int64(0), int64(room)-leave; ; {
		err := syscall.Fallocate(int(ballast.Fd()), 0, size, step)
		if err == nil && leave > 0 || errors.Is(err, syscall.ENOSPC) && step == block {
			// Without the sync, a power cut would bring the ballast back.
			return func() { harness.Must(d.t, errors.Join(os.Remove(ballast.Name()), persistence.SyncDir(d.dir))) }
		}
		if err == nil {
			size += step
		} else if !errors.Is(err, syscall.ENOSPC) && !errors.Is(err, syscall.EINTR) {
			d.t.Fatal(err)
		}
		step = max(step/2, block)
	}
}
