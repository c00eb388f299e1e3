package doctor

import (
	"context"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
)

const awaitHealing = "keep the other voters running, and wait; `carewire cluster status` on one of them shows how far it is"

// Cluster checks that the cluster can commit and could lose a node, that no
// upgrade is left half done, and that no other cluster calls this node.
func Cluster(node *cluster.Node) Check {
	return func(ctx context.Context) []api.Diagnosis {
		status := node.Status(ctx)
		return slices.Concat(judgeQuorum(status, node.Name(), node.Fresh()), judgeLevel(status), judgeStranger(node.Stranger()))
	}
}

func namesOf(status replica.Status, match func(replica.NodeStatus) bool) (names []string) {
	for _, n := range status.Nodes {
		if match(n) {
			names = append(names, n.Name)
		}
	}
	return names
}

// judgeQuorum takes the reason for which this node refuses requests, if it does.
// A node that is away for a reason of its own cannot tell how the others are,
// and must not advise a recovery, which would shut them out.
func judgeQuorum(status replica.Status, self string, refusal error) []api.Diagnosis {
	const quorum = topic("quorum")
	voters := len(namesOf(status, func(n replica.NodeStatus) bool { return n.Voter }))
	healing := namesOf(status, func(n replica.NodeStatus) bool { return n.Healing })
	short := namesOf(status, func(n replica.NodeStatus) bool { return !n.Healing && n.LowDisk && !n.Alive })
	dead := namesOf(status, func(n replica.NodeStatus) bool { return !n.Healing && !n.LowDisk && !n.Alive })
	switch {
	case slices.Contains(healing, self):
		return quorum.fail(awaitHealing, "this node takes no part until it has healed")
	case refusal != nil && slices.Contains(namesOf(status, func(n replica.NodeStatus) bool { return n.LowDisk }), self):
		return quorum.fail(freeSpace+"; `carewire doctor` on another node shows how the rest do", "this node takes no part until its disk has room")
	case status.Leader == "":
		return quorum.fail("start the other nodes, or mend the network; if they run, their logs say why they give no vote; "+
			"if they are lost for good, see `carewire cluster recover --help`",
			"this node cannot reach a majority of the %d voters", voters)
	case refusal != nil:
		return quorum.fail("if that lasts, read this node's log", "%s leads, but this node refuses requests: %s", status.Leader, fault.From(refusal).Description)
	}

	var found []api.Diagnosis
	if len(dead) > 0 {
		found = quorum.warn("start them, or take them out with `carewire cluster remove`", "these nodes are not alive: %v", dead)
	}
	if len(short) > 0 {
		found = append(found, quorum.warn("free space there; if they run, they return by themselves", "these nodes have left for lack of disk: %v", short)...)
	}
	if len(healing) > 0 {
		found = append(found, quorum.warn("see that they run, and stop no other node until they are whole", "these nodes heal from damage: %v", healing)...)
	}
	switch {
	case len(found) > 0:
		return found
	case voters%2 == 0:
		return quorum.warn("add a voter", "%d voters outlive no more failures than %d", voters, voters-1)
	}
	return quorum.ok("%s leads; voters: %d, of which %d may fail", status.Leader, voters, voters/2)
}

func judgeLevel(status replica.Status) []api.Diagnosis {
	const level = topic("level")
	newest := persistence.Format
	for _, n := range status.Nodes {
		newest = max(newest, n.Format)
	}
	if status.Level >= newest {
		return level.ok("the cluster is at level %d", status.Level)
	}
	var reasons []string
	if older := namesOf(status, func(n replica.NodeStatus) bool { return n.Format > 0 && n.Format < newest }); len(older) > 0 {
		reasons = append(reasons, "; an older release runs on "+strings.Join(older, ", "))
	}
	if unknown := namesOf(status, func(n replica.NodeStatus) bool { return n.Format == 0 }); len(unknown) > 0 {
		reasons = append(reasons, "; the release of "+strings.Join(unknown, ", ")+" is not known here")
	}
	return level.warn("upgrade the remaining nodes one at a time, and start or remove any that is down; the level then rises by itself",
		"an upgrade is not finished: the cluster is at level %d, and could be at %d%s", status.Level, newest, strings.Join(reasons, ""))
}

func judgeStranger(host string) []api.Diagnosis {
	if host == "" {
		return nil
	}
	return topic("stranger").warn("check the clock there; compare `carewire cluster status` on both, and stop the node that does not belong. "+
		"One that has lost its folder must be removed from its cluster, and join again",
		"a node at %s calls this one, or has a member's address, but is of another cluster or has a very wrong clock", host)
}

// Clock checks that the machine's clock is kept right, and agrees with the other
// nodes'. Asking them also shows that the cluster ports are open.
func Clock(node *cluster.Node) Check {
	const (
		clock, port = topic("clock"), topic("port")
		remedy      = "run a time service such as systemd-timesyncd or chrony on every node; " +
			"a wrong clock is outvoted only while most voters' clocks are right"
		openPort = "open the cluster port between all nodes"
	)
	cluster.Serve(node, func(context.Context, *timestamppb.Timestamp) (*timestamppb.Timestamp, error) {
		return timestamppb.Now(), nil
	})
	return func(ctx context.Context) []api.Diagnosis {
		now := time.Now().Format(time.RFC3339)
		own := clock.ok("it is %s", now)
		if off := time.Since(node.Now()).Abs(); off > time.Second {
			own = clock.warn(remedy, "it is %s here, which is %s off, so this node goes by the others' time", now, off.Round(time.Second))
		} else if adrift, err := unsynchronised(); err != nil {
			own = clock.warn("ask the system, as with `timedatectl`; a unit with ProtectClock=yes keeps the node from asking",
				"it is %s, and the node cannot tell whether anything keeps the clock right: %v", now, err)
		} else if adrift {
			own = clock.warn(remedy, "it is %s, and nothing keeps the clock right", now)
		}
		others := slices.DeleteFunc(node.Members(), func(name string) bool { return name == node.Name() })
		return append(own, together(others, func(name string) (found []api.Diagnosis) {
			asked := node.Now()
			theirs, err := cluster.AskNode[*timestamppb.Timestamp](ctx, node, name, timestamppb.New(asked))
			if err != nil {
				return port.fail(openPort, "the node %s does not answer this one", name)
			}
			if via := node.Detours()[name]; via != "" {
				found = port.warn(openPort, "the node %s is reached only by way of %s", name, via)
			}
			if apart := max(asked.Sub(theirs.AsTime()), theirs.AsTime().Sub(node.Now())); apart > time.Second {
				return append(found, clock.warn(remedy, "the clock of %s is %s off", name, apart.Round(time.Second))...)
			}
			return append(found, clock.ok("the clock of %s agrees", name)...)
		})...)
	}
}
