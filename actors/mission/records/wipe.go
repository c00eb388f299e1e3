package records

import (
	"context"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Wipe removes all that is stored under an organisation's id for a person:
// copies, visits with their reminders, and tasks. It can be repeated.
func Wipe(ctx context.Context, node *cluster.Node, link *model.Link) error {
	if err := mission.Wipe(ctx, node, link); err != nil {
		return err
	}
	if err := node.Wipe(ctx, link.TasksActor()); err != nil {
		return err
	}
	return node.Wipe(ctx, link.RecordsActor(), link.Key(""))
}
