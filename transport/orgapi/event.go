package orgapi

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/convert"
)

// PostEvent implements [org.Webhooks].
func (c *Client) PostEvent(ctx context.Context, o *model.Organization, missionID string, event *model.VisitEvent) (err error) {
	defer c.measure(o.Id, time.Now(), &err)
	if climbs(missionID) {
		return errClimbs
	}
	body, err := json.Marshal(convert.EventToAPI(event))
	if err != nil {
		return fmt.Errorf("encode an event: %w", err)
	}
	out := request{method: http.MethodPost, url: o.Url + "/caremissions/" + escape(missionID) + "/events", body: body, maxBytes: maxReplyBytes}
	in, err := c.system(o).call(ctx, out)
	if err != nil {
		return err
	}
	reply, _ := c.decoder(o, in).Parse(in.body) // it need not be JSON
	switch {
	case refuses(in.status):
		return fault.New(fault.Conflict, "%s", in.unexpected())
	case !in.ok():
		return in.unexpected()
	case reportsFailure(reply):
		return fault.New(fault.Conflict, "%s", unavailable("answered %d with an error of its own", in.status))
	case in.status == http.StatusOK && bytes.HasPrefix(bytes.TrimSpace(in.body), []byte("<")):
		return unavailable("answered 200 with a page, as a proxy does during maintenance")
	}
	return nil
}
