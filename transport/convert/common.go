// Package convert turns the JSON objects of package api into the model's, and
// back. It holds what several transports need; an object that only one of them
// writes is built there.
package convert

import (
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
)

// TimeOf converts a stored time, to the millisecond. An absent one is the zero time.
func TimeOf(stamp *timestamppb.Timestamp) time.Time {
	if stamp == nil {
		return time.Time{}
	}
	return stamp.AsTime().Truncate(time.Millisecond)
}

// Stamp converts a time for storing. The zero time is absent.
func Stamp(t time.Time) *timestamppb.Timestamp {
	if t.IsZero() {
		return nil
	}
	return timestamppb.New(t)
}

// EndOf converts a stored time that ends a period.
func EndOf(stamp *timestamppb.Timestamp) api.EndTime { return api.EndTime{Time: TimeOf(stamp)} }

// UserToModel converts the user.
func UserToModel(u api.User) *model.User {
	return &model.User{
		Id:             u.ID,
		Firstname:      u.Firstname,
		Lastname:       u.Lastname,
		PhoneNumber:    u.PhoneNumber,
		PhoneNumber2:   u.PhoneNumber2,
		EmailAddress:   u.EmailAddress,
		AdditionalInfo: u.AdditionalInfo,
		DetailsUrl:     u.DetailsURL,
		Type:           string(u.Type),
		Qualifications: api.Each(u.Qualifications, QualificationToModel),
		Address:        AddressToModel(u.Address),
	}
}

// QualificationToModel converts the qualification.
func QualificationToModel(q api.Qualification) *model.Qualification {
	return &model.Qualification{Id: q.ID, Name: q.Name}
}

// QualificationToAPI converts a qualification.
func QualificationToAPI(q *model.Qualification) api.Qualification {
	return api.Qualification{ID: q.Id, Name: q.Name}
}

// AddressToModel converts the address. An absent one is nil.
func AddressToModel(a api.Address) *model.Address {
	if a == (api.Address{}) {
		return nil
	}
	return &model.Address{
		Id:          a.ID,
		Street:      a.Street,
		HouseNumber: a.HouseNumber,
		City:        a.City,
		PostCode:    a.PostCode,
		CountryCode: a.CountryCode,
		Longitude:   a.Longitude,
		Latitude:    a.Latitude,
	}
}

// AddressToAPI converts an address. An absent one is the zero value.
func AddressToAPI(a *model.Address) api.Address {
	if a == nil {
		return api.Address{}
	}
	return api.Address{
		ID:          a.Id,
		Street:      a.Street,
		HouseNumber: a.HouseNumber,
		City:        a.City,
		PostCode:    a.PostCode,
		CountryCode: a.CountryCode,
		Longitude:   a.Longitude,
		Latitude:    a.Latitude,
	}
}
