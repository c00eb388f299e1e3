// Package metrics exports what a node measures to Prometheus, and serves Go's
// profiles. No label names a person, so the number of series does not grow with
// the number of people.
package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
)

// Registry is the metrics of one node.
type Registry struct {
	registry *prometheus.Registry
}

// New returns a registry with the metrics of the process and the Go runtime.
func New() *Registry {
	m := &Registry{registry: prometheus.NewRegistry()}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}
