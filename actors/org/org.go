// Package org is the actor of a care organisation.
//
// It stores the Organization row.
package org

import (
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// Kind declares the organisation actor.
func Kind() *cluster.Kind {
	return cluster.NewKind(model.OrganizationKind, load,
		cluster.On((*organization).create),
	)
}

type organization struct {
	record *model.Organization // nil until created
}

func load(t *cluster.Turn) (*organization, error) {
	record, err := cluster.Get[*model.Organization](t, model.OrganizationKey(t.Self().ID))
	return &organization{record: record}, err
}

func (o *organization) create(t *cluster.Turn, m *model.CreateOrganization) (*model.Organization, error) {
	if o.record != nil {
		return nil, fault.New(fault.Conflict, "id: an organisation %q exists already; choose another id", o.record.Id)
	}
	record := proto.CloneOf(m.Organization)
	record.Created = timestamppb.New(t.Now())
	t.Put(model.OrganizationKey(record.Id), record)
	t.Then(func() { o.record = record })
	return record, nil
}

// Describe implements [cluster.Describer].
func (o *organization) Describe() map[string]string {
	return map[string]string{"name": o.record.GetName(), "timeZone": o.record.GetTimeZone()}
}
