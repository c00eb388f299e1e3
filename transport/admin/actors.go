package admin

import (
	"net/http"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountActors adds the routes that inspect actors.
func MountActors(router *endpoint.Router, node *cluster.Node) {
	h := actors{node}
	router.Admin("GET /api/v1/admin/actors", h.list)
	router.Admin("GET /api/v1/admin/actors/{kind}/{id}", h.show)
}

type actors struct {
	node *cluster.Node
}

func (h actors) list(w http.ResponseWriter, r *endpoint.Request) error {
	query := r.URL.Query()
	all, err := h.node.ListActors(r.Context(), query.Get("kind"), query.Get("node"))
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(all, actorOf))
}

func actorOf(info *wire.ActorInfo) api.Actor {
	return api.Actor{
		Kind:         info.Kind,
		ID:           info.Id,
		Node:         info.Node,
		Active:       info.Active,
		Mailbox:      int(info.Mailbox),
		Processed:    info.Processed,
		Restarts:     int(info.Restarts),
		ActivatedAt:  api.TimeOf(info.Activated),
		Current:      info.Current,
		CurrentSince: api.TimeOf(info.CurrentSince),
	}
}

func (h actors) show(w http.ResponseWriter, r *endpoint.Request) error {
	info, err := h.node.ShowActor(r.Context(), cluster.Address{Kind: r.PathValue("kind"), ID: r.PathValue("id")})
	if err != nil {
		return err
	}
	actor := actorOf(info)
	details := api.ActorDetails{
		Kind:         actor.Kind,
		ID:           actor.ID,
		Node:         actor.Node,
		Active:       actor.Active,
		Mailbox:      actor.Mailbox,
		Processed:    actor.Processed,
		Restarts:     actor.Restarts,
		ActivatedAt:  actor.ActivatedAt,
		Current:      actor.Current,
		CurrentSince: actor.CurrentSince,
		Version:      info.Version,
		Outbox:       int(info.Outbox),
		Facts:        info.Facts,
		Timers: api.Each(info.Timers, func(timer *wire.TimerInfo) api.ActorTimer {
			return api.ActorTimer{Name: timer.Name, Due: api.TimeOf(timer.Due)}
		}),
	}
	if crash := info.LastCrash; crash != nil {
		details.LastCrash = api.ActorCrash{At: api.TimeOf(crash.At), Message: crash.Message, Reason: crash.Reason, Stack: crash.Stack}
	}
	return endpoint.JSON(w, http.StatusOK, details)
}
