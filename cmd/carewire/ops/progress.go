package ops

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// progress tells standard error how far a long step has come: in one line that
// changes at a terminal, and in a line now and then anywhere else.
type progress struct {
	out      io.Writer
	step     string
	terminal bool
	shown    time.Time
	done     int64
}

func newProgress(c *cli.Context, step string) *progress {
	return &progress{out: c.App.ErrWriter, step: step, terminal: term.IsTerminal(int(os.Stderr.Fd())), shown: time.Now()}
}

func (p *progress) update(done, total int64) {
	every, end := 5*time.Second, "\n"
	if p.terminal {
		every, end = 100*time.Millisecond, "\r"
	}
	p.done = done
	if time.Since(p.shown) >= every {
		p.shown = time.Now()
		p.print(min(100*done/max(total, 1), 99), end)
	}
}

// end closes the line, so that what follows does not run into it.
func (p *progress) end(failure error) {
	if failure == nil {
		p.print(100, "\n")
	} else if p.terminal {
		fmt.Fprintln(p.out)
	}
}

func (p *progress) print(percent int64, end string) {
	fmt.Fprintf(p.out, "%s: %3d%% (%.1f MiB)%s", p.step, percent, float64(p.done)/(1<<20), end)
}
