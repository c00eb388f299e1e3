package api

import (
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// For converts a notification that was sent to the path of userID.
func (n Notification) For(userID string) (*model.Notification, error) {
	if n.UserID != "" && n.UserID != userID {
		return nil, fault.New(fault.Invalid, "userId: differs from the one in the path")
	}
	return &model.Notification{
		Id:            n.ID,
		Subject:       n.Subject,
		Description:   n.Description,
		CareMissionId: n.CareMissionID,
		TaskId:        n.TaskID,
		Priority:      string(n.Priority),
	}, nil
}

// InboxNotificationOf converts an inbox entry.
func InboxNotificationOf(entry *model.InboxEntry) InboxNotification {
	n := entry.Notification
	return InboxNotification{
		ID:             n.Id,
		UserID:         FormatID(n.PersonId),
		Subject:        n.Subject,
		Description:    n.Description,
		CareMissionID:  n.CareMissionId,
		TaskID:         n.TaskId,
		Priority:       Priority(n.Priority),
		Seq:            entry.Seq,
		OrganizationID: entry.Sender.GetOrganizationId(),
		CreationDate:   TimeOf(entry.Stored),
		Read:           entry.Read != nil,
	}
}
