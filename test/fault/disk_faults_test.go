//go:build linux

package fault_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func (tr *trial) cutPower(victim *node) {
	struck := time.Now()
	victim.Kill()
	victim.disk.cutPower()
	tr.failOver(victim, struck)
	victim.disk.restorePower()
	victim.Launch()
}

func (tr *trial) cutAllPower(*node) {
	struck := time.Now()
	for _, n := range tr.nodes {
		n.Signal(syscall.SIGKILL)
	}
	for _, n := range tr.nodes {
		n.Kill()
		n.disk.cutPower()
	}
	for _, n := range tr.nodes {
		n.disk.restorePower()
		n.Launch()
	}
	tr.measure(struck, tr.nodes)
}

func (tr *trial) hangDisk(victim *node) {
	led, struck := tr.leader() == victim, time.Now()
	thaw := victim.disk.hang()
	if led {
		tr.without(victim)[0].awaitStatus("another leads", func(status api.ClusterStatus) bool { return status.Leader != victim.name })
		tr.timing.successions = append(tr.timing.successions, time.Since(struck))
	}
	tr.failOver(victim, struck)
	thaw()
}

func fillDisk(leave int64) func(*trial, *node) {
	return func(tr *trial, victim *node) {
		struck := time.Now()
		free := victim.disk.fill(leave)
		tr.awaitGone(victim) // first, because until then writes may go on as if nothing had happened
		tr.measure(struck, tr.without(victim))
		free()
	}
}

// part is files of a data folder that hold one kind of thing.
type part struct {
	name     string
	patterns []string
}

var parts = []part{
	{"store", []string{"store/*.sst"}},
	{"log", []string{"log/*.log"}},
	{"votes", []string{"log/votes.json"}},
	{"snapshot", []string{"snapshots/*[0-9]/state.bin", "snapshots/*[0-9]/meta.json"}},
	{"small files", []string{"memo.json", "node.json", "node-copy.json"}},
}

func (p part) filesOf(n *node) (files []string) {
	for _, pattern := range p.patterns {
		found, _ := filepath.Glob(filepath.Join(n.Dir, pattern)) // the patterns are valid
		files = append(files, found...)
	}
	return files
}

func (tr *trial) flipStopped(victim *node) {
	tr.damage(victim, func(p part) flip {
		victim.Stop()
		defer victim.Launch()
		return tr.flipBit(p.filesOf(victim))
	})
}

func (tr *trial) flipRunning(victim *node) {
	tr.damage(victim, func(p part) flip { return tr.flipBit(p.filesOf(victim)) })
}

// damage flips a bit until the node has reported one; it may replace a file before
// it reads it. No flipped bit may be left, or damage would pile up on a majority.
func (tr *trial) damage(victim *node, strike func(part) flip) {
	p := tr.parts.draw()
	for range 5 {
		tr.provide(victim, p)
		logged := victim.watchLog()
		flipped := strike(p)
		harness.Eventually(tr.t, func() error {
			victim.insist("", http.MethodGet, "/readyz", "", http.StatusOK)
			if !flipped.remains() {
				return nil
			}
			// A node that finds its store damaged starts again, and may not answer.
			verified := victim.try("", http.MethodPost, "/api/v1/admin/cluster/verify", "")
			tr.load.expect(verified, http.StatusOK)
			return fmt.Errorf("the flipped bit is still in %s, after %w", flipped.path, verified)
		})
		if tr.awaitWhole(); logged("damage was found") {
			return
		}
	}
	tr.t.Fatalf("%s has reported no damage to its %s", victim.name, p.name)
}

// provide sees to it that a node has a file of a part.
func (tr *trial) provide(n *node, p part) {
	switch {
	case len(p.filesOf(n)) > 0:
	case p.name == "store": // it writes its first table as it stops
		n.Restart()
		tr.awaitWhole()
	case p.name == "snapshot":
		n.insist("", http.MethodPost, snapshotPath, "", http.StatusOK)
	default:
		tr.probe(tr.nodes)
	}
}

// flip is a file as far as its flipped bit. The zero flip has missed.
type flip struct {
	path string
	head []byte
}

func (f flip) remains() bool {
	content, err := os.ReadFile(f.path)
	return err == nil && bytes.HasPrefix(content, f.head)
}

// flipBit spares the zeros with which a file is padded. It draws the same numbers whatever it finds.
func (tr *trial) flipBit(files []string) flip {
	which, where, bit := tr.random.Float64(), tr.random.Float64(), tr.random.IntN(8)
	if len(files) == 0 {
		return flip{}
	}
	path := files[int(which*float64(len(files)))]
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if errors.Is(err, os.ErrNotExist) {
		return flip{}
	}
	harness.Must(tr.t, err)
	defer file.Close()
	content, err := io.ReadAll(file)
	harness.Must(tr.t, err)
	if content = bytes.TrimRight(content, "\x00"); len(content) == 0 {
		return flip{}
	}
	offset := int(where * float64(len(content)))
	content[offset] ^= 1 << bit
	_, err = file.WriteAt(content[offset:offset+1], int64(offset))
	harness.Must(tr.t, errors.Join(err, file.Sync()))
	tr.t.Logf("  bit %d of byte %d of %d in %s", bit, offset, len(content), path[strings.LastIndex(path, "/data/")+1:])
	return flip{path, content[:offset+1]}
}
