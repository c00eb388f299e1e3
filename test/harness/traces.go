package harness

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// NoTrace returns nil if no file at or below path holds any of the texts. A file
// that goes away during the search is an error too, so use it with [Eventually]
// on the folder of a running node.
func NoTrace(path string, texts ...string) error {
	return filepath.WalkDir(path, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := os.ReadFile(file)
		for _, text := range texts {
			if bytes.Contains(data, []byte(text)) {
				return fmt.Errorf("%w: %q is in %s", ErrTrace, text, file)
			}
		}
		return err
	})
}

// ErrTrace says that [NoTrace] found a text.
var ErrTrace = errors.New("a trace is left")
