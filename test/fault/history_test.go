package fault_test

import (
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// inboxHistory is what one person's senders were told, and what their reader saw.
type inboxHistory struct {
	acknowledged [][]string // by sender, in the order sent
	received     []delivery
}

type delivery struct {
	seq      uint64
	id, text string
}

// textOf is what the notification with an id says. No two say the same.
func textOf(id string) string {
	return fmt.Sprintf("Give %d units, as in order %s", crc32.ChecksumIEEE([]byte(id)), id)
}

// check holds when each acknowledged notification arrived once, unaltered and
// in its sender's order, numbered without a gap, and nothing else arrived. Senders
// retry until they are acknowledged, so there is no third outcome.
func (h inboxHistory) check() error {
	position := map[string]int{}
	for i, d := range h.received {
		if d.seq != uint64(i+1) {
			return fmt.Errorf("out of sequence: %s came as number %d in place %d", d.id, d.seq, i+1)
		}
		if _, seen := position[d.id]; seen {
			return fmt.Errorf("doubled: %s", d.id)
		}
		if d.text != textOf(d.id) {
			return fmt.Errorf("altered: %s says %q", d.id, d.text)
		}
		position[d.id] = i
	}
	for _, sent := range h.acknowledged {
		last := -1
		for _, id := range sent {
			at, arrived := position[id]
			if !arrived {
				return fmt.Errorf("lost: %s", id)
			}
			if at < last {
				return fmt.Errorf("out of order: %s", id)
			}
			last = at
			delete(position, id)
		}
	}
	if len(position) > 0 {
		return fmt.Errorf("never sent: %v", position)
	}
	return nil
}

// access is a read or write of one datastore key. Written values are unique.
type access struct {
	write bool
	value string
}

// unknown is the return time of a write that may take effect at any later time, or never.
const unknown = math.MaxInt64

var register = porcupine.Model{
	Init: func() any { return "" },
	Step: func(state, input, _ any) (bool, any) {
		a := input.(access)
		return a.write || a.value == state, a.value
	},
}

func checkRegister(history []porcupine.Operation) error {
	read := map[string]bool{}
	for _, op := range history {
		if a := op.Input.(access); !a.write {
			read[a.value] = true
		}
	}
	// A write of unknown outcome that nobody saw can be placed after everything
	// else. Leaving it out spares the search an explosion.
	history = slices.DeleteFunc(slices.Clone(history), func(op porcupine.Operation) bool {
		return op.Return == unknown && !read[op.Input.(access).value]
	})
	if result := porcupine.CheckOperationsTimeout(register, history, 5*time.Minute); result != porcupine.Ok {
		return fmt.Errorf("not linearizable: %s, over %d operations", result, len(history))
	}
	return nil
}

func TestTheCheckersRejectBadHistories(t *testing.T) {
	inbox := func(received ...delivery) error {
		return inboxHistory{acknowledged: [][]string{{"a", "b"}}, received: received}.check()
	}
	got := func(seq uint64, id string) delivery { return delivery{seq, id, textOf(id)} }
	op := func(write bool, value string, call, end int64) porcupine.Operation {
		return porcupine.Operation{Input: access{write, value}, Call: call, Return: end}
	}
	for want, err := range map[string]error{
		"lost":             inbox(got(1, "a")),
		"doubled":          inbox(got(1, "a"), got(2, "b"), got(3, "b")),
		"altered":          inbox(got(1, "a"), delivery{2, "b", textOf("a")}),
		"out of order":     inbox(got(1, "b"), got(2, "a")),
		"out of sequence":  inbox(got(1, "a"), got(3, "b")),
		"never sent":       inbox(got(1, "a"), got(2, "b"), got(3, "c")),
		"not linearizable": checkRegister([]porcupine.Operation{op(true, "1", 0, 1), op(true, "2", 2, 3), op(false, "1", 4, 5)}),
		"<nil>":            checkRegister([]porcupine.Operation{op(true, "1", 0, unknown), op(true, "2", 2, 3), op(false, "1", 4, 5)}),
	} {
		if !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
