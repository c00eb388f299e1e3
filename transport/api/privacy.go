package api

import "github.com/carewire/carewire/actors/privacy/audit"

// AuditRecordOf converts an entry of the audit trail.
func AuditRecordOf(e audit.Entry) AuditRecord {
	return AuditRecord{
		ID:     e.Id,
		At:     TimeOf(e.At),
		UserID: OptionalID(e.PersonId),
		Action: AuditAction(e.Action),
		Topic:  e.Topic,
		By: AuditAgent{
			UserID:         OptionalID(e.ByPerson),
			Role:           e.Role,
			Name:           e.Name,
			OrganizationID: e.ByOrganization,
			ClientID:       e.ByClient,
		},
	}
}
