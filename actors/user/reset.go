package user

import (
	"cmp"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/user/calendar"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/cluster"
)

// issueResetCode tells the person of a code that their organisation has asked for.
func (u *user) issueResetCode(t *cluster.Turn, m *model.IssueResetCode) (*model.ResetCode, error) {
	code, err := signin.IssueResetCode(&u.account, t, m)
	if err != nil || m.Link == nil {
		return code, err
	}
	id := m.Link.OrganizationId
	organization, err := model.FindOrganization(t.Context(), t.Node(), "token", id)
	if err := cmp.Or(err, u.account.Holding(m.Link), u.mayRecover(t, id)); err != nil {
		return nil, err
	}
	notice := &model.Notice{Id: "reset-" + model.NewOrderedID(t.Now()), Kind: model.NoticeReset, Name: organization.Name, OrganizationId: id}
	_, err = u.inbox.Announce(t, notice)
	return code, err
}

// checkResetCode is needed because the account may have left, or come to reach more, since a code was issued.
func (u *user) checkResetCode(t *cluster.Turn, m *model.CheckResetCode) (*model.ResetCode, error) {
	issued, err := cluster.Get[*model.ResetCode](t, model.ResetCodeKey(m.CodeHash))
	if issued.GetOrganizationId() != "" {
		err = u.mayRecover(t, issued.OrganizationId)
	}
	return issued, err
}

// resetPassword also ends the calendar addresses, which whoever knew the old password may have.
func (u *user) resetPassword(t *cluster.Turn, m *model.ResetPassword) (*model.Person, error) {
	if _, err := u.checkResetCode(t, &model.CheckResetCode{CodeHash: m.CodeHash}); err != nil {
		return nil, err
	}
	if err := signin.ResetPassword(&u.account, t, m); err != nil {
		return nil, err
	}
	return u.account.Person, calendar.RevokeAll(t, u.account.ID)
}

func (u *user) mayRecover(t *cluster.Turn, organizationID string) error {
	if err := t.Node().CatchUp(t.Context()); err != nil { // other actors write the grants that name a helper
		return err
	}
	other, err := u.inbox.HoldsOther(t, organizationID)
	if other {
		return policy.ErrReachesFurther
	}
	return cmp.Or(err, policy.MayRecover(t, t.Now(), u.account.Person, organizationID))
}
