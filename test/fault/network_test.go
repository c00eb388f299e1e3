package fault_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

const clusterPort = 7946

// network is a bridge and some hosts, each in a network namespace of its own.
// Nothing of it touches the machine's network: clients reach a node through the
// socket in its data folder, and so also reach one that is cut off.
type network struct {
	t      *testing.T
	prefix string
	hosts  int
}

func newNetwork(t *testing.T, hosts int) *network {
	harness.Need(t, "ip", "iproute2")
	harness.Need(t, "nft", "nftables")
	n := &network{t: t, prefix: fmt.Sprintf("carewire-%d-", os.Getpid()), hosts: hosts}
	bridge := n.prefix + "bridge"
	if exec.Command("ip", "netns", "add", bridge).Run() != nil {
		harness.Skip(t, "run as root, to make network namespaces")
	}
	t.Cleanup(func() { n.ip("netns delete %s", bridge) })
	n.ip("-n %s link add br0 up type bridge", bridge)
	for host := range hosts {
		space := n.space(host)
		n.ip("netns add %s", space)
		t.Cleanup(func() { n.ip("netns delete %s", space) })
		n.ip("-n %s link add port%d master br0 up type veth peer name eth0 netns %s", bridge, host, space)
		n.ip("-n %s address add %s/24 dev eth0", space, n.address(host))
		n.ip("-n %s link set eth0 up", space)
		n.ip("-n %s link set lo up", space)
	}
	n.heal()
	return n
}

func (n *network) space(host int) string   { return fmt.Sprint(n.prefix, host) }
func (n *network) address(host int) string { return fmt.Sprintf("10.77.0.%d", host+1) }

func (n *network) ip(format string, args ...any) {
	n.t.Helper()
	line := fmt.Sprintf(format, args...)
	if out, err := exec.Command("ip", strings.Fields(line)...).CombinedOutput(); err != nil {
		n.t.Fatalf("ip %s: %v: %s", line, err, out)
	}
}

func (n *network) drop(host int, match string) {
	n.ip("netns exec %s nft add rule ip faults input iifname eth0 %s drop", n.space(host), match)
}

// isolate cuts a host off in both directions.
func (n *network) isolate(host int) {
	n.drop(host, "")
	for other := range n.hosts {
		n.drop(other, "ip saddr "+n.address(host))
	}
}

// deafen lets a host call the others, but not be called.
func (n *network) deafen(host int) { n.drop(host, fmt.Sprint("tcp dport ", clusterPort)) }

// mute lets a host be called, but not call.
func (n *network) mute(host int) {
	for other := range n.hosts {
		n.drop(other, fmt.Sprintf("ip saddr %s tcp dport %d", n.address(host), clusterPort))
	}
}

func (n *network) heal() {
	for host := range n.hosts {
		n.ip("netns exec %s nft flush ruleset ; add table ip faults ; add chain ip faults input { type filter hook input priority 0 ; }", n.space(host))
	}
}
