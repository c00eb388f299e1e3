package metrics

import (
	"context"
	"io/fs"
	"path/filepath"
	"syscall"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/inspect"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/persistence"
)

const (
	// recentCalls is the time that carewire_calls_recent looks back.
	recentCalls = 15 * time.Minute
	maxCalls    = 1000
	callsWait   = 2 * time.Second
)

// state is the collector of what is read when Prometheus asks. What cannot be
// read at the moment is left out, so that the rest still arrives.
type state struct{ Config }

// Describe implements prometheus.Collector. Describing nothing lets the series come and go.
func (*state) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (s *state) Collect(metrics chan<- prometheus.Metric) {
	out, stats := scrape(metrics), inspect.Of(s.Node).Stats()
	out.cluster(stats)
	out.gauge("carewire_cluster_detours", "Live nodes that this one reaches only by way of another.", float64(len(s.Node.Detours())))
	out.health(s.Node.Health())
	out.actors(stats)
	out.disk(s.Dir)
	// These are the whole cluster's, so one node is enough.
	if stats.Leader {
		out.outboxes(s.Node)
		out.calls(s.Calls)
	}
}

// scrape takes one answer's samples. Labels are pairs of name and value.
type scrape chan<- prometheus.Metric

func (out scrape) gauge(name, help string, value float64, labels ...string) {
	out.sample(prometheus.GaugeValue, name, help, value, labels)
}

func (out scrape) counter(name, help string, value uint64, labels ...string) {
	out.sample(prometheus.CounterValue, name, help, float64(value), labels)
}

func (out scrape) flag(name, help string, set bool) {
	value := 0.0
	if set {
		value = 1
	}
	out.gauge(name, help, value)
}

func (out scrape) sample(valueType prometheus.ValueType, name, help string, value float64, pairs []string) {
	labels := prometheus.Labels{}
	for ; len(pairs) > 0; pairs = pairs[2:] {
		labels[pairs[0]] = pairs[1]
	}
	out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), valueType, value)
}

func (out scrape) cluster(stats inspect.Stats) {
	out.flag("carewire_raft_leader", "1 if this node leads.", stats.Leader)
	out.flag("carewire_raft_quorum", "1 if this node has heard from a majority in the last two seconds.", stats.Quorum)
	out.flag("carewire_writable", "0 while this node refuses writes for lack of disk, its own or that of too many voters.", stats.Writable)
	out.flag("carewire_disk_low", "1 while this node has less free disk than it needs to store writes.", stats.LowDisk)
	out.gauge("carewire_raft_log_bytes", "The size of this node's log.", float64(stats.LogBytes))
	out.gauge("carewire_cluster_level", "The data format that all nodes write.", float64(stats.Level))
	out.gauge("carewire_data_format", "The newest data format that this node's release reads.", persistence.Format)
	out.gauge("carewire_raft_term", "The term, which rises with each election.", float64(stats.Term))
	out.gauge("carewire_raft_last_index", "The last entry in this node's log.", float64(stats.LastIndex))
	out.gauge("carewire_raft_applied_index", "The last entry that this node has applied.", float64(stats.AppliedIndex))
	out.gauge("carewire_cluster_nodes", "Nodes that belong to the cluster.", float64(stats.Nodes))
	out.gauge("carewire_cluster_voters", "Nodes that take part in commits.", float64(stats.Voters))
	out.gauge("carewire_cluster_live_nodes", "Nodes that the leader last found alive.", float64(stats.LiveNodes))
}

func (out scrape) health(health replica.Health) {
	seconds := func(at time.Time) float64 { return float64(max(at.Unix(), 0)) }
	out.flag("carewire_healing", "1 while this node repairs its data from the others.", health.Healing)
	out.gauge("carewire_verify_last_success_timestamp_seconds",
		"When a pass over all of this node's data last ended; 0 if none has since the start.", seconds(health.Verified))
	latest := map[replica.Part]time.Time{}
	for _, finding := range health.Findings {
		latest[finding.Part] = finding.At
	}
	for _, part := range replica.Parts {
		out.gauge("carewire_damage_last_found_timestamp_seconds",
			"When this node last found damage on its disk; 0 if it knows of none.", seconds(latest[part]), "part", string(part))
	}
}

