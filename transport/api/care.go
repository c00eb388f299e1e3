package api

import (
	"encoding/base64"
	"strings"
	"time"
	"unicode"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster/fault"
)

// Stamp converts a time for storing. The zero time is absent.
func Stamp(t time.Time) *timestamppb.Timestamp {
	if t.IsZero() {
		return nil
	}
	return timestamppb.New(t)
}

// EndOf converts a stored time that ends a period.
func EndOf(stamp *timestamppb.Timestamp) EndTime { return EndTime{Time: TimeOf(stamp)} }

// Model converts the visit.
func (m CareMission) Model() *model.CareMission {
	return &model.CareMission{
		Id:            m.ID,
		UserId:        m.UserID,
		Subject:       m.Subject,
		Description:   m.Description,
		PlannedFrom:   Stamp(m.PlannedFrom),
		PlannedTo:     Stamp(m.PlannedTo.Time),
		NameCareGiver: m.NameCareGiver,
		Status:        string(m.Status),
	}
}

// Model converts the visit.
func (m CareMissionDetails) Model() *model.CareMission {
	return &model.CareMission{
		Id:              m.ID,
		UserId:          m.UserID,
		Subject:         m.Subject,
		Description:     m.Description,
		PlannedFrom:     Stamp(m.PlannedFrom),
		PlannedTo:       Stamp(m.PlannedTo.Time),
		NameCareGiver:   m.NameCareGiver,
		Status:          string(m.Status),
		PlannedServices: Each(m.PlannedServices, Service.Model),
		ActualFrom:      Stamp(m.ActualFrom),
		ActualTo:        Stamp(m.ActualTo.Time),
		ActualServices:  Each(m.ActualServices, Service.Model),
		Cancelable:      m.IsCancelable,
		Shiftable:       m.IsShiftable,
	}
}

// Model converts the service.
func (s Service) Model() *model.CareService {
	return &model.CareService{Id: s.ID, Name: s.Name, Description: s.Description, Status: string(s.Status), StatusDescription: s.StatusDescription}
}

// ServiceOf converts a service.
func ServiceOf(s *model.CareService) Service {
	return Service{ID: s.Id, Name: s.Name, Description: s.Description, Status: Resolution(s.Status), StatusDescription: s.StatusDescription}
}

// Model converts the task.
func (t Task) Model() *model.Task {
	return &model.Task{
		Id:                t.ID,
		UserId:            t.UserID,
		RequestingUserId:  t.RequestingUserID,
		Type:              string(t.Type),
		CreationDate:      Stamp(t.CreationDate),
		CareMissionId:     t.CareMissionID,
		From:              Stamp(t.From),
		To:                Stamp(t.To.Time),
		Description:       t.Description,
		Status:            string(t.Status),
		Resolution:        string(t.Resolution),
		ResolutionComment: t.ResolutionComment,
	}
}

// TaskOf converts a task.
func TaskOf(t *model.Task) Task {
	return Task{
		ID:                t.Id,
		UserID:            t.UserId,
		RequestingUserID:  t.RequestingUserId,
		Type:              TaskType(t.Type),
		CreationDate:      TimeOf(t.CreationDate),
		CareMissionID:     t.CareMissionId,
		From:              TimeOf(t.From),
		To:                EndOf(t.To),
		Description:       t.Description,
		Status:            TaskStatus(t.Status),
		Resolution:        Resolution(t.Resolution),
		ResolutionComment: t.ResolutionComment,
	}
}

// Model converts the item.
func (i CarePlanItem) Model() *model.CarePlanItem {
	return &model.CarePlanItem{Id: i.ID, UserId: i.UserID, Date: string(i.Date), DayTime: string(i.DayTime), Service: i.Service.Model()}
}

// Model converts the invoice.
func (i Invoice) Model() *model.Invoice {
	return &model.Invoice{
		Id:              i.ID,
		UserId:          i.UserID,
		Date:            string(i.Date),
		TotalAmount:     string(i.TotalAmount),
		TotalCurrency:   i.TotalCurrency,
		FileReferenceId: i.FileReferenceID,
		AdditionalInfo:  i.AdditionalInfo,
	}
}

// Model converts the value.
func (v VitalData) Model() *model.VitalData {
	return &model.VitalData{
		Id:         v.ID,
		UserId:     v.UserID,
		Timestamp:  Stamp(v.Timestamp),
		Value:      v.Value,
		Type:       string(v.Type),
		Assessment: string(v.Assessment),
	}
}

// FileOf converts a file.
func FileOf(f *model.CareFile) File {
	return File{ID: f.Id, Data: base64.StdEncoding.EncodeToString(f.Data), ContentType: f.ContentType}
}

// FileBytes reads base64 in either alphabet, with or without line breaks,
// padding and the prefix of a data URI.
func FileBytes(field, text string) ([]byte, error) {
	if strings.HasPrefix(text, "data:") {
		_, text, _ = strings.Cut(text, ",")
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.Map(func(r rune) rune {
		switch {
		case r == '-':
			return '+'
		case r == '_':
			return '/'
		case r == '=' || unicode.IsSpace(r):
			return -1
		}
		return r
	}, text))
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s: is not base64", field)
	}
	return data, nil
}

// QualificationOf converts a qualification.
func QualificationOf(q *model.Qualification) Qualification {
	return Qualification{ID: q.Id, Name: q.Name}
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
