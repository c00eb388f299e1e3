package office

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/courier"
	"github.com/carewire/carewire/office/desk"
	"github.com/carewire/carewire/office/webhooks"
	"github.com/carewire/carewire/transport/edge"
)

// DefaultAddress is where an office listens for plain HTTP.
const DefaultAddress = "127.0.0.1:8090"

// Config says how an office is served.
type Config struct {
	Edge edge.Config // the folder, the listeners and the log
	Agency
	AppURL string // where letters send people
	Base   string // the path that the desk is under
	// Admit may be nil. It can refuse the office's data before anything is served or sent.
	Admit func(*office.Office) error
	// Caller says where a request to the desk comes from. Nil goes by the listeners.
	Caller   func(*http.Request) (address netip.Addr, secure bool)
	Zone     *time.Location // nil keeps the stored one
	Language string         // as does an empty one
	Key      office.Key     // nil for data that is not encrypted
	Carewire *courier.Client
}

// Agency is what can change while an office serves.
type Agency struct {
	Name     string
	Phone    string // the office's, for letters
	OrgToken string // what Carewire sends to the webhooks
}

// Server is Care Office with its listeners and what it does in the background.
type Server struct {
	*office.Office
	// Public is the desk and the webhooks.
	Public  http.Handler
	agency  atomic.Pointer[agency]
	edge    *edge.Edge
	courier *courier.Courier
	stop    context.CancelFunc
	work    sync.WaitGroup
}

type agency struct {
	Agency
	webhooks http.Handler
}

// SetAgency takes effect with the next request.
func (s *Server) SetAgency(a Agency) {
	s.agency.Store(&agency{a, webhooks.New(s.Office, a.OrgToken, s.courier.Log)})
}

// Start opens the office in cfg.Edge.Dir, and serves it.
func Start(ctx context.Context, cfg Config) (*Server, error) {
	if !office.Exists(cfg.Edge.Dir) {
		cfg.Edge.Log.Info("a new office is started, with nobody in it", "folder", cfg.Edge.Dir)
	}
	o, err := hold(ctx, cfg.Edge.Dir, cfg.Key)
	if errors.Is(err, office.ErrBusy) {
		return nil, fmt.Errorf("%w; stop that one, or use another --data", err)
	}
	if err != nil {
		return nil, err
	}
	log := cfg.Edge.Log
	s := &Server{Office: o, courier: &courier.Courier{Office: o, Carewire: cfg.Carewire, Log: log}}
	if cfg.Admit != nil {
		err = cfg.Admit(o)
	}
	if err == nil && cfg.Zone != nil {
		err = o.SetZone(cfg.Zone)
	}
	if err == nil && cfg.Language != "" {
		err = o.SetLanguage(cfg.Language)
	}
	if err == nil {
		s.edge, err = edge.Open(cfg.Edge, s.routes(cfg))
	}
	if err != nil {
		return nil, errors.Join(err, o.Close())
	}
	ctx, s.stop = context.WithCancel(ctx)
	s.work.Go(func() { s.courier.Run(ctx) })
	s.work.Go(func() {
		for again := true; again; again = routine.Sleep(ctx, 24*time.Hour) {
			if err := o.Upkeep(); err != nil {
				log.Error("the office's daily upkeep failed", "error", err)
			}
		}
	})
	return s, nil
}

func (s *Server) routes(cfg Config) http.Handler {
	if cfg.Caller == nil {
		cfg.Caller = func(r *http.Request) (netip.Addr, bool) {
			return edge.ClientAddress(r), edge.BaseURL(r).Scheme == "https"
		}
	}
	mux := http.NewServeMux()
	s.Public = mux
	s.SetAgency(cfg.Agency)
	mux.HandleFunc(webhooks.Base+"/", func(w http.ResponseWriter, r *http.Request) { s.agency.Load().webhooks.ServeHTTP(w, r) })
	mux.Handle(cfg.Base+"/", desk.New(desk.Config{
		Office:          s.Office,
		Base:            cfg.Base,
		Agency:          func() (name, phone string) { return s.agency.Load().Name, s.agency.Load().Phone },
		AppURL:          cfg.AppURL,
		Trouble:         s.courier.Trouble,
		Carewire:        cfg.Carewire,
		PasswordMatches: password.Matches,
		Caller:          cfg.Caller,
		Log:             cfg.Edge.Log,
	}))
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if edge.Local(request) {
			s.ServeOrder(w, request)
		} else {
			mux.ServeHTTP(w, request)
		}
	})
}

// URL is where the desk is.
func (s *Server) URL() string { return s.edge.URL().String() }

// Close lets requests finish as long as ctx lasts, and closes the office.
func (s *Server) Close(ctx context.Context) error {
	err := s.edge.Close(ctx)
	s.stop()
	s.work.Wait()
	s.courier.Carewire.Close()
	return errors.Join(err, s.Office.Close())
}

// AwaitDelivery waits until Carewire has all that the office has to tell it.
func (s *Server) AwaitDelivery(ctx context.Context) error {
	for giveUp := time.Now().Add(patience); ; {
		waiting, err := s.Waiting("", 1)
		if err != nil || len(waiting) == 0 {
			return err
		}
		if time.Now().After(giveUp) || !routine.Sleep(ctx, 10*time.Millisecond) {
			return fmt.Errorf("the office's messages do not get through: %s; or give --office-listen off", s.courier.Trouble())
		}
	}
}
