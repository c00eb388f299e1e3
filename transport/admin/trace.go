package admin

import (
	"encoding/base64"
	"net/http"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// trace is polled and not a stream, so it holds up no shutdown, and a token
// that has been revoked ends it.
func (h actors) trace(w http.ResponseWriter, r *endpoint.Request) error {
	query := r.URL.Query()
	cursor := &wire.ReadTrace{After: map[string]uint64{}}
	packed, err := base64.RawURLEncoding.DecodeString(query.Get("after"))
	if err != nil || (proto.UnmarshalOptions{Merge: true}).Unmarshal(packed, cursor) != nil {
		return fault.New(fault.Invalid, "after: must be the next of an earlier reply")
	}
	parts, unreachable, err := h.inspector.ReadTrace(r.Context(), cluster.Address{Kind: query.Get("kind"), ID: query.Get("id")}, cursor.After)
	if err != nil {
		return err
	}
	var turns []*wire.TracedTurn
	var missed uint64
	for _, part := range parts {
		turns = append(turns, part.Turns...)
		missed += part.Missed
		cursor.After[part.Node] = part.Position
	}
	slices.SortStableFunc(turns, func(a, b *wire.TracedTurn) int { return a.At.AsTime().Compare(b.At.AsTime()) })
	if packed, err = proto.Marshal(cursor); err != nil {
		return err
	}
	nameUnreachable(w, unreachable)
	next := base64.RawURLEncoding.EncodeToString(packed)
	return endpoint.JSON(w, http.StatusOK, api.ActorTrace{Turns: api.Each(turns, tracedTurnOf), Missed: missed, Next: next})
}

func tracedTurnOf(turn *wire.TracedTurn) api.TracedTurn {
	return api.TracedTurn{
		At:        convert.TimeOf(turn.At),
		Actor:     turn.Actor,
		Node:      turn.Node,
		Message:   turn.Message,
		WaitedMs:  milliseconds(turn.Waited),
		TookMs:    milliseconds(turn.Took),
		CommitMs:  milliseconds(turn.Committing),
		Outcome:   turn.Outcome,
		RequestID: turn.RequestId,
	}
}
