package cmdline

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/persistence"
)

const (
	// KeyFlag names the file with the key of a node's data.
	KeyFlag = "encryption-key-file"
	// StorageCategory is the heading under which help lists it.
	StorageCategory = "Storage:"
)

// KeyFileFlag declares [KeyFlag].
func KeyFileFlag(usage string) cli.Flag {
	return &cli.StringFlag{Name: KeyFlag, Category: StorageCategory, Usage: usage}
}

// ReadKey returns the key in the file that a flag names, or nil if it names none.
func ReadKey(c *cli.Context, flag string) (key *persistence.Key, err error) {
	if file := c.String(flag); file != "" {
		if key, err = persistence.ReadKey(file); err != nil {
			return nil, fmt.Errorf("--%s: %w", flag, err)
		}
	}
	return key, nil
}
