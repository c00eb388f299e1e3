package ops

import (
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

// Doctor returns `carewire doctor`.
func Doctor() *cli.Command {
	return &cli.Command{
		Name:  "doctor",
		Usage: "check a node's certificate, ports, disk, data, clock, cluster, TURN, backups and organisations",
		Description: "It changes nothing. It exits with 1 if a check fails; a warning is no failure.\n\nExample:\n" +
			"   carewire doctor --data DIR",
		Flags:  remote.Flags(),
		Action: remote.Action(examine),
	}
}

func examine(c *cli.Context, node *remote.Node) error {
	var found []api.Diagnosis
	if err := node.Call(http.MethodGet, remote.AdminPath("doctor"), nil, &found); err != nil {
		return err
	}
	err := output.List(c, found, "CHECK\tRESULT\tDETAIL", func(d api.Diagnosis) []any {
		if d.Remedy != "" {
			d.Detail = fmt.Sprintf("%s. To do: %s", d.Detail, d.Remedy)
		}
		return []any{d.Check, d.Verdict, d.Detail}
	})
	if err == nil && slices.ContainsFunc(found, func(d api.Diagnosis) bool { return d.Verdict == api.VerdictFailure }) {
		return errors.New("a check failed; its line says what to do")
	}
	return err
}
