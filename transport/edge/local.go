package edge

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
)

// The socket lies in a folder that only its owner may enter, so it is never
// open to others, whatever the umask and the data folder's own mode.
const (
	socketFolder = "run"
	socketName   = "admin.sock"
)

func listenLocal(dir string) (listener net.Listener, err error) {
	folder := filepath.Join(dir, socketFolder)
	if err := os.RemoveAll(folder); err != nil { // left by a process that no longer holds the lock
		return nil, err
	}
	if err := os.Mkdir(folder, 0o700); err != nil {
		return nil, err
	}
	err = withSocketPath(folder, func(path string) error {
		unix, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
		if err != nil {
			return err
		}
		unix.SetUnlinkOnClose(false)
		listener = unix
		return os.Chmod(path, 0o600)
	})
	if err != nil {
		return nil, fmt.Errorf("open the operator's socket: %w; try a --data folder with a shorter path", err)
	}
	return listener, nil
}

// DialLocal connects to the node that runs on a data folder.
func DialLocal(ctx context.Context, dir string) (conn net.Conn, err error) {
	err = withSocketPath(filepath.Join(dir, socketFolder), func(path string) error {
		conn, err = new(net.Dialer).DialContext(ctx, "unix", path)
		return err
	})
	return conn, err
}

// withSocketPath gets around the limit of about 100 bytes on a socket's path.
func withSocketPath(folder string, use func(path string) error) error {
	path := filepath.Join(folder, socketName)
	if len(path) < 100 || runtime.GOOS != "linux" {
		return use(path)
	}
	dir, err := os.Open(folder)
	if err != nil {
		return err
	}
	defer dir.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), socketName))
}
