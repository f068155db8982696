package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Elsewhere reads the benchmark into a pivot, if the instance's own table lacks it. It returns the series' name, or ""
// if that is the pivot's only one.
type Elsewhere func(other *Pivot) (name string, err error)

func (p *Pivot) names() []string { return text.Map(p.columns, (*history).String) }

// join puts the histories, and the benchmark, in one row for each date that an asset has.
func (p *Pivot) join(elsewhere Elsewhere) error {
	err := p.settle()
	assets := p.columns
	if err == nil && p.Benchmark != "" && grid.Index(p.names()).Find(p.Benchmark) < 0 {
		err = p.addBenchmark(elsewhere)
	}
	if err != nil {
		return err
	}
	s, err := p.schedule()
	if err != nil {
		return err
	} else if len(s.rows)*len(p.columns) > text.MaxCells {
		return p.TooLarge()
	}
	p.rows = s.rows
	isOwn := make([]bool, len(s.rows))
	for j, h := range p.columns {
		h.values = slices.Repeat([]float64{math.NaN()}, len(s.rows))
		for _, o := range h.observed {
			i := s.rowOf[o.stamp]
			isOwn[i] = isOwn[i] || j < len(assets)
			if math.IsNaN(h.values[i]) {
				h.values[i] = o.value
			} else if math.Abs(h.values[i]-o.value) > 0 {
				return p.Errorf("%s is a duplicate, with both %g and %g: remove a row, or name the column of "+
					"securities with --ticker-column", p.place(h, i), h.values[i], o.value)
			}
		}
		for _, split := range h.splits {
			p.adjust(h, s.rowOf[split.stamp], split.value)
		}
	}
	own := text.Which(len(isOwn), func(i int) bool { return isOwn[i] })
	if len(assets) < len(p.columns) && 2*(lo.LastOrEmpty(own)-own[0]) > 3*len(own) {
		err = p.thin(p.columns[len(assets)], isOwn)
	}
	p.keep(own)
	return err
}

// place names a history and a row in a message.
func (p *Pivot) place(h *history, i int) string {
	return fmt.Sprintf("%q on %s", h.name, p.rows[i].label)
}

// settle names the histories, makes one of those that share a name, and leaves out those that the options exclude.
func (p *Pivot) settle() error {
	headings := lo.CountValues(p.names())
	areTickers := text.Distinct(text.Map(p.columns, func(h *history) string { return h.alias }))
	byName := map[string]*history{}
	p.columns = slices.DeleteFunc(p.columns, func(h *history) bool {
		if h.stem != "" && headings[h.name] > 1 { // a heading that several files share is no ticker
			h.name = ""
		}
		if h.stem != "" || areTickers {
			h.name = cmp.Or(h.alias, h.name, h.stem)
		}
		if first := byName[h.name]; first != nil && h.name != "" {
			first.observed, first.fault = append(first.observed, h.observed...), cmp.Or(first.fault, h.fault)
			first.splits = append(first.splits, h.splits...)
			return true
		}
		byName[h.name] = h
		return false
	})
	named, unknown := grid.Select(p.names(), p.Exclude)
	others := text.Map(p.Columns, func(c text.Column) string { return c.Name })
	_, p.Unmatched = grid.Select(others, unknown)
	var err error
	p.columns = text.Where(p.columns, func(k int) bool {
		h := p.columns[k]
		if named[k] {
			p.Account(text.LeftOut, "for being named in --exclude", h.name)
			return false
		} else if h.signed+h.bare > 0 || h.Filled { // else it is a column of rare remarks
			err = cmp.Or(err, h.fault)
		}
		return len(h.observed) > 0
	})
	if p.columns == nil {
		return p.Errorf("no asset with a value is left")
	}
	return err
}

// adjust divides the prices before a declared split by its ratio, unless they allow for it already.
func (p *Pivot) adjust(h *history, row int, ratio float64) {
	before := h.lastBefore(row)
	move := math.Log(h.values[row] / h.values[max(before, 0)])
	if before >= 0 && math.Abs(move+math.Log(ratio)) < math.Abs(move) {
		floats.Scale(1/ratio, h.values[:row])
		p.Notef("the prices were adjusted for the split of %s, of %g for 1", p.place(h, row), ratio)
	}
}

// lastBefore returns the last row before another in which the history has a value, or −1.
func (h *history) lastBefore(row int) int {
	for row--; row >= 0 && math.IsNaN(h.values[row]); row-- {
	}
	return row
}

// addBenchmark adds a series from another file or sheet as the last history.
func (p *Pivot) addBenchmark(elsewhere Elsewhere) error {
	other := NewPivot(p.Benchmark, option.Set{Mark: p.Mark, RowOrder: p.RowOrder, Log: &text.Log{}})
	other.timeline = p.timeline
	name, err := elsewhere(other)
	if err != nil || other.columns == nil {
		return cmp.Or(err, p.Errorf(
			"--benchmark names %q, but no series, file or sheet has that name: the series are %s",
			p.Benchmark, text.QuoteFew(p.names())))
	} else if err := other.settle(); err != nil {
		return err
	}
	at := grid.Index(other.names()).Find(name)
	h, first := other.columns[max(at, 0)], p.columns[0]
	dated := p.stamps[first.observed[0].stamp].dated
	switch {
	case at < 0 && (len(other.columns) > 1 || name != "" && !strings.EqualFold(name, h.stem)):
		return other.Errorf("it has the series %s: choose one, as in --benchmark FILE:NAME",
			text.QuoteFew(other.names()))
	case dated != p.stamps[h.observed[0].stamp].dated || !dated && len(h.observed) != len(first.observed):
		return other.Errorf("the benchmark cannot be joined to %s: give both dates, or else the same number of rows",
			p.Name)
	case p.byKey[h.key] != nil: // the file is one of a folder's
		h = p.byKey[h.key]
	case h.name == "" || grid.Index(p.names()).Written(h.name) >= 0:
		h.name = p.Benchmark
		fallthrough
	default:
		p.columns = append(p.columns, h)
	}
	p.Benchmark = h.name
	return nil
}

// thin prepares a benchmark that has shorter periods than the assets. On a date of theirs that has no trading, its
// price is the last one before.
func (p *Pivot) thin(b *history, isOwn []bool) error {
	const longestHoliday = 5 * dates.Day
	for i := 1; i < len(isOwn); i++ {
		if b.values[i] < 0 {
			return p.Errorf("the benchmark has returns for shorter periods than the assets: give both the same " +
				"dates, or give prices")
		} else if math.IsNaN(b.values[i]) && !isOwn[i-1] && p.rows[i].Last().Sub(p.rows[i-1].Last()) <= longestHoliday {
			b.values[i] = b.values[i-1]
		}
	}
	return nil
}

// keep drops all but some rows.
func (p *Pivot) keep(rows []int) {
	p.rows = text.Pick(p.rows, rows)
	for _, h := range p.columns {
		h.values = text.Pick(h.values, rows)
	}
}
