//go:build linux

package fault_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const (
	day          = 24 * time.Hour
	snapshotPath = "/api/v1/admin/cluster/snapshot"
)

func (tr *trial) kill(victim *node) {
	struck := time.Now()
	victim.Kill()
	tr.failOver(victim, struck)
	victim.Launch()
}

func (tr *trial) freeze(victim *node) {
	struck := time.Now()
	victim.Signal(syscall.SIGSTOP)
	harness.Eventually(tr.t, func() error {
		if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", victim.PID())); !strings.Contains(string(stat), ") T ") {
			return fmt.Errorf("%s has not stopped: %w", victim.name, err)
		}
		return nil
	})
	tr.failOver(victim, struck)
	victim.Signal(syscall.SIGCONT)
}

// killDuringSnapshot asks for snapshots until it catches one half written.
func (tr *trial) killDuringSnapshot(victim *node) {
	var struck time.Time
	harness.Eventually(tr.t, func() error {
		finished := make(chan answer, 1)
		go func() { finished <- victim.ask(tr.t.Context(), "", http.MethodPost, snapshotPath, "") }()
		for len(finished) == 0 {
			if unfinished, _ := filepath.Glob(filepath.Join(victim.Dir, "snapshots", "*.tmp")); len(unfinished) > 0 {
				struck = time.Now()
				victim.Kill()
				return nil
			}
		}
		return fmt.Errorf("the snapshot was over before it was seen: %w", <-finished)
	})
	tr.failOver(victim, struck)
	victim.Launch()
}

// rollingRestart goes on as soon as a node is ready, as the operator is told to.
func (tr *trial) rollingRestart(*node) {
	ctx, stop := context.WithCancel(tr.t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	var served atomic.Int64
	for person := range tr.load.people {
		clients.Go(func() {
			for routine.Sleep(ctx, tr.probePause/5) {
				tr.load.sendToReady(person)
				served.Add(1)
			}
		})
	}
	for _, n := range tr.nodes {
		before := served.Load()
		n.Restart()
		harness.Eventually(tr.t, func() error {
			if served.Load() == before {
				return errors.New("no client that follows /readyz was served")
			}
			return nil
		})
	}
}

// sendToReady is a client behind a load balancer. Its node may go away, but must never refuse.
func (l *load) sendToReady(person int) {
	ctx, cancel := context.WithTimeout(l.ctx, harness.Patience)
	defer cancel()
	for id := l.newID(); routine.Sleep(ctx, time.Millisecond); {
		via := l.anyNode()
		if via.ask(ctx, "", http.MethodGet, "/readyz", "").status != http.StatusOK {
			continue
		}
		switch a := l.notify(ctx, via, person, id); a.status {
		case http.StatusCreated:
			l.noteSingle(person, id)
			return
		case noAnswer:
		default:
			l.t.Errorf("a node that was ready has refused at %s: %v", time.Now().UTC().Format("15:04:05.000"), a)
		}
	}
}

func (tr *trial) replace(victim *node) {
	member, struck := tr.without(victim)[0], time.Now()
	member.insist("", http.MethodDelete, "/api/v1/admin/cluster/nodes/"+victim.name, "", http.StatusNoContent, http.StatusNotFound)
	victim.Kill()
	tr.measure(struck, tr.without(victim))
	member.awaitStatus(victim.name+" is no member", func(status api.ClusterStatus) bool { return victim.in(status).Name == "" })
	harness.Must(tr.t, os.RemoveAll(victim.Dir))
	victim.Join(member.Node)
}

// jumpClock moves a clock by more than any token or notification lasts. The load
// notices if one of its own expires, or a notification gets the wrong date.
func jumpClock(offset time.Duration) func(*trial, *node) {
	return func(tr *trial, victim *node) {
		logged, struck := victim.watchLog(), time.Now()
		harness.Must(tr.t, os.WriteFile(victim.clockFile, []byte(offset.String()), 0o600))
		harness.Eventually(tr.t, func() error {
			if !logged("clock is wrong") {
				return fmt.Errorf("%s has not noticed its clock", victim.name)
			}
			return nil
		})
		tr.measure(struck, tr.nodes)

		var issued api.TokenResponse
		form := url.Values{"grant_type": {"client_credentials"}, "client_id": {tr.witness.ClientID}, "client_secret": {tr.witness.ClientSecret}}
		victim.As("").Insist(http.MethodPost, "/oauth/token", form).Expect(http.StatusOK).Into(&issued)
		time.Sleep(time.Second / 2) // for timers to fire, if they go by the wrong clock
		for _, via := range tr.nodes {
			// The token holds, so the node gets as far as not knowing the person.
			via.insist(issued.AccessToken, http.MethodPost, harness.NotificationPath("nobody"), `{"id":"1","subject":"s"}`, http.StatusNotFound)
		}
		tr.probe(tr.nodes)

		harness.Must(tr.t, os.WriteFile(victim.clockFile, []byte("0s"), 0o600))
		time.Sleep(time.Second / 2) // for its reports to say so: two wrong clocks of three would be right
	}
}
