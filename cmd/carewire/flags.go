package main

import (
	"fmt"
	"net/netip"

	"github.com/urfave/cli/v2"
)

// off disables a listener.
const off = "off"

// need refuses a command that lacks one of the named flags.
func need(c *cli.Context, flags ...string) error {
	for _, name := range flags {
		if !c.IsSet(name) {
			return usageError(c, fmt.Errorf("--%s is missing", name))
		}
	}
	return nil
}

// positive refuses a number below 1 in one of the named flags.
func positive(c *cli.Context, flags ...string) error {
	for _, flag := range flags {
		if c.Int(flag) < 1 {
			return fmt.Errorf("--%s must be 1 or more", flag)
		}
	}
	return nil
}

// networks reads a flag that lists networks. An address alone is a network of one.
func networks(c *cli.Context, flag string) ([]netip.Prefix, error) {
	var prefixes []netip.Prefix
	for _, text := range c.StringSlice(flag) {
		prefix, err := netip.ParsePrefix(text)
		if address, notAddress := netip.ParseAddr(text); notAddress == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("--%s %q is not a network; write it like 192.0.2.0/24", flag, text)
		}
		prefixes = append(prefixes, prefix)
	}
	return prefixes, nil
}

// changes reads the flags of a command that sets some fields and leaves the others.
type changes struct {
	flags   *cli.Context
	cleared []string
}

// text returns nil for a flag that is not given. An empty one clears field.
func (ch *changes) text(flag, field string) *string {
	if !ch.flags.IsSet(flag) {
		return nil
	}
	if ch.flags.String(flag) == "" {
		ch.cleared = append(ch.cleared, field)
	}
	return new(ch.flags.String(flag))
}
