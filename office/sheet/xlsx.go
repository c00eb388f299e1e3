package sheet

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// maxCalculated bounds the formulas that are worked out because they have no saved value.
const maxCalculated = 5000

// noValue stands for a formula whose value is not known. Reading it is refused, as any spreadsheet's error.
const noValue = "#FORMULA!"

type xlsx struct {
	*workbook
	file       *excelize.File
	from1904   bool
	styles     map[int]style
	calculated int
}

type style struct {
	look
	date, clock, percent, struck bool
}

func (w *workbook) readXLSX(data []byte) error {
	// With one limit for both, nothing is unpacked into a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit:    maxUnpackedBytes,
		UnzipXMLSizeLimit: maxUnpackedBytes,
		RawCellValue:      true,
	})
	if err != nil {
		return errNoWorkbook
	}
	defer file.Close()
	properties, err := file.GetWorkbookProps()
	if err != nil || len(file.GetSheetList()) == 0 {
		return errNoWorkbook
	}
	x := &xlsx{workbook: w, file: file, from1904: properties.Date1904 != nil && *properties.Date1904, styles: map[int]style{}}
	for _, name := range file.GetSheetList() {
		if err := x.readSheet(name); err != nil {
			return err
		}
	}
	return nil
}

func (x *xlsx) readSheet(name string) error {
	g, err := x.rawRows(name)
	if err != nil {
		return err
	}
	// This loads the sheet, and so finds the damage that the stream of rows passes over.
	merged, err := x.file.GetMergeCells(name, true)
	if err != nil && strings.Contains(err.Error(), "not a worksheet") { // a chart
		return nil
	}
	visible, visibleErr := x.file.GetSheetVisible(name)
	if err != nil || visibleErr != nil || x.file.UnmergeCell(name, "A1", "XFD1048576") != nil {
		return errNoWorkbook
	}
	g.hidden = !visible
	for i := range g.rows {
		for column := range g.rows[i].cells {
			x.interpret(name, &g.rows[i], column)
		}
		g.rows[i].cells = trimmed(g.rows[i].cells)
	}
	g.rows = slices.DeleteFunc(g.rows, func(row record) bool { return len(row.cells) == 0 })
	var merges []merge
	for _, m := range merged {
		column, first, _ := excelize.CellNameToCoordinates(m.GetStartAxis()) // the library has checked them
		_, last, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		merges = append(merges, merge{column - 1, first, last})
	}
	x.add(g, merges)
	return nil
}

func trimmed(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (x *xlsx) rawRows(name string) (g grid, err error) {
	rows, err := x.file.Rows(name)
	if err != nil {
		return g, errNoWorkbook
	}
	defer rows.Close()
	g.name = name
	for number := 1; rows.Next(); number++ {
		row := record{number: number, hidden: rows.GetRowOpts().Hidden}
		if row.cells, err = rows.Columns(excelize.Options{RawCellValue: true}); err != nil {
			return g, errNoWorkbook
		}
		if len(row.cells) == 0 {
			continue
		}
		if err := x.count(row); err != nil {
			return g, err
		}
		g.rows = append(g.rows, row)
	}
	if rows.Error() != nil {
		return g, errNoWorkbook
	}
	return g, nil
}

// interpret replaces what a cell stores by what it means. The sheet is loaded, so looking a cell up cannot fail.
func (x *xlsx) interpret(sheet string, row *record, i int) {
	at := letterOf(i) + strconv.Itoa(row.number)
	text, worked := row.cells[i], false
	if text == "" {
		if text = x.calculate(sheet, at); text == "" {
			return
		}
		row.calculated, worked = true, true
	}
	row.cells[i] = clean(text)
	id, _ := x.file.GetCellStyle(sheet, at)
	s := x.style(id)
	row.struck = row.struck || s.struck
	value, notNumber := strconv.ParseFloat(text, 64)
	if notNumber != nil {
		if s.date || s.clock {
			x.interpretISO(sheet, at, row, i, s)
		}
		return
	}
	switch kind, _ := x.file.GetCellType(sheet, at); {
	case kind == excelize.CellTypeBool:
		row.cells[i] = strconv.FormatBool(value != 0)
	case kind != excelize.CellTypeNumber && kind != excelize.CellTypeUnset && (!worked || text[0] == '0' && !s.clock):
	case s.clock && value >= 0 && value < firstDate:
		row.cells[i] = clockText(time.Duration(value * float64(24*time.Hour)))
	case (s.date || s.clock) && value >= firstDate:
		moment, _ := excelize.ExcelDateToTime(value, x.from1904) // it refuses only negative numbers
		row.cells[i] = momentText(moment, s.clock)
	case s.percent:
		row.setNumber(i, value*100, look{unit: "%"})
	default:
		row.setNumber(i, value, s.look)
	}
}

// firstDate is the serial number below which a cell holds a time of day or a duration.
const firstDate = 61

// interpretISO reads the dates of strict workbooks, which are text.
func (x *xlsx) interpretISO(sheet, at string, row *record, i int, s style) {
	if kind, _ := x.file.GetCellType(sheet, at); kind != excelize.CellTypeDate {
		return
	}
	switch moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(row.cells[i], "Z")); {
	case err != nil:
	case moment.Year() <= 1904:
		row.cells[i] = moment.Round(time.Second).Format(time.TimeOnly)
	default:
		row.cells[i] = momentText(moment, s.clock)
	}
}

