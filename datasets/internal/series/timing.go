package series

import (
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Timing is the columns that tell a row's time.
type Timing struct {
	// Columns has the date, or the year, the month and the day. Without dates it has any column of labels.
	Columns []int
	// Clock has the time of day, or is −1.
	Clock int
	// Dated is set for dates. Otherwise the rows are in order.
	Dated bool
	// named is set if the labels are headed as the names of assets.
	named bool
}

func (t *Timing) has(j int) bool { return j == t.Clock || slices.Contains(t.Columns, j) }

// clock matches a time of day.
var clock = regexp.MustCompile(`^\d\d?:\d\d`)

// label returns a row's time as the file has it.
func (t *Timing) label(row grid.Row) string {
	var label string
	for k, j := range t.Columns {
		if k > 0 {
			label += "-"
		}
		label += strings.TrimSuffix(row.Cell(j), ".0")
	}
	if cell := row.Cell(t.Clock); cell != "" {
		label += " " + cell
	}
	return label
}

// unit returns the unit of time that a column's headings name.
func (l *Layout) unit(j int) (unit heading.Unit) {
	for _, row := range l.Head {
		unit = max(unit, heading.UnitOf(row.Cell(j)))
	}
	return unit
}

func isTime(cell string) bool {
	_, ok := dates.Read(cell, "ymd")
	return ok
}

// hasDates reports whether a column has written dates, compact ones, or under a heading for time any number that is
// one.
func (l *Layout) hasDates(j int) bool {
	cells, name, unit := l.cells[j], l.Heading(j), l.unit(j)
	mayBeCompact := l.Identifier(j) == heading.NoIdentifier || j == 0 && len(l.Head) > 1
	isSure := len(cells) >= leastProof || j == 0 && heading.IsBlank(name) && len(cells) > 0
	return text.Most(cells, grid.IsDate) || mayBeCompact && isSure && lo.EveryBy(cells, dates.IsCompact) ||
		unit != heading.NoUnit && unit != heading.Year && text.Most(cells, isTime)
}

// timingAt returns the timing of the dates in column j, with any times of day beside them.
func (l *Layout) timingAt(j int) *Timing {
	t := &Timing{Columns: []int{j}, Clock: -1, Dated: true}
	if text.Most(l.Cells(j+1), clock.MatchString) {
		t.Clock = j + 1
	}
	return t
}

// findTimings sets the table's timing, and returns by their columns those that the assets to their right may have.
func (l *Layout) findTimings() (map[int]*Timing, error) {
	found, timings := text.Which(len(l.cells), l.hasDates), map[int]*Timing{}
	if l.DateColumn != "" {
		j, err := l.find(l.DateColumn)
		if err != nil {
			return nil, err
		}
		found = []int{j}
	}
	if found == nil {
		l.timeByNumbers()
		return nil, nil
	}
	l.Timing = l.timingAt(text.Prefer(found, func(j int) bool { return l.unit(j) == heading.Time })[0])
	for _, j := range found {
		if !l.has(j) && text.Distinct(l.cells[j]) {
			timings[j] = l.timingAt(j)
		}
	}
	timings[l.Timing.Columns[0]] = l.Timing
	return timings, nil
}

// timeByNumbers sets the timing of a table that has no column of dates. It may have a year, a month and a day, or
// start with years or serial dates in order.
func (l *Layout) timeByNumbers() {
	t, all := l.Timing, lo.Range(len(l.cells))
	parts := text.Filter(all, func(j int) bool {
		return l.unit(j) > heading.Time && (whole(l.cells[j]) != nil || l.isText(j))
	})
	slices.SortFunc(parts, func(a, b int) int { return int(l.unit(b) - l.unit(a)) })
	first := max(0, slices.IndexFunc(all, func(j int) bool { return len(l.cells[j]) > 0 }))
	name, cells := l.Heading(first), l.cells[first]
	isSure := len(cells) >= leastProof && !heading.LikeTicker(name) && !heading.Fund.In(name) || heading.IsBlank(name)
	t.Columns = parts
	isInOrder := isSure && isMonotone(whole(cells)) && lo.EveryBy(cells, isTime)
	if parts == nil && (l.isText(first) || l.isCounter(first) || isInOrder) {
		t.Columns, t.named = []int{first}, l.isText(first) && l.Identifier(first) > 0
	}
	t.Dated = lo.EveryBy(parts, func(j int) bool { return l.unit(j) != heading.Period }) &&
		text.Most(l.Sample, func(row grid.Row) bool { return isTime(t.label(row)) })
}
