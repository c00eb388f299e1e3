package replica

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/persistence"
)

// site is the folder of a node that is alone, and its replica while that runs.
type site struct {
	*Replica
	t      *testing.T
	cfg    Config
	secret []byte
	rows   int // acknowledged so far
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func newSite(t *testing.T) *site {
	secret, err := peer.NewAuthority()
	must(t, err)
	s := &site{t: t, secret: secret, cfg: Config{
		Dir: t.TempDir(), ID: NewID("node1"), Log: slog.New(slog.DiscardHandler), Timeout: DefaultTimeout,
		Founder: true, ScrubDelay: time.Hour, Halt: func(err error) { t.Error(err) },
	}}
	must(t, Prepare(s.config()))
	t.Cleanup(s.stop)
	return s
}

func (s *site) config() Config {
	cfg := s.cfg
	network, err := peer.New(s.secret, "off:0")
	must(s.t, err)
	cfg.Network, cfg.Clock = network, NewClock(time.Now)
	return cfg
}

func (s *site) open() (err error) {
	if s.Replica, err = Open(s.t.Context(), s.config()); err == nil {
		eventually(s.t, "the node leads", func() bool { return s.Fresh() == nil && s.Level() == persistence.Format })
	}
	return err
}

func (s *site) start() *Replica {
	s.t.Helper()
	must(s.t, s.open())
	return s.Replica
}

func (s *site) stop() {
	if s.Replica != nil {
		must(s.t, s.shutDown())
		s.Replica = nil
	}
}

func rowKey(i int) string { return fmt.Sprintf("row/%04d", i) }

// write has two owners take turns.
func (s *site) write(rows, bytes int) {
	s.t.Helper()
	for range rows {
		owner := fmt.Sprint("owner", s.rows%2)
		version, err := s.Version(owner)
		must(s.t, err)
		row := &wire.Write{Key: rowKey(s.rows), Value: []byte(strings.Repeat("v", bytes))}
		_, err = s.Commit(s.t.Context(), &wire.Batch{Owner: owner, Version: version, Writes: []*wire.Write{row}})
		must(s.t, err)
		s.rows++
	}
}

// missing lists the acknowledged rows that are not there.
func (s *site) missing() (rows []int) {
	for i := range s.rows {
		_, found, err := s.Get(rowKey(i))
		if must(s.t, err); !found {
			rows = append(rows, i)
		}
	}
	return rows
}

func (s *site) expectAll() {
	s.t.Helper()
	if missing := s.missing(); len(missing) > 0 {
		s.t.Fatalf("the rows %v are missing", missing)
	}
}

// flip changes a bit of a text in the file that has it.
func (s *site) flip(pattern, text string) {
	s.t.Helper()
	paths, _ := filepath.Glob(filepath.Join(s.cfg.Dir, pattern))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if at := strings.Index(string(data), text); at >= 0 {
			file, openErr := os.OpenFile(path, os.O_WRONLY, 0)
			must(s.t, errors.Join(err, openErr))
			_, err = file.WriteAt([]byte{data[at] ^ 1}, int64(at))
			must(s.t, errors.Join(err, file.Close()))
			return
		}
	}
	s.t.Fatalf("no file like %s holds %q", pattern, text)
}

func (s *site) lose(name string) { must(s.t, os.RemoveAll(filepath.Join(s.cfg.Dir, name))) }

func (s *site) expectFinding(part Part) {
	s.t.Helper()
	for _, finding := range s.Health().Findings {
		if finding.Part == part {
			return
		}
	}
	s.t.Fatalf("damage to the %s is not among %+v", part, s.Health().Findings)
}
