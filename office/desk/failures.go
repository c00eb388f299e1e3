package desk

import (
	"crypto/sha256"
	"maps"
	"net/netip"
	"sync"
	"time"

	"github.com/carewire/carewire/office"
)

const (
	freePerAccount = 5
	freePerAddress = 30
	longestWait    = 15 * time.Minute
	failureMemory  = time.Hour
	maxRemembered  = 100_000
)

// attempt is who tries to sign in as whom. Failures never count against an
// account alone, or a stranger could lock a coordinator out.
type attempt struct {
	network netip.Prefix
	account [sha256.Size]byte // zero for all of them
}

func attemptOf(address netip.Addr, username string) attempt {
	network, _ := address.Prefix(min(address.BitLen(), 64)) // one IPv6 host has a whole /64
	return attempt{network, sha256.Sum256([]byte(office.FoldUsername(username)))}
}

func (a attempt) anyAccount() attempt { return attempt{network: a.network} }

type streak struct {
	count int
	last  time.Time
}

// wait doubles with each failure beyond the free ones.
func (s streak) wait(free int, now time.Time) time.Duration {
	if s.count < free {
		return 0
	}
	return s.last.Add(min(time.Second<<min(s.count-free, 16), longestWait)).Sub(now)
}

// failures slows down the guessing of passwords.
type failures struct {
	mu      sync.Mutex
	streaks map[attempt]streak
	swept   time.Time
}

// charge counts an attempt as failed before it is checked, so that many at once
// gain nothing. If it is too early, it returns how long there is to wait.
func (f *failures) charge(by attempt, now time.Time) time.Duration {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.streaks == nil {
		f.streaks = map[attempt]streak{}
	}
	if now.Sub(f.swept) > time.Minute {
		maps.DeleteFunc(f.streaks, func(_ attempt, s streak) bool { return now.Sub(s.last) > failureMemory })
		f.swept = now
	}
	if wait := max(f.streaks[by].wait(freePerAccount, now), f.streaks[by.anyAccount()].wait(freePerAddress, now)); wait > 0 {
		return wait
	}
	for _, key := range []attempt{by, by.anyAccount()} {
		if s, known := f.streaks[key]; known || len(f.streaks) < maxRemembered {
			f.streaks[key] = streak{count: s.count + 1, last: now}
		}
	}
	return 0
}

// forgive takes back what an account was charged, once its password was right.
func (f *failures) forgive(by attempt) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if all, known := f.streaks[by.anyAccount()]; known {
		all.count = max(all.count-f.streaks[by].count, 0)
		f.streaks[by.anyAccount()] = all
	}
	delete(f.streaks, by)
}
