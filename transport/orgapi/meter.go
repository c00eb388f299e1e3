package orgapi

import "time"

// Meter is told of each webhook call when it has ended.
type Meter func(organizationID string, took time.Duration, err error)

// SetMeter has meter told of all calls from now on.
func (c *Client) SetMeter(meter Meter) { c.meter.Store(&meter) }

// measure is deferred by a call, with the address of its error.
func (c *Client) measure(organizationID string, began time.Time, err *error) {
	if meter := c.meter.Load(); meter != nil {
		(*meter)(organizationID, time.Since(began), *err)
	}
}