func (out scrape) actors(stats inspect.Stats) {
	for _, k := range stats.Kinds {
		out.gauge("carewire_actors", "Actors in memory.", float64(k.Active), "kind", k.Kind)
		out.gauge("carewire_mailbox_messages", "Messages that wait in mailboxes.", float64(k.Mailbox), "kind", k.Kind)
		out.gauge("carewire_mailbox_deepest", "The length of the longest mailbox.", float64(k.DeepestMailbox), "kind", k.Kind)
		out.gauge("carewire_actor_longest_turn_seconds", "The age of the oldest message still being handled.",
			k.LongestTurn.AsDuration().Seconds(), "kind", k.Kind)
		out.counter("carewire_actor_restarts_total", "Restarts after a panic or on request.", k.Restarts, "kind", k.Kind)
	}
	out.counter("carewire_mailbox_shed_total", "Requests refused because too many were waiting.", stats.Shed)
	out.counter("carewire_dead_letters_total", "Letters, timers and messages that were never handled.", stats.DeadLetters)
}

func (out scrape) outboxes(node *cluster.Node) {
	var letters, stuck int
	var oldest time.Duration
	err := inspect.Of(node).EachLane(cluster.Address{}, func(lane inspect.Lane) {
		letters += len(lane.Letters)
		oldest = max(oldest, node.Now().Sub(lane.Letters[0].Posted))
		if lane.Stuck {
			stuck++
		}
	})
	if err != nil {
		return
	}
	out.gauge("carewire_outbox_letters", "Letters that wait in the cluster's outboxes.", float64(letters))
	out.gauge("carewire_outbox_stuck_lanes", "Lanes whose first letter has failed or is late.", float64(stuck))
	out.gauge("carewire_outbox_oldest_seconds", "The age of the oldest letter.", oldest.Seconds())
}

func (out scrape) calls(calls *call.Service) {
	ctx, cancel := context.WithTimeout(context.Background(), callsWait)
	defer cancel()
	if live, err := calls.List(ctx, "", maxCalls, true); err == nil {
		byState := map[string]int{call.StateRinging: 0, call.StateAnswered: 0}
		for _, record := range live {
			byState[call.StateOf(record)]++
		}
		for state, count := range byState {
			out.gauge("carewire_calls_live", "Calls in the cluster that have not ended.", float64(count), "state", state)
		}
	}
	latest, err := calls.List(ctx, "", maxCalls, false)
	if err != nil {
		return
	}
	byOutcome := map[string]int{model.OutcomeCompleted: 0, model.OutcomeFailed: 0, model.OutcomeDropped: 0}
	for _, record := range latest {
		if record.Ended != nil && calls.Node.Now().Sub(record.Ended.AsTime()) < recentCalls {
			byOutcome[record.Outcome]++
		}
	}
	for outcome, count := range byOutcome {
		out.gauge("carewire_calls_recent", "Calls in the cluster that ended in the last 15 minutes.", float64(count), "outcome", outcome)
	}
}

func (out scrape) disk(dir string) {
	var disk syscall.Statfs_t
	if syscall.Statfs(dir, &disk) == nil {
		out.gauge("carewire_disk_free_bytes", "Free space on the data folder's disk.", float64(disk.Bavail)*float64(disk.Bsize))
		out.gauge("carewire_disk_size_bytes", "The size of the data folder's disk.", float64(disk.Blocks)*float64(disk.Bsize))
	}
	// Blocks and not lengths, because the store's files are sparse.
	const blockSize = 512
	var used int64
	_ = filepath.WalkDir(dir+string(filepath.Separator), func(path string, _ fs.DirEntry, _ error) error {
		var file syscall.Stat_t
		if syscall.Lstat(path, &file) == nil { // files come and go meanwhile
			used += file.Blocks * blockSize
		}
		return nil
	})
	out.gauge("carewire_data_bytes", "Disk space that the data folder takes.", float64(used))
}
