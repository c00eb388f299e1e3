// Package presencesocket is the socket on which open pages follow who is available.
// It authenticates and closes as the notifications socket does.
package presencesocket

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/transport/endpoint"
)

// Config says how sockets are served.
type Config struct {
	Lines        *presence.Service
	Auth         *auth.Service
	PingInterval time.Duration
}

// Server holds this node's presence sockets.
type Server struct {
	cfg    Config
	router *endpoint.Router
	ctx    context.Context // ends when the server closes
	stop   context.CancelFunc

	mu      sync.Mutex // orders the start of a session with Close
	running sync.WaitGroup
}

// Mount adds the socket's route.
func Mount(router *endpoint.Router, cfg Config) *Server {
	s := &Server{cfg: cfg, router: router}
	s.ctx, s.stop = context.WithCancel(context.Background())
	router.Public("GET /cxc/API/presence/ws", s.accept)
	router.Public("GET /cxc/api/presence/ws", s.accept)
	return s
}

// Close tells every page to reconnect, and waits until the sockets are closed.
func (s *Server) Close(context.Context) error {
	s.mu.Lock()
	s.stop()
	s.mu.Unlock()
	s.running.Wait()
	return nil
}

func (s *Server) accept(w http.ResponseWriter, r *endpoint.Request) error {
	if err := r.CheckUpgrade(); err != nil {
		return err
	}
	if err := r.AuthenticateIfBearer(); err != nil {
		return err
	}
	conn, err := websocket.Accept(w, r.Request, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		return nil // Accept has written the refusal
	}
	conn.SetReadLimit(int64(s.router.Limits.FrameBytes))

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		_ = conn.CloseNow()
		return nil
	}
	s.running.Go((&session{server: s, conn: conn, caller: r.Caller}).run)
	return nil
}
