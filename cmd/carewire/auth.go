package main

import "github.com/carewire/carewire/transport/oauth"

// authFeature is the Authentication Service.
var authFeature = feature{
	start: func(s *server) error {
		oauth.Mount(s.router, s.auth)
		return nil
	},
}
