// Package bench_test measures Carewire beside its peers. It has benchmarks
// only, which `make bench` runs once each. They print their own tables.
package bench_test

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coder/websocket"
	"golang.org/x/sync/errgroup"

	"github.com/carewire/carewire/cluster/routine"
	"github.com/carewire/carewire/test/harness"
)

const (
	senders      = 64
	payloadBytes = 200
)

// server is a running product, as the load generator sees it.
type server interface {
	// addresses are its HTTP listeners. The load is spread over them.
	addresses() []string
	// pids are all the processes that do its work.
	pids() []int
	// subscribe opens a person's authenticated socket.
	subscribe(ctx context.Context, person int) (*websocket.Conn, error)
	// request returns the HTTP request that sends a person the payload.
	request(person int, payload string) string
	// answer returns what a client replies to a frame, or nil.
	answer(frame []byte) []byte
}

// audience is people with open sockets. It checks that each gets every message once, in order.
type audience struct {
	b       *testing.B
	server  server
	people  []*listener
	arrived atomic.Int64
	sent    atomic.Int64

	mu        sync.Mutex
	timing    bool
	latencies []time.Duration
}

type listener struct {
	conn     *websocket.Conn
	ended    chan struct{}
	sent     int // by the one sender that writes to this person
	received int
}

func newAudience(b *testing.B, s server, size int) *audience {
	a := &audience{b: b, server: s, people: make([]*listener, size)}
	for i := range a.people {
		a.people[i] = &listener{}
	}
	return a
}

// connect opens all sockets, so many at a time. A refused client comes back a little later.
func (a *audience) connect(atOnce int) {
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	defer cancel()
	var dialling errgroup.Group
	dialling.SetLimit(atOnce)
	for person, l := range a.people {
		dialling.Go(func() (err error) {
			for l.conn, err = a.server.subscribe(ctx, person); err != nil; l.conn, err = a.server.subscribe(ctx, person) {
				if !routine.Sleep(ctx, 500*time.Millisecond+rand.N(time.Second)) {
					return err
				}
			}
			l.ended = make(chan struct{})
			go a.listen(l)
			return nil
		})
	}
	harness.Must(a.b, dialling.Wait())
}

func (a *audience) disconnect() {
	for _, l := range a.people {
		_ = l.conn.CloseNow()
		<-l.ended
	}
}

var marker = []byte(`"subject":"#`)

func (a *audience) listen(l *listener) {
	defer close(l.ended)
	var frame bytes.Buffer
	for {
		frame.Reset()
		_, reader, err := l.conn.Reader(context.Background())
		if err == nil {
			_, err = frame.ReadFrom(reader)
		}
		if err != nil {
			return
		}
		for _, rest, found := bytes.Cut(frame.Bytes(), marker); found; _, rest, found = bytes.Cut(rest, marker) {
			a.receive(l, rest)
		}
		if reply := a.server.answer(frame.Bytes()); reply != nil {
			_ = l.conn.Write(context.Background(), websocket.MessageText, reply) // the next read fails too
		}
	}
}

var epoch = time.Now()

// payload is a notification whose subject holds its number and the time it was sent.
func payload(number int) string {
	head := fmt.Sprintf(`{"id":"%d-%d","subject":"#%d %d ","description":"`, epoch.UnixMilli(), number, number, time.Since(epoch))
	return head + strings.Repeat("x", payloadBytes-len(head)-2) + `"}`
}

func (a *audience) receive(l *listener, subject []byte) {
	fields := bytes.SplitN(subject, []byte(" "), 3)
	number, _ := strconv.Atoi(string(fields[0]))
	sentAt, _ := strconv.ParseInt(string(fields[1]), 10, 64)
	if l.received++; number != l.received {
		a.b.Errorf("message %d arrived in place %d", number, l.received)
	}
	a.mu.Lock()
	if a.timing {
		a.latencies = append(a.latencies, time.Since(epoch)-time.Duration(sentAt))
	}
	a.mu.Unlock()
	a.arrived.Add(1)
}

