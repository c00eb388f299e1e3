package demo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/cmd/carewire/node"
	officecmd "github.com/carewire/carewire/cmd/carewire/office"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/courier"
	"github.com/carewire/carewire/office/sample"
	"github.com/carewire/carewire/office/webhooks"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/edge"
)

const coordinator = "cora"

func (d *demo) hasOffice() bool { return d.officeListen != node.Off && d.officeListen != "" }

// seedOffice starts the sample agency's Care Office. It shares the process with
// the node, but the two talk only over HTTP.
func (d *demo) seedOffice(ctx context.Context) error {
	if !d.hasOffice() {
		return nil
	}
	cfg, err := d.configureOffice(ctx)
	if err != nil {
		return err
	}
	running, err := officecmd.Start(ctx, cfg)
	if err != nil { // its listener has another flag here
		return errors.New(strings.ReplaceAll(err.Error(), "--http-listen", "--office-listen"))
	}
	d.node.OnClose(running.Close)

	hooks := &model.ChangeOrganization{Url: new(running.URL() + webhooks.Base), Token: &cfg.OrgToken}
	if _, err := d.node.Orgs.Set(ctx, model.LocalOperator, organization, hooks); err != nil {
		return err
	}
	if err := addCoordinator(ctx, running.Office); err != nil {
		return err
	}
	if err := sample.Load(ctx, running.Office); err != nil {
		return err
	}
	token, err := d.letter(ctx, running)
	if err != nil {
		return err
	}
	live := &stage{office: running, carewire: cfg.Carewire}
	if err := live.step(ctx); err != nil {
		return err
	}
	// Only now, so that no visit which the office has just completed raises an alarm.
	if _, err := d.node.Orgs.Set(ctx, model.LocalOperator, organization, &model.ChangeOrganization{LiveVisits: new(true)}); err != nil {
		return err
	}
	d.node.Background(func(ctx context.Context) { d.keepLive(ctx, live) })
	d.notes = append(d.notes, "Carla is with Erika now, and late for Hilde soon. Sign in as carla for her round, and as max to follow it.")
	d.addresses = append(d.addresses, address{"Care Office", running.URL()})
	d.notes = append(d.notes, fmt.Sprintf("At the Care Office desk, sign in as %s with the same password.", coordinator))
	d.noteLetter(token)
	return nil
}

func (d *demo) configureOffice(ctx context.Context) (cfg officecmd.Config, err error) {
	var server string
	switch {
	case d.node.Edge.HTTP != nil:
		server = "http://" + edge.Dialable(d.node.Edge.HTTP)
	case len(d.node.Edge.HTTPS) > 0:
		server = "https://" + edge.Dialable(d.node.Edge.HTTPS[0])
	default:
		return cfg, errors.New("the office cannot reach a node that has no listener; give --office-listen off")
	}
	roots, err := remote.TrustedRoots(d.cfg.Dir, "")
	if err != nil {
		return cfg, err
	}
	credentials, err := d.officeCredentials(ctx)
	return officecmd.Config{
		Edge:     edge.Config{Dir: filepath.Join(d.cfg.Dir, folder.Office), HTTP: d.officeListen, Log: d.cfg.Log},
		Agency:   officecmd.Agency{Name: organizationName, Phone: sample.Phone, OrgToken: model.NewSecret()},
		AppURL:   d.baseURL() + "/app/",
		Carewire: courier.NewClient(server, credentials.ID, credentials.Secret, roots),
	}, err
}

// officeCredentials are kept in a file, because the node shows a secret only once.
func (d *demo) officeCredentials(ctx context.Context) (credentials app.Credentials, err error) {
	path := filepath.Join(d.cfg.Dir, "office-client.json")
	if text, err := os.ReadFile(path); err == nil && json.Unmarshal(text, &credentials) == nil {
		return credentials, nil
	}
	credentials, err = d.node.Clients.Add(ctx, model.LocalOperator, &model.Client{
		Name: "Demo Care Office", Grants: []string{model.GrantClientCredentials}, OrganizationId: organization,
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

func addCoordinator(ctx context.Context, o *office.Office) error {
	if account, err := o.Account(coordinator); err != nil || account.Username != "" {
		return err
	}
	hash, err := password.Hash(ctx, "password", Password)
	if err != nil {
		return err
	}
	return o.SetAccount(office.Account{Username: coordinator, PasswordHash: hash})
}

// letter returns a token that works, for the client who has no account at first.
func (d *demo) letter(ctx context.Context, running *officecmd.Server) (token string, err error) {
	printed := func() (office.Letter, error) {
		if err := running.AwaitDelivery(ctx); err != nil {
			return office.Letter{}, err
		}
		return running.PrintLetter(newcomer)
	}
	letter, err := printed()
	if err == nil {
		_, err = d.node.Accounts.Preview(ctx, letter.Token)
	}
	if !fault.Final(err) {
		return letter.Token, err
	}
	if err := running.RenewLetter(newcomer); err != nil {
		return "", err
	}
	letter, err = printed()
	return letter.Token, err
}
