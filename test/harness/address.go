package harness

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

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
