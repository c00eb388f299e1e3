package privacy

import (
	"context"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
)

// erasureWait is how long a caller waits to hear that an erasure is done.
const erasureWait = 20 * time.Second

// Service is how the rest of the program exports and erases people.
type Service struct {
	Node *cluster.Node
}

// Erase erases a person, and reports whether that was done in the time that it
// waits. Unless it fails, the person is signed out and the rest will follow.
func (s *Service) Erase(ctx context.Context, admin model.Caller, personID uint64) (done bool, err error) {
	if err := admin.RequireAdmin(); err != nil {
		return false, err
	}
	if personID == admin.PersonID {
		return false, fault.New(fault.Conflict, "userId: is your own account; have another administrator erase it")
	}
	order := audit.Event{By: admin, Person: personID, Action: audit.Erase, Topic: audit.TopicEverything}
	if err := s.Node.Do(ctx, erasureActor(personID), &model.Erasure{Order: order.Row()}); err != nil {
		return false, err
	}
	// The first step sees to this too. Asking lets the reply mean "signed out".
	if err := s.Node.Do(ctx, model.UserActor(personID), &model.CloseAccount{}); err != nil {
		return false, err
	}

	ctx, cancel := context.WithTimeout(ctx, erasureWait)
	defer cancel()
	for routine.Sleep(ctx, 100*time.Millisecond) {
		if s.Node.CatchUp(ctx) != nil {
			continue // the erasure outlasts an election
		}
		if _, running, err := s.Node.Get(stateKey(erasureActor(personID))); !running {
			return err == nil, err
		}
	}
	return false, nil
}
