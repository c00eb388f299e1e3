package ops

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/persistence"
)

func clusterRecover(c *cli.Context) error {
	if err := cmdline.Need(c, "data"); err != nil {
		return err
	}
	if _, err := os.Stat(c.String("data")); err != nil {
		return fmt.Errorf("%w; give --data the folder of a surviving node", err)
	}
	if !cluster.HoldsData(c.String("data")) {
		return fmt.Errorf("%s holds no node's data; give --data the folder of a surviving node", c.String("data"))
	}
	key, err := cmdline.ReadKey(c, cmdline.KeyFlag)
	if err != nil {
		return err
	}
	return folder.AsOwner(c.String("data"), func() error {
		held, err := persistence.OpenFolder(c.String("data"))
		if err != nil {
			return err
		}
		defer held.Close()
		cfg := cluster.Config{Dir: held.Path, Key: key, Log: warnings(c)}
		return cluster.Recover(cfg, c.Bool("force"), func(done replica.Recovery) error { return printRecovery(c, done) })
	})
}

func printRecovery(c *cli.Context, done replica.Recovery) error {
	report := recoveryReport{
		Recovered: done.Node,
		Damaged:   []string{},
		Lost:      describeLoss(done),
		Actors:    append([]string{}, done.Loss.Actors...),
		Kept:      done.Kept,
	}
	for _, part := range done.Damaged {
		report.Damaged = append(report.Damaged, string(part))
	}
	return output.Record(c, report, report.pairs()...)
}

// recoveryReport is what recover prints.
type recoveryReport struct {
	Recovered string   `json:"recovered"`
	Damaged   []string `json:"damaged"`
	Lost      []string `json:"lost"` // empty only if it is certain that nothing is
	Actors    []string `json:"actors"`
	Kept      string   `json:"kept,omitempty"`
}

func describeLoss(done replica.Recovery) []string {
	lost := []string{}
	for _, span := range done.Loss.Entries {
		lost = append(lost, fmt.Sprintf("the writes in log entries %d to %d; on a busy node, each entry holds many", span.First, span.Last))
	}
	if len(done.Loss.Actors) > 0 {
		lost = append(lost, "later writes that built on those, of the actors below")
	}
	if done.Loss.OpenEnd {
		lost = append(lost, "any writes after the last that could be read: it is not known how far the log went")
	}
	if !done.Alone {
		lost = append(lost, "writes that only other nodes had, if there are any")
	}
	return lost
}

func (r recoveryReport) pairs() []any {
	pairs := []any{"RECOVERED", r.Recovered, "DAMAGED", cmp.Or(strings.Join(r.Damaged, ", "), "nothing")}
	switch {
	case len(r.Lost) == 0 && r.Kept != "":
		pairs = append(pairs, "LOST", "nothing more; what an earlier recovery has lost stays lost")
	case len(r.Lost) == 0:
		pairs = append(pairs, "LOST", "nothing")
	}
	for _, lost := range r.Lost {
		pairs = append(pairs, "LOST", lost)
	}
	if len(r.Actors) > 0 {
		pairs = append(pairs, "ACTORS", strings.Join(r.Actors, ", "))
	}
	if r.Kept != "" {
		pairs = append(pairs, "KEPT", r.Kept+" has the damaged files, until the next scrub")
	}
	pairs = append(pairs, "NEXT", "start it without --join, then join new nodes to it")
	if len(r.Lost) > 0 {
		pairs = append(pairs, "THEN", "have organisations send their recent notifications again, and repeat recent erasures and revocations")
	}
	return pairs
}
