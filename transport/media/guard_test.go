package media_test

import (
	"errors"
	"net/netip"
	"strings"
	"testing"

	"github.com/carewire/carewire/transport/media"
)

func TestGuard(t *testing.T) {
	t.Parallel()
	host := []netip.Addr{netip.MustParseAddr("127.0.0.1"), netip.MustParseAddr("10.0.0.5"), netip.MustParseAddr("203.0.113.5")}
	for _, c := range []struct{ name, allowed, open, closed string }{
		{
			name: "only the Internet is open by default",
			open: "198.51.100.7 ::ffff:198.51.100.7 64:ff9b::198.51.100.7 2001:db8::1 172.32.0.1",
			closed: `127.0.0.1 127.9.9.9 ::1 0.0.0.0 0.1.2.3 :: 10.1.2.3 172.16.0.1 192.168.1.1 100.64.0.1 169.254.1.1
				fe80::1 fe80::1%eth0 fd00::1 fec0::1 224.0.0.251 ff02::1 ff0e::1 255.255.255.255 240.0.0.1`,
		},
		{
			name: "an IPv6 form counts as its IPv4 address",
			closed: `::ffff:127.0.0.1 ::ffff:10.1.2.3 ::ffff:169.254.1.1 ::ffff:0.0.0.0 ::ffff:224.0.0.1 ::127.0.0.1 ::ffff:0:10.1.2.3
				64:ff9b::127.0.0.1 64:ff9b::10.1.2.3 64:ff9b::169.254.1.1 64:ff9b::224.0.0.1 64:ff9b:: 64:ff9b:1::198.51.100.7
				2002:a01:203::1 2001:0:c633:6407::1`,
		},
		{name: "the host is closed though it is public", closed: "203.0.113.5 ::ffff:203.0.113.5 64:ff9b::203.0.113.5", open: "203.0.113.6"},
		{name: "a network opens without the host", allowed: "10.0.0.0/8", open: "10.1.2.3 ::ffff:10.1.2.3", closed: "10.0.0.5 192.168.1.1"},
		{name: "the host opens by name", allowed: "10.0.0.5/32", open: "10.0.0.5", closed: "10.0.0.6"},
		{name: "loopback can be opened", allowed: "127.0.0.0/8", open: "127.0.0.1 127.0.0.2", closed: "::1"},
	} {
		guard := media.Guard{Host: host}
		for text := range strings.FieldsSeq(c.allowed) {
			guard.Allowed = append(guard.Allowed, netip.MustParsePrefix(text))
		}
		for want, addresses := range map[bool]string{true: c.open, false: c.closed} {
			for text := range strings.FieldsSeq(addresses) {
				if guard.Allows(netip.MustParseAddr(text)) != want {
					t.Errorf("%s: Allows(%s) is not %v", c.name, text, want)
				}
			}
		}
		if guard.Allows(netip.Addr{}) {
			t.Errorf("%s: no address at all is allowed", c.name)
		}
	}
}

func TestPortsStayInTheRangeAndRunOut(t *testing.T) {
	t.Parallel()
	const first, last = 20901, 20904 // below the ports of other tests, and those of outgoing connections
	network, err := media.NewNetwork(media.Config{Address: netip.MustParseAddr("127.0.0.1"), FirstPort: first, LastPort: last})
	if err != nil {
		t.Fatal(err)
	}
	even, odd, err := network.ListenPair()
	if err != nil {
		t.Fatal(err)
	}
	defer odd.Close()
	if even.Address().Port() != first+1 || odd.Address().Port() != first+2 {
		t.Errorf("the pair is %s and %s", even.Address(), odd.Address())
	}
	if _, _, err := network.ListenPair(); !errors.Is(err, media.ErrNoPort) {
		t.Errorf("a second pair: %v", err)
	}
	_ = even.Close()
	if network.Owns(even.Address()) || !network.Owns(odd.Address()) {
		t.Error("the network must own exactly the ports that are open")
	}
}
