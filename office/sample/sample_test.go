package sample_test

import (
	"slices"
	"testing"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/officetest"
	"github.com/carewire/carewire/office/sample"
	"github.com/carewire/carewire/transport/api"
)

func TestOnAnyLaterDayThereAreVisitsAndNobodyIsNotified(t *testing.T) {
	t.Parallel()
	o := officetest.Open(t)
	o.Must(sample.Load(t.Context(), o.Office))
	o.Drain()
	for _, later := range []time.Duration{0, 26*24*time.Hour + 13*time.Hour, 300 * 24 * time.Hour} {
		o.Advance(later)
		o.Must(sample.Load(t.Context(), o.Office))
		if messages := o.Drain(); len(messages) > 0 {
			t.Fatalf("after %v: sent %+v", later, messages)
		}
		visits, err := o.Visits("c-1001", office.Period{From: o.Now().AddDate(0, 0, -2), To: o.Now().AddDate(0, 0, 2)})
		o.Must(err)
		if visits[0].Status == api.CareMissionStatusPlanned ||
			!slices.ContainsFunc(visits, func(v api.CareMissionDetails) bool { return v.IsCancelable && v.IsShiftable }) {
			t.Fatalf("after %v: got %+v", later, visits)
		}
	}
}
