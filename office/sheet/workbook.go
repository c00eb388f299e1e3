package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carewire/carewire/office/words"
)

// The limits of a workbook, which is far larger unpacked than as a file.
const (
	maxUnpackedBytes = 256 << 20
	maxCells         = 10_000_000
)

var (
	errNoWorkbook = words.New("is damaged, or is not an .xlsx or .ods workbook; save it again from the spreadsheet")
	errTooMuch    = words.New("unpacks to more than %d MiB or %d million cells; import it in parts", maxUnpackedBytes>>20, maxCells/1_000_000)
)

// workbook collects cells as the text that CSV would have, with dates and times in one spelling.
type workbook struct {
	options     Options
	grids       []grid
	rows, cells int
}

func readWorkbook(data []byte, options Options) ([]grid, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errNoWorkbook
	}
	var size uint64
	for _, file := range archive.File { // reading fails if one is larger than it says
		if size += min(file.UncompressedSize64, maxUnpackedBytes+1); size > maxUnpackedBytes {
			return nil, errTooMuch
		}
	}
	w := &workbook{options: options}
	if content, openErr := archive.Open("content.xml"); openErr == nil {
		defer content.Close()
		err = w.readODS(content)
	} else {
		err = w.readXLSX(data)
	}
	return w.grids, err
}

// count holds the workbook to its limit.
func (w *workbook) count(row record) error {
	w.rows++
	if w.options.Progress != nil {
		w.options.Progress(w.rows)
	}
	if w.cells += len(row.cells); w.cells > maxCells {
		return errTooMuch
	}
	return nil
}

// merge is cells of one column that show the value of the first.
type merge struct{ column, first, last int }

// add takes a sheet's rows, which are in order.
func (w *workbook) add(g grid, merges []merge) {
	for _, m := range merges {
		top, found := slices.BinarySearchFunc(g.rows, m.first, func(row record, number int) int { return row.number - number })
		if !found {
			continue
		}
		for i := top + 1; i < len(g.rows) && g.rows[i].number <= m.last; i++ {
			g.rows[i].set(m.column, g.rows[top].cell(m.column))
		}
	}
	w.grids = append(w.grids, g)
}

func (r *record) set(i int, text string) {
	if missing := i + 1 - len(r.cells); missing > 0 {
		r.cells = append(r.cells, make([]string, missing)...)
	}
	r.cells[i] = text
}

// look is what matters of a number's format.
type look struct {
	digits, decimals int // at least so many before and after the point
	unit             string
}

var thousandsLike = regexp.MustCompile(`^-?\d{1,3}\.\d{3}$`)

// setNumber keeps the zeros of an id like 0012, and the cents and currency of an amount.
func (r *record) setNumber(i int, value float64, l look) {
	const significant, cents = 15, 2
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', significant, 64), 64)
	text := strconv.FormatFloat(math.Abs(value), 'f', -1, 64)
	if _, fraction, _ := strings.Cut(text, "."); l.decimals >= cents || len(fraction) < l.decimals {
		text = strconv.FormatFloat(math.Abs(value), 'f', l.decimals, 64)
	}
	whole, _, _ := strings.Cut(text, ".")
	if len(whole) > significant { // its last digits are lost
		text = strconv.FormatFloat(math.Abs(value), 'E', -1, 64)
	}
	text = strings.Repeat("0", max(l.digits-len(whole), 0)) + text
	if value < 0 {
		text = "-" + text
	}
	if thousandsLike.MatchString(text) {
		r.exact = append(r.exact, i)
	}
	r.set(i, strings.TrimSpace(text+" "+l.unit))
}

// momentText writes a date, with its time of day unless that is midnight and not shown.
func momentText(t time.Time, showsClock bool) string {
	if t = t.Round(time.Second); !showsClock && t.Format(time.TimeOnly) == "00:00:00" {
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}

// clockText writes a time of day, or a duration, which may be a day or more.
func clockText(d time.Duration) string {
	d = d.Round(time.Second)
	return fmt.Sprintf("%02d:%02d:%02d", int(d.Hours()), int(d.Minutes())%60, int(d.Seconds())%60)
}
