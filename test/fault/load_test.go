//go:build linux

package fault_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/push"
)

const (
	sendersPerPerson = 2
	workersPerKey    = 2
	attemptTimeout   = 1500 * time.Millisecond // then a client tries another node
)

// load is clients that use every node, faulty or not, and note what they are told.
type load struct {
	t      *testing.T
	began  time.Time
	nodes  []*node
	org    harness.Organization
	people []harness.Person

	stopping atomic.Bool
	ctx      context.Context
	writers  sync.WaitGroup
	readers  sync.WaitGroup

	acknowledged atomic.Int64
	serial       atomic.Int64 // of notifications that belong to no sender

	mu        sync.Mutex
	inboxes   []inboxHistory
	registers [][]porcupine.Operation
}

func (l *load) now() int64 { return int64(time.Since(l.began)) }

func (l *load) anyNode() *node { return l.nodes[rand.N(len(l.nodes))] }

func startLoad(t *testing.T, nodes []*node, org harness.Organization, people []harness.Person) *load {
	l := &load{t: t, began: time.Now(), nodes: nodes, org: org, people: people, ctx: t.Context()}
	t.Cleanup(func() {
		l.writers.Wait()
		l.readers.Wait()
	})
	l.inboxes, l.registers = make([]inboxHistory, len(people)), make([][]porcupine.Operation, len(people))
	for i, person := range people {
		l.inboxes[i].acknowledged = make([][]string, sendersPerPerson)
		for sender := range sendersPerPerson {
			l.writers.Go(func() { l.send(i, sender) })
		}
		for worker := range workersPerKey {
			l.writers.Go(func() { l.useDatastore(person.Token, i, worker) })
		}
		l.readers.Go(func() {
			for routine.Sleep(l.ctx, 50*time.Millisecond) {
				l.read(person.Token, i)
			}
		})
	}
	return l
}

// expect reports whether an answer is the wanted one. No answer, or 503 with
// Retry-After, is all that may happen instead.
func (l *load) expect(a answer, want int) bool {
	if a.status != want && a.status != noAnswer && (a.status != http.StatusServiceUnavailable || !a.retry) {
		l.t.Error(a)
	}
	return a.status == want
}

// attempt is a request by a client that soon loses patience with a node.
func (l *load) attempt(token, method, path, body string) ([]byte, bool) {
	ctx, cancel := context.WithTimeout(l.ctx, attemptTimeout)
	defer cancel()
	a := l.anyNode().ask(ctx, token, method, path, body)
	return a.body, l.expect(a, http.StatusOK)
}

func (l *load) notify(ctx context.Context, via *node, person int, id string) answer {
	body := fmt.Sprintf(`{"id":%q,"subject":%q}`, id, textOf(id))
	return via.ask(ctx, l.org.Token, http.MethodPost, harness.NotificationPath(l.people[person].UserID), body)
}

func (l *load) send(person, sender int) {
	for n := 0; !l.stopping.Load() && routine.Sleep(l.ctx, *loadPause); n++ {
		id := fmt.Sprintf("%d-%d-%d", person, sender, n)
		for host := l.anyNode().host; ; host++ {
			ctx, cancel := context.WithTimeout(l.ctx, attemptTimeout)
			a := l.notify(ctx, l.nodes[host%len(l.nodes)], person, id)
			if cancel(); l.expect(a, http.StatusCreated) {
				break
			}
			if !routine.Sleep(l.ctx, 50*time.Millisecond) {
				return
			}
		}
		l.acknowledged.Add(1)
		l.mu.Lock()
		l.inboxes[person].acknowledged[sender] = append(l.inboxes[person].acknowledged[sender], id)
		l.mu.Unlock()
	}
}

// deliveryOf also checks the date, which a wrong clock must not have given.
func (l *load) deliveryOf(n api.InboxNotification) delivery {
	const slack = time.Minute
	if n.CreationDate.Before(l.began.Add(-slack)) || n.CreationDate.After(time.Now().Add(slack)) {
		l.t.Errorf("misdated: %s is of %s", n.ID, n.CreationDate)
	}
	return delivery{n.Seq, n.ID, n.Subject}
}

