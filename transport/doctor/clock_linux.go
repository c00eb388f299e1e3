package doctor

import "golang.org/x/sys/unix"

// unsynchronised reports whether the kernel says that no time service sets its clock.
func unsynchronised() bool {
	state, err := unix.Adjtimex(&unix.Timex{})
	return err == nil && state == unix.TIME_ERROR
}
