package user

import (
	"strconv"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// OpenFeeds counts the feeds on this node that follow an actor's inbox.
func (s *Service) OpenFeeds(address cluster.Address) int {
	id, err := strconv.ParseUint(address.ID, 10, 64)
	if err != nil || address.Kind != model.UserKind {
		return 0
	}
	s.feeds.mu.Lock()
	defer s.feeds.mu.Unlock()
	return s.feeds.open[id]
}
