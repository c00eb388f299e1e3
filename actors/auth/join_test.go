package auth_test

import (
	"math"
	"testing"
	"time"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/internal/fault"
)

func TestAJoinTokenLastsFromOneSecondToThirtyDays(t *testing.T) {
	const month = 30 * 24 * 60 * 60
	for seconds, want := range map[int]time.Duration{1: time.Second, month: 30 * 24 * time.Hour} {
		if got, err := auth.JoinTokenLife(seconds); got != want || err != nil {
			t.Errorf("%d seconds: got %v and %v", seconds, got, err)
		}
	}
	for _, seconds := range []int{-1, 0, month + 1, math.MaxInt} {
		if _, err := auth.JoinTokenLife(seconds); !fault.Has(err, fault.Invalid) {
			t.Errorf("%d seconds: got %v", seconds, err)
		}
	}
}
