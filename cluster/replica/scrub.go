package replica

import (
	"context"
	"errors"

	"github.com/carewire/carewire/cluster/wire"
)

// scrubOwner has no rows. Its version is the log index of the last request for a scrub.
const scrubOwner = "_scrub"

// Scrub asks every node to clear its disk of the rows deleted or overwritten so far.
func (r *Replica) Scrub(ctx context.Context) error {
	for {
		version, err := r.Version(scrubOwner)
		if err != nil {
			return err
		}
		if _, err = r.commit(ctx, &wire.Batch{Owner: scrubOwner, Version: version}); !errors.Is(err, ErrStale) || ctx.Err() != nil {
			return err
		}
	}
}
