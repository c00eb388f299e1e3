package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
)

const (
	commitTimeout = 5 * time.Second
	retryPause    = 20 * time.Millisecond
)

var (
	// ErrNoQuorum says that the node cannot reach a majority. A write that ends
	// with it may or may not have happened.
	ErrNoQuorum = fault.New(fault.Unavailable, "this node cannot reach a majority of the cluster; try again").After(time.Second)

	// ErrUnsure says that a write may or may not have happened, because its owner
	// has moved or the leader has changed meanwhile. Another try would not have to wait.
	ErrUnsure = fault.New(fault.Unavailable, "the cluster changed during the request; try again").Named("unsure")

	// ErrStale says that the owner has written since the batch's version.
	// Nothing of the batch was applied.
	ErrStale = fault.New(fault.Unavailable, "the data changed meanwhile; try again").Named("stale")
)

// TakenError says that a claimed key exists. Nothing of the batch was applied.
type TakenError struct{ Key string }

func (e *TakenError) Error() string { return "a claimed key is taken" }

// Commit applies a batch on every replica, and returns the owner's new
// version. By then the batch is fsynced on a majority and readable here.
func (r *Replica) Commit(ctx context.Context, batch *wire.Batch) (version uint64, err error) {
	if err := cmp.Or(checkSize(batch), r.Writable()); err != nil {
		return 0, err
	}
	return r.commit(ctx, batch)
}

func (r *Replica) commit(ctx context.Context, batch *wire.Batch) (version uint64, err error) {
	batch.Format = max(batch.Format, uint32(r.Level()))
	batch.Operation = rand.Uint64() | 1
	data, err := proto.Marshal(batch)
	if err != nil {
		return 0, fmt.Errorf("encode batch: %w", err)
	}
	outcome, err := r.propose(ctx, data)
	switch {
	case err != nil:
		return 0, err
	case outcome.Stale:
		return 0, ErrStale
	case outcome.Taken != "":
		return 0, &TakenError{Key: outcome.Taken}
	case batch.Forget:
		return 0, nil
	}
	return outcome.Index, nil
}

// propose gets a batch into the log through whoever leads, across elections.
func (r *Replica) propose(ctx context.Context, data []byte) (Outcome, error) {
	deadline := time.Now().Add(commitTimeout)
	doubtful := false // an earlier attempt may have been applied
	for {
		outcomes, err := r.proposeOnce(data)
		switch {
		case err != nil:
			doubtful = doubtful || !errors.Is(err, peer.ErrUnreachable) && !errors.Is(err, errNotLeader)
		case outcomes[0].Stale && doubtful:
			return Outcome{}, ErrUnsure
		default:
			return outcomes[0], nil
		}
		if time.Now().After(deadline) {
			return Outcome{}, ErrNoQuorum
		}
		if r.ctx.Err() != nil || !routine.Sleep(ctx, retryPause) {
			return Outcome{}, ErrUnsure
		}
	}
}

// checkSize keeps out of the log what the store would refuse, because an entry
// that cannot be applied stops every node.
func checkSize(batch *wire.Batch) error {
	const maxKey = 8 << 10
	if costOf(batch) > persistence.MaxUpdate || len(batch.Owner) > maxKey {
		return fault.New(fault.TooLarge, "the change is larger than the %d bytes that can be stored at once", persistence.MaxUpdate)
	}
	for _, write := range batch.Writes {
		if write.Key == "" || write.Key[0] == '!' {
			return fmt.Errorf("%q is not a key that the store takes", write.Key)
		}
		if len(write.Key) > maxKey || len(write.Value) > persistence.MaxValue {
			return fault.New(fault.TooLarge, "a record is larger than the %d bytes that can be stored", persistence.MaxValue)
		}
	}
	return nil
}

// Version returns the version of owner's rows on this replica.
func (r *Replica) Version(owner string) (uint64, error) {
	row, _, err := r.Get(versionPrefix + owner)
	version, _ := parseVersion(row)
	return version, err
}
