package auth

import (
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// JoinTokenLife returns how long a join token lasts for which an administrator
// asks so many seconds. It is capped, because whoever joins holds all the data.
func JoinTokenLife(seconds int) (time.Duration, error) {
	const longest = 30 * 24 * 60 * 60
	if seconds < 1 || seconds > longest {
		return 0, fault.New(fault.Invalid, "seconds: a token lasts from one second to 30 days")
	}
	return time.Duration(seconds) * time.Second, nil
}
