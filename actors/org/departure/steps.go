package departure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/actors/user/calendar"
	"github.com/carewire/carewire/actors/user/inbox"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// steps does the work of a departure, outside any actor's turn.
type steps struct {
	node  *cluster.Node
	state *model.Departure
	link  *model.Link
	// leaver is the account that loses the membership, or 0 if the id was never registered.
	leaver uint64
}

type step = func(context.Context) error

func newSteps(node *cluster.Node, state *model.Departure) *steps {
	return &steps{node: node, state: state, link: state.Link, leaver: state.PersonId}
}

func (s *steps) run(ctx context.Context) error {
	// Access ends first. The grants given go late, because they lead to the helpers.
	plan := []step{
		s.takeMembership, s.stopHelping, s.endCalls, s.awaitCopies, s.clearHelpers, s.clearLeaver,
		s.forfeitGrants, s.wipeCare, s.removeUnredeemed,
	}
	switch {
	case s.state.OrganizationCreated != nil:
		plan = []step{s.removeOrganization}
	case s.state.Successor != 0:
		plan = []step{s.prepareSuccessor, s.takeMembership, s.succeed, s.endCalls, s.awaitCopies, s.clearHelpers, s.clearLeaver}
	case s.leaver == 0:
		plan = []step{s.stopHelping, s.wipeCare}
	}
	for _, next := range plan {
		if err := s.node.CatchUp(ctx); err != nil {
			return err
		}
		switch err := next(ctx); {
		case errors.Is(err, errErased):
			return nil
		case err != nil:
			return err
		}
	}
	return nil
}

// errErased ends a departure whose person was erased before it could take their membership.
var errErased = errors.New("an erasure was first")

func (s *steps) person() (*model.Person, error) {
	return cluster.Get[*model.Person](s.node, model.PersonKey(s.leaver))
}

// by returns who asked, as far as a record shows them.
func (s *steps) by() model.Caller {
	order := s.state.Order
	return model.Caller{PersonID: order.ByPerson, OrganizationID: order.ByOrganization, Role: order.ByRole, ClientID: order.ByClient}
}

func (s *steps) record(ctx context.Context, personID uint64, topic, detail string) error {
	err := audit.Record(ctx, s.node, audit.Event{By: s.by(), Person: personID, Action: audit.Change, Topic: topic,
		Organizations: []string{s.link.OrganizationId}, Detail: detail})
	if errors.Is(err, model.ErrErased) {
		return nil
	}
	return err
}

func (s *steps) takeMembership(ctx context.Context) error {
	if s.link.UserId != "" && s.state.Successor == 0 {
		// A merge may have moved the id since the departure began.
		ref, err := cluster.Get[*model.PersonRef](s.node, linkKey(s.link))
		if ref == nil {
			return cmp.Or(err, errErased)
		}
		s.leaver = cmp.Or(ref.Left, ref.Id)
	}
	person, err := s.person()
	if !person.Holds(s.link) {
		return err
	}
	detail := "ended"
	if s.state.Successor != 0 {
		detail = fmt.Sprintf("taken from the wrong account, and given to account %d", s.state.Successor)
	}
	if err := s.record(ctx, s.leaver, audit.TopicMembership, detail); err != nil {
		return err
	}
	return s.node.Do(ctx, model.UserActor(s.leaver), &model.EndMembership{Link: s.link, Successor: s.state.Successor})
}

func (s *steps) prepareSuccessor(ctx context.Context) error {
	err := s.node.Do(ctx, model.UserActor(s.state.Successor), &model.PrepareSuccessor{From: s.leaver, Link: s.link})
	if fault.Has(err, fault.NotFound) {
		return errErased
	}
	return err
}

func (s *steps) succeed(ctx context.Context) error {
	if err := s.node.Do(ctx, model.UserActor(s.state.Successor), &model.Succeed{}); err != nil {
		return err
	}
	return s.record(ctx, s.state.Successor, audit.TopicMembership, fmt.Sprintf("taken back from account %d, which had redeemed the token", s.leaver))
}

