package desk

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// Carewire is what the desk asks the platform while it shows a page.
type Carewire interface {
	// ResetCode asks for a code with which a person chooses a new password.
	ResetCode(ctx context.Context, userID string) (api.IssuedCode, error)
	Members(ctx context.Context, userIDs []string) (map[string]api.Member, error)
	Delivery(ctx context.Context, userID, id string) (api.Delivery, error)
	Limits(ctx context.Context) (office.Limits, error)
}

// patience is how long a page waits for Carewire. What it has not heard by then, it shows as not known.
const patience = 3 * time.Second

// members is nil if Carewire has not answered.
type members map[string]api.Member

func (d *desk) members(r *request, ids ...string) members {
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	found, _ := d.Carewire.Members(ctx, ids)
	return found
}

// Account says whether a person can sign in.
func (m members) Account(id string) words.Text {
	switch member, found := m[id]; {
	case m == nil:
		return words.New("account not known")
	case !found:
		return words.New("not registered")
	case member.HasAccount:
		return words.New("has an account")
	}
	return words.New("has no account")
}

// receipt is a notification, and how far it has come.
type receipt struct {
	office.Sent
	Person office.Person
	Read   time.Time
	State  words.Text
}

func (d *desk) track(r *request, receipts []receipt, known members) {
	const atOnce = 4
	ctx, cancel := context.WithTimeout(r.Context(), 2*patience)
	defer cancel()
	var asking errgroup.Group
	asking.SetLimit(atOnce)
	for i := range receipts {
		asking.Go(func() error {
			to := &receipts[i]
			member, registered := known[to.UserID]
			if !registered {
				to.State = words.New("not registered, so not sent")
				if known == nil {
					to.State = words.New("not known")
				}
				return nil
			}
			switch delivery, err := d.Carewire.Delivery(ctx, to.UserID, to.ID); {
			case err != nil:
				to.State = words.New("not known")
			case delivery.State == api.DeliveryStateRead:
				to.State, to.Read = words.New("read"), delivery.ReadAt
			case !member.HasAccount:
				to.State = words.New("has no account")
			default:
				to.State = words.New("not read")
			}
			return nil
		})
	}
	_ = asking.Wait() // each failure is shown as such
}

// knownLimits are Carewire's, as last heard. The board asks too often to ask each time.
type knownLimits struct {
	mu     sync.Mutex
	limits office.Limits
	asked  time.Time
	heard  bool
}

// limits also reports whether Carewire answers. Until it has, they are its defaults.
func (d *desk) limits(r *request) (office.Limits, bool) {
	const life = 15 * time.Second
	k := &d.known
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.asked.IsZero() {
		k.limits = office.Limits{LateAfter: 15 * time.Minute, MissedAfter: 45 * time.Minute}
	}
	if d.Office.Now().Sub(k.asked).Abs() >= life {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), patience)
		defer cancel()
		limits, err := d.Carewire.Limits(ctx)
		if k.asked, k.heard = d.Office.Now(), err == nil; k.heard {
			k.limits = limits
		}
	}
	return k.limits, k.heard
}
