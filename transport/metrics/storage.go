package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/persistence/backup"
)

// Storage adds the state of the node's scrubs and scheduled backups. The schedule may be nil.
func (m *Registry) Storage(node *cluster.Node, schedule *backup.Schedule) {
	gauge := func(name, help string, read func() float64) {
		promauto.With(m.registry).NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, read)
	}
	gauge("carewire_scrub_pending", "1 while erased data may still be on this node's disk.", func() float64 {
		if node.ScrubPending() {
			return 1
		}
		return 0
	})
	if schedule != nil {
		gauge("carewire_backup_last_success_timestamp_seconds", "When the last good scheduled backup began; 0 if there is none.", func() float64 {
			return float64(max(schedule.Status().Last.Unix(), 0))
		})
	}
}