// sender is one keep-alive connection. It does without net/http's client, which
// would take more of the two cores than the server does.
type sender struct {
	conn   net.Conn
	reader *bufio.Reader
}

func dialSender(address string) (*sender, error) {
	conn, err := net.Dial("tcp", address)
	return &sender{conn: conn, reader: bufio.NewReader(conn)}, err
}

func (s *sender) do(request string) (status int, err error) {
	_ = s.conn.SetDeadline(time.Now().Add(harness.Patience))
	if _, err := io.WriteString(s.conn, request); err != nil {
		return 0, err
	}
	response, err := http.ReadResponse(s.reader, nil)
	if err != nil {
		return 0, err
	}
	return response.StatusCode, response.Body.Close()
}

func httpRequest(method, path, credential, body string) string {
	return method + " " + path + " HTTP/1.1\r\nHost: bench\r\nContent-Type: application/json\r\n" +
		credential + "\r\nContent-Length: " + strconv.Itoa(len(body)) + "\r\n\r\n" + body
}

// work is one stretch of sending.
type work struct {
	senders  int
	duration time.Duration
	rate     float64 // messages a second; 0 for as fast as they are answered
}

// outcome is what a stretch of sending gave.
type outcome struct {
	perSecond float64
	p99       time.Duration // from sending to the socket, of a paced stretch
	serverCPU time.Duration // for each delivery
	ownCPU    time.Duration // the same of the load generator, which shows how fast the machine was
	shed      int64         // answers of 429 or 503
}

// send posts messages, and returns how many were shed. A shed message is the
// next one that its sender tries.
func (a *audience) send(w work) int64 {
	addresses, began := a.server.addresses(), time.Now()
	var shed atomic.Int64
	var sending errgroup.Group
	for first := range w.senders {
		sending.Go(func() error {
			s, err := dialSender(addresses[first%len(addresses)])
			if err != nil {
				return err
			}
			defer s.conn.Close()
			for n, person := first, first; time.Since(began) < w.duration; n += w.senders {
				if w.rate > 0 {
					time.Sleep(time.Duration(float64(n)/w.rate*float64(time.Second)) - time.Since(began))
				}
				l := a.people[person]
				switch status, err := s.do(a.server.request(person, payload(l.sent+1))); {
				case status == http.StatusServiceUnavailable || status == http.StatusTooManyRequests:
					shed.Add(1)
					continue
				case err != nil || status >= http.StatusMultipleChoices:
					return errors.Join(err, fmt.Errorf("status %d", status))
				}
				l.sent++
				a.sent.Add(1)
				if person += w.senders; person >= len(a.people) {
					person = first
				}
			}
			return nil
		})
	}
	harness.Must(a.b, sending.Wait())
	return shed.Load()
}

// await waits until all that was acknowledged has arrived.
func (a *audience) await() {
	harness.Eventually(a.b, func() error {
		if arrived, sent := a.arrived.Load(), a.sent.Load(); arrived < sent {
			return fmt.Errorf("%d of %d messages arrived", arrived, sent)
		}
		return nil
	})
}

func (a *audience) measure(w work) (o outcome) {
	a.mu.Lock()
	a.timing, a.latencies = w.rate > 0, nil
	a.mu.Unlock()
	own := []int{os.Getpid()}
	began, before, cpu, ownCPU := time.Now(), a.sent.Load(), cpuTime(a.b, a.server.pids()), cpuTime(a.b, own)

	o.shed = a.send(w)
	a.await()

	count := a.sent.Load() - before
	o.perSecond = float64(count) / time.Since(began).Seconds()
	o.serverCPU = (cpuTime(a.b, a.server.pids()) - cpu) / time.Duration(count)
	o.ownCPU = (cpuTime(a.b, own) - ownCPU) / time.Duration(count)
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.timing = false; len(a.latencies) > 0 {
		slices.Sort(a.latencies)
		o.p99 = a.latencies[len(a.latencies)*99/100]
	}
	return o
}
