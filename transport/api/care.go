package api

import (
	"github.com/carewire/carewire/actors/model"
)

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

// Model converts the visit, with its details.
func (m CareMissionDetails) Model() *model.CareMission {
	visit := CareMission{
		ID:            m.ID,
		UserID:        m.UserID,
		Subject:       m.Subject,
		Description:   m.Description,
		PlannedFrom:   m.PlannedFrom,
		PlannedTo:     m.PlannedTo,
		NameCareGiver: m.NameCareGiver,
		Status:        m.Status,
	}.Model()
	visit.PlannedServices = Each(m.PlannedServices, Service.Model)
	visit.ActualServices = Each(m.ActualServices, Service.Model)
	visit.ActualFrom, visit.ActualTo = Stamp(m.ActualFrom), Stamp(m.ActualTo.Time)
	visit.Cancelable, visit.Shiftable = m.IsCancelable, m.IsShiftable
	return visit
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
