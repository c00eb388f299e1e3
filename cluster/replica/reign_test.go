package replica

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/routine"
)

// Raft may report one election twice, and the first report's reign may then get
// to work after the second's.
func TestAReignThatIsOverDoesNotUndoTheNext(t *testing.T) {
	secret, secretErr := peer.NewAuthority()
	network, networkErr := peer.New(secret, "off:0")
	if err := errors.Join(secretErr, networkErr); err != nil {
		t.Fatal(err)
	}
	r, err := Open(Config{
		Dir: t.TempDir(), ID: NewID("node1"), Network: network, Log: slog.New(slog.DiscardHandler),
		Founder: true, SnapshotEntries: 1000, Halt: func(err error) { t.Error(err) },
	})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for r.leading() == nil {
		if !routine.Sleep(ctx, time.Millisecond) {
			t.Fatal("the node never leads")
		}
	}

	over := &reign{id: r.cfg.ID}
	over.ctx, over.end = context.WithCancel(ctx)
	over.end()
	r.lead(over, "")

	if _, err := r.Commit(ctx, &wire.Batch{Owner: "someone", Writes: []*wire.Write{{Key: "row"}}}); err != nil {
		t.Fatal(err)
	}
}
