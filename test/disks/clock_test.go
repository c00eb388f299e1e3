package disks

import (
	"context"
	"flag"
	"fmt"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/cmd/carewire/node"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestOneWrongClockExpiresAndMisdatesNothing(t *testing.T) {
	t.Parallel()
	const wrongBy = 400 * 24 * time.Hour // longer than any token lasts
	var c harness.Cluster
	var org harness.Organization
	for i := range 3 {
		c = append(c, nodeWithClock(t, fmt.Sprint("node", i+1)))
		if i == 0 {
			c[0].Start()
			org = c[0].AddOrganization("ward")
			c[0].App()
		} else {
			c[i].Join(c[0])
		}
	}
	c.AwaitWhole(t)
	var people []harness.Person
	for hosts := map[string]bool{}; len(hosts) < len(c); { // so that each node dates somebody's notifications
		person := org.AddPerson(fmt.Sprint("client", len(people)), api.UserTypeClient)
		var actor struct{ Node string }
		c[0].RunJSON(&actor, "actors", "show", "user/"+person.ID)
		people, hosts[actor.Node] = append(people, person), true
	}

	expectRightTime := func(t *testing.T, via *harness.Node) {
		for _, person := range people {
			const slack = time.Hour
			notification := api.Notification{ID: strings.ReplaceAll(t.Name(), "/", "-"), Subject: "Visit"}
			via.As(org.Token).In(t).Insist(http.MethodPost, harness.NotificationPath(person.UserID), notification).Expect(http.StatusCreated)
			var inbox []api.InboxNotification
			via.As(person.Token).In(t).Insist(http.MethodGet, inboxPath, nil).Expect(http.StatusOK).Into(&inbox)
			if last := inbox[len(inbox)-1]; last.Seq != uint64(len(inbox)) || time.Since(last.CreationDate).Abs() > slack {
				t.Errorf("the last of %d notifications has number %d, and is dated %s", len(inbox), last.Seq, last.CreationDate)
			}
		}
	}
	for _, role := range []string{"leader", "follower"} {
		for direction, offset := range map[string]time.Duration{"ahead": wrongBy, "behind": -wrongBy} {
			t.Run(role+"/"+direction, func(t *testing.T) {
				n := c.Leader(t)
				if role == "follower" {
					n = c.Without(n)[0]
				}
				setClock(t, n, offset)
				defer setClock(t, n, 0)
				n.AwaitOutput("clock is wrong")
				expectRightTime(t, n)
			})
		}
	}
	t.Run("from its start", func(t *testing.T) {
		n := c.Leader(t)
		setClock(t, n, wrongBy)
		n.Crash()
		c.AwaitWhole(t)
		expectRightTime(t, n)
	})
}

// clockSetting makes the test binary a node. It names a file that says how wrong the node's clock is.
const clockSetting = "TEST_CLOCK_FILE"

func clockFile(n *harness.Node) string { return filepath.Join(filepath.Dir(n.Dir), "clock") }

// nodeWithClock is a process like any other, because Proto.Actor races with itself if one holds several nodes.
func nodeWithClock(t *testing.T, name string) *harness.Node {
	self, err := os.Executable()
	harness.Must(t, err)
	n := harness.New(t, "serve", "--node", name)
	n.Wrapper, n.Env = []string{self}, []string{clockSetting + "=" + clockFile(n)}
	return n
}

// setClock returns once the node reads the new time.
func setClock(t *testing.T, n *harness.Node, offset time.Duration) {
	t.Helper()
	earlier := len(n.Log.String())
	harness.Must(t, persistence.WriteFile(clockFile(n), []byte(offset.String()), 0o600))
	await(t, "the clock is set", func() bool { return strings.Contains(n.Log.String()[earlier:], "the clock is off by "+offset.String()) })
}

func serveWithClock(file string) (exitCode int) {
	cfg := node.DefaultConfig(os.Getenv("CAREWIRE_DATA"))
	cfg.Edge.HTTPS, cfg.Cluster.Listen = []string{os.Getenv("CAREWIRE_LISTEN")}, os.Getenv("CAREWIRE_CLUSTER_LISTEN")
	cfg.Calls.SIPListen, cfg.TURN.Listen, cfg.Media.Address = node.Off, node.Off, netip.MustParseAddr("127.0.0.1")
	flags := flag.NewFlagSet("serve", flag.ExitOnError)
	flags.StringVar(&cfg.Cluster.Name, "node", "", "")
	flags.StringVar(&cfg.Cluster.Join, "join", "", "")
	flags.StringVar(&cfg.Cluster.JoinToken, "join-token", "", "")
	_ = flags.Parse(os.Args[3:]) // after the binary that it stands in for, and `serve`

	var offset atomic.Int64
	read := func() {
		text, _ := os.ReadFile(file) // without one, the clock is right
		if next, _ := time.ParseDuration(string(text)); offset.Swap(int64(next)) != int64(next) {
			fmt.Println("the clock is off by", next)
		}
	}
	read()
	go func() {
		for range time.Tick(50 * time.Millisecond) {
			read()
		}
	}()
	cfg.Cluster.Now = func() time.Time { return time.Now().Add(time.Duration(offset.Load())) }
	fmt.Println("carewire:", node.Run(context.Background(), cfg, nil))
	return 1
}
