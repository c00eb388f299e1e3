//go:build linux

package browser_test

import (
	"cmp"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

// host is a network namespace. None has a link to the machine's own.
type host struct {
	t   *testing.T
	pid int // of the process that keeps it
}

func newHost(t *testing.T) host {
	keeper := exec.Command("sleep", "900")
	keeper.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	h := host{t, harness.Spawn(t, keeper, &harness.Output{}).PID()}
	h.run("ip link set lo up")
	return h
}

// enter returns the command that runs a line on the host.
func (h host) enter(line ...string) []string {
	return slices.Concat([]string{"nsenter", fmt.Sprintf("--net=/proc/%d/ns/net", h.pid)}, line)
}

func (h host) run(format string, args ...any) {
	h.t.Helper()
	harness.Run(h.t, h.enter("sh", "-ec", fmt.Sprintf(format, args...))...)
}

// newInternet is one link, with no route beyond it.
func newInternet(t *testing.T) host {
	h := newHost(t)
	h.run("ip link add br0 up type bridge")
	return h
}

// attach adds a host to this one's bridge.
func (h host) attach(address string) host {
	other := newHost(h.t)
	h.run("ip link add port%d master br0 up type veth peer name eth0 netns %[1]d", other.pid)
	other.run("ip address add %s/24 dev eth0; ip link set eth0 up", address)
	return other
}

// router is a NAT before a private network. It lets in only answers and what it publishes.
type router struct {
	host
	public, network string
}

// attachRouter takes the first three numbers of the private network.
func (h host) attachRouter(public, network, masquerade string) router {
	r := router{h.attach(public), public, network}
	r.run(`ip link add br0 up type bridge; ip address add %s.1/24 dev br0; echo 1 >/proc/sys/net/ipv4/ip_forward
		nft 'table ip nat {
			chain published { type nat hook prerouting priority -100; }
			chain out { type nat hook postrouting priority 100; oifname eth0 %s; ip saddr %[1]s.0/24 ct status dnat masquerade; }
			chain in { type filter hook forward priority 0; iifname eth0 ct state new ct status ! dnat drop; }
		}'`, network, masquerade)
	return r
}

func (r router) address(number int) string { return fmt.Sprint(r.network, ".", number) }

// inside adds a host behind the router, and publishes ports that are written as for Docker.
func (r router) inside(number int, ports ...string) host {
	h := r.attach(r.address(number))
	h.run("ip route add default via %s", r.address(1))
	r.run("ip link set port%d type bridge_slave hairpin on", h.pid)
	for _, port := range ports {
		numbers, protocol, _ := strings.Cut(port, "/")
		outer, inner, _ := strings.Cut(numbers, ":")
		target := r.address(number)
		if inner != outer {
			target += ":" + inner
		}
		r.run("nft add rule ip nat published ip daddr %s %s dport %s dnat to %s", r.public, cmp.Or(protocol, "tcp"), outer, target)
	}
	return h
}
