package bench_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/coder/websocket"
	"golang.org/x/sync/errgroup"

	"github.com/carewire/carewire/actors/audit"
	"github.com/carewire/carewire/actors/client"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/sequence"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const organization = "bench"

// population is a data folder full of signed-in people.
type population struct {
	dir         string
	credentials client.Credentials
	tokens      []string // by person
	stored      int      // notifications in each inbox
}

// populate sends the actors the messages that registering and signing in would.
// It leaves out only the password hashes, which would take 100,000 people an hour.
func populate(b *testing.B, people, stored int) *population {
	ctx, limits := context.Background(), model.DefaultLimits()
	p := &population{dir: filepath.Join(b.TempDir(), "data"), tokens: make([]string, people), stored: stored}
	harness.Must(b, os.Mkdir(p.dir, 0o700))
	node, err := cluster.Start(ctx, cluster.Config{
		Dir:   p.dir,
		Log:   slog.New(slog.DiscardHandler),
		Kinds: []*cluster.Kind{sequence.Kind(), org.Kind(), client.Kind(), user.Kind(limits), audit.Kind(audit.DefaultRetention)},
	})
	harness.Must(b, err)
	clients, users := &client.Service{Node: node}, &user.Service{Node: node, Limits: limits}
	p.credentials, err = (&org.Service{Node: node, Clients: clients}).Add(ctx, &model.Organization{Id: organization, Name: "Benchmark Care"})
	harness.Must(b, err)
	_, err = clients.Add(ctx, &model.Client{Id: "app", Name: "App", Grants: []string{model.GrantPassword}}, true)
	harness.Must(b, err)
	app, err := model.FindClient(ctx, node, "app")
	harness.Must(b, err)

	var adding errgroup.Group
	adding.SetLimit(256)
	for person := range people {
		adding.Go(func() error { return p.add(ctx, users, app, person) })
	}
	harness.Must(b, adding.Wait())
	harness.Must(b, node.Close(ctx))
	return p
}

func (p *population) add(ctx context.Context, users *user.Service, app *model.Client, person int) error {
	const noPassword = "none"
	ctx, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()
	userID := strconv.Itoa(person)
	code, _, err := users.Register(ctx, organization, &model.User{Id: userID, Firstname: "Sample", Lastname: "Person", Type: model.RoleClient})
	if err != nil {
		return err
	}
	id, err := users.Linked(ctx, organization, userID)
	p.tokens[person] = model.NewSecret()
	err = errors.Join(err,
		users.Node.Do(ctx, model.UserActor(id), &model.Redeem{TokenHash: model.HashCode(code), Username: "p" + userID, PasswordHash: noPassword}),
		users.Node.Do(ctx, model.UserActor(id), &model.StartSignIn{
			SignIn:       &model.SignIn{Id: model.NewSecret(), ClientId: app.Id, AppId: app.AppId, PersonId: id},
			Token:        &model.NewAccessToken{Hash: model.HashSecret(p.tokens[person]), Seconds: uint32(app.TokenLife().Seconds())},
			PasswordHash: noPassword,
		}))
	for n := 0; n < p.stored && err == nil; n++ {
		err = users.Notify(ctx, organization, userID, &model.Notification{Id: fmt.Sprint("old", n), Subject: "Old", Description: strings.Repeat("x", 170)})
	}
	return err
}

// carewire is one node or several, on a copy of a population.
type carewire struct {
	*population
	nodes    harness.Cluster
	token    string
	acking   bool
	audience *audience
	startUp  time.Duration
}

func startCarewire(b *testing.B, p *population, size int) *carewire {
	first := harness.New(b, "serve", "--node", "node1")
	harness.Must(b, os.CopyFS(first.Dir, os.DirFS(p.dir)))
	syscall.Sync() // or the first fsyncs would pay for the copy
	harness.Binary(b)
	began := time.Now()
	first.Launch()
	first.AwaitReady()
	c := &carewire{population: p, nodes: harness.Cluster{first}, startUp: time.Since(began)}
	for len(c.nodes) < size {
		c.nodes = append(c.nodes, first.Invite(fmt.Sprint("node", len(c.nodes)+1)))
	}
	c.nodes.AwaitWhole(b)

	var token api.TokenResponse
	form := url.Values{"grant_type": {model.GrantClientCredentials}, "client_id": {p.credentials.ID}, "client_secret": {p.credentials.Secret}}
	first.As("").Insist(http.MethodPost, "/oauth/token", form).Expect(http.StatusOK).Into(&token)
	c.token = token.AccessToken
	return c
}

// gather connects the first people of the population.
func (c *carewire) gather(b *testing.B, size int) *audience {
	c.audience = newAudience(b, c, size)
	c.audience.connect(senders)
	return c.audience
}

func (c *carewire) addresses() []string {
	return api.Each(c.nodes, func(n *harness.Node) string { return strings.TrimPrefix(n.PlainURL, "http://") })
}

func (c *carewire) pids() []int { return api.Each(c.nodes, (*harness.Node).PID) }

func (c *carewire) subscribe(ctx context.Context, person int) (*websocket.Conn, error) {
	after := c.stored
	if c.audience != nil {
		after += c.audience.people[person].received
	}
	return c.open(ctx, person, after)
}

func (c *carewire) open(ctx context.Context, person, after int) (*websocket.Conn, error) {
	address := fmt.Sprintf("%s%s?after=%d", c.nodes[person%len(c.nodes)].PlainURL, harness.SocketPath, after)
	return openSocket(ctx, address, fmt.Sprintf(`{"type":"auth","token":%q}`, c.tokens[person]), `"hello"`)
}

func (c *carewire) request(person int, payload string) string {
	return httpRequest("POST", "/care/users/"+strconv.Itoa(person)+"/notification", "Authorization: Bearer "+c.token, payload)
}

func (c *carewire) answer(frame []byte) []byte {
	_, rest, found := bytes.Cut(frame, []byte(`"seq":`))
	if !c.acking || !found {
		return nil
	}
	seq, _, _ := bytes.Cut(rest, []byte(","))
	return fmt.Appendf(nil, `{"type":"ack","seq":%s}`, seq)
}

// metric returns the sum of a metric's series on the first node.
func (c *carewire) metric(name string) (sum float64) {
	for line := range strings.Lines(string(c.nodes[0].Operator().Get("/metrics").Expect(http.StatusOK).Body)) {
		if fields := strings.Fields(line); fields[0] == name || strings.HasPrefix(fields[0], name+"{") {
			value, _ := strconv.ParseFloat(fields[len(fields)-1], 64)
			sum += value
		}
	}
	return sum
}
