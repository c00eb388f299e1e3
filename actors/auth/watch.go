package auth

import (
	"sync"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Watch calls changed when a caller's token may have been ended by anything but
// time; [Service.Verify] then tells. changed must not block.
func (s *Service) Watch(caller model.Caller, changed func()) (stop func()) {
	owner := model.SignInOwner(caller.PersonID, caller.ClientID)
	signIn, person := model.SignInKey(owner, caller.SignInID), model.PersonKey(caller.PersonID)
	stopOwner := s.Node.Watch(owner, func(writes []*cluster.Write) {
		if cluster.Touches(writes, signIn, person) {
			changed()
		}
	})
	watchers := s.clientWatches.of(s.Node, caller.ClientID)
	watchers.Store(&changed, nil)
	return func() {
		stopOwner()
		watchers.Delete(&changed)
	}
}

// clientWatches shares one watch of a client among all of its sockets, which
// may be every socket on the node. A watch lasts as long as the node.
type clientWatches struct {
	mu       sync.Mutex
	byClient map[string]*sync.Map // each is a set of *func()
}

func (c *clientWatches) of(node *cluster.Node, clientID string) *sync.Map {
	c.mu.Lock()
	defer c.mu.Unlock()
	if watchers := c.byClient[clientID]; watchers != nil {
		return watchers
	}
	if c.byClient == nil {
		c.byClient = map[string]*sync.Map{}
	}
	watchers, key := &sync.Map{}, model.ClientKey(clientID)
	c.byClient[clientID] = watchers
	node.Watch(model.AppActor(clientID), func(writes []*cluster.Write) {
		if cluster.Touches(writes, key) {
			for changed := range watchers.Range {
				(*changed.(*func()))()
			}
		}
	})
	return watchers
}
