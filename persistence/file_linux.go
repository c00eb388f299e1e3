package persistence

import (
	"os"

	"golang.org/x/sys/unix"
)

// dropCache has the kernel forget a file's pages, except those that are mapped or not yet written.
func dropCache(file *os.File) error {
	return os.NewSyscallError("fadvise", unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED))
}
