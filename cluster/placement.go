package cluster

import (
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	protocluster "github.com/asynkron/protoactor-go/cluster"
	"github.com/cespare/xxhash/v2"
)

// topology is the set of live nodes. It is never changed, only replaced.
type topology struct {
	members []*member
}

type member struct {
	id      string
	name    string
	seed    uint64
	gateway *actor.PID
	gone    chan struct{} // closed when the member leaves
	route   route
}

// owner places an actor by rendezvous hashing: every node agrees without
// asking, and a change of members moves only the actors that it must.
func (t *topology) owner(address Address) *member {
	if len(t.members) == 1 {
		return t.members[0]
	}
	key := xxhash.Sum64String(address.String())
	var best *member
	var bestScore uint64
	for _, m := range t.members {
		if score := mix(key ^ m.seed); best == nil || score > bestScore {
			best, bestScore = m, score
		}
	}
	return best
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (t *topology) find(match func(*member) bool) *member {
	if i := slices.IndexFunc(t.members, match); i >= 0 {
		return t.members[i]
	}
	return nil
}

func (t *topology) named(name string) *member {
	return t.find(func(m *member) bool { return m.name == name })
}

func (t *topology) gateway(name string) *actor.PID {
	if m := t.named(name); m != nil {
		return m.gateway
	}
	return nil
}

// behind returns the member that a gateway belongs to, or nil if it has left.
func (t *topology) behind(gateway *actor.PID) *member {
	return t.find(func(m *member) bool { return m.gateway == gateway })
}

// Members returns the names of the live nodes.
func (n *Node) Members() []string {
	var names []string
	for _, m := range n.topology.Load().members {
		names = append(names, m.name)
	}
	return names
}

// Owner returns the name of the node that an actor belongs to now, or "" while
// no node is live.
func (n *Node) Owner(address Address) string {
	if m := n.topology.Load().owner(address); m != nil {
		return m.name
	}
	return ""
}

// OnTopology calls changed whenever nodes have joined or left, and so actors
// may have moved and lost their memory, and when a link was given up with
// told messages on it. changed must not block.
func (n *Node) OnTopology(changed func()) (stop func()) {
	subscription := n.system.EventStream.Subscribe(func(event any) {
		if _, ok := event.(topologyChanged); ok {
			changed()
		}
	})
	return func() { n.system.EventStream.Unsubscribe(subscription) }
}

type topologyChanged struct{}

func (n *Node) owns(address Address) bool { return n.Owner(address) == n.Name() }

func (n *Node) locate(address Address) *actor.PID { return n.proto.Get(address.ID, address.Kind) }

// lookup is the Proto.Actor IdentityLookup. It answers with the gateway of the
// owning node, which checks ownership again and activates the actor.
type lookup struct{ node *Node }

func (l lookup) Get(identity *protocluster.ClusterIdentity) *actor.PID {
	if m := l.node.topology.Load().owner(Address{Kind: identity.Kind, ID: identity.Identity}); m != nil {
		return m.gateway
	}
	return nil
}

func (lookup) RemovePid(*protocluster.ClusterIdentity, *actor.PID) {}
func (lookup) Setup(*protocluster.Cluster, []string, bool)         {}
func (lookup) Shutdown()                                           {}
