package cluster

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	protocluster "github.com/asynkron/protoactor-go/cluster"
	"github.com/cespare/xxhash/v2"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/routine"
)

// drainTimeout bounds each step of leaving, for a node whose peers leave too.
const drainTimeout = 2 * time.Second

// provider is the Proto.Actor ClusterProvider. Members come from the roster in
// the log; see [Node.followRoster].
type provider struct {
	node    *Node
	started chan<- error
}

func (p provider) StartMember(*protocluster.Cluster) error {
	p.node.system.EventStream.Subscribe(func(event any) {
		if changed, ok := event.(*protocluster.ClusterTopology); ok {
			p.node.adopt(changed.Members)
		}
	})
	_, err := p.node.supervised.SpawnNamed(actor.PropsFromFunc(p.node.receiveRemote), gatewayName)
	p.started <- err
	return nil
}

func (provider) StartClient(*protocluster.Cluster) error { return nil }
func (provider) Shutdown(bool) error                     { return nil }

// followRoster hands each new roster to Proto.Actor.
func (n *Node) followRoster() {
	changed := make(chan struct{}, 1)
	defer n.replica.Watch(replica.RosterOwner, func([]*wire.Write) {
		select {
		case changed <- struct{}{}:
		default:
		}
	})()
	var known stays
	for {
		roster, err := n.replica.Roster()
		if err != nil {
			n.halt(err)
			return
		}
		n.follow(roster, &known)

		select {
		case <-changed:
		case <-n.ctx.Done():
			return
		}
	}
}

func (n *Node) follow(roster *wire.Roster, known *stays) {
	var members protocluster.Members
	ids := map[string]string{}
	for _, m := range roster.Members {
		if m.Name == n.Name() && m.Boot != n.replica.Boot() {
			continue // this node's last life
		}
		admission := fmt.Sprintf("%s@%d", m.Name, m.Admitted)
		if ids[admission] = known.ids[admission]; ids[admission] == "" {
			known.begun++
			ids[admission] = fmt.Sprintf("%s.%d", admission, known.begun)
		}
		host, port := splitAddress(m.Address)
		members = append(members, &protocluster.Member{Id: ids[admission], Host: host, Port: int32(port)})
	}
	known.ids = ids
	n.proto.MemberList.UpdateClusterTopology(members)
}

// stays names the members for Proto.Actor, which blocks for good an id that has
// left. So each stay in the roster gets an id of its own. An admission's would not
// do: a node that heals goes back to older rosters, and then meets it again.
type stays struct {
	ids   map[string]string // of the present members, by admission
	begun int
}

// adopt replaces the topology, and stops the actors that now belong elsewhere.
func (n *Node) adopt(members []*protocluster.Member) {
	before, next := n.topology.Load(), &topology{}
	for _, given := range members {
		m := before.find(func(m *member) bool { return m.id == given.Id })
		if m == nil {
			name, _, _ := strings.Cut(given.Id, "@")
			m = &member{
				id:      given.Id,
				name:    name,
				seed:    xxhash.Sum64String(name),
				gateway: actor.NewPID(given.Address(), gatewayName),
				gone:    make(chan struct{}),
				route:   route{number: n.routes.Load(), broken: make(chan struct{})},
			}
		}
		next.members = append(next.members, m)
	}
	n.topology.Store(next)
	for _, m := range before.members {
		if next.behind(m.gateway) == nil {
			close(m.gone)
		}
	}
	n.log.Info("the live nodes have changed", "nodes", n.Members())

	for _, a := range n.activations.all() {
		if !n.owns(a.address) {
			n.tasks.Go(func() {
				ctx, cancel := context.WithTimeout(n.ctx, patience)
				defer cancel()
				a.stop(ctx)
			})
		}
	}
	n.system.EventStream.Publish(topologyChanged{})
}

func (n *Node) isMember() bool { return n.topology.Load().gateway(n.Name()) != nil }

// Drain prepares for [Node.Close]: the node stops being ready, its actors move
// to the other nodes, and so does leadership. It still serves requests.
func (n *Node) Drain(ctx context.Context) error {
	n.leave()
	if n.Fresh() != nil || len(n.Members()) < 2 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, drainTimeout)
	defer cancel()
	n.replica.Leave(ctx)
	for n.isMember() || len(n.activations.all()) > 0 {
		if !routine.Sleep(ctx, 10*time.Millisecond) {
			break
		}
	}
	n.replica.HandOver()
	return nil
}
