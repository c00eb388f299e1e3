package replica

import (
	"testing"
	"time"

	"github.com/hashicorp/raft"
)

func TestTheLogKeepsItsStartForAFollowerThatInstallsASnapshot(t *testing.T) {
	log := patientLog{raft.NewInmemStore(), &transport{}}
	for index := range uint64(10) {
		if err := log.StoreLog(&raft.Log{Index: index + 1}); err != nil {
			t.Fatal(err)
		}
	}
	shorten := func(when string, want uint64) {
		t.Helper()
		err := log.DeleteRange(1, 5)
		if first, _ := log.FirstIndex(); err != nil || first != want {
			t.Fatalf("%s, the log starts at %d and not at %d: %v", when, first, want, err)
		}
	}

	log.transport.installs.Add(1)
	shorten("during the installation", 1)
	log.transport.installs.Add(-1)
	log.transport.installed.Store(new(time.Now()))
	shorten("just after it", 1)
	log.transport.installed.Store(new(time.Now().Add(-time.Hour)))
	shorten("long after it", 6)
}