func (s *steps) stopHelping(ctx context.Context) error {
	return rights.StopHelpingIn(ctx, s.node, s.leaver, s.link)
}

func (s *steps) endCalls(ctx context.Context) error {
	return (&call.Service{Node: s.node}).Review(ctx)
}

// awaitCopies lets those that are on their way from the person, or to them, arrive before the inboxes are cleared.
func (s *steps) awaitCopies(ctx context.Context) error {
	return s.node.AwaitLetters(ctx, model.UserActor(s.leaver))
}

// clearHelpers takes the person's notifications and visits from whoever no longer helps them.
func (s *steps) clearHelpers(ctx context.Context) error {
	if s.link.UserId == "" {
		return nil
	}
	recipients, err := s.recipients()
	helpers, helpersErr := policy.Helpers(s.node, s.node.Now(), s.leaver, s.link, policy.NeedAnyRight)
	if err := cmp.Or(err, helpersErr); err != nil {
		return err
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(append(recipients, helpers...)))) {
		if s.state.Successor != 0 && slices.Contains(helpers, id) {
			err = s.redirect(ctx, id)
		} else {
			err = cmp.Or(inbox.RemoveCopies(ctx, s.node, id, s.link), calendar.Lapse(ctx, s.node, id, s.leaver, 0))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// recipients returns who has copies of the person's notifications. These name the
// accounts that they went to, but a member's may have been merged into another since.
func (s *steps) recipients() ([]uint64, error) {
	id := s.link.OrganizationId
	recipients, recipientsErr := inbox.Recipients(s.node, s.leaver, id)
	organization, err := cluster.Get[*model.Organization](s.node, model.OrganizationKey(id))
	if err := cmp.Or(recipientsErr, err); err != nil || organization.GetClosed() { // then each member's own departure sees to it
		return recipients, err
	}
	for member, err := range cluster.Rows[*model.PersonRef](s.node, cluster.Range{Prefix: model.LinkKey(id, "")}) {
		if err != nil {
			return nil, err
		}
		if has, err := inbox.HasCopies(s.node, member.Id, s.link); err != nil {
			return nil, err
		} else if has {
			recipients = append(recipients, member.Id)
		}
	}
	return recipients, nil
}

// redirect has a helper's calendar and open apps follow the person to their new account.
func (s *steps) redirect(ctx context.Context, helper uint64) error {
	if err := calendar.Lapse(ctx, s.node, helper, s.leaver, s.state.Successor); err != nil {
		return err
	}
	return s.node.Do(ctx, model.UserActor(helper), &model.AccessChanged{})
}

func (s *steps) clearLeaver(ctx context.Context) error {
	return cmp.Or(
		inbox.RemoveOrganization(ctx, s.node, s.leaver, s.link.OrganizationId),
		calendar.Lapse(ctx, s.node, s.leaver, 0, 0))
}

func (s *steps) forfeitGrants(ctx context.Context) error {
	return s.node.Do(ctx, model.UserActor(s.leaver), &model.ForfeitRights{Client: s.link})
}

func (s *steps) wipeCare(ctx context.Context) error {
	if s.link.UserId == "" {
		return nil
	}
	return records.Wipe(ctx, s.node, s.link)
}

// removeUnredeemed removes an account that nobody has ever had. Its audit trail stays.
func (s *steps) removeUnredeemed(ctx context.Context) error {
	person, err := s.person()
	if err != nil || person.GetUsername() != "" {
		return err
	}
	if err := s.node.Do(ctx, model.UserActor(s.leaver), &model.CloseAccount{}); err != nil {
		return err
	}
	if err := (&call.Service{Node: s.node}).Erase(ctx, s.leaver); err != nil {
		return err
	}
	return user.Remove(ctx, s.node, s.leaver)
}
