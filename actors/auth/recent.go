package auth

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// maxRecent bounds the memory of recentTokens, which starts afresh when it is full.
const maxRecent = 50_000

// recentTokens saves reading four rows on every request. It remembers whom a
// token stood for until its person or its client changes. A watch hears of a
// change before that is acknowledged, so it is as current as the replica.
type recentTokens struct {
	mu      sync.Mutex
	callers map[string]recentCaller // by token hash
	watched map[cluster.Address]*watchedActor
}

type recentCaller struct {
	model.Caller
	basis basis
}

// watchedActor counts the commits of an actor that may have ended a token.
type watchedActor struct {
	changes atomic.Uint64
	stop    func()
}

// basis is how often a token's owner and client had changed when it was checked.
type basis struct {
	owner, client               *watchedActor
	ownerChanges, clientChanges uint64
}

func (b basis) holds() bool {
	return b.owner.changes.Load() == b.ownerChanges && b.client.changes.Load() == b.clientChanges
}

func (r *recentTokens) find(tokenHash string) (model.Caller, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	known, ok := r.callers[tokenHash]
	return known.Caller, ok && known.basis.holds()
}

// observe must be called before the rows that a token depends on are read.
func (r *recentTokens) observe(node *cluster.Node, token *model.AccessToken) basis {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.callers == nil || len(r.callers) >= maxRecent || len(r.watched) >= maxRecent {
		r.reset()
	}
	client := r.watch(node, model.ClientActor(token.ClientId), model.ClientKey(token.ClientId))
	owner := client
	if token.PersonId != 0 {
		owner = r.watch(node, model.UserActor(token.PersonId), model.PersonKey(token.PersonId))
	}
	return basis{owner: owner, client: client, ownerChanges: owner.changes.Load(), clientChanges: client.changes.Load()}
}

func (r *recentTokens) remember(caller model.Caller, b basis) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.callers[caller.TokenHash] = recentCaller{Caller: caller, basis: b}
}

// watch follows an actor's record and its sign-ins.
func (r *recentTokens) watch(node *cluster.Node, actor cluster.Address, recordKey string) *watchedActor {
	if known := r.watched[actor]; known != nil {
		return known
	}
	watched, signIns := &watchedActor{}, model.SignInKey(actor, "")
	matters := func(write *cluster.Write) bool {
		return write.Key == recordKey || strings.HasPrefix(write.Key, signIns)
	}
	watched.stop = node.Watch(actor, func(writes []*cluster.Write) {
		if writes == nil || slices.ContainsFunc(writes, matters) {
			watched.changes.Add(1)
		}
	})
	r.watched[actor] = watched
	return watched
}

func (r *recentTokens) reset() {
	for _, watched := range r.watched {
		watched.changes.Add(1) // a check that is under way must not be relied on either
		watched.stop()
	}
	r.callers, r.watched = map[string]recentCaller{}, map[cluster.Address]*watchedActor{}
}
