package fault_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/push"
)

const (
	sendersPerPerson = 2
	workersPerKey    = 2
	attemptTimeout   = 1500 * time.Millisecond // then a client tries another node
)

// load is clients that use every node, faulty or not, and note what they are told.
type load struct {
	t     *testing.T
	began time.Time
	pause time.Duration
	doors []atomic.Pointer[http.Client] // by host

	stopping atomic.Bool
	ctx      context.Context
	writers  sync.WaitGroup
	readers  sync.WaitGroup

	acknowledged atomic.Int64
	unavailable  atomic.Int64   // 503 answers
	lastStarts   []atomic.Int64 // by sender: when its last acknowledged attempt began

	mu        sync.Mutex
	inboxes   []inboxHistory
	registers [][]porcupine.Operation
}

func newLoad(t *testing.T, hosts int, pause time.Duration) *load {
	return &load{t: t, began: time.Now(), pause: pause, doors: make([]atomic.Pointer[http.Client], hosts)}
}

// route sends a host's requests to the node that now runs on it.
func (l *load) route(host int, node *harness.Node) {
	l.doors[host].Store(&http.Client{Transport: &http.Transport{
		MaxIdleConnsPerHost: 64,
		DialContext:         func(ctx context.Context, _, _ string) (net.Conn, error) { return edge.DialLocal(ctx, node.Dir) },
	}})
}

func (l *load) now() int64 { return int64(time.Since(l.began)) }

func (l *load) anyHost() int { return rand.N(len(l.doors)) }

func (l *load) door(host int) *http.Client { return l.doors[host%len(l.doors)].Load() }

func (l *load) start(org harness.Organization, people []harness.Person) {
	var cancel context.CancelFunc
	l.ctx, cancel = context.WithCancel(context.Background())
	l.t.Cleanup(func() {
		cancel()
		l.writers.Wait()
		l.readers.Wait()
	})
	l.inboxes, l.registers = make([]inboxHistory, len(people)), make([][]porcupine.Operation, len(people))
	l.lastStarts = make([]atomic.Int64, len(people)*sendersPerPerson)
	for i, person := range people {
		l.inboxes[i].acknowledged = make([][]string, sendersPerPerson)
		for sender := range sendersPerPerson {
			l.writers.Go(func() { l.send(org.Token, person.UserID, i, sender) })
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
}

// attempt returns the body, and whether the answer was the wanted one. No
// answer, or 503 with Retry-After, is all that may happen instead.
func (l *load) attempt(host int, token, method, path, body string, want int) ([]byte, bool) {
	ctx, cancel := context.WithTimeout(l.ctx, attemptTimeout)
	defer cancel()
	request, _ := http.NewRequestWithContext(ctx, method, "http://carewire"+path, strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := l.door(host).Do(request)
	if err != nil {
		return nil, false
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	switch {
	case response.StatusCode == http.StatusServiceUnavailable && response.Header.Get("Retry-After") != "":
		l.unavailable.Add(1)
	case response.StatusCode != want:
		l.t.Errorf("%s %s: status %d: %s", method, path, response.StatusCode, reply)
	}
	return reply, err == nil && response.StatusCode == want
}

func (l *load) send(token, userID string, person, sender int) {
	for n := 0; !l.stopping.Load() && routine.Sleep(l.ctx, l.pause); n++ {
		id := fmt.Sprintf("%d-%d", sender, n)
		for host := l.anyHost(); ; host++ {
			began := l.now()
			if _, ok := l.attempt(host, token, http.MethodPost, harness.NotificationPath(userID), fmt.Sprintf(`{"id":%q,"subject":"s"}`, id), http.StatusCreated); ok {
				l.lastStarts[person*sendersPerPerson+sender].Store(began)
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
		&websocket.DialOptions{HTTPClient: l.door(l.anyHost()), HTTPHeader: http.Header{"Authorization": {"Bearer " + token}}})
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
			l.mu.Lock()
			l.inboxes[person].received = append(l.inboxes[person].received, delivery{frame.Seq, frame.Notification.ID})
			l.mu.Unlock()
			if frame.Seq%10 == 0 {
				_ = wsjson.Write(ctx, conn, map[string]any{"type": "ack", "seq": frame.Seq})
			}
		}
	}
}

func (l *load) useDatastore(token string, person, worker int) {
	for n := 0; !l.stopping.Load() && routine.Sleep(l.ctx, 2*l.pause); n++ {
		op := porcupine.Operation{ClientId: worker, Call: l.now(), Return: unknown}
		if rand.N(2) == 0 {
			value := fmt.Sprintf("%d-%d", worker, n)
			op.Input = access{write: true, value: value}
			if _, ok := l.attempt(l.anyHost(), token, http.MethodPost, "/oauth/datastore", fmt.Sprintf(`[{"Key":"k","Value":%q}]`, value), http.StatusOK); ok {
				op.Return = l.now()
				l.acknowledged.Add(1)
			}
		} else {
			body, ok := l.attempt(l.anyHost(), token, http.MethodGet, "/oauth/datastore", "", http.StatusOK)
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

// awaitWrites waits until every sender has had a write acknowledged that it
// began after the call, and returns how long that took.
func (l *load) awaitWrites() time.Duration {
	l.t.Helper()
	since := l.now()
	harness.Eventually(l.t, func() error {
		for i := range l.lastStarts {
			if l.lastStarts[i].Load() < since {
				return fmt.Errorf("sender %d cannot write", i)
			}
		}
		return nil
	})
	return time.Duration(l.now() - since)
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
	for person, history := range l.registers {
		if !slices.ContainsFunc(history, func(op porcupine.Operation) bool { return op.Input != access{} && !op.Input.(access).write }) {
			l.t.Errorf("person %d never read a written value", person)
		}
		if err := checkRegister(history); err != nil {
			l.t.Errorf("the datastore of person %d: %v", person, err)
		}
	}
}
