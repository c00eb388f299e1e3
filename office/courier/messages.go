package courier

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// This file is how each kind of message in the outbox reaches Carewire.

func (c *Client) send(ctx context.Context, message office.Message) (result api.RegistrationResult, err error) {
	person := personPath(message.UserID)
	switch {
	case message.SamePerson:
		err = c.call(ctx, http.MethodPost, "/care/users/register?samePerson=true", message.Registration, &result)
	case message.Registration != nil:
		err = c.call(ctx, http.MethodPost, "/care/users/register", message.Registration, &result)
	case message.Grant != nil:
		err = c.setRights(ctx, person+"/rights", *message.Grant)
	case message.Refresh:
		err = c.refresh(ctx, person)
	case message.Ending == office.EndMembership:
		err = c.end(ctx, person)
	case message.Ending == office.EndAccountLink:
		err = c.end(ctx, person+"/account")
	case message.Role != "":
		err = c.call(ctx, http.MethodPut, person+"/role", api.StaffRole{Role: message.Role}, nil)
		if errors.Is(err, errNoRoute) {
			err = refusal{http.StatusNotFound, "This Carewire is too old to be told who is an expert."}
		}
	default:
		err = c.call(ctx, http.MethodPost, person+"/notification", c.worded(ctx, message), nil)
	}
	return result, err
}

// worded is a notification in the language that its reader has chosen in the app. If that cannot be learned, it goes as it is.
func (c *Client) worded(ctx context.Context, message office.Message) api.Notification {
	notification := *message.Notification
	if len(message.Wordings) > 0 {
		members, _ := c.Members(ctx, []string{message.UserID})
		if own, found := message.Wordings[words.Find(members[message.UserID].Language)]; found {
			notification.Subject, notification.Description = own.Subject, own.Description
		}
	}
	return notification
}

// refresh takes a refusal, or the 404 of a Carewire that lacks the route, for an answer.
// Nothing is lost by it, because Carewire also reads visits unasked.
func (c *Client) refresh(ctx context.Context, person string) error {
	err := c.call(ctx, http.MethodPost, person+"/caremissions/refresh", nil, nil)
	if _, refused := errors.AsType[refusal](err); refused || errors.Is(err, errNoRoute) {
		return nil
	}
	return err
}

// end holds up only the one person while Carewire is still at work on their ending.
func (c *Client) end(ctx context.Context, path string) error {
	err := c.call(ctx, http.MethodDelete, path, nil, nil)
	if errors.Is(err, errUnavailable) {
		return fmt.Errorf("%w: the end of a membership is not finished", errServer)
	}
	return err
}

// setRights changes one relative's rights. Carewire replaces a client's whole
// list, which also holds what the client granted or withdrew in the app, so the
// list is read first.
func (c *Client) setRights(ctx context.Context, path string, grant office.Grant) error {
	all := []api.UserRightUpdate{}
	if err := c.call(ctx, http.MethodGet, path, nil, &all); err != nil {
		return err
	}
	all = slices.DeleteFunc(all, func(r api.UserRightUpdate) bool {
		return r.ClientUserID != grant.ClientID || r.HelperUserID == grant.HelperID
	})
	if len(grant.Rights) > 0 {
		all = append(all, api.UserRightUpdate{
			ClientUserID: grant.ClientID,
			HelperUserID: grant.HelperID,
			ValidTo:      api.EndTime{Time: grant.ValidTo},
			Rights:       slices.DeleteFunc(slices.Clone(office.Rights), func(r api.RightUpdate) bool { return !slices.Contains(grant.Rights, r.ID) }),
		})
	}
	err := c.call(ctx, http.MethodPut, path, all, nil)
	if refused, ok := errors.AsType[refusal](err); ok && refused.status == http.StatusBadRequest && len(all) == 0 {
		return refusal{refused.status, fmt.Sprintf("Nothing was withdrawn: %[1]s has given %[2]s no rights, and only helps others. "+
			"To end what %[1]s may do, withdraw it with them as the relative, or choose Has left on their page.", grant.ClientID, grant.HelperID)}
	}
	return err
}
