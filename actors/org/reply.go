package org

import (
	"slices"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// Reply is what a system answered.
type Reply struct {
	*model.CareAnswer
	Skipped   []string // why items of a list were left out
	Tolerated []string
	foreign   int
}

// Skip counts items that are missing from the list.
func (r *Reply) Skip(items int, reason string) {
	r.LeftOut += uint32(min(items, 1<<20))
	r.Skipped = append(r.Skipped, reason)
}

var errForeign = fault.New(fault.NotFound, "the reply is about another person or visit than was asked for").Named("foreign_reply")

// keepOwn removes what is not about the person, or not the thing, that was asked for, and visits at no possible time.
func (r *Reply) keepOwn(query *model.CareQuery) error {
	userID := query.Link.UserId
	switch query.Topic {
	case model.TopicMission:
		if r.Missions[0].UserId != userID || r.Missions[0].Id != query.Id {
			return errForeign
		}
		if !timely(r.Missions[0]) {
			return fault.New(fault.Unavailable, "the care organisation's system sent a reply that cannot be read: %s", untimely)
		}
	case model.TopicUser:
		if r.Users[0].Id != userID {
			return errForeign
		}
	}
	if query.Topic == model.TopicAssignments {
		r.Missions = slices.DeleteFunc(r.Missions, func(visit *model.CareMission) bool {
			foreign := visit.CareGiverId != "" && visit.CareGiverId != userID
			if foreign {
				r.Skip(1, "careGiverId: is not the employee who was asked for")
			}
			return foreign
		})
	} else {
		r.Missions = own(r, r.Missions, userID)
	}
	r.Missions = slices.DeleteFunc(r.Missions, func(visit *model.CareMission) bool {
		if !timely(visit) {
			r.Skip(1, untimely)
		}
		return !timely(visit)
	})
	r.Tasks = own(r, r.Tasks, userID)
	r.Plan = own(r, r.Plan, userID)
	r.Invoices = own(r, r.Invoices, userID)
	r.Vitals = own(r, r.Vitals, userID)
	return nil
}

const untimely = "plannedFrom: is before the year 2000 or after 2200, as a year of two digits or of another calendar is"

func timely(visit *model.CareMission) bool {
	year := visit.PlannedFrom.AsTime().Year()
	return year >= 2000 && year <= 2200
}

func own[T interface{ GetUserId() string }](r *Reply, items []T, userID string) []T {
	return slices.DeleteFunc(items, func(item T) bool {
		foreign := item.GetUserId() != userID
		if foreign {
			r.foreign++
			r.Skip(1, "userId: is not the person who was asked for")
		}
		return foreign
	})
}
