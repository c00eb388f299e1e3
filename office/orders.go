package office

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

// Order is what a command wants of an office. Only one process can have the
// store, so while the office is serving, the order travels to that process.
// At most one field is set. With none it asks only for the status and the headings.
type Order struct {
	Import        *Batch
	Undo          *Terms
	Export        time.Time // a day of the week
	History       *HistoryOrder
	SetAccount    *Account
	RemoveAccount string
	PrintLetter   string
}

// HistoryOrder asks for the latest acts, or for those that concern a person.
type HistoryOrder struct {
	PersonID string
	Limit    int
}

// Outcome is what came of an order.
type Outcome struct {
	Imported
	Status   Status
	Headings []Heading
	Letter   Letter
	Week     []Call
	History  []Deed
}

// Execute carries out an order.
func (o *Office) Execute(ctx context.Context, order Order, progress func(rows int)) (outcome Outcome, err error) {
	o = o.As(CommandLine)
	switch {
	case order.Import != nil:
		outcome.Imported, err = o.Import(ctx, order.Import, progress)
	case order.Undo != nil:
		outcome.Imported, err = o.Undo(*order.Undo)
	case !order.Export.IsZero():
		outcome.Week, _, err = o.Export(order.Export)
	case order.History != nil:
		outcome.History, err = o.History(order.History.PersonID, "", order.History.Limit)
	case order.SetAccount != nil:
		err = o.SetAccount(*order.SetAccount)
	case order.RemoveAccount != "":
		err = o.RemoveAccount(order.RemoveAccount)
	case order.PrintLetter != "":
		outcome.Letter, err = o.PrintLetter(order.PrintLetter)
	}
	if err == nil {
		outcome.Status, err = o.Status()
	}
	if err == nil {
		outcome.Headings, err = o.Headings()
	}
	return outcome, err
}

// answerLine is one line of the answer to an order. The last has the outcome or the failure.
type answerLine struct {
	Rows    int      `json:",omitempty"`
	Outcome *Outcome `json:",omitempty"`
	Failure string   `json:",omitempty"`
}

// ServeOrder executes an order that is posted as JSON, and answers a GET with a backup. It asks for no
// credentials, so it belongs on a socket that only the folder's owner can open.
func (o *Office) ServeOrder(w http.ResponseWriter, r *http.Request) {
	const rowsPerReport = 1000
	if r.Method == http.MethodGet {
		o.serveBackup(w, r)
		return
	}
	send := func(line answerLine) {
		_ = json.NewEncoder(w).Encode(line) // a command that has gone ends the request's context
		_ = http.NewResponseController(w).Flush()
	}
	var order Order
	var outcome Outcome
	body, err := io.ReadAll(r.Body)
	if err == nil {
		err = json.Unmarshal(body, &order)
	}
	if err == nil {
		outcome, err = o.Execute(r.Context(), order, func(rows int) {
			if rows%rowsPerReport == 0 {
				send(answerLine{Rows: rows})
			}
		})
	}
	if err != nil {
		send(answerLine{Failure: err.Error()})
	} else {
		send(answerLine{Outcome: &outcome})
	}
}

func (o *Office) serveBackup(w http.ResponseWriter, r *http.Request) {
	backup, err := o.As(CommandLine).Backup()
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	defer backup.Close()
	http.ServeContent(w, r, "", time.Time{}, backup)
}

// AwaitOutcome reads what [Office.ServeOrder] answers.
func AwaitOutcome(answer io.Reader, progress func(rows int)) (Outcome, error) {
	for lines := json.NewDecoder(answer); ; {
		var line answerLine
		switch err := lines.Decode(&line); {
		case err != nil:
			return Outcome{}, fmt.Errorf("the office did not finish its answer (%w); it has done all or nothing, so run the command again", err)
		case line.Failure != "":
			return Outcome{}, errors.New(line.Failure)
		case line.Outcome != nil:
			return *line.Outcome, nil
		}
		progress(line.Rows)
	}
}
