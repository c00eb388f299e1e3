package node

import "testing"

func TestMemoryIsGivenBackOnceAfterABurstAndNeverDuringOne(t *testing.T) {
	const mib = 1 << 20
	var g garbage
	for i, reading := range []struct {
		live, allocated uint64
		releases        bool
	}{
		{20 * mib, 20 * mib, false},
		{20 * mib, 20 * mib, false}, // too little to be worth it
		{20 * mib, 100 * mib, false},
		{20 * mib, 101 * mib, false}, // still at work
		{20 * mib, 101 * mib, true},
		{20 * mib, 101 * mib, false},
		{900 * mib, 300 * mib, false},
		{900 * mib, 300 * mib, false}, // little beside a large heap
	} {
		if got := g.releases(reading.live, reading.allocated); got != reading.releases {
			t.Errorf("reading %d: got %v", i, got)
		}
	}
}
