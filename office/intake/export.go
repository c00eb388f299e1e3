package intake

import (
	"cmp"
	"io"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// exportColumns are those of an exported week, with their widths.
var exportColumns = []struct {
	name  string
	width float64
}{
	{"date", 12}, {"from", 8}, {"to", 8}, {"client id", 12}, {"client name", 24}, {"subject", 24}, {"caregiver", 22}, {"status", 12},
	{"services", 36}, {"description", 36}, {"cancelable", 12}, {"shiftable", 12}, {"id", 24}, {"exported", 26},
}

type exporter struct {
	language               words.Language
	now                    time.Time
	text, date, clock, top int // styles
}

// Export writes visits as a workbook that changes nothing when it is imported again. now is in the
// office's zone. Whatever a person has written is stored as text, so that no spreadsheet runs it as a formula.
func Export(w io.Writer, calls []office.Call, language words.Language, now time.Time) error {
	file := excelize.NewFile()
	defer file.Close()
	name := language.Say(words.New("Visits"))
	e := exporter{language: language, now: now}
	err := file.SetSheetName(file.GetSheetName(0), name)
	style := func(s excelize.Style) int {
		id, styleErr := file.NewStyle(&s)
		err = cmp.Or(err, styleErr)
		return id
	}
	const textFormat, dateFormat, clockFormat = 49, 14, 20
	e.text = style(excelize.Style{NumFmt: textFormat})
	e.date = style(excelize.Style{NumFmt: dateFormat})
	e.clock = style(excelize.Style{NumFmt: clockFormat})
	e.top = style(excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	stream, err := file.NewStreamWriter(name)
	if err != nil {
		return err
	}
	var header []any
	for i, column := range exportColumns {
		err = cmp.Or(err, stream.SetColWidth(i+1, i+1, column.width))
		header = append(header, excelize.Cell{StyleID: e.top, Value: language.Say(words.Term(column.name))})
	}
	err = cmp.Or(err, stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}), stream.SetRow("A1", header))
	for i, call := range calls {
		at, nameErr := excelize.CoordinatesToCellName(1, i+2)
		err = cmp.Or(err, nameErr, stream.SetRow(at, e.row(call)))
	}
	if err := cmp.Or(err, stream.Flush()); err != nil {
		return err
	}
	return file.Write(w)
}

func (e exporter) row(call office.Call) []any {
	visit := call.Plan
	from, to := visit.PlannedFrom.In(e.now.Location()), visit.PlannedTo.In(e.now.Location())
	day := time.Date(from.Year(), from.Month(), from.Day(), 0, 0, 0, 0, time.UTC)
	cells := []any{excelize.Cell{StyleID: e.date, Value: day}, e.moment(from, from), e.moment(to, from)}
	if from.Equal(to) { // the same time of day twice would be 24 hours
		cells[2] = excelize.Cell{StyleID: e.text, Value: to.Format(time.RFC3339Nano)}
	}
	yesOrNo := map[bool]string{true: "yes", false: "no"}
	for _, text := range []string{
		visit.UserID, call.Client.Name(), visit.Subject, visit.NameCareGiver, e.term(string(visit.Status)),
		sheet.JoinList(api.Each(visit.PlannedServices, func(s api.Service) string { return s.Name })), visit.Description,
		e.term(yesOrNo[visit.IsCancelable]), e.term(yesOrNo[visit.IsShiftable]), visit.ID, e.now.Format(time.RFC3339),
	} {
		cells = append(cells, excelize.Cell{StyleID: e.text, Value: text})
	}
	return cells
}

func (e exporter) term(word string) string { return e.language.Say(words.Term(word)) }

// moment is a time of day, unless that would not be read as the same moment.
func (e exporter) moment(t, start time.Time) excelize.Cell {
	again, _ := lenient.ParseTime(t.Format("2006-01-02 15:04"), t.Location()) // else it is zero, and differs
	overnight := t.Sub(start) <= MaxNight && t.Format("15:04") < start.Format("15:04")
	otherDay := lenient.DateOf(t) != lenient.DateOf(start) && !overnight
	sameClock := !t.Equal(start) && t.Format("15:04") == start.Format("15:04")
	if !again.Equal(t) || otherDay || sameClock {
		return excelize.Cell{StyleID: e.text, Value: t.Format(time.RFC3339Nano)}
	}
	return excelize.Cell{StyleID: e.clock, Value: float64(t.Hour()*60+t.Minute()) / (24 * 60)}
}
