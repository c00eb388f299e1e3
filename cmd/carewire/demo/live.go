package demo

import (
	"context"
	"time"

	officecmd "github.com/carewire/carewire/cmd/carewire/office"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office/courier"
	"github.com/carewire/carewire/office/sample"
)

// stage keeps a visit under way, and one about to be late, for as long as the demo runs.
type stage struct {
	office   *officecmd.Server
	carewire *courier.Client
	told     map[[2]string]bool // the events of the last step, by visit and id
}

func (s *stage) step(ctx context.Context) error {
	happened, err := sample.Advance(ctx, s.office.Office)
	if err != nil {
		return err
	}
	told := map[[2]string]bool{}
	for _, h := range happened {
		key := [2]string{h.VisitID, h.Event.ID}
		told[key] = true
		if s.told[key] {
			continue
		}
		if err := s.carewire.ReportEvent(ctx, h.ClientID, h.VisitID, h.Event); err != nil {
			return err
		}
	}
	s.told = told
	return nil
}

// keepLive takes a step at each full minute, which is when sample visits begin and end.
func (d *demo) keepLive(ctx context.Context, s *stage) {
	for routine.Sleep(ctx, time.Until(time.Now().Truncate(time.Minute).Add(time.Minute))) {
		if err := s.step(ctx); err != nil && ctx.Err() == nil {
			d.cfg.Log.Warn("the sample visits could not be brought up to date", "error", err)
		}
	}
}
