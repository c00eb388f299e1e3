package media

import (
	"net/netip"
	"slices"
)

// Guard says where media may be sent on a caller's word. Without it, anyone
// who can sign in could send datagrams into the network behind the firewall.
type Guard struct {
	// Allowed are networks that the operator has opened.
	Allowed []netip.Prefix
	// Host are this machine's addresses. A firewall does not stand between it
	// and itself, so each is closed until it is allowed as a network of one.
	Host []netip.Addr
}

// reserved are the networks that are not the Internet's, beyond those that netip knows.
var reserved = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"),      // this network
	netip.MustParsePrefix("100.64.0.0/10"),  // carrier-grade NAT, and overlay networks
	netip.MustParsePrefix("192.0.0.0/24"),   // protocol assignments
	netip.MustParsePrefix("198.18.0.0/15"),  // benchmarking
	netip.MustParsePrefix("240.0.0.0/4"),    // future use
	netip.MustParsePrefix("2001::/32"),      // Teredo
	netip.MustParsePrefix("64:ff9b:1::/48"), // NAT64 with a layout of the site's choice
}

var (
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	nat64      = netip.MustParsePrefix("64:ff9b::/96")
	sixToFour  = netip.MustParsePrefix("2002::/16")
)

// Allows reports whether media may be sent to any port of an address.
func (g Guard) Allows(address netip.Addr) bool {
	address = unwrap(address)
	own := !address.IsLoopback() && slices.Contains(g.Host, address)
	for _, network := range g.Allowed {
		if network.Contains(address) && (!own || network.IsSingleIP()) {
			return true
		}
	}
	return !own && IsPublic(address)
}

// IsPublic reports whether an address is one of the Internet's.
func IsPublic(address netip.Addr) bool {
	address = unwrap(address)
	if !address.IsGlobalUnicast() || address.IsPrivate() || address.Is6() && !globalIPv6.Contains(address) {
		return false
	}
	return !slices.ContainsFunc(reserved, func(network netip.Prefix) bool { return network.Contains(address) })
}

// unwrap returns the IPv4 address that an IPv6 address stands for, if it does.
func unwrap(address netip.Addr) netip.Addr {
	address = address.WithZone("").Unmap()
	bytes := address.As16()
	switch {
	case nat64.Contains(address):
		return netip.AddrFrom4([4]byte(bytes[12:]))
	case sixToFour.Contains(address):
		return netip.AddrFrom4([4]byte(bytes[2:6]))
	}
	return address
}
