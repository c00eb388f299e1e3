//go:build !linux

package persistence

import "os"

// dropCache does nothing, because only Linux has a call for it.
func dropCache(*os.File) error { return nil }
