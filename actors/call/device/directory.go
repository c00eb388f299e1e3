// Package device knows which devices are connected, and carries signals between
// them and the actors.
//
// It stores nothing. Each node owns the [Attachment] of every socket it holds,
// and announces it to the others, so that every node has the whole [Directory]
// in memory. An actor that moves or restarts therefore finds its sockets again
// without asking anyone.
package device

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Directory is this node's view of all devices in the cluster.
type Directory struct {
	node    *cluster.Node
	limits  model.Limits
	stop    context.CancelFunc
	running sync.WaitGroup

	mu       sync.RWMutex
	byPerson map[uint64][]entry
	experts  map[uint64]struct{}
	attached map[string]*Attachment // by device id
	round    uint64
	watchers map[*watcher]struct{}
}

type entry struct {
	*model.Device
	round uint64
}

type watcher struct {
	personID uint64
	changed  func(personID uint64)
}

// NewDirectory returns a directory that is empty until it is started.
func NewDirectory(limits model.Limits) *Directory {
	return &Directory{
		limits:   limits,
		byPerson: map[uint64][]entry{},
		experts:  map[uint64]struct{}{},
		attached: map[string]*Attachment{},
		watchers: map[*watcher]struct{}{},
	}
}

// Start joins the directory to the other nodes'.
func (d *Directory) Start(node *cluster.Node) {
	ctx, stop := context.WithCancel(context.Background())
	d.node, d.stop = node, stop
	cluster.Serve(node, d.hear)
	cluster.Serve(node, d.deliver)
	cluster.Serve(node, d.engage)
	cluster.Serve(node, d.unbind)
	d.running.Go(func() { d.keepAnnouncing(ctx) })
}

// Close stops announcing.
func (d *Directory) Close(context.Context) error {
	d.stop()
	d.running.Wait()
	return nil
}

// Connected returns a person's devices, whether or not they take calls.
func (d *Directory) Connected(personID uint64) []*model.Device {
	d.mu.RLock()
	defer d.mu.RUnlock()
	devices := make([]*model.Device, len(d.byPerson[personID]))
	for i, each := range d.byPerson[personID] {
		devices[i] = each.Device
	}
	return devices
}

// Registered returns the devices of a person that take calls.
func (d *Directory) Registered(personID uint64, now time.Time) []*model.Device {
	return slices.DeleteFunc(d.Connected(personID), func(device *model.Device) bool {
		return device.Contact == "" || !now.Before(device.RegisteredUntil.AsTime())
	})
}

// Experts returns the experts who have a device connected, in order of id.
func (d *Directory) Experts() []uint64 {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Sorted(maps.Keys(d.experts))
}

// Watch calls changed when the presence of one person, or of any expert, may have
// changed. changed must not block, or use the directory.
func (d *Directory) Watch(personID uint64, changed func(personID uint64)) (stop func()) {
	added := &watcher{personID, changed}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.watchers[added] = struct{}{}
	return func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		delete(d.watchers, added)
	}
}

// The methods below need the lock.

func (d *Directory) put(device *model.Device, round uint64) {
	entries := d.byPerson[device.PersonId]
	i := slices.IndexFunc(entries, func(e entry) bool { return e.Id == device.Id })
	if i < 0 {
		i, entries = len(entries), append(entries, entry{})
	}
	before := entries[i].Device
	entries[i] = entry{device, round}
	d.byPerson[device.PersonId] = entries
	if device.Expert {
		d.experts[device.PersonId] = struct{}{}
	}
	if before.GetContact() != device.Contact || before.GetInCall() != device.InCall || before.GetExpert() != device.Expert {
		d.notify(device.PersonId)
	}
}

func (d *Directory) remove(personID uint64, gone func(entry) bool) {
	before := d.byPerson[personID]
	left := slices.DeleteFunc(before, gone)
	if len(left) == len(before) {
		return
	}
	d.notify(personID)
	d.byPerson[personID] = left
	if len(left) == 0 {
		delete(d.byPerson, personID)
		delete(d.experts, personID)
	}
}

func (d *Directory) removeAll(gone func(entry) bool) {
	for personID := range d.byPerson {
		d.remove(personID, gone)
	}
}

func (d *Directory) notify(personID uint64) {
	_, expert := d.experts[personID]
	for each := range d.watchers {
		if expert || each.personID == personID {
			each.changed(personID)
		}
	}
}
