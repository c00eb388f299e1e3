package journal

import (
	"os"
	"syscall"
)

// syncData leaves out the file's times, whose change would cost a commit of the file system's own journal.
func syncData(file *os.File) error {
	for {
		if err := syscall.Fdatasync(int(file.Fd())); err != syscall.EINTR {
			return os.NewSyscallError("fdatasync", err)
		}
	}
}
