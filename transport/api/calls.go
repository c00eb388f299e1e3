package api

// AvailabilityOf converts a person's own setting.
func AvailabilityOf(away bool) Availability {
	if away {
		return AvailabilityAway
	}
	return AvailabilityAvailable
}
