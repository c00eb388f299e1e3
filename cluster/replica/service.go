package replica

import (
	"errors"

	"github.com/carewire/carewire/internal/fault"
)

const serviceName = "Replica"

var errNotLeader = ErrNoQuorum.Named("not_leader")

// service is what replicas call on each other. net/rpc needs its argument and
// reply types exported; their field names are the wire format.
type service struct{ r *Replica }

// Answer is part of every reply of the leader.
type Answer struct {
	NotLeader bool
	Fault     *fault.Error
}

func (a *Answer) set(err error) {
	if a.NotLeader = errors.Is(err, errNotLeader); err != nil && !a.NotLeader {
		a.Fault = fault.From(err)
	}
}

func (a *Answer) err() error {
	switch {
	case a.NotLeader:
		return errNotLeader
	case a.Fault != nil:
		return a.Fault
	}
	return nil
}

// Proposed has the outcomes of a forwarded group, in its order.
type Proposed struct {
	Answer
	Outcomes []Outcome
}

// Report is what a node tells the leader about itself.
type Report struct {
	ID       ID
	Address  string
	Boot     uint64
	Applied  uint64
	NonVoter bool
	Fresh    bool
	Leaving  bool
	LowDisk  bool

	// A release of format 1 leaves these out.
	Healing bool
	Release string
	Format  int
	Clock   int64 // in Unix nanoseconds
}

// Reported is the leader's answer to a Report.
type Reported struct {
	Answer
	Index    uint64 // every write acknowledged so far is at or before it
	Removed  bool   // the node no longer belongs to the cluster
	Refusing bool   // writes are refused because too many voters are short of disk
	Excused  bool   // the node is short of disk, and the others go on without it
	Time     int64  // what the voters' clocks agree on, in Unix nanoseconds; or 0
	NoTime   bool   // they disagree
}

// Described is the leader's view of the cluster.
type Described struct {
	Answer
	Status Status
}

// asLeader runs do if this node leads, and puts the result in the reply.
func (s service) asLeader(reply *Answer, do func(*leadership) error) error {
	if l := s.r.leading(); l != nil {
		reply.set(do(l))
	} else {
		reply.set(errNotLeader)
	}
	return nil
}

func (s service) Propose(batches [][]byte, reply *Proposed) error {
	return s.asLeader(&reply.Answer, func(*leadership) (err error) {
		reply.Outcomes, err = s.r.proposeOnce(batches...)
		return err
	})
}

func (s service) Report(report Report, reply *Reported) error {
	return s.asLeader(&reply.Answer, func(l *leadership) error { return l.hear(report, reply) })
}

func (s service) Describe(_ bool, reply *Described) error {
	return s.asLeader(&reply.Answer, func(l *leadership) error {
		reply.Status = l.status()
		return nil
	})
}

func (s service) Remove(name string, reply *Answer) error {
	return s.asLeader(reply, func(l *leadership) error { return l.remove(name) })
}

// Admit may be asked of any node, because a new node knows only one.
func (s service) Admit(report Report, reply *Answer) error {
	if l := s.r.leading(); l != nil {
		reply.set(l.admit(report))
		return nil
	}
	_, err := callLeader[Answer](s.r.ctx, s.r, s.r.caller, "Admit", report)
	reply.set(err)
	return nil
}

func (s service) Opinion(_ bool, opinion *Opinion) error {
	*opinion = s.r.opinion()
	return nil
}

func (s service) Term(_ bool, term *uint64) error {
	*term = s.r.raft.CurrentTerm()
	return nil
}
