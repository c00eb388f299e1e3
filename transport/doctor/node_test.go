package doctor

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/transport/api"
)

// three describes a cluster whose node c is as given.
func three(leader string, level int, c replica.NodeStatus) replica.Status {
	c.Name, c.Voter = "c", true
	return replica.Status{Leader: leader, Level: level, Nodes: []replica.NodeStatus{
		{Name: "a", Voter: true, Alive: true, Format: 2}, {Name: "b", Voter: true, Alive: true, Format: 2}, c,
	}}
}

func TestEachStateGetsItsOwnAdvice(t *testing.T) {
	const day, mib = 24 * time.Hour, 1 << 20
	now, away := time.Now(), replica.ErrNoQuorum
	healing, short := replica.NodeStatus{Healing: true}, replica.NodeStatus{LowDisk: true}
	damaged := replica.Health{Verified: now, Findings: []replica.Finding{
		{At: now.Add(-8 * day), Part: replica.PartLog}, {At: now.Add(-day), Part: replica.PartSnapshot},
	}}

	for name, c := range map[string]struct {
		found       []api.Diagnosis
		want, never string
	}{
		"alone for good":    {judgeQuorum(three("", 2, replica.NodeStatus{}), "c", away), "failure majority recover", "healed"},
		"healing":           {judgeQuorum(three("", 2, healing), "c", away), "failure healed wait", "recover"},
		"excused":           {judgeQuorum(three("", 2, short), "c", away), "failure room space", "recover"},
		"behind":            {judgeQuorum(three("a", 2, replica.NodeStatus{}), "c", away), "failure leads refuses", "recover"},
		"another heals":     {judgeQuorum(three("a", 2, healing), "a", nil), "warning heal c", "remove"},
		"another has left":  {judgeQuorum(three("a", 2, short), "a", nil), "warning disk c", "remove"},
		"an old node":       {judgeLevel(three("a", 1, replica.NodeStatus{Format: 1})), "warning finished older c upgrade", "known"},
		"an unheard node":   {judgeLevel(three("a", 1, replica.NodeStatus{})), "warning c known start", "older"},
		"down but upgraded": {judgeLevel(three("a", 2, replica.NodeStatus{})), "ok level 2", "upgrade"},
		"a stranger":        {judgeStranger("192.0.2.7"), "warning 192.0.2.7 another cluster", "delete"},
		"left":              {judgeDisk(replica.Stats{LowDisk: true}, mib, 256*mib), "failure left 288", "refused"},
		"full":              {judgeDisk(replica.Stats{LowDisk: true, Quorum: true}, mib, 256*mib), "failure refused reads", "left"},
		"others are full":   {judgeDisk(replica.Stats{Quorum: true}, 9000*mib, 256*mib), "failure refused other", "enlarge"},
		"filling":           {judgeDisk(replica.Stats{Writable: true, Voters: 3}, 300*mib, 256*mib), "warning leaves others", "refused"},
		"damaged":           {judgeStorage(damaged, now, now), "warning snapshot SMART", "in the log"},
		"just started":      {judgeStorage(replica.Health{}, now, now), "ok first", "warning"},
		"never verified":    {judgeStorage(replica.Health{}, now.Add(-3*day), now), "warning verify", "ok"},
		"verified long ago": {judgeStorage(replica.Health{Verified: now.Add(-3 * day)}, now, now), "warning verify", "ok"},
	} {
		said := strings.Join(api.Each(c.found, func(d api.Diagnosis) string { return fmt.Sprintln(d.Verdict, d.Detail, d.Remedy) }), "")
		if !regexp.MustCompile(strings.ReplaceAll(c.want, " ", ".*")).MatchString(said) || strings.Contains(said, c.never) {
			t.Errorf("%s: want %q without %q, got:\n%s", name, c.want, c.never, said)
		}
	}
}
