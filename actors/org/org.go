// Package org is the actor of a care organisation, and the rules for reading
// from its system.
//
// It stores:
//
//	organization/ID          its settings
//	org/ID/webhook-health    how often its webhooks have failed
package org

import (
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Kind declares the organisation actor.
func Kind() *cluster.Kind {
	return cluster.NewKind(model.OrganizationKind, load,
		cluster.On((*organization).create),
		cluster.On((*organization).change),
		cluster.On((*organization).close),
		cluster.On((*organization).remove),
		// enrol.go
		cluster.On((*organization).enrol),
		// health.go
		cluster.On((*organization).addTrouble),
		cluster.On((*organization).readHealth),
		cluster.On((*organization).saveHealth),
	)
}

type organization struct {
	record *model.Organization // nil until created

	health  *model.WebhookHealth
	unsaved bool
}

func load(t *cluster.Turn) (*organization, error) {
	record, err := cluster.Get[*model.Organization](t, model.OrganizationKey(t.Self().ID))
	if err != nil {
		return nil, err
	}
	health, err := cluster.Get[*model.WebhookHealth](t, healthKey(t))
	return &organization{record: record, health: health}, err
}

func (o *organization) create(t *cluster.Turn, m *model.CreateOrganization) (*model.Organization, error) {
	if o.record.GetClosed() {
		return nil, fault.New(fault.Conflict, "id: an organisation %q is still being removed; try again shortly", o.record.Id)
	}
	if o.record != nil {
		return nil, fault.New(fault.Conflict, "id: an organisation %q exists already; choose another id", o.record.Id)
	}
	record := proto.CloneOf(m.Organization)
	record.Created = timestamppb.New(t.Now())
	o.save(t, record)
	return record, nil
}

func (o *organization) change(t *cluster.Turn, m *model.ChangeOrganization) (*model.Organization, error) {
	if err := o.record.RequireOpen("id"); err != nil {
		return nil, err
	}
	record := proto.CloneOf(o.record)
	model.SetIfGiven(&record.Name, m.Name)
	model.SetIfGiven(&record.Url, m.Url)
	model.SetIfGiven(&record.Token, m.Token)
	model.SetIfGiven(&record.User, m.User)
	model.SetIfGiven(&record.Authority, m.Authority)
	model.SetIfGiven(&record.TimeZone, m.TimeZone)
	model.SetIfGiven(&record.DeadlineMs, m.DeadlineMs)
	model.SetIfGiven(&record.Concurrency, m.Concurrency)
	model.SetIfGiven(&record.Phone, m.Phone)
	model.SetIfGiven(&record.LateAfterMs, m.LateAfterMs)
	model.SetIfGiven(&record.MissedAfterMs, m.MissedAfterMs)
	if m.LiveVisits != nil && !*m.LiveVisits {
		record.LiveSince = nil
	} else if m.GetLiveVisits() && !record.Live() {
		record.LiveSince = timestamppb.New(t.Now())
	}
	record.Url = strings.TrimRight(record.Url, "/")
	if err := checkSettings(record); err != nil {
		return nil, err
	}
	if record.Live() && (!o.record.Live() || record.LateAfterMs != o.record.LateAfterMs || record.MissedAfterMs != o.record.MissedAfterMs) {
		t.SetTimer(enrolTimer, t.Now(), &model.EnrolMembers{})
	}
	o.save(t, record)
	return record, nil
}

func (o *organization) close(t *cluster.Turn, _ *model.CloseOrganization) (*cluster.Done, error) {
	if o.record != nil && !o.record.Closed {
		record := proto.CloneOf(o.record)
		record.Closed = true
		o.save(t, record)
	}
	return nil, nil
}

func (o *organization) remove(t *cluster.Turn, _ *model.RemoveOrganization) (*cluster.Done, error) {
	if o.record.GetClosed() {
		t.Delete(model.OrganizationKey(o.record.Id))
		t.Delete(healthKey(t))
		t.CancelTimer(enrolTimer)
		t.Then(func() { *o = organization{} })
	}
	return nil, nil
}

func (o *organization) save(t *cluster.Turn, record *model.Organization) {
	t.Put(model.OrganizationKey(record.Id), record)
	t.Then(func() { o.record = record })
}

// Describe implements [cluster.Describer].
func (o *organization) Describe() map[string]string {
	return map[string]string{
		"name":         o.record.GetName(),
		"timeZone":     o.record.GetTimeZone(),
		"failedCalls":  strconv.FormatUint(o.health.GetFailedCalls().GetCount(), 10),
		"skippedItems": strconv.FormatUint(o.health.GetSkippedItems().GetCount(), 10),
	}
}
