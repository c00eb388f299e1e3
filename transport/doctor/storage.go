package doctor

import (
	"context"
	"slices"
	"time"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/inspect"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
)

const (
	findingsShown = 7 * 24 * time.Hour
	passOverdue   = 48 * time.Hour

	freeSpace = "free some space, or enlarge the disk"
)

// Disk checks the free space against the floor below which the node stores nothing new.
func Disk(node *cluster.Node, dir string, floor uint64) Check {
	return func(context.Context) []api.Diagnosis {
		free, err := persistence.FreeBytes(dir)
		if err != nil {
			return topic("disk").fail("check that the data folder is still mounted", "%v", err)
		}
		return judgeDisk(inspect.Of(node).Stats().Stats, free, floor)
	}
}

func judgeDisk(stats replica.Stats, free, floor uint64) []api.Diagnosis {
	const disk = topic("disk")
	switch {
	case stats.LowDisk && !stats.Quorum:
		return disk.fail(freeSpace, "%d MiB are free, so this node has left its cluster; it returns by itself with %d MiB", free>>20, (floor+floor/8)>>20)
	case stats.LowDisk:
		return disk.fail(freeSpace, "%d MiB are free, so writes are refused until there are %d MiB; reads go on", free>>20, (floor+floor/8)>>20)
	case !stats.Writable:
		return disk.fail("free space on the nodes that `carewire cluster status` shows with a low disk",
			"%d MiB are free here, but writes are refused because too few other voters have room", free>>20)
	case free/4 >= floor:
		return disk.ok("%d MiB are free", free>>20)
	case stats.Voters > 2:
		return disk.warn(freeSpace, "%d MiB are free; below %d MiB this node leaves, and the others go on if a majority has room", free>>20, floor>>20)
	}
	return disk.warn(freeSpace, "%d MiB are free; below %d MiB this node takes no writes", free>>20, floor>>20)
}

// Storage reports what the node has found by reading its own data.
func Storage(node *cluster.Node) Check {
	started := time.Now()
	return func(context.Context) []api.Diagnosis { return judgeStorage(node.Health(), started, time.Now()) }
}

func judgeStorage(health replica.Health, started, now time.Time) []api.Diagnosis {
	const (
		storage = topic("storage")
		overdue = "run `carewire cluster verify` for the reason"
		suspect = "unless a power cut or a person explains it, read the kernel's log and the disk's SMART data, and replace the disk if it recurs; " +
			"`carewire cluster verify` shows whether all is whole now"
	)
	var found []api.Diagnosis
	switch verified := health.Verified; {
	case verified.IsZero() && now.Sub(started) > passOverdue:
		found = storage.warn(overdue, "no pass over the data has ended since the start at %s", started.Format(time.RFC3339))
	case verified.IsZero():
		found = storage.ok("the first pass over the data since the start has yet to end")
	case now.Sub(verified) > passOverdue:
		found = storage.warn(overdue, "no pass over the data has ended since %s", verified.Format(time.RFC3339))
	default:
		found = storage.ok("the last pass over all data ended at %s", verified.Format(time.RFC3339))
	}
	if health.Healing {
		found = append(found, storage.warn(awaitHealing, "this node heals from the others, and neither serves nor votes until it has")...)
	}

	remedy := suspect
	for _, f := range slices.Backward(health.Findings) {
		if now.Sub(f.At) < findingsShown {
			found = append(found, storage.warn(remedy, "damage was found in %s at %s: %s", partName(f.Part), f.At.Local().Format(time.RFC3339), f.Detail)...)
			remedy = "as above"
		}
	}
	return found
}

func partName(part replica.Part) string {
	if part == replica.PartOther {
		return "a small file"
	}
	return "the " + string(part)
}
