package records

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Ask is a caller's question about a person.
type Ask struct {
	Caller   model.Caller
	PersonID uint64
	// From and To are days, as far as the caller has named them.
	From, To string
	// OrganizationID narrows the question to one organisation, if it is set.
	OrganizationID string
}

// Item is something that an organisation holds on a person.
type Item[T any] struct {
	Value          T
	PersonID       uint64
	OrganizationID string
}

// Measured is a vital value, and the zone in which it was taken. The interface
// lets its time be a date alone, which in another zone would read as another day.
type Measured struct {
	*model.VitalData
	Zone *time.Location
}

// What a topic needs, and how many days before and after today it shows unless asked otherwise.
var topics = map[string]struct {
	need          string
	before, after int
}{
	model.TopicMissions: {model.RightViewMissions, 7, 60},
	model.TopicPlan:     {model.RightViewPlan, 0, 30},
	model.TopicInvoices: {model.RightViewInvoices, 365, 0},
	model.TopicVitals:   {model.RightViewVitals, 90, 0},
	model.TopicContacts: {need: model.RightViewContacts},
	model.TopicFile:     {need: model.RightViewInvoices},
}

func (s *Service) access(ctx context.Context, ask Ask, need string) (policy.Access, error) {
	access, err := policy.Check(ctx, s.Node, ask.Caller, ask.PersonID, need)
	if err != nil || ask.OrganizationID == "" {
		return access, err
	}
	if !access.Covers(ask.OrganizationID) {
		return access, fault.New(fault.Forbidden, "organizationId: does not care for this person, or has not given you the right for this")
	}
	return access.Only(ask.OrganizationID), nil
}

// Zone returns the zone of the times that someone sends about a person without
// naming one: that of the person's first organisation.
func (s *Service) Zone(personID uint64) (*time.Location, error) {
	person, err := cluster.Get[*model.Person](s.Node, model.PersonKey(personID))
	if err != nil || len(person.GetMemberships()) == 0 {
		return time.UTC, err
	}
	organization, err := cluster.Get[*model.Organization](s.Node, model.OrganizationKey(person.Memberships[0].OrganizationId))
	return organization.Zone(), err
}

// period completes the days that were asked for. It is nil for a topic without dates.
func (s *Service) period(ask Ask, topic string) (*model.Period, error) {
	usual, most := topics[topic], s.Limits.DateRangeDays
	if usual.before+usual.after == 0 {
		return nil, nil
	}
	zone, err := s.Zone(ask.PersonID)
	if err != nil {
		return nil, err
	}
	span := min(usual.before+usual.after, most-1)
	from, _ := time.Parse(time.DateOnly, ask.From) // each is a date, or empty
	to, _ := time.Parse(time.DateOnly, ask.To)
	switch {
	case from.IsZero() && to.IsZero():
		before := span * usual.before / (usual.before + usual.after)
		return model.Around(s.Node.Now().In(zone), before, span-before), nil
	case to.IsZero():
		return model.Around(from, 0, span), nil
	case from.IsZero():
		return model.Around(to, span, 0), nil
	case to.Before(from):
		return nil, fault.New(fault.Invalid, "to: is before from")
	case to.After(from.AddDate(0, 0, most)):
		return nil, fault.New(fault.Invalid, "to: is more than the limit of %d days after from; ask for a shorter range", most)
	}
	return &model.Period{From: ask.From, To: ask.To}, nil
}

func (s *Service) read(ctx context.Context, ask Ask, topic, id string) ([]Part, Freshness, error) {
	access, err := s.access(ctx, ask, topics[topic].need)
	if err != nil {
		return nil, Freshness{}, err
	}
	period, err := s.period(ask, topic)
	if err != nil {
		return nil, Freshness{}, err
	}
	return s.gather(ctx, access, topic, period, id)
}

// list merges what a person's organisations hold on a topic. Items that order
// finds equal stay as their organisation listed them.
func list[T any](
	ctx context.Context, s *Service, ask Ask, topic string,
	pick func(*model.CareAnswer) []T, order func(a, b T) int,
) ([]Item[T], Freshness, error) {
	parts, freshness, err := s.read(ctx, ask, topic, "")
	var items []Item[T]
	for _, part := range parts {
		for _, value := range pick(part.CareAnswer) {
			items = append(items, Item[T]{Value: value, PersonID: ask.PersonID, OrganizationID: part.Link.OrganizationId})
		}
	}
	slices.SortStableFunc(items, func(a, b Item[T]) int { return order(a.Value, b.Value) })
	return items, freshness, err
}

// Contacts returns a person's contact persons.
func (s *Service) Contacts(ctx context.Context, ask Ask) ([]Item[*model.User], Freshness, error) {
	return list(ctx, s, ask, model.TopicContacts, (*model.CareAnswer).GetUsers, func(_, _ *model.User) int { return 0 })
}

// Plan returns a person's care plan by date.
func (s *Service) Plan(ctx context.Context, ask Ask) ([]Item[*model.CarePlanItem], Freshness, error) {
	byDate := func(a, b *model.CarePlanItem) int { return cmp.Compare(a.Date, b.Date) }
	return list(ctx, s, ask, model.TopicPlan, (*model.CareAnswer).GetPlan, byDate)
}

// Invoices returns a person's invoices by date.
func (s *Service) Invoices(ctx context.Context, ask Ask) ([]Item[*model.Invoice], Freshness, error) {
	byDate := func(a, b *model.Invoice) int { return cmp.Compare(a.Date, b.Date) }
	return list(ctx, s, ask, model.TopicInvoices, (*model.CareAnswer).GetInvoices, byDate)
}

// Vitals returns a person's vital data by time.
func (s *Service) Vitals(ctx context.Context, ask Ask) ([]Item[Measured], Freshness, error) {
	zone, err := s.Zone(ask.PersonID)
	if err != nil {
		return nil, Freshness{}, err
	}
	pick := func(answer *model.CareAnswer) (all []Measured) {
		for _, value := range answer.Vitals {
			all = append(all, Measured{VitalData: value, Zone: zone})
		}
		return all
	}
	byTime := func(a, b Measured) int { return a.Timestamp.AsTime().Compare(b.Timestamp.AsTime()) }
	return list(ctx, s, ask, model.TopicVitals, pick, byTime)
}

// File returns one of a person's files, such as an invoice.
func (s *Service) File(ctx context.Context, ask Ask, id string) (*model.CareFile, Freshness, error) {
	if err := model.CheckID("id", id); err != nil {
		return nil, Freshness{}, err
	}
	parts, _, err := s.read(ctx, ask, model.TopicFile, id)
	if len(parts) == 0 {
		return nil, Freshness{}, cmp.Or[error](err, fault.New(fault.NotFound, "id: the person has no such file"))
	}
	return parts[0].File, Freshness{AsOf: parts[0].AsOf}, nil
}

// Organizations returns those of a person that the caller may know of.
func (s *Service) Organizations(ctx context.Context, ask Ask) (all []*model.Organization, _ Freshness, err error) {
	access, err := s.access(ctx, ask, policy.NeedAnyRight)
	for _, member := range access.Person().GetMemberships() {
		o, err := cluster.Get[*model.Organization](s.Node, model.OrganizationKey(member.OrganizationId))
		if err != nil {
			return nil, Freshness{}, err
		}
		if o != nil && access.Covers(o.Id) {
			all = append(all, o)
		}
	}
	return all, Freshness{}, err
}
