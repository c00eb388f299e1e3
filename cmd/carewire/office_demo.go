package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/courier"
	"github.com/carewire/carewire/office/sample"
	"github.com/carewire/carewire/office/webhooks"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/edge"
)

const (
	demoOfficeFolder = "office"
	demoCoordinator  = "cora"
)

func demoOfficeFlag() cli.Flag {
	return &cli.StringFlag{Name: "office-listen", Value: officeAddress, Usage: "`ADDR` for Care Office, the sample agency's own system, or off"}
}

func (d *demo) hasOffice() bool {
	address := d.flags.String("office-listen")
	return address != off && address != ""
}

// seedOffice starts the sample agency's Care Office. It shares the process with
// the node, but the two talk only over HTTP.
func seedOffice(ctx context.Context, d *demo) error {
	if !d.hasOffice() {
		return nil
	}
	cfg, err := demoOfficeConfig(ctx, d)
	if err != nil {
		return err
	}
	running, err := startOffice(ctx, cfg)
	if err != nil { // its listener has another flag here
		return errors.New(strings.ReplaceAll(err.Error(), "--http-listen", "--office-listen"))
	}
	d.onClose(running.close)

	_, err = d.orgs.Set(ctx, demoOrganization, &model.ChangeOrganization{Url: new(running.url() + webhooks.Base), Token: &cfg.orgToken})
	if err != nil {
		return err
	}
	if err := addDemoCoordinator(ctx, running.Office); err != nil {
		return err
	}
	if err := sample.Load(ctx, running.Office); err != nil {
		return err
	}
	token, err := demoLetter(ctx, d, running)
	if err != nil {
		return err
	}
	d.addresses = append(d.addresses, [2]string{"Care Office", running.url()})
	d.notes = append(d.notes, fmt.Sprintf("At the Care Office desk, sign in as %s with the same password.", demoCoordinator))
	d.noteLetter(token)
	return nil
}

func demoOfficeConfig(ctx context.Context, d *demo) (cfg officeConfig, err error) {
	var server string
	switch {
	case d.edge.HTTP != nil:
		server = "http://" + edge.Dialable(d.edge.HTTP)
	case len(d.edge.HTTPS) > 0:
		server = "https://" + edge.Dialable(d.edge.HTTPS[0])
	default:
		return cfg, errors.New("the office cannot reach a node that has no listener; give --office-listen off")
	}
	roots, err := trustedRoots(d.flags)
	if err != nil {
		return cfg, err
	}
	credentials, err := demoOfficeCredentials(ctx, d)
	return officeConfig{
		edge:     edge.Config{Dir: filepath.Join(d.dir, demoOfficeFolder), HTTP: d.flags.String("office-listen"), Log: d.log},
		name:     demoOrganizationName,
		appURL:   d.baseURL() + "/app/",
		orgToken: model.NewSecret(),
		carewire: courier.NewClient(server, credentials.ID, credentials.Secret, roots),
	}, err
}

// demoOfficeCredentials are kept in a file, because the node shows a secret only once.
func demoOfficeCredentials(ctx context.Context, d *demo) (credentials app.Credentials, err error) {
	path := filepath.Join(d.dir, "office-client.json")
	if text, err := os.ReadFile(path); err == nil && json.Unmarshal(text, &credentials) == nil {
		return credentials, nil
	}
	credentials, err = d.clients.Add(ctx, &model.Client{
		Name: "Demo Care Office", Grants: []string{model.GrantClientCredentials}, OrganizationId: demoOrganization,
	}, false)
	if err != nil {
		return credentials, err
	}
	text, err := json.Marshal(credentials)
	if err != nil {
		return credentials, err
	}
	return credentials, persistence.WriteFile(path, text, 0o600)
}

func addDemoCoordinator(ctx context.Context, o *office.Office) error {
	if account, err := o.Account(demoCoordinator); err != nil || account.Username != "" {
		return err
	}
	hash, err := password.Hash(ctx, "password", demoPassword)
	if err != nil {
		return err
	}
	return o.SetAccount(office.Account{Username: demoCoordinator, PasswordHash: hash})
}

// demoLetter returns a token that works, for the client who has no account at first.
func demoLetter(ctx context.Context, d *demo, running *runningOffice) (token string, err error) {
	printed := func() (office.Letter, error) {
		if err := running.awaitDelivery(ctx); err != nil {
			return office.Letter{}, err
		}
		return running.PrintLetter(demoNewcomer)
	}
	letter, err := printed()
	if err == nil {
		_, err = d.users.Preview(ctx, letter.Token)
	}
	if !fault.Final(err) {
		return letter.Token, err
	}
	if err := running.RenewLetter(demoNewcomer); err != nil {
		return "", err
	}
	letter, err = printed()
	return letter.Token, err
}

func (r *runningOffice) awaitDelivery(ctx context.Context) error {
	for giveUp := time.Now().Add(officePatience); ; {
		waiting, err := r.Waiting("", 1)
		if err != nil || len(waiting) == 0 {
			return err
		}
		if time.Now().After(giveUp) || !routine.Sleep(ctx, 10*time.Millisecond) {
			return fmt.Errorf("the office's messages do not get through: %s; or give --office-listen off", r.courier.Trouble())
		}
	}
}
