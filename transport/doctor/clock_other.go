//go:build !linux

package doctor

// unsynchronised cannot tell on this system.
func unsynchronised() bool { return false }
