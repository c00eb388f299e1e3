package endpoint

import (
	"maps"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// rates limits requests by identity. An address would not do: a care home's
// residents, or everyone behind one gateway, share theirs.
type rates struct {
	mu      sync.Mutex
	buckets map[identity]*rate.Limiter
	swept   time.Time
}

// identity has one field set.
type identity struct {
	person               uint64
	organization, client string
}

func (r *rates) admit(caller model.Caller, limits model.Limits) error {
	who, perSecond := identity{person: caller.PersonID}, limits.PersonRate
	switch {
	case caller.OrganizationID != "":
		who, perSecond = identity{organization: caller.OrganizationID}, limits.OrganizationRate
	case caller.PersonID == 0:
		who, perSecond = identity{client: caller.ClientID}, limits.OrganizationRate
	}
	now := time.Now()
	if !r.bucket(who, perSecond, now).AllowN(now, 1) {
		return fault.New(fault.TooMany, "the limit is %d requests a second; slow down", perSecond)
	}
	return nil
}

func (r *rates) bucket(who identity, perSecond int, now time.Time) *rate.Limiter {
	r.mu.Lock()
	defer r.mu.Unlock()
	if now.Sub(r.swept) > time.Minute {
		r.swept = now
		maps.DeleteFunc(r.buckets, func(_ identity, bucket *rate.Limiter) bool {
			return bucket.TokensAt(now) >= float64(bucket.Burst())
		})
	}
	bucket := r.buckets[who]
	if bucket == nil {
		if r.buckets == nil {
			r.buckets = map[identity]*rate.Limiter{}
		}
		bucket = rate.NewLimiter(rate.Limit(perSecond), 2*perSecond)
		r.buckets[who] = bucket
	}
	return bucket
}
