package doctor

import (
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
)

// Disk checks the free space against the floor below which writes are refused.
func Disk(dir string, floor uint64) Check {
	const disk, remedy = topic("disk"), "free some space, or enlarge the disk"
	return func(context.Context) []api.Diagnosis {
		switch free, err := persistence.FreeBytes(dir); {
		case err != nil:
			return disk.fail("check that the data folder is still mounted", "%v", err)
		case free < floor:
			return disk.fail(remedy, "%d MiB are free, so writes are refused", free>>20)
		case free/4 < floor:
			return disk.warn(remedy, "%d MiB are free; below %d MiB writes are refused", free>>20, floor>>20)
		default:
			return disk.ok("%d MiB are free", free>>20)
		}
	}
}

// Quorum checks that the cluster can commit, and could lose a node.
func Quorum(node *cluster.Node) Check {
	const quorum = topic("quorum")
	return func(ctx context.Context) []api.Diagnosis {
		status := node.Status(ctx)
		var dead []string
		voters := 0
		for _, n := range status.Nodes {
			if n.Voter {
				voters++
			}
			if !n.Alive {
				dead = append(dead, n.Name)
			}
		}
		switch {
		case status.Leader == "":
			return quorum.fail("start the other nodes, or mend the network; if they are lost for good, see `carewire cluster recover --help`",
				"this node cannot reach a majority of the %d voters", voters)
		case len(dead) > 0:
			return quorum.warn("start them, or take them out with `carewire cluster remove`", "these nodes are not alive: %v", dead)
		case voters%2 == 0:
			return quorum.warn("add a voter", "%d voters outlive no more failures than %d", voters, voters-1)
		}
		return quorum.ok("%s leads; voters: %d, of which %d may fail", status.Leader, voters, voters/2)
	}
}

// Clock checks that the machine's clock is kept right, and agrees with the other
// nodes'. Asking them also shows that the cluster ports are open.
func Clock(node *cluster.Node) Check {
	const clock, remedy = topic("clock"), "run a time service such as systemd-timesyncd or chrony on every node; tokens and reminders depend on it"
	cluster.Serve(node, func(context.Context, *timestamppb.Timestamp) (*timestamppb.Timestamp, error) {
		return timestamppb.Now(), nil
	})
	return func(ctx context.Context) []api.Diagnosis {
		own := clock.ok("it is %s", time.Now().Format(time.RFC3339))
		if unsynchronised() {
			own = clock.warn(remedy, "it is %s, and nothing keeps the clock right", time.Now().Format(time.RFC3339))
		}
		others := slices.DeleteFunc(node.Members(), func(name string) bool { return name == node.Name() })
		return append(own, together(others, func(name string) []api.Diagnosis {
			asked := time.Now()
			theirs, err := cluster.AskNode[*timestamppb.Timestamp](ctx, node, name, timestamppb.New(asked))
			if err != nil {
				return topic("port").fail("open the cluster port between all nodes", "the node %s does not answer this one", name)
			}
			if apart := max(asked.Sub(theirs.AsTime()), time.Until(theirs.AsTime())); apart > time.Second {
				return clock.warn(remedy, "the clock of %s is %s off", name, apart.Round(time.Second))
			}
			return clock.ok("the clock of %s agrees", name)
		})...)
	}
}
