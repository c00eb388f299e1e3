package call

import (
	"cmp"
	"math"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// claimLife is how long an expert has to make the call that they have claimed.
const claimLife = time.Minute

var (
	errNoCallback = fault.New(fault.NotFound, "id: there is no such request to call back; it may have been met or withdrawn")
	errClaimed    = fault.New(fault.Conflict, "id: another expert is calling back")

	allCallbacks = cluster.Key("call-back", "")
)

func callbackPrefix(personID uint64) string {
	return cluster.Key("call-back", cluster.Num(personID), "")
}

func callbackKey(record *model.CallRecord) string { return callbackPrefix(record.CallerId) + record.Id }

func callbacksOf(r cluster.Reader, personID uint64) ([]*model.Callback, error) {
	return cluster.List[*model.Callback](r, cluster.Range{Prefix: callbackPrefix(personID)}, math.MaxInt)
}

func isClaimed(request *model.Callback, now time.Time) bool {
	return request.ClaimedBy != 0 && now.Sub(request.ClaimedAt.AsTime()) < claimLife
}

func (c *call) claimCallback(t *cluster.Turn, m *model.ClaimCallback) (*cluster.Done, error) {
	defer c.schedule(t)
	if c.record == nil {
		return nil, errNoCallback
	}
	request, err := cluster.Get[*model.Callback](t, callbackKey(c.record))
	switch {
	case request == nil:
		return nil, cmp.Or[error](err, errNoCallback)
	case isClaimed(request, t.Now()) && request.ClaimedBy != m.ExpertId:
		return nil, errClaimed
	}
	request.ClaimedBy, request.ClaimedAt = m.ExpertId, timestamppb.New(t.Now())
	t.Put(callbackKey(c.record), request)
	return nil, nil
}

func (c *call) settleCallback(t *cluster.Turn, _ *model.SettleCallback) (*cluster.Done, error) {
	if c.record != nil {
		t.Delete(callbackKey(c.record))
	}
	c.schedule(t)
	return nil, nil
}
