package cluster

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/carewire/carewire/internal/fault"
)

// Address names an actor, wherever it lives and whether or not it is active.
type Address struct {
	Kind string
	ID   string
}

// String is also the prefix of the actor's keys, and its name as an owner of batches.
func (a Address) String() string { return Key(a.Kind, a.ID) }

// Key returns the key of a row that belongs to the actor.
func (a Address) Key(parts ...string) string {
	var room [128]byte
	return string(appendKey(appendKey(room[:0], a.Kind, a.ID, ""), parts...))
}

// ParseAddress reads KIND/ID.
func ParseAddress(text string) (Address, bool) {
	kind, id, _ := strings.Cut(text, "/")
	return Address{Kind: kind, ID: unescapePart(id)}, kind != "" && id != ""
}

// Done is the reply of a handler that has nothing to say. A nil *Done will do.
type Done = emptypb.Empty

// Kind is a type of actor.
type Kind struct {
	name     string
	load     func(*Turn) (any, error)
	handlers map[protoreflect.FullName]func(any, *Turn, proto.Message) (proto.Message, error)
}

// Handler is one entry in the table of a kind whose state is S.
type Handler[S any] struct {
	message protoreflect.FullName
	handle  func(any, *Turn, proto.Message) (proto.Message, error)
}

// On makes handle the handler of its message type. Sender and handler share
// the message and the reply, so neither may change them afterwards.
func On[S any, M, R proto.Message](handle func(S, *Turn, M) (R, error)) Handler[S] {
	var none M
	return Handler[S]{
		message: proto.MessageName(none),
		handle: func(state any, t *Turn, msg proto.Message) (proto.Message, error) {
			return handle(state.(S), t, msg.(M))
		},
	}
}

// Within makes the handlers of one part of an actor's state handlers of the
// whole, so that an actor can be assembled from several packages.
func Within[S, P any](part func(S) P, handlers []Handler[P]) []Handler[S] {
	whole := make([]Handler[S], len(handlers))
	for i, h := range handlers {
		whole[i] = Handler[S]{
			message: h.message,
			handle: func(state any, t *Turn, msg proto.Message) (proto.Message, error) {
				return h.handle(part(state.(S)), t, msg)
			},
		}
	}
	return whole
}

// NewKind declares a kind. load builds an actor's memory from its rows, before
// its first message and again whenever that memory cannot be trusted. S may
// implement [Describer], [Flusher] and [Holder].
func NewKind[S any](name string, load func(*Turn) (S, error), handlers ...Handler[S]) *Kind {
	kind := &Kind{
		name:     name,
		load:     func(t *Turn) (any, error) { return load(t) },
		handlers: map[protoreflect.FullName]func(any, *Turn, proto.Message) (proto.Message, error){},
	}
	for _, h := range handlers {
		if kind.handlers[h.message] != nil {
			panic(fmt.Sprintf("kind %s handles %s twice", kind.name, h.message))
		}
		kind.handlers[h.message] = h.handle
	}
	return kind
}

// Kinds returns the names of all kinds of actor, in order.
func (n *Node) Kinds() []string { return slices.Sorted(maps.Keys(n.kinds)) }

func (n *Node) checkKind(kind string) error {
	if n.kinds[kind] != nil {
		return nil
	}
	return fault.New(fault.NotFound, "kind: there are no actors of kind %q; the kinds are %s", kind, strings.Join(n.Kinds(), ", "))
}

// Describer is an actor that tells an operator about itself. The facts hold
// no personal data.
type Describer interface {
	Describe() map[string]string
}

// Flusher is an actor that holds back writes. It gets a last turn to stage
// them before an orderly stop.
type Flusher interface {
	Flush(*Turn)
}

// Holder is an actor whose memory is worth more than its rows. It is not
// stopped for being idle while Holding is true.
type Holder interface {
	Holding() bool
}

// Repeatable marks a message that does no harm when handled twice. [Ask] sends
// it again after an unknown outcome; any other message only when it is certain
// that nothing happened.
type Repeatable interface {
	Repeatable()
}
