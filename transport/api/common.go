package api

import (
	"strconv"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
)

// Each converts a list. The result is never nil, so it is written as [].
func Each[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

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
func EndOf(stamp *timestamppb.Timestamp) EndTime { return EndTime{Time: TimeOf(stamp)} }

// FormatID writes an account id as the APIs do.
func FormatID(id uint64) string { return strconv.FormatUint(id, 10) }

// OptionalID is FormatID for an id that may be absent. It writes 0 as "".
func OptionalID(id uint64) string {
	if id == 0 {
		return ""
	}
	return FormatID(id)
}

// Model converts the user.
func (u User) Model() *model.User {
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
		Qualifications: Each(u.Qualifications, Qualification.Model),
		Address:        u.Address.Model(),
	}
}

// Model converts the qualification.
func (q Qualification) Model() *model.Qualification {
	return &model.Qualification{Id: q.ID, Name: q.Name}
}

// QualificationOf converts a qualification.
func QualificationOf(q *model.Qualification) Qualification {
	return Qualification{ID: q.Id, Name: q.Name}
}

// Model converts the address. An absent one is nil.
func (a Address) Model() *model.Address {
	if a == (Address{}) {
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

// AddressOf converts an address. An absent one is the zero value.
func AddressOf(a *model.Address) Address {
	if a == nil {
		return Address{}
	}
	return Address{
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
