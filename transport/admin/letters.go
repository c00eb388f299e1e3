package admin

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/inspect"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MaxLetters is the most dead or waiting letters that one request lists.
const MaxLetters = 10_000

func (h actors) deadLetters(w http.ResponseWriter, r *endpoint.Request) error {
	limit, err := r.Number("limit", 100, 1, MaxLetters)
	if err != nil {
		return err
	}
	all, unreachable := h.inspector.DeadLetters(r.Context())
	w.Header().Set(TotalHeader, strconv.Itoa(len(all)))
	nameUnreachable(w, unreachable)
	return endpoint.JSON(w, http.StatusOK, api.Each(all[:min(limit, len(all))], func(l *wire.DeadLetter) api.DeadLetter {
		return api.DeadLetter{At: convert.TimeOf(l.At), Node: l.Node, Type: l.Type, From: l.From, To: l.To, Message: l.Message, Reason: l.Reason}
	}))
}

func (h actors) outbox(w http.ResponseWriter, r *endpoint.Request) error {
	limit, limitErr := r.Number("limit", 100, 1, MaxLetters)
	onlyStuck, stuckErr := r.Flag("stuck")
	if err := cmp.Or(limitErr, stuckErr, h.node.CatchUp(r.Context())); err != nil {
		return err
	}
	given := r.URL.Query().Get("actor")
	owner, ok := cluster.ParseAddress(given)
	if !ok && given != "" {
		return fault.New(fault.Invalid, "actor: must be KIND/ID, such as user/1")
	}
	letters, total := []api.OutboxLetter{}, 0
	err := h.inspector.EachLane(owner, func(lane inspect.Lane) {
		for i := range lane.Letters {
			if onlyStuck && (i > 0 || !lane.Stuck) {
				return
			}
			if total++; total <= limit {
				letters = append(letters, outboxLetterOf(lane, i))
			}
		}
	})
	if err != nil {
		return err
	}
	w.Header().Set(TotalHeader, strconv.Itoa(total))
	return endpoint.JSON(w, http.StatusOK, letters)
}

func outboxLetterOf(lane inspect.Lane, position int) api.OutboxLetter {
	info := lane.Letters[position]
	letter := api.OutboxLetter{
		Actor:     lane.Owner.String(),
		ID:        info.ID,
		Lane:      lane.Name,
		To:        info.To.String(),
		Message:   info.Message,
		PostedAt:  info.Posted.Truncate(time.Millisecond),
		Attempts:  info.Attempts,
		LastError: info.LastError,
		Behind:    len(lane.Letters) - position - 1,
	}
	if position == 0 {
		letter.NextTryAt, letter.Stuck = lane.NextTry, lane.Stuck
	}
	return letter
}

func (h actors) retry(w http.ResponseWriter, r *endpoint.Request) error {
	letters, err := h.inspector.RetryOutbox(r.Context(), actorIn(r))
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.OutboxRetry{Actor: actorIn(r).String(), Letters: letters})
}

func (h actors) drop(w http.ResponseWriter, r *endpoint.Request) error {
	return endpoint.Empty(w, http.StatusNoContent, h.inspector.DropLetter(r.Context(), actorIn(r), r.PathValue("letter")))
}