// read serves one connection of a person's device. It leaves a quiet socket for
// another node, as a real device would on a missed pong.
func (l *load) read(token string, person int) {
	l.mu.Lock()
	after := len(l.inboxes[person].received)
	l.mu.Unlock()
	ctx, cancel := context.WithCancel(l.ctx)
	defer cancel()
	quiet := time.AfterFunc(3*time.Second, cancel)
	defer quiet.Stop()

	conn, _, err := websocket.Dial(ctx, fmt.Sprintf("http://carewire%s?after=%d", harness.SocketPath, after),
		&websocket.DialOptions{HTTPClient: l.anyNode().door, HTTPHeader: http.Header{"Authorization": {"Bearer " + token}}})
	if err != nil {
		return
	}
	defer func() { _ = conn.CloseNow() }()
	for {
		var frame push.Frame
		if wsjson.Read(ctx, conn, &frame) != nil {
			return
		}
		quiet.Reset(3 * time.Second)
		if frame.Type == "notification" {
			delivered := l.deliveryOf(*frame.Notification)
			delivered.seq = frame.Seq
			l.mu.Lock()
			l.inboxes[person].received = append(l.inboxes[person].received, delivered)
			l.mu.Unlock()
			if frame.Seq%10 == 0 {
				_ = wsjson.Write(ctx, conn, map[string]any{"type": "ack", "seq": frame.Seq})
			}
		}
	}
}

func (l *load) useDatastore(token string, person, worker int) {
	for n := 0; !l.stopping.Load() && routine.Sleep(l.ctx, 2**loadPause); n++ {
		op := porcupine.Operation{ClientId: worker, Call: l.now(), Return: unknown}
		if rand.N(2) == 0 {
			value := fmt.Sprintf("%d-%d", worker, n)
			op.Input = access{write: true, value: value}
			if _, ok := l.attempt(token, http.MethodPost, "/oauth/datastore", fmt.Sprintf(`[{"Key":"k","Value":%q}]`, value)); ok {
				op.Return = l.now()
				l.acknowledged.Add(1)
			}
		} else {
			body, ok := l.attempt(token, http.MethodGet, "/oauth/datastore", "")
			var reply struct{ Datastore []struct{ Value string } }
			if !ok || json.Unmarshal(body, &reply) != nil {
				continue
			}
			op.Input, op.Return = access{}, l.now()
			if len(reply.Datastore) > 0 {
				op.Input = access{value: reply.Datastore[0].Value}
			}
		}
		l.mu.Lock()
		l.registers[person] = append(l.registers[person], op)
		l.mu.Unlock()
	}
}

// finish lets the senders end and the readers catch up, and checks the histories.
func (l *load) finish() {
	l.t.Helper()
	l.stopping.Store(true)
	l.writers.Wait()
	harness.Eventually(l.t, func() error {
		l.mu.Lock()
		defer l.mu.Unlock()
		for person, inbox := range l.inboxes {
			if err := inbox.check(); err != nil {
				return fmt.Errorf("the inbox of person %d: %w", person, err)
			}
		}
		return nil
	})
	for _, via := range l.nodes {
		for person := range l.people {
			l.checkStored(via, person)
		}
	}
	for person, history := range l.registers {
		if !slices.ContainsFunc(history, func(op porcupine.Operation) bool { return op.Input != access{} && !op.Input.(access).write }) {
			l.t.Errorf("person %d never read a written value", person)
		}
		if err := checkRegister(history); err != nil {
			l.t.Errorf("the datastore of person %d: %v", person, err)
		}
	}
}

// checkStored reads a whole inbox again. Its reader saw each notification when it
// was new, and so cannot tell what later faults have done to it.
func (l *load) checkStored(via *node, person int) {
	stored := inboxHistory{acknowledged: l.inboxes[person].acknowledged}
	for {
		var page []api.InboxNotification
		path := fmt.Sprint("/api/v1/users/me/notifications?limit=1000&after=", len(stored.received))
		harness.Must(l.t, json.Unmarshal(via.insist(l.people[person].Token, http.MethodGet, path, "", http.StatusOK), &page))
		if len(page) == 0 {
			break
		}
		for _, n := range page {
			stored.received = append(stored.received, l.deliveryOf(n))
		}
	}
	if err := stored.check(); err != nil {
		l.t.Errorf("the inbox of person %d, as %s has it: %v", person, via.name, err)
	}
}
