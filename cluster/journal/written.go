package journal

import (
	"os"
	"time"
)

// LastWritten returns when a folder's log was last changed, or the zero time if that cannot be told.
func LastWritten(folder string) (last time.Time) {
	paths, _ := segmentPaths(folder) // the log may be what is lost
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.ModTime().After(last) {
			last = info.ModTime()
		}
	}
	return last
}
