package replica

import (
	"testing"
	"time"
)

func TestAMarkLiesAboveAllThatCameBefore(t *testing.T) {
	const day = 24 * time.Hour
	monday := time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
	first := nextMark(0, monday, monday.Add(2*day))
	ahead := nextMark(0, monday, monday.AddDate(70, 0, 0))
	for name, c := range map[string]struct {
		before, mark uint64
		life         time.Duration // since the restore before
	}{
		"the same backup again":     {first, nextMark(0, monday, monday.Add(3*day)), day},
		"a later backup":            {first, nextMark(0, monday.Add(day), monday.Add(3*day)), day},
		"a backup of the restored":  {first, nextMark(first, monday.Add(3*day), monday.Add(4*day)), 2 * day},
		"a clock that was reset":    {first, nextMark(first, monday.Add(3*day), time.Unix(0, 0)), 300 * day},
		"a clock that was ahead":    {ahead, nextMark(ahead, monday.Add(3*day), monday.Add(4*day)), 2 * day},
		"no time at all to go by":   {0, nextMark(0, time.Time{}, time.Unix(0, 0)), leastMark},
		"a clock in the year 30000": {0, nextMark(0, monday, monday.AddDate(28000, 0, 0)), day},
	} {
		if least := c.before + uint64(c.life.Milliseconds()); c.mark < least || c.mark > 1<<43 {
			t.Errorf("%s: the mark is %d, want at least %d", name, c.mark, least)
		}
	}
}

func TestOnlyARecoveryWithLossLeavesAMark(t *testing.T) {
	s := usedSite(t)
	recoverAndExpect := func(want bool) {
		t.Helper()
		_, err := s.recover()
		must(t, err)
		if _, marked, err := s.start().Get(MarkKey); marked != want || err != nil {
			t.Fatalf("marked: %v, %v", marked, err)
		}
	}
	s.stop()
	recoverAndExpect(false)

	s.write(10, 10)
	s.stop()
	s.lose("store")
	s.flip("log/*.log", rowKey(25))
	recoverAndExpect(true)
}
