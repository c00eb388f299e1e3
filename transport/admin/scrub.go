package admin

import (
	"net/http"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountScrub adds the routes that clear deleted data from the disks.
func MountScrub(router *endpoint.Router, node *cluster.Node) {
	h := nodes{node}
	router.Admin("POST /api/v1/admin/cluster/scrub", h.scrub)
	router.Admin("GET /api/v1/admin/cluster/scrub", h.scrubStatus)
}

func (h nodes) scrub(w http.ResponseWriter, r *endpoint.Request) error {
	if err := h.node.Scrub(r.Context()); err != nil {
		return err
	}
	return h.scrubStatus(w, r)
}

func (h nodes) scrubStatus(w http.ResponseWriter, r *endpoint.Request) error {
	if err := h.node.CatchUp(r.Context()); err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.ScrubStatus{Node: h.node.Name(), Pending: h.node.ScrubPending()})
}
