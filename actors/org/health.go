package org

import (
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// A system that is down fails thousands of calls. They cost one write and one
// line in the log this often.
const saveHealthAfter = 30 * time.Second

func healthKey(t *cluster.Turn) string { return t.Self().Key("webhook-health") }

func (o *organization) addTrouble(t *cluster.Turn, m *model.WebhookHealth) (*cluster.Done, error) {
	if o.record == nil {
		return nil, nil // it has been removed since
	}
	if !o.unsaved {
		t.Log().Warn("an organisation's webhooks have trouble; `carewire org show` has the counts",
			"failed", m.FailedCalls.GetLast(), "skipped", m.SkippedItems.GetLast())
		t.Soon("health", saveHealthAfter, &model.SaveWebhookHealth{})
	}
	health := &model.WebhookHealth{
		FailedCalls:  sum(o.health.GetFailedCalls(), m.FailedCalls),
		SkippedItems: sum(o.health.GetSkippedItems(), m.SkippedItems),
	}
	t.Then(func() { o.health, o.unsaved = health, true })
	return nil, nil
}

func sum(known, added *model.WebhookHealth_Tally) *model.WebhookHealth_Tally {
	if added == nil {
		return known
	}
	return &model.WebhookHealth_Tally{Count: known.GetCount() + added.Count, Last: added.Last, At: added.At}
}

func (o *organization) readHealth(*cluster.Turn, *model.ReadWebhookHealth) (*model.WebhookHealth, error) {
	return &model.WebhookHealth{FailedCalls: o.health.GetFailedCalls(), SkippedItems: o.health.GetSkippedItems()}, nil
}

func (o *organization) saveHealth(t *cluster.Turn, _ *model.SaveWebhookHealth) (*cluster.Done, error) {
	o.Flush(t)
	return nil, nil
}

// Flush implements [cluster.Flusher].
func (o *organization) Flush(t *cluster.Turn) {
	if o.unsaved {
		t.Put(healthKey(t), o.health)
		t.Then(func() { o.unsaved = false })
	}
}

// ReportFailure counts a webhook call that failed.
func ReportFailure(node *cluster.Node, organizationID, webhook string, err error) {
	report(node, organizationID, &model.WebhookHealth{FailedCalls: tally(node, 1, webhook+": "+fault.From(err).Description)})
}

func report(node *cluster.Node, organizationID string, trouble *model.WebhookHealth) {
	_ = node.Tell(model.OrganizationActor(organizationID), trouble) // a count must not fail a request
}

func tally(node *cluster.Node, count int, last string) *model.WebhookHealth_Tally {
	return &model.WebhookHealth_Tally{Count: uint64(count), Last: last, At: timestamppb.New(node.Now())}
}
