package device

import (
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const longestBinding = time.Hour

// Register has the device take calls at contact, for as long as it asks up to an
// hour. It displaces an earlier connection of the same instance, which may have
// died without a word.
func (a *Attachment) Register(contact, instance string, life time.Duration) {
	d := a.directory
	until := timestamppb.New(d.node.Now().Add(min(life, longestBinding)))
	d.mu.Lock()
	a.update(func(device *model.Device) {
		device.Contact, device.Instance, device.RegisteredUntil = contact, instance, until
	})
	own := a.device
	d.mu.Unlock()

	a.unbindAll(func(other *model.Device) bool {
		return other.Id != own.Id && instance != "" && other.Instance == instance
	})
}

// Unregister has the device take no more calls.
func (a *Attachment) Unregister() {
	own := a.Device()
	a.unbindAll(func(other *model.Device) bool { return other.Id == own.Id })
}

// UnregisterAll is [Attachment.Unregister] for all of the person's devices.
func (a *Attachment) UnregisterAll() { a.unbindAll(func(*model.Device) bool { return true }) }

// Bindings returns the person's registered devices, this one first.
func (a *Attachment) Bindings() []*model.Device {
	own := a.Device()
	all := a.directory.Registered(own.PersonId, a.directory.node.Now())
	if i := slices.IndexFunc(all, func(other *model.Device) bool { return other.Id == own.Id }); i > 0 {
		all[0], all[i] = all[i], all[0]
	}
	return all
}

func (a *Attachment) unbindAll(match func(*model.Device) bool) {
	for _, other := range a.directory.Connected(a.login.Person.Id) {
		if other.Contact != "" && match(other) {
			_ = a.directory.node.TellNode(other.Node, &model.Unbind{DeviceId: other.Id}) // a node that is gone has no bindings
		}
	}
}

func (d *Directory) unbind(_ context.Context, m *model.Unbind) (*cluster.Done, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if a := d.attached[m.DeviceId]; a != nil {
		a.update(endBinding)
	}
	return &cluster.Done{}, nil
}

// endLapsedBindings is for the watchers' sake; a lookup checks the time itself.
func (d *Directory) endLapsedBindings() {
	now := d.node.Now()
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, a := range d.attached {
		if a.device.Contact != "" && !now.Before(a.device.RegisteredUntil.AsTime()) {
			a.update(endBinding)
		}
	}
}

func endBinding(device *model.Device) { device.Contact = "" }
