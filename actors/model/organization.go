package model

import (
	"context"
	"sync"
	"time"
	_ "time/tzdata" // the binary needs nothing installed beside it

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// OrganizationKind is the kind of an organisation's actor.
const OrganizationKind = "org"

// OrganizationActor is the address of an organisation's actor.
func OrganizationActor(id string) cluster.Address {
	return cluster.Address{Kind: OrganizationKind, ID: id}
}

// OrganizationKey is the key of an [Organization]. With an empty id it is the
// prefix of all of them.
func OrganizationKey(id string) string { return cluster.Key("organization", id) }

// DefaultTimeZone applies where nobody has named one.
const DefaultTimeZone = "Europe/Vienna"

// Zone is the zone of the organisation's times that name none.
func (o *Organization) Zone() *time.Location {
	zone, err := LoadZone(o.GetTimeZone())
	if err != nil {
		return time.UTC
	}
	return zone
}

var zones sync.Map

// LoadZone is time.LoadLocation without reading the zone's file each time.
func LoadZone(name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	if err == nil {
		zones.Store(name, zone)
	}
	return zone, err
}

// FindOrganization returns an organisation, or a fault that names field.
func FindOrganization(ctx context.Context, node *cluster.Node, field, id string) (*Organization, error) {
	organization, err := cluster.Lookup[*Organization](ctx, node, OrganizationKey(id))
	if organization == nil && err == nil {
		err = fault.New(fault.NotFound, "%s: there is no organisation %q; `carewire org list` shows them", field, id)
	}
	return organization, err
}
