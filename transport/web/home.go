package web

import (
	"net/http"
	"sync/atomic"

	"github.com/carewire/carewire/transport/endpoint"
)

// Home tells the home page what it shows besides its links.
type Home struct{ tour atomic.Pointer[Tour] }

// Tour is what a visitor of the demo needs to try it.
type Tour struct {
	Password string         `json:"password"`
	People   []SamplePerson `json:"people,omitempty"`
	Links    []Link         `json:"links,omitempty"`
	Notes    []string       `json:"notes,omitempty"`
}

// SamplePerson is one of the demo's sign-ins.
type SamplePerson struct {
	Username string `json:"username"`
	Name     string `json:"name"`
	Role     string `json:"role"`
}

// Link leads to another part of the demo.
type Link struct {
	Label string `json:"label"`
	URL   string `json:"url"`
}

// Show makes a tour public. Only the demo calls it.
func (h *Home) Show(tour *Tour) { h.tour.Store(tour) }

// Mount adds the route that the home page reads.
func (h *Home) Mount(router *endpoint.Router) {
	router.Page("GET /home.json", func(w http.ResponseWriter, _ *endpoint.Request) error {
		return endpoint.JSON(w, http.StatusOK, map[string]*Tour{"demo": h.tour.Load()})
	})
}
