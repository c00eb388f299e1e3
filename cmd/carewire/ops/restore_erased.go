package ops

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/privacy"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/persistence/backup"
)

// erasureReport says whom a restore brings back from erasure, as far as can be known.
type erasureReport struct {
	UndoneAfter time.Time        `json:"undoneAfter"`
	UnderWay    []string         `json:"underWay"`
	Compared    []comparedCopy   `json:"compared"` // without any, Back says nothing
	Back        []revivedAccount `json:"back"`
}

type comparedCopy struct {
	Path  string `json:"path"`
	Whole bool   `json:"whole"`
}

type revivedAccount struct {
	ID      string    `json:"id"`
	Erased  time.Time `json:"erased,omitzero"`
	Command string    `json:"command"`
}

// findErased compares a backup's register with each --later.
func findErased(c *cli.Context, own *privacy.Register, created time.Time, keys ...*persistence.Key) (erasureReport, error) {
	report := erasureReport{UndoneAfter: created, UnderWay: []string{}, Compared: []comparedCopy{}, Back: []revivedAccount{}}
	for _, id := range own.UnderWay() {
		report.UnderWay = append(report.UnderWay, strconv.FormatUint(id, 10))
	}
	back := map[uint64]time.Time{}
	for _, path := range c.StringSlice("later") {
		var revived []privacy.Revived
		later, err := readRegister(c.Context, path, keys)
		if err == nil {
			revived, err = own.ErasedIn(later)
		}
		if err != nil {
			return report, fmt.Errorf("--later %s: %w; nothing was written, so name another or leave it out", path, err)
		}
		report.Compared = append(report.Compared, comparedCopy{path, own.IsContinuedBy(later)})
		for _, account := range revived {
			back[account.ID] = cmp.Or(back[account.ID], account.Erased)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(back)) {
		command := fmt.Sprintf("carewire user erase %d --data %s", id, cmdline.ShellWord(cmp.Or(c.String("data"), "DIR")))
		report.Back = append(report.Back, revivedAccount{strconv.FormatUint(id, 10), back[id], command})
	}
	return report, nil
}

// readRegister reads a data folder or a backup, with whichever of the keys it needs.
func readRegister(ctx context.Context, path string, keys []*persistence.Key) (*privacy.Register, error) {
	register := privacy.NewRegister()
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		found, err := cluster.ReadRemains(path, keys, register.Write)
		register.Index, register.Whole = found.Index, found.Whole
		return register, err
	}
	file, err := backup.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	register.Index, register.Whole = file.Index, true
	fitting := slices.IndexFunc(keys, func(key *persistence.Key) bool { return key.Fingerprint() == file.Key })
	return register, file.Each(ctx, keys[max(fitting, 0)], nil, register.Row)
}

func (r erasureReport) pairs() []any {
	var pairs []any
	say := func(label, format string, args ...any) { pairs = append(pairs, label, fmt.Sprintf(format, args...)) }
	if len(r.Compared) == 0 {
		say("ERASURES", "a restore brings back whoever was erased after %s; to learn who, add --later with the old data folder or a later backup",
			output.Cell(r.UndoneAfter))
	}
	for _, compared := range r.Compared {
		if compared.Whole {
			say("COMPARED", "%s; erasures that it does not know of are undone too", compared.Path)
		} else {
			say("COMPARED", "%s, which is damaged, was not stopped cleanly, or has itself been restored or recovered, so more people may be back", compared.Path)
		}
	}
	if len(r.Compared) > 0 && len(r.Back) == 0 {
		say("ERASE AGAIN", "nobody that is known")
	}
	for _, account := range r.Back {
		say("ERASE AGAIN", "%s", account.Command)
	}
	if len(r.UnderWay) > 0 {
		say("BEING ERASED", "the accounts %s; that goes on by itself", output.Cell(r.UnderWay))
	}
	return pairs
}
