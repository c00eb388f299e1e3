package ops

import (
	"github.com/urfave/cli/v2"
)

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