// calculate works out a formula that some program has written without its value.
func (x *xlsx) calculate(sheet, at string) string {
	if formula, _ := x.file.GetCellFormula(sheet, at); formula == "" {
		return ""
	}
	if x.calculated++; x.calculated <= maxCalculated {
		if value, err := x.file.CalcCellValue(sheet, at, excelize.Options{RawCellValue: true}); err == nil {
			return value
		}
	}
	if kind, _ := x.file.GetCellType(sheet, at); kind == excelize.CellTypeFormula { // its value is the empty text
		return ""
	}
	return noValue
}

func (x *xlsx) style(id int) style {
	s, known := x.styles[id]
	if known {
		return s
	}
	if found, err := x.file.GetStyle(id); err == nil {
		code := builtInFormats[found.NumFmt]
		if found.CustomNumFmt != nil {
			code = *found.CustomNumFmt
		}
		s = parseFormat(code)
		s.struck = found.Font != nil && found.Font.Strike
	}
	x.styles[id] = s
	return s
}

// builtInFormats are those that a file names by number, as far as they differ in what they mean.
var builtInFormats = map[int]string{
	2: "0.00", 4: "0.00", 7: "0.00", 8: "0.00", 39: "0.00", 40: "0.00", 43: "0.00", 44: "0.00", 9: "0%", 10: "0%",
	14: "d", 15: "d", 16: "d", 17: "d", 18: "h", 19: "h", 20: "h", 21: "h", 22: "d h", 45: "s", 46: "h", 47: "s",
}

var (
	formatUnit    = regexp.MustCompile(`\[\$([^-\]]+)|"\s*([\pL€£%/.]+)\s*"|([€£])`)
	formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hH][^\]]*\]|(?i:general|standard)`)
	formatDigits  = regexp.MustCompile(`(0*)(?:\.(0+))?[^0]*$`)
)

func parseFormat(code string) (s style) {
	code, _, _ = strings.Cut(code, ";")
	bare := strings.ToLower(formatLiteral.ReplaceAllString(code, ""))
	s.clock = strings.ContainsAny(bare, "hs")
	s.date = strings.ContainsAny(bare, "dy") || !s.clock && strings.Contains(bare, "m")
	s.percent = strings.Contains(bare, "%")
	m := formatDigits.FindStringSubmatch(bare)
	s.digits, s.decimals = len(m[1]), len(m[2])
	if unit := formatUnit.FindStringSubmatch(code); unit != nil {
		s.unit = unit[1] + unit[2] + unit[3]
	}
	return s
}
