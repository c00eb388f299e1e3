package cluster

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/carewire/carewire/persistence"
)

// bindKey ties a new folder to its key, and refuses any other for one that holds
// data. It comes before all else, because under a wrong key a store would look
// damaged, and be deleted.
func bindKey(cfg Config) error {
	file := filepath.Join(cfg.Dir, "encryption")
	text, err := os.ReadFile(file)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	bound, given := strings.TrimSpace(string(text)), cfg.Key.Fingerprint()
	holdsData := slices.ContainsFunc([]string{"node.json", "store", "log"}, func(name string) bool {
		_, err := os.Stat(filepath.Join(cfg.Dir, name))
		return err == nil
	})
	switch {
	case bound == given:
		return nil
	case !holdsData && given == "":
		return os.Remove(file)
	case !holdsData:
		return persistence.WriteFile(file, []byte(given+"\n"), 0o600)
	case given == "":
		return fmt.Errorf("the data in %s is encrypted; give its key with --encryption-key-file", cfg.Dir)
	case bound == "":
		return fmt.Errorf("the data in %s is not encrypted; leave out --encryption-key-file, or restore a backup into a new folder with it", cfg.Dir)
	}
	return fmt.Errorf("the data in %s is encrypted with another key (its fingerprint is %s, not %s); give that one with --encryption-key-file", cfg.Dir, bound, given)
}
