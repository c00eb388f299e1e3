package hosted

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/api"
)

// inUse returns errNone once the office's organisation has another system, or is gone.
func (o *Office) inUse(ctx context.Context) (placement, error) {
	p, err := o.placed()
	if err != nil || p.Node == "" {
		return p, cmp.Or(err, error(errNone))
	}
	record, err := model.FindOrganization(ctx, o.Node, "organizationId", p.Organization)
	if fault.Has(err, fault.NotFound) || err == nil && record.Url != model.OfficeURL {
		err = errNone
	}
	return p, err
}

func (o *Office) ask(ctx context.Context, method string, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, "http://"+model.OfficeHost+ordersPath, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	reply, err := o.client.Do(request)
	if errors.Is(err, errNone) {
		return nil, errNone
	} else if err != nil {
		return nil, fault.New(fault.Unavailable, "Care Office cannot be reached: %v; start its node, or if that has been removed, move its folder `office` to one with --office", errors.Unwrap(err))
	}
	if reply.StatusCode != http.StatusOK {
		defer reply.Body.Close()
		reason, _ := io.ReadAll(reply.Body) // the status says enough
		return nil, fault.New(fault.Unavailable, "Care Office is not running: %s", strings.TrimSpace(string(reason)))
	}
	return reply, nil
}

func (o *Office) order(ctx context.Context, order office.Order) (office.Outcome, error) {
	body, err := json.Marshal(order)
	if err != nil {
		return office.Outcome{}, err
	}
	reply, err := o.ask(ctx, http.MethodPost, body)
	if err != nil {
		return office.Outcome{}, err
	}
	defer reply.Body.Close()
	outcome, err := office.AwaitOutcome(reply.Body, func(int) {})
	if err != nil {
		err = fault.New(fault.Invalid, "%v", err)
	}
	return outcome, err
}

// Status asks the office how it is.
func (o *Office) Status(ctx context.Context) (api.HostedOffice, error) {
	p, err := o.inUse(ctx)
	if o.obstacle.Load() != nil || errors.Is(err, errNone) && o.Organization != "" && o.running.Load() == nil {
		err = fault.New(fault.Unavailable, "Care Office needs attention: %s", o.whyNot())
	}
	if err != nil {
		return api.HostedOffice{}, err
	}
	outcome, err := o.order(ctx, office.Order{})
	return api.HostedOffice{OrganizationID: p.Organization, Node: p.Node, Coordinators: append([]string{}, outcome.Status.Accounts...)}, err
}

// SetCoordinator adds one, or replaces their password.
func (o *Office) SetCoordinator(ctx context.Context, username, plain string) error {
	hash, err := password.Hash(ctx, "password", plain)
	if err == nil {
		_, err = o.order(ctx, office.Order{SetAccount: &office.Account{Username: username, PasswordHash: hash}})
	}
	return err
}

// AwaitStart returns once the office has had its chance to start, or ctx has ended.
func (o *Office) AwaitStart(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for _, err := o.Status(ctx); fault.Has(err, fault.Unavailable) && routine.Sleep(ctx, 200*time.Millisecond); {
		_, err = o.Status(ctx)
	}
}

// WithBackup gives write the office's data, or zero if there is no office. A backup
// that lacked them would in time push out those that have them, so then there is none.
func (o *Office) WithBackup(ctx context.Context, write func(backup.Annex) error) error {
	p, err := o.inUse(ctx)
	retired := errors.Is(err, errNone)
	var reply *http.Response
	if p.Node != "" {
		reply, err = o.ask(ctx, http.MethodGet, nil)
	}
	if err != nil && retired && (p.Node == "" || o.Organization == "") {
		return write(backup.Annex{})
	}
	if err != nil {
		return fault.New(fault.Unavailable, "%v; `carewire backup --without-office` saves the rest", err)
	}
	defer reply.Body.Close()
	return write(backup.Annex{Name: p.Organization, Bytes: reply.ContentLength, From: reply.Body})
}
