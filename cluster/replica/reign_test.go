package replica

import (
	"context"
	"testing"

	"github.com/carewire/carewire/cluster/wire"
)

// Raft may report one election twice, and the first report's reign may then get
// to work after the second's.
func TestAReignThatIsOverDoesNotUndoTheNext(t *testing.T) {
	r := newSite(t).start()

	over := &reign{id: r.cfg.ID}
	over.ctx, over.end = context.WithCancel(t.Context())
	over.end()
	r.lead(over, "")

	if _, err := r.Commit(t.Context(), &wire.Batch{Owner: "someone", Writes: []*wire.Write{{Key: "row"}}}); err != nil {
		t.Fatal(err)
	}
}
