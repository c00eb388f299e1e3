package convert

import "github.com/carewire/carewire/transport/api"

// AvailabilityToAPI converts a person's own setting.
func AvailabilityToAPI(away bool) api.Availability {
	if away {
		return api.AvailabilityAway
	}
	return api.AvailabilityAvailable
}
