package ops

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

func clusterVerify(c *cli.Context, node *remote.Node) error {
	reply, err := node.Open(http.MethodPost, remote.AdminPath("cluster", "verify"), "application/json", nil)
	if err != nil {
		return err
	}
	defer reply.Close()
	var pass api.Verification
	if err := json.NewDecoder(reply).Decode(&pass); err != nil {
		return fmt.Errorf("the pass broke off (%w), and shows nothing; `carewire doctor` says whether the node has found damage", err)
	}
	if err := showVerification(c, pass); err != nil {
		return err
	}

	const advice = "; `carewire doctor` says what to do about the disk"
	switch {
	case pass.Restarting:
		return errors.New("damage was found, and the node starts again to repair it; run this again once it is ready" + advice)
	case pass.Failure != "":
		return fmt.Errorf("the pass did not finish: %s", pass.Failure)
	case pass.Damaged:
		return errors.New("damage was found, and is mended" + advice)
	}
	return nil
}

func showVerification(c *cli.Context, pass api.Verification) error {
	err := output.Record(c, pass, "NODE", pass.Node, "FINISHED", pass.Failure == "", "DAMAGE FOUND", pass.Damaged, "HEALING", pass.Healing)
	if err != nil || c.Bool("json") || len(pass.Findings) == 0 {
		return err
	}
	fmt.Fprintln(c.App.Writer)
	return output.List(c, pass.Findings, "FOUND\tTHIS PASS\tPART\tDETAIL", func(f api.Finding) []any {
		return []any{f.At, f.New, f.Part, f.Detail}
	})
}
