package cluster

import (
	"context"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/wire"
)

// Wipe removes an actor's letters, its timers, the rows it stored with
// [Turn.PutUntil], the rows that start with one of the prefixes, and its memory.
// Work that it awaits is dropped. Wipe can be repeated after a failure.
//
// The caller sees to it that no later message has the actor store anything.
func (n *Node) Wipe(ctx context.Context, owner Address, prefixes ...string) error {
	version, err := n.replica.Version(owner.String())
	if err != nil || version == 0 && len(prefixes) == 0 {
		return err
	}
	if err := n.checkKind(owner.Kind); err != nil {
		return err
	}
	_, err = AskNode[*Done](ctx, n, n.Owner(owner), &wire.WipeActor{Kind: owner.Kind, Id: owner.ID, Prefixes: prefixes})
	return err
}

// wipeActor takes a turn of the actor, because only it may write its rows.
func (n *Node) wipeActor(ctx context.Context, m *wire.WipeActor) (*Done, error) {
	wipe := func(t *Turn) (proto.Message, error) { return &Done{}, t.wipe(m.Prefixes) }
	return typed[*Done](n.call(Address{Kind: m.Kind, ID: m.Id}, &request{ctx: ctx, name: "wipe", handle: wipe}))
}

func (t *Turn) wipe(prefixes []string) error {
	defer t.actor.unload() // also after a failure, when some rows are gone

	timers := timerKey(t.Self(), "")
	t.eachKey(outboxPrefix(t.Self()), t.Delete)
	t.eachKey(timers, func(key string) {
		name := unescapePart(strings.TrimPrefix(key, timers))
		if row, expiry := strings.CutPrefix(name, expiryTimer); expiry {
			t.Delete(row)
		}
		t.CancelTimer(name)
	})
	for _, prefix := range prefixes {
		t.eachKey(prefix, t.Delete)
	}
	t.Forget()
	t.Retire()
	return t.Commit()
}

// eachKey has stage see every key with a prefix, and commits after each page of them.
func (t *Turn) eachKey(prefix string, stage func(key string)) {
	const pageSize = 500
	for rest := (Range{Prefix: prefix}); t.err == nil; {
		var page []string
		t.fail(t.Scan(rest, func(key string, _ []byte) bool {
			page = append(page, key)
			return len(page) < pageSize
		}))
		if len(page) == 0 {
			return
		}
		for _, key := range page {
			stage(key)
		}
		t.fail(t.Commit())
		rest.From = page[len(page)-1] + "\x00"
	}
}
