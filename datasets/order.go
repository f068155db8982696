package datasets

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/text"
)

// ordering is the rows of a table from the oldest to the newest.
type ordering struct {
	rows []int
	// stray is the first row that breaks the file's own order, or 0.
	stray int
	// twin holds two rows of the same time, if there are any.
	twin []int
}

func sortRows(n int, compare func(a, b int) int) ordering {
	o := ordering{rows: make([]int, n)}
	direction := 0
	for i := range n {
		if o.rows[i] = i; i > 0 && o.stray == 0 {
			if step := compare(i, i-1); direction*step < 0 {
				o.stray = i
			} else if step != 0 {
				direction = step
			}
		}
	}
	slices.SortStableFunc(o.rows, compare)
	for i := 1; i < n && o.twin == nil; i++ {
		if compare(o.rows[i-1], o.rows[i]) == 0 {
			o.twin = o.rows[i-1 : i+1]
		}
	}
	return o
}

// when returns a row's date as the file has it, or "".
func (l layout) when(row grid.Row) string {
	var parts []string
	columns := []int{l.date, l.clock}
	if l.date < 0 {
		columns = l.counters
	}
	for _, j := range columns {
		if j >= 0 {
			parts = append(parts, row.Cells[j])
		}
	}
	return strings.TrimSpace(strings.Join(parts, " "))
}

// chronological returns the indices of the rows, oldest first. Only for prices
// does the order change the result.
func (r *reader) chronological(t *grid.Table, l layout, kind Kind) ([]int, error) {
	var o ordering
	var err error
	switch {
	case l.date >= 0:
		o, err = r.orderByDate(t, l, kind)
	case l.tellsTime(t):
		o, err = orderByCounters(t, l)
	default:
		return r.orderUndated(t, l, kind)
	}
	if err != nil {
		return nil, err
	}
	if o.twin != nil {
		return nil, t.Errorf(t.Body[o.twin[1]].Line, "the date %s is a duplicate of that on line %d: the table needs one row a date and one column an asset, so remove the row, or pivot a table that has a row for each asset",
			text.Quote(l.when(t.Body[o.twin[1]])), t.Body[o.twin[0]].Line)
	}
	if o.stray > 0 {
		r.notef("the dates are out of order, first at line %d, so the rows were sorted", t.Body[o.stray].Line)
	} else if o.rows[0] > 0 {
		r.notef("the newest row comes first, so the rows were reversed")
	}
	return o.rows, nil
}

// tellsTime reports whether the counters are dates, and not just row numbers,
// which say nothing of which end is the oldest.
func (l layout) tellsTime(t *grid.Table) bool {
	return slices.ContainsFunc(l.counters, func(j int) bool {
		first, _ := text.Plain(t.Body[0].Cells[j])
		last, _ := text.Plain(t.Body[len(t.Body)-1].Cells[j])
		return grid.IsTimeHeading(t.Names[j]) || min(first.Value, last.Value) >= 1800 || first.Value > last.Value
	})
}

func orderByCounters(t *grid.Table, l layout) (ordering, error) {
	keys := make([][]float64, len(t.Body))
	for i, row := range t.Body {
		for _, j := range l.counters {
			v, ok := text.Plain(strings.Replace(row.Cells[j], ",", ".", 1))
			if !ok {
				return ordering{}, notADate(t, row, row.Cells[j])
			}
			keys[i] = append(keys[i], v.Value)
		}
	}
	o := sortRows(len(keys), func(a, b int) int { return slices.Compare(keys[a], keys[b]) })
	if o.stray > 0 { // digits such as 11042018 do not sort as numbers
		return o, t.Errorf(t.Body[o.stray].Line, "%s is out of order and is not a date that can be sorted: write dates as 2018-04-11", text.Quote(l.when(t.Body[o.stray])))
	}
	return o, nil
}

func notADate(t *grid.Table, row grid.Row, cell string) error {
	if cell == "" {
		return t.Errorf(row.Line, "the row has no date: give it one, or remove it")
	}
	return t.Errorf(row.Line, "%s is not a date: write it like the others, or as 2018-04-11", text.Quote(cell))
}

func (r *reader) orderUndated(t *grid.Table, l layout, kind Kind) ([]int, error) {
	rows := sortRows(len(t.Body), cmp.Compare[int]).rows
	if at := slices.IndexFunc(t.Body[1:], func(row grid.Row) bool { return row.Gap }); at >= 0 {
		r.notef("line %d follows a blank line, and is read as part of the same table", t.Body[at+1].Line)
	}
	switch {
	case r.opts.RowOrder == newestFirst:
		slices.Reverse(rows)
	case r.opts.RowOrder == oldestFirst || kind != Prices:
	case l.label >= 0:
		return nil, t.Errorf(t.Body[0].Line, "%s is not known as a date, so the order of the prices is in doubt: write dates as 2018-04-11, or set %s to %s or %s",
			text.Quote(t.Body[0].Cells[l.label]), optRowOrder, oldestFirst, newestFirst)
	default:
		r.notef("there are no dates, so the first row is taken as the oldest; if it is the newest, set %s to %s", optRowOrder, newestFirst)
	}
	return rows, nil
}

// orderByDate tries each order of day and month. It needs to know which is meant
// only if they sort the rows differently.
func (r *reader) orderByDate(t *grid.Table, l layout, kind Kind) (ordering, error) {
	written := make([]dates.Date, len(t.Body))
	for i, row := range t.Body {
		var ok bool
		if written[i], ok = dates.Compact(l.when(row)); !ok {
			if written[i], ok = dates.Parse(l.when(row)); !ok {
				return ordering{}, notADate(t, row, l.when(row))
			}
		}
	}
	orders := dates.Orders
	if r.opts.DateOrder != "" {
		orders = []dates.Order{dates.Order(r.opts.DateOrder)}
	}
	var possible []ordering
	misfit := 0
	for _, order := range orders {
		var times []time.Time
		for _, d := range written {
			when, ok := d.In(order)
			if !ok {
				break
			}
			times = append(times, when)
		}
		if misfit = max(misfit, len(times)); len(times) == len(written) {
			possible = append(possible, sortRows(len(times), func(a, b int) int { return times[a].Compare(times[b]) }))
		}
	}
	if len(possible) == 0 {
		row := t.Body[misfit]
		return ordering{}, t.Errorf(row.Line, "the date %s does not have day and month in the order of the dates above it, or of %s", text.Quote(l.when(row)), optDateOrder)
	}
	// A reading under which the file is in order is the one that was meant.
	if sorted := slices.DeleteFunc(slices.Clone(possible), func(o ordering) bool { return o.stray > 0 }); len(sorted) > 0 {
		possible = sorted
	}
	o := possible[0]
	if kind != Prices || o.twin != nil {
		return o, nil
	}
	if row := t.Body[o.stray]; o.stray > 0 && written[o.stray].ShortYear() {
		return o, t.Errorf(row.Line, "the date %s is out of order, and its century is in doubt: write years with four digits", text.Quote(l.when(row)))
	}
	for _, other := range possible[1:] {
		if row := t.Body[0]; !slices.Equal(o.rows, other.rows) {
			return o, t.Errorf(row.Line, "dates such as %s are ambiguous, and the order of the rows depends on which number is the day: set %s to dmy, mdy or ymd", text.Quote(l.when(row)), optDateOrder)
		}
	}
	return o, nil
}
