package api

import "github.com/carewire/carewire/actors/audit"

// AuditRecordOf converts an entry of the audit trail.
func AuditRecordOf(e audit.Entry) AuditRecord {
	record := AuditRecord{
		ID:     e.Id,
		At:     TimeOf(e.At),
		Action: AuditAction(e.Action),
		Topic:  e.Topic,
		By:     AuditAgent{Role: e.Role, Name: e.Name, OrganizationID: e.ByOrganization, ClientID: e.ByClient},
	}
	if e.PersonId != 0 {
		record.UserID = FormatID(e.PersonId)
	}
	if e.ByPerson != 0 {
		record.By.UserID = FormatID(e.ByPerson)
	}
	return record
}
