package courier

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/transport/api"
)

// This file is what the desk asks Carewire while a page is shown.

// Members returns those of some people who are members, by their id.
func (c *Client) Members(ctx context.Context, userIDs []string) (map[string]api.Member, error) {
	const atOnce = 50 // their ids are in the address
	members := map[string]api.Member{}
	for some := range slices.Chunk(userIDs, atOnce) {
		var found []api.Member
		if err := c.call(ctx, http.MethodGet, "/care/users?userIds="+url.QueryEscape(strings.Join(some, "|")), nil, &found); err != nil {
			return nil, err
		}
		for _, member := range found {
			members[member.UserID] = member
		}
	}
	return members, nil
}

// Delivery says how far a notification has come.
func (c *Client) Delivery(ctx context.Context, userID, id string) (delivery api.Delivery, err error) {
	err = c.call(ctx, http.MethodGet, personPath(userID)+"/notification/"+url.PathEscape(id), nil, &delivery)
	return delivery, err
}

// Limits says when Carewire takes a visit for late and for missed.
func (c *Client) Limits(ctx context.Context) (office.Limits, error) {
	var own api.OwnOrganization
	if err := c.call(ctx, http.MethodGet, "/care/organization", nil, &own); err != nil || !own.LiveVisits {
		return office.Limits{}, err
	}
	return office.Limits{
		LateAfter:   time.Duration(own.LateAfter) * time.Second,
		MissedAfter: time.Duration(own.MissedAfter) * time.Second,
	}, nil
}
