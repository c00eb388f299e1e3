package cluster

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/persistence"
)

// Floor returns a number above all that a counter may have given out in writes
// that a restore or a recovery has lost, or 0 if none has. A counter whose numbers
// are seen outside the cluster goes on from there.
//
// perSecond is the most that the counter gives out on average, from one restore to
// the next. It must never be lowered. The floor does not change while a node runs.
func Floor(r Reader, perSecond uint64) (uint64, error) {
	row, _, err := r.Get(replica.MarkKey)
	return replica.MarkIn(row) * perSecond / 1000, err
}

// ReadRemains is [replica.ReadRemains] with whichever of the keys the folder has, if any.
func ReadRemains(dir string, keys []*persistence.Key, visit func(*Write) error) (replica.Remains, error) {
	text, _ := os.ReadFile(filepath.Join(dir, "encryption")) // a folder in the clear has none
	bound := strings.TrimSpace(string(text))
	for _, key := range append([]*persistence.Key{nil}, keys...) {
		if key.Fingerprint() == bound {
			return replica.ReadRemains(dir, key, visit)
		}
	}
	return replica.Remains{}, fmt.Errorf("%s is encrypted with a key that was not given, whose fingerprint is %s", dir, bound)
}
