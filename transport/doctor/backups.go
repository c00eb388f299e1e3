package doctor

import (
	"context"
	"time"

	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/api"
)

// Backups checks the node's scheduled backups. The schedule may be nil.
func Backups(schedule *backup.Schedule) Check {
	const backups = topic("backups")
	return func(context.Context) []api.Diagnosis {
		if schedule == nil {
			return backups.warn("give --backup-dir, unless another node or a job takes them", "this node takes no backups")
		}
		status := schedule.Status()
		switch age := time.Since(status.Last).Round(time.Second); {
		case status.Failure != nil:
			return backups.fail("check --backup-dir and its disk", "the latest attempt failed: %v", status.Failure)
		case status.Last.IsZero():
			return backups.warn("look again in a while", "the first backup is not finished")
		case age/2 > schedule.Interval:
			return backups.fail("check that the node has quorum, and that --backup-dir responds", "the last good backup is %s old", age)
		default:
			return backups.ok("the last good backup is %s old", age)
		}
	}
}
