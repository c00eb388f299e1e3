package presence

import (
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// MayRelay reports whether a person may use the TURN server: while their account
// exists and is not disabled, whatever credential they still hold. It reads the
// local replica and never waits, because the server asks for every request.
func (s *Service) MayRelay(personID uint64) bool {
	person, err := cluster.Get[*model.Person](s.Node, model.PersonKey(personID))
	return err == nil && person != nil && !person.Disabled
}
