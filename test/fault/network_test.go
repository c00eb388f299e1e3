//go:build linux

package fault_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

const (
	clusterPort = 7946
	bridge      = -1 // in place of a host
)

// network is a bridge and some hosts, each in a network namespace of its own.
// Nothing of it touches the machine's network: clients reach a node through the
// socket in its data folder, and so also reach one that is cut off.
type network struct {
	t        *testing.T
	dir      string
	hosts    int
	dropping []int // the hosts that have rules
}

func newNetwork(t *testing.T, dir string, hosts int) *network {
	n := &network{t: t, dir: dir, hosts: hosts}
	for host := bridge; host < hosts; host++ {
		harness.Must(t, os.WriteFile(n.space(host), nil, 0o600))
		harness.Run(t, "unshare", "--net="+n.space(host), "true")
	}
	n.on(bridge, "ip link add br0 up type bridge")
	for host := range hosts {
		n.on(bridge, "ip link add port%d master br0 up type veth peer name eth0 netns %s", host, n.space(host))
		n.on(host, "ip address add %s/24 dev eth0", n.address(host))
		n.on(host, "ip link set eth0 up")
		n.on(host, "ip link set lo up")
		n.on(host, "nft add table ip faults ; add chain ip faults input { type filter hook input priority 0 ; }")
	}
	return n
}

func (n *network) space(host int) string   { return filepath.Join(n.dir, fmt.Sprint("net", host)) }
func (n *network) address(host int) string { return fmt.Sprintf("10.77.0.%d", host+1) }

// enter is the command that runs another on a host. `ip netns exec` would also
// copy the mounts, and so keep every disk in use through a power cut.
func (n *network) enter(host int) []string { return []string{"nsenter", "--net=" + n.space(host)} }

func (n *network) on(host int, format string, args ...any) string {
	n.t.Helper()
	return harness.Run(n.t, append(n.enter(host), strings.Fields(fmt.Sprintf(format, args...))...)...)
}

func (n *network) drop(host int, match string) {
	n.on(host, "nft add rule ip faults input iifname eth0 %s counter drop", match)
	n.dropping = append(n.dropping, host)
}

func (n *network) dropFrom(host int, match string) {
	for other := range n.hosts {
		if other != host {
			n.drop(other, fmt.Sprintf("ip saddr %s %s", n.address(host), match))
		}
	}
}

// isolate cuts a host off in both directions.
func (n *network) isolate(host int) {
	n.drop(host, "")
	n.dropFrom(host, "")
}

// deafen lets a host call the others, but not be called.
func (n *network) deafen(host int) { n.drop(host, fmt.Sprint("tcp dport ", clusterPort)) }

// mute lets a host be called, but not call.
func (n *network) mute(host int) { n.dropFrom(host, fmt.Sprint("tcp dport ", clusterPort)) }

// separate cuts the link between two hosts, and no other.
func (n *network) separate(a, b int) {
	n.drop(a, "ip saddr "+n.address(b))
	n.drop(b, "ip saddr "+n.address(a))
}

var droppedPackets = regexp.MustCompile(`counter packets (\d+)`)

// heal fails the test if nothing was dropped.
func (n *network) heal() {
	dropped := 0
	for _, host := range n.dropping {
		dropped += count(droppedPackets, n.on(host, "nft list chain ip faults input"))
		n.on(host, "nft flush chain ip faults input")
	}
	if n.dropping = nil; dropped == 0 {
		n.t.Fatal("the partition has dropped no packet")
	}
}

var delayedPackets = regexp.MustCompile(`overlimits (\d+)`)

// throttle slows a host's link to 20 Mbit/s each way. Lifting that fails the test if nothing had to wait.
func (n *network) throttle(host int) (lift func()) {
	ends := map[int]string{host: "eth0", bridge: fmt.Sprint("port", host)}
	for at, device := range ends {
		n.on(at, "tc qdisc add dev %s root tbf rate 20mbit burst 32k latency 100ms", device)
	}
	return func() {
		delayed := 0
		for at, device := range ends {
			delayed += count(delayedPackets, n.on(at, "tc -s qdisc show dev %s", device))
			n.on(at, "tc qdisc delete dev %s root", device)
		}
		if delayed == 0 {
			n.t.Fatal("the slow link has delayed no packet")
		}
	}
}

// count adds the numbers that a pattern finds.
func count(pattern *regexp.Regexp, text string) (sum int) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		number, _ := strconv.Atoi(match[1])
		sum += number
	}
	return sum
}
