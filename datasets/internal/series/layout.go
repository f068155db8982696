package series

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Layout says what each column of a table holds. An index of −1 stands for no column.
type Layout struct {
	*grid.Table
	// Ticker is the column that names each row's security in a long table, and Alias one with a better name for it.
	Ticker, Alias int
	// FieldColumn names each row's field.
	FieldColumn int
	// Single is set if the table has the dated values of one security, and Quoted if a security has several fields.
	Single, Quoted bool
	// Timing tells the time of each row, unless a column has dates of its own.
	*Timing
	// Columns are those that stand for a security.
	Columns []Column

	// Set has a log of its own, which says what becomes of the other columns.
	option.Set
	// cells has the values in each column of the first rows, and numeric the columns that show the decimal mark.
	cells   [][]string
	numeric []int
}

// Column is a column of numbers. Its Asset is "" if the rows, or the file's name, say whose they are.
type Column struct {
	At           int
	Asset, Title string
	Field        heading.Field
	Timing       *Timing
	// Divisor and Splits are the columns that adjust a price for splits.
	Divisor, Splits int
	// Filled is set if it has a value in the first rows.
	Filled bool
}

// Propose returns the layout of a table. With an error, it is as much as was settled.
func Propose(t *grid.Table, opts option.Set) (*Layout, error) {
	upright, err := t.Upright()
	t, opts.Log = cmp.Or(upright, t), &text.Log{}
	l := &Layout{Table: t, Timing: &Timing{Clock: -1}, Ticker: -1, Alias: -1, FieldColumn: -1, Set: opts}
	if err != nil {
		return l, err
	}
	sample := text.Prefer(t.Sample, func(row grid.Row) bool { return !isSummary(row) })
	if at := slices.IndexFunc(t.Sample, isSummary); 2*at > len(t.Sample) { // what follows is no observation either
		sample = t.Sample[:at]
	}
	for j := range t.Width() {
		l.cells = append(l.cells, slices.DeleteFunc(grid.Column(sample, j), grid.IsMissing))
	}
	timings, err := l.findTimings()
	if err := cmp.Or(err, l.findTicker()); err != nil {
		return l, err
	}
	var columns []Column
	var words []string
	timing := l.Timing
	for j, cells := range l.cells {
		name := cmp.Or(l.Heading(j), t.Describe(j))
		if timings[j] != nil && l.Ticker < 0 {
			timing = timings[j]
		}
		isName := j == l.Ticker || j == l.Alias || l.Ticker >= 0 && l.Identifier(j) > 0
		switch {
		case timings[j] != nil || timing.has(j) || isName || j == l.FieldColumn || l.isCounter(j):
			l.Account(text.Label, "gives each row's date, number or name", name)
		case l.isText(j) && heading.FieldOf(name) != heading.Splits:
			words = append(words, name)
		case len(cells) > 0 || l.Heading(j) != "":
			columns = append(columns, Column{At: j, Timing: timing, Divisor: -1, Splits: -1, Filled: len(cells) > 0})
			l.numeric = append(l.numeric, j)
		}
	}
	l.LeaveOut("columns", "holding text", words)
	if columns == nil {
		return l, t.ErrorAt(t.Header.Line, "the table has no column of numbers for an asset")
	}
	return l, l.findQuotes(columns)
}

// IsDated reports whether the rows have dates, and something beside them that returns can be had from.
func (l *Layout) IsDated() bool {
	return l.Dated && (l.Single || len(l.numeric) > 1 || l.Ticker >= 0)
}

// find returns the column that an option names, by its heading or its number from 1.
func (l *Layout) find(name string) (int, error) {
	number, _ := strconv.Atoi(name)
	number = cmp.Or(grid.Index(l.Header.Cells).Written(name)+1, number)
	if number < 1 || number > len(l.cells) {
		return -1, l.ErrorAt(l.Header.Line,
			"--date-column or --ticker-column is %q, and the columns are %s: give a heading, or a number from 1",
			name, text.QuoteFew(l.Header.Cells))
	}
	return number - 1, nil
}

// isSummary reports whether a row has no date, and is named as a statistic of the others, such as "Average".
func isSummary(row grid.Row) bool {
	return !row.Has(grid.IsDate) && row.Has(func(cell string) bool {
		return !text.StartsWithDigit(cell) && heading.IsStatistic(cell)
	})
}

// decimals matches a number among other signs, as in a currency that is not known.
var decimals = regexp.MustCompile(`^\D{0,5}[\d ']+[.,]\d+\D{0,5}$`)

// isText reports whether a column has more words and dates than numbers. One letter is CRSP's code for no return.
func (l *Layout) isText(j int) bool {
	return heading.FieldOf(l.Heading(j)) != heading.TotalReturn && text.Most(l.cells[j], func(cell string) bool {
		return !text.IsNumber(cell) && !decimals.MatchString(cell)
	})
}

// whole returns the numbers in some cells, or nil unless they are all whole.
func whole(cells []string) (values []float64) {
	for _, cell := range cells {
		v, ok := text.Plain(cell)
		if !ok || v.Value != math.Trunc(v.Value) {
			return nil
		}
		values = append(values, v.Value)
	}
	return values
}

// steps returns the differences between successive values.
func steps(values []float64) []float64 {
	return lo.Times(max(0, len(values)-1), func(i int) float64 { return values[i+1] - values[i] })
}

// isMonotone reports whether some values only rise, or only fall.
func isMonotone(values []float64) bool {
	changes := steps(values)
	return len(changes) > 0 && (slices.Min(changes) > 0 || slices.Max(changes) < 0)
}

// leastProof is the number of rows from which an exact pattern in a column is no chance.
const leastProof = 5

// isCounter reports whether a column of whole numbers is headed as a count or a part of the date, or is 1, 2, 3, ….
func (l *Layout) isCounter(j int) bool {
	name, values := l.Heading(j), whole(l.cells[j])
	isBlank := l.Head != nil && (heading.IsBlank(name) || j == 0 && len(l.Head) > 1)
	isCalendar := heading.IsTime(name) || heading.Calendar.Has(name)
	switch {
	case values == nil || heading.Fund.In(name) || name != "" && grid.Same(name, l.Benchmark):
		return false
	case isBlank && (j == 0 || isMonotone(values)), isCalendar && (!heading.LikeTicker(name) || name == "YEAR"):
		return true
	case l.AllAssets:
		return false
	case heading.Counter.Has(name) && isMonotone(values):
		return true
	}
	counts := isMonotone(values) && math.Abs(lo.LastOrEmpty(values)-values[0]) == float64(len(values)-1)
	return len(values) >= leastProof && counts
}

// String gives the layout as the flags that would choose it.
func (l *Layout) String() string {
	delimiter := cmp.Or(map[byte]string{'\t': "tab", ' ': "blank"}[l.Delimiter], string(l.Delimiter))
	s := fmt.Sprintf("--delimiter %q", delimiter)
	if l.Head != nil {
		lines := text.Map(l.Head, func(row grid.Row) string { return fmt.Sprint(row.Line) })
		s += " --header " + strings.Join(lines, ",")
	}
	if l.Dated {
		s += fmt.Sprint(" --date-column ", l.Timing.Columns[0]+1)
	}
	if l.Ticker >= 0 {
		s += fmt.Sprint(" --ticker-column ", l.Ticker+1)
	}
	if title := l.Columns[0].Title; title != "" {
		s += fmt.Sprintf(" --field %q", title)
	}
	return s
}
