package mission

import (
	"cmp"
	"context"
	"math"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Wipe removes all the visits that are stored for a person. It can be repeated.
func Wipe(ctx context.Context, node *cluster.Node, link *model.Link) error {
	states, err := cluster.List[*model.MissionState](node, Stored(link), math.MaxInt)
	if err != nil {
		return err
	}
	for _, state := range states {
		if err := untellCarers(ctx, node, link.OrganizationId, state); err != nil {
			return err
		}
		id := cmp.Or(state.Id, state.Mission.GetId(), state.Pending.GetRequest().GetCareMissionId())
		if err := node.Wipe(ctx, link.MissionActor(id)); err != nil {
			return err
		}
	}
	return nil
}

// untellCarers takes back that a visit is late, which nothing could do once it is gone.
func untellCarers(ctx context.Context, node *cluster.Node, organizationID string, state *model.MissionState) error {
	for _, carer := range state.Carers {
		if carer.ToldLate == "" {
			continue
		}
		account, err := (&model.Link{OrganizationId: organizationID, UserId: carer.UserId}).Account(node)
		if account != 0 {
			err = node.Do(ctx, model.UserActor(account), retraction(carer.ToldLate))
		}
		if err != nil && !fault.Final(err) { // she may have left, or never have had it
			return err
		}
	}
	return nil
}
