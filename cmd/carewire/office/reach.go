package office

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/transport/edge"
)

// This file is how a command gets at the office: in its folder, or through the process that serves from it.

// patience is how long a command waits for another to let go of the office's folder.
const patience = time.Minute

// ownFolder takes a node's folder, which CAREWIRE_DATA may well name, only for the office that it runs.
func ownFolder(c *cli.Context) (string, error) {
	if err := cmdline.Need(c, "data"); err != nil {
		return "", err
	}
	dir := c.String("data")
	if folder.IsDemo(dir) {
		return "", fmt.Errorf("%s is the demo's folder; its office is --data %s", dir, filepath.Join(dir, folder.Office))
	}
	if within := filepath.Join(dir, folder.Office); folder.IsNode(dir) && office.Exists(within) {
		return within, c.Set("data", within)
	}
	if folder.IsNode(dir) {
		return "", fmt.Errorf("%s holds the data of `carewire serve`; give the office a folder of its own with --data. "+
			"If this node is to run it, that is %s; `carewire doctor` says if another node does", dir, filepath.Join(dir, folder.Office))
	}
	return dir, nil
}

// withOffice keeps a mistyped --data from starting an empty office.
func withOffice(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		dir, err := ownFolder(c)
		if err != nil {
			return err
		}
		if !office.Exists(dir) {
			return fmt.Errorf("%s holds no office; check --data, or start one with `carewire office import`", dir)
		}
		return action(c)
	}
}

// reach opens the office, or returns nil if another process serves from its folder.
func reach(c *cli.Context) (*office.Office, error) {
	dir, err := ownFolder(c)
	if err != nil {
		return nil, err
	}
	key, err := readKey(c, cmdline.KeyFlag)
	if err != nil {
		return nil, err
	}
	o, err := hold(c.Context, dir, key)
	switch {
	case !errors.Is(err, office.ErrBusy):
		return o, err
	case isServing(c.Context, dir):
		return nil, nil
	}
	return nil, fmt.Errorf("%w; try again when that has finished", err)
}

// hold opens the office. It waits for a command that has the folder, but not for a server.
func hold(ctx context.Context, dir string, key office.Key) (*office.Office, error) {
	for giveUp := time.Now().Add(patience); ; {
		o, err := office.Open(dir, key, time.Now)
		if !errors.Is(err, office.ErrBusy) {
			return o, err
		}
		if isServing(ctx, dir) || time.Now().After(giveUp) || !routine.Sleep(ctx, 100*time.Millisecond) {
			return nil, err
		}
	}
}

// execute has an order executed by the office that serves from the folder,
// or by this process if none does.
func execute(c *cli.Context, order office.Order, progress func(rows int)) (outcome office.Outcome, err error) {
	dir, err := ownFolder(c)
	if err != nil {
		return outcome, err
	}
	if !office.Exists(dir) {
		fmt.Fprintf(c.App.ErrWriter, "note: %s holds no office, so a new one is started there; if you meant one that exists, check --data\n", dir)
	}
	o, err := reach(c)
	if err != nil {
		return outcome, err
	}
	if o == nil {
		return sendOrder(c, order, progress)
	}
	outcome, err = o.Execute(c.Context, order, progress)
	return outcome, errors.Join(err, o.Close())
}

func isServing(ctx context.Context, dir string) bool {
	conn, err := edge.DialLocal(ctx, dir)
	return err == nil && conn.Close() == nil
}

func serving(c *cli.Context) *remote.Node {
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) { return edge.DialLocal(ctx, c.String("data")) }
	return &remote.Node{
		Context: c.Context,
		Base:    "http://office",
		HTTP:    &http.Client{Transport: &http.Transport{DialContext: dial, DisableKeepAlives: true}},
		Hint:    "the office has done all or nothing, so run the command again",
	}
}

func sendOrder(c *cli.Context, order office.Order, progress func(rows int)) (office.Outcome, error) {
	body, err := json.Marshal(order)
	if err != nil {
		return office.Outcome{}, err
	}
	answer, err := serving(c).Open(http.MethodPost, "/", "application/json", body)
	if err != nil {
		return office.Outcome{}, err
	}
	defer answer.Close()
	return office.AwaitOutcome(answer, progress)
}
