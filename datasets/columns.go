package datasets

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/text"
)

// layout says what each column of a table of prices or returns is for.
type layout struct {
	assets []int
	// date is the column of written dates, and clock that of their times of day.
	date, clock int
	// counters are columns of numbers that grow with time: a year and a month, a
	// spreadsheet's serial dates. The most significant comes first.
	counters []int
	// label is a first column of text that is not known as dates.
	label int
}

// amount matches a cell that is meant as a number, though it cannot be read as one.
var amount = regexp.MustCompile(`^\d|\d[.,]\d`)

// isDated reports whether the table has dates in one of its first columns.
func isDated(t *grid.Table) bool {
	return dateColumn(t) >= 0 || grid.IsTimeHeading(t.Names[0])
}

// dateColumn returns the first column that is mostly dates, or −1.
func dateColumn(t *grid.Table) int {
	sample := t.Body[:min(len(t.Body), 20)]
	for j, name := range t.Names {
		found := 0
		for _, row := range sample {
			_, compact := dates.Compact(row.Cells[j])
			// A price may look like 201804, but not many in a row.
			if compact && (j == 0 && (name == "" || len(sample) > 3) || grid.IsTimeHeading(name)) || grid.Classify(row.Cells[j]) == grid.Date {
				found++
			}
		}
		if 2*found > len(sample) {
			return j
		}
	}
	return -1
}

func (r *reader) findLayout(t *grid.Table) (layout, error) {
	l := layout{date: dateColumn(t), clock: -1, label: -1}
	excluded, err := r.excluded(t)
	if err != nil {
		return l, err
	}
	var empty, other []string
	for j, name := range t.Names {
		numbers, words, example := surveyColumn(t, j)
		leading := len(l.assets) == 0
		switch {
		case j == l.date || excluded[j]:
		case numbers+words == 0:
			if name != "" {
				empty = append(empty, text.Quote(name))
			}
		case j == l.date+1 && l.date >= 0 && numbers == 0 && strings.Contains(example, ":") && example[0]-'0' <= 9:
			l.clock = j
		case numbers == 0 && leading && l.date < 0 && l.label < 0:
			if l.label = j; !grid.IsBlankHeading(name) && !grid.IsTimeHeading(name) {
				other = append(other, text.Quote(name))
			}
		case numbers == 0 && (!amount.MatchString(example) || grid.Classify(example) == grid.Date):
			other = append(other, strings.TrimPrefix(grid.Column(t.Names, j), "column "))
		case leading && words == 0 && isCounter(t, j):
			l.counters = append(l.counters, j)
			if !grid.IsBlankHeading(name) && !grid.IsTimeHeading(name) {
				r.notef("%s counts rows or days, and is not read as an asset", grid.Column(t.Names, j))
			}
		default:
			l.assets = append(l.assets, j)
		}
	}
	if len(empty) > 0 {
		r.notef("columns left out for having no values: %s", text.Few(empty))
	}
	if len(other) > 0 {
		r.notef("columns left out for holding text: %s", text.Few(other))
	}
	rank := func(j int) int {
		return slices.IndexFunc([]string{"day giorno tag jour día", "week", "month mese monat mois mes", "quarter", "year anno jahr année año"},
			func(words string) bool { return slices.Contains(strings.Fields(words), text.Fold(t.Names[j])) })
	}
	slices.SortStableFunc(l.counters, func(a, b int) int { return rank(b) - rank(a) })
	return l, checkNotOneAsset(t, l.assets)
}

// surveyColumn counts a column's numbers and its other values, and gives one of
// those. It stops early in a column of numbers.
func surveyColumn(t *grid.Table, j int) (numbers, words int, example string) {
	for _, row := range t.Body {
		switch cell := row.Cells[j]; grid.Classify(cell) {
		case grid.Number:
			if numbers++; numbers == 20 {
				return numbers, words, example
			}
		case grid.Word, grid.Date:
			words, example = words+1, cell
		}
	}
	return numbers, words, example
}

// isCounter reports whether a leading column of numbers tells time or numbers
// the rows, by its heading or else by its values.
func isCounter(t *grid.Table, j int) bool {
	name := t.Names[j]
	if grid.IsTimeHeading(name) && !isTicker(t, j) {
		return true
	}
	var values []float64
	for _, row := range t.Body {
		v, ok := text.Plain(row.Cells[j])
		if !ok || v.Place < 0 && (v.Value != math.Trunc(v.Value) || v.Value < 1e4) {
			return false
		}
		values = append(values, v.Value)
	}
	if t.Header > 0 && (grid.IsBlankHeading(name) || slices.Contains(strings.Fields("index idx id n no nr obs row t"), text.Fold(name)) && slices.Min(values) <= 1) {
		return true
	}
	if values[0] > values[len(values)-1] {
		slices.Reverse(values)
	}
	narrowest, widest := math.Inf(1), 0.0
	for i, v := range values[1:] {
		if v <= values[i] {
			return false
		}
		narrowest, widest = min(narrowest, v-values[i]), max(widest, v-values[i])
	}
	first, n := values[0], len(values)
	return n >= 5 && widest == 1 && (first == 0 || first == 1 || first >= 1800 && first <= 2100) || // rows or years
		first >= 10_000 && first <= 70_000 && (n >= 8 && narrowest <= 366 || narrowest == 1) || // a spreadsheet's days
		n >= 5 && first >= 1e8 // Unix time
}

// isTicker reports whether a column headed DAY or TIME is an asset after all: it
// has fractions, and goes both up and down.
func isTicker(t *grid.Table, j int) bool {
	var values []float64
	fractions := false
	for _, row := range t.Body {
		v, ok := text.Written(row.Cells[j], text.Point)
		if !ok {
			v, ok = text.Written(row.Cells[j], text.Comma)
		}
		if ok {
			values, fractions = append(values, v.Value), fractions || v.Place < 0
		}
	}
	if !fractions || dateColumn(t) >= 0 {
		return fractions
	}
	rising := slices.IsSorted(values)
	slices.Reverse(values)
	return !rising && !slices.IsSorted(values)
}

// checkNotOneAsset refuses the download of a single security, whose columns
// would pass for assets.
func checkNotOneAsset(t *grid.Table, assets []int) error {
	var fields []string
	for _, j := range assets {
		if slices.Contains(strings.Fields("open high low close adjclose volume"), text.Fold(t.Names[j])) {
			fields = append(fields, text.Quote(t.Names[j]))
		}
	}
	if len(fields) >= 3 { // OPEN and LOW are tickers too
		return t.Errorf(t.Header, "the columns %s are one security's quotes, not several assets: make a table with one column of closing prices an asset", text.Few(fields))
	}
	return nil
}
