package auth

import (
	"cmp"
	"context"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// IssueResetCode returns a code with which a person can choose a new password,
// once. Any earlier code stops working; the password works until the code is used.
func (s *Service) IssueResetCode(ctx context.Context, admin model.Caller, personID uint64) (code string, validThrough time.Time, err error) {
	if err := admin.RequireAdmin(); err != nil {
		return "", time.Time{}, err
	}
	code = model.NewCode()
	issued, err := cluster.Ask[*model.ResetCode](ctx, s.Node, model.UserActor(personID), &model.IssueResetCode{Hash: model.HashCode(code)})
	if err != nil {
		return "", time.Time{}, err
	}
	s.Node.LogFor(ctx).Info("a reset code was issued", "person", personID, "by", admin.PersonID)
	audit.Note(ctx, s.Node, audit.Event{By: admin, Person: personID, Action: audit.Change, Topic: audit.TopicPassword, Detail: "reset code"})
	return code, issued.Expires.AsTime(), nil
}

// IssueResetCodeAs is [Service.IssueResetCode] for an organisation, and the person it knows as userID.
func (s *Service) IssueResetCodeAs(ctx context.Context, organization model.Caller, userID string) (code string, validThrough time.Time, err error) {
	if err := cmp.Or(organization.RequireOrganization(), s.Node.Needs(model.MembershipFormat)); err != nil {
		return "", time.Time{}, err
	}
	code = model.NewCode()
	msg := &model.IssueResetCode{Hash: model.HashCode(code), Link: &model.Link{OrganizationId: organization.OrganizationID, UserId: userID}}
	issued, err := account.AskLinked[*model.ResetCode](ctx, s.Node, organization.OrganizationID, userID, msg)
	if err != nil {
		return "", time.Time{}, err
	}
	// Without a record, nobody gets the code.
	err = audit.Record(ctx, s.Node, audit.Event{By: organization, Person: issued.PersonId, Action: audit.Change, Topic: audit.TopicPassword, Detail: "reset code"})
	return code, issued.Expires.AsTime(), err
}

// SetDisabled disables or enables an account. Disabling signs the person out
// everywhere, and enabling does not undo that.
func (s *Service) SetDisabled(ctx context.Context, admin model.Caller, personID uint64, disabled bool) (*model.Person, error) {
	if err := admin.RequireAdmin(); err != nil {
		return nil, err
	}
	if disabled && personID == admin.PersonID {
		return nil, fault.New(fault.Conflict, "userId: is your own account; have another administrator disable it")
	}
	person, err := cluster.Ask[*model.Person](ctx, s.Node, model.UserActor(personID), &model.SetAccountDisabled{Disabled: disabled})
	if err == nil {
		s.Node.LogFor(ctx).Info("an account was disabled or enabled", "person", personID, "disabled", disabled, "by", admin.PersonID)
		detail := "enabled"
		if disabled {
			detail = "disabled"
		}
		audit.Note(ctx, s.Node, audit.Event{By: admin, Person: personID, Action: audit.Change, Topic: audit.TopicAccount, Detail: detail})
	}
	return person, err
}
