package presence

import (
	"slices"
	"time"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// errNobody also stands for people of other organisations, so that dialling
// tells nothing about them.
var errNobody = fault.New(fault.NotFound, "ext: nobody in your organisations has that extension")

// Route is where something that was dialled leads.
type Route struct {
	From    *model.Person
	People  []uint64
	Devices []*model.Device
}

// Reaches reports whether one person may see, call and write to another.
func Reaches(from, to *model.Person) bool {
	if from == nil || to == nil || to.Disabled || to.MergedInto != 0 {
		return false
	}
	_, shared := from.SharedOrganization(to)
	return shared || from.Id == to.Id
}

// Dial returns whom a device reaches under an extension or a group's name. It
// reads the rows of those people, and scans nothing.
func Dial(r cluster.Reader, devices *device.Directory, now time.Time, from *model.Device, dialled string) (route Route, err error) {
	if route.From, err = cluster.Get[*model.Person](r, model.PersonKey(from.PersonId)); err != nil {
		return Route{}, err
	}
	if dialled == model.ExpertsGroup {
		route.People, err = availableExperts(r, devices, now, route.From)
	} else {
		var person *model.Person
		person, err = atExtension(r, route.From, dialled)
		route.People = []uint64{person.GetId()}
	}
	if err != nil {
		return Route{}, err
	}
	for _, id := range route.People {
		route.Devices = append(route.Devices, devices.Registered(id, now)...)
	}
	route.Devices = slices.DeleteFunc(route.Devices, func(d *model.Device) bool { return d.Id == from.Id })
	return route, nil
}

func atExtension(r cluster.Reader, from *model.Person, ext string) (*model.Person, error) {
	id, ok := model.ParseExt(ext)
	if !ok {
		return nil, errNobody
	}
	person, err := cluster.Get[*model.Person](r, model.PersonKey(id))
	if err == nil && !Reaches(from, person) {
		return nil, errNobody
	}
	return person, err
}

func availableExperts(r cluster.Reader, devices *device.Directory, now time.Time, from *model.Person) ([]uint64, error) {
	var available []uint64
	for _, id := range devices.Experts() {
		expert, err := cluster.Get[*model.Person](r, model.PersonKey(id))
		if err != nil {
			return nil, err
		}
		if !Reaches(from, expert) || id == from.Id || expert.Role != model.RoleExpert {
			continue
		}
		status, err := statusOf(r, devices, now, id)
		if err != nil {
			return nil, err
		}
		if status.Presence == model.PresenceAvailable {
			available = append(available, id)
		}
	}
	return available, nil
}

// Status is how a person can be reached just now.
type Status struct {
	Presence string
	// Away is the person's own setting, which being offline or in a call hides.
	Away bool
}

func statusOf(r cluster.Reader, devices *device.Directory, now time.Time, id uint64) (Status, error) {
	_, away, err := r.Get(model.AvailabilityKey(id))
	status := Status{Presence: model.PresenceAvailable, Away: away}
	switch {
	case slices.ContainsFunc(devices.Connected(id), (*model.Device).GetInCall):
		status.Presence = model.PresenceInCall
	case len(devices.Registered(id, now)) == 0:
		status.Presence = model.PresenceOffline
	case away:
		status.Presence = model.PresenceAway
	}
	return status, err
}
