package user

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Holdings is what the user actor stores of a person, as the person may have
// it: without secrets, and with other people named by account number alone.
type Holdings struct {
	Notifications            []*model.InboxEntry
	GrantsGiven, GrantsTaken []*model.UserRight
	Invitations              []*model.Invitation
	CalendarFeeds            []*model.CalendarFeed
}

// HoldingsOf reads a person's holdings.
func HoldingsOf(r cluster.Reader, person *model.Person) (h Holdings, err error) {
	var inboxErr, invitationsErr, feedsErr error
	h.Notifications, inboxErr = cluster.List[*model.InboxEntry](r, entriesAfter(person.Id, 0), math.MaxInt)
	h.Invitations, invitationsErr = cluster.List[*model.Invitation](r, cluster.Range{Prefix: invitationKey(person.Id, "")}, math.MaxInt)
	h.CalendarFeeds, feedsErr = cluster.List[*model.CalendarFeed](r, calendarFeeds(person.Id), math.MaxInt)
	grants, err := grantsWith(r, person)
	if err := cmp.Or(inboxErr, invitationsErr, feedsErr, err); err != nil {
		return Holdings{}, err
	}

	// What was forwarded to a helper is their client's.
	h.Notifications = slices.DeleteFunc(h.Notifications, func(entry *model.InboxEntry) bool {
		return strings.HasPrefix(entry.Sender.GetSource(), relayedPrefix)
	})
	for _, invitation := range h.Invitations {
		invitation.CodeHash = ""
	}
	for _, feed := range h.CalendarFeeds {
		feed.Secret = ""
	}
	for _, grant := range grants {
		if person.Membership(grant.Client.OrganizationId).GetUserId() != grant.Client.UserId {
			grant.Client.UserId = ""
			h.GrantsTaken = append(h.GrantsTaken, grant)
			continue
		}
		if grant.HelperAccount, err = helperAccount(r, grant); err != nil {
			return Holdings{}, err
		}
		grant.HelperUserId = ""
		h.GrantsGiven = append(h.GrantsGiven, grant)
	}
	return h, nil
}
