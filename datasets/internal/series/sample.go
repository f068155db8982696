package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/returns"
)

// Sample is the returns of a pivot's assets.
type Sample struct {
	// Table has the returns for the estimate, and HeldOut those that are kept out of it.
	Table, HeldOut returns.Table
	// Kind is what the tables held, one of the kinds of table.
	Kind string
	// Rows counts the rows that were used, and From and To are their first and last dates.
	Rows     int
	From, To string
	// PeriodsPerYear is the usual number for rows that are so far apart, or 0 if their dates do not show it.
	PeriodsPerYear float64
	// Prices has each asset's last price before the held-out rows. It is nil unless the tables held prices.
	Prices []float64
}

// sampler turns the joined rows into returns.
type sampler struct {
	*Pivot
	kind string
	// The rows before end are for the estimate, and are usually step days apart, or 0. Benchmark is a column, or −1.
	end, benchmark int
	step           float64
	// returns has those of each column. They are drawn from the used rows, and each ends on one of the ends.
	returns    [][]float64
	used, ends []int
}

// Sample joins the histories, turns them into returns and checks those. It uses the pivot up.
func (p *Pivot) Sample(elsewhere Elsewhere) (Sample, error) {
	s := &sampler{Pivot: p, kind: p.Kind}
	join := func() error { return p.join(elsewhere) }
	stages := []func() error{join, p.cutWindow, s.settleColumns, s.settleKind, s.settleValues, s.keepComplete}
	for _, stage := range stages {
		if err := stage(); err != nil {
			return Sample{}, err
		}
	}
	out := Sample{Kind: s.kind, Rows: len(s.used), PeriodsPerYear: periodsPerYear(s.step)}
	if p.rows[0].dated {
		out.From, out.To = p.rows[s.used[0]].label, p.rows[lo.LastOrEmpty(s.used)].label
	} else if isLevel(s.kind) && !p.published && p.RowOrder == "" {
		p.Notef("there are no dates, so the rows follow their numbers, or else the first is the oldest; " +
			"--row-order overrides that")
	}
	for j, h := range p.columns {
		if s.kind == Prices && j != s.benchmark {
			out.Prices = append(out.Prices, h.values[h.lastBefore(s.end)])
		}
	}
	out.Table = s.table()
	if !p.published {
		s.check()
	}
	if p.Holdout > 0 {
		p.Notef("the last %d returns are held out of the estimate, from %s on", p.Holdout, p.rows[s.end].label)
	}
	if p.Holdout > 0 && p.Test {
		s.used = lo.Range(len(p.rows))[s.end-len(s.used)+len(s.ends):]
		out.HeldOut = s.table()
		s.checkHeldOut()
	}
	return out, nil
}

// settleColumns leaves out the columns that have no value in the rows of the estimate, and finds the benchmark's.
func (s *sampler) settleColumns() error {
	s.end = len(s.rows) - s.Holdout
	if s.rows[0].dated && len(s.orders) <= 1 {
		s.step = median(steps(text.Map(s.rows[:s.end], stamp.day)))
	}
	isEmpty := func(h *history) bool { return h.lastBefore(s.end) < 0 }
	empty := text.Map(text.Filter(s.columns, isEmpty), (*history).String)
	s.LeaveOut("columns", "having no values", lo.Compact(empty))
	s.columns = slices.DeleteFunc(s.columns, isEmpty)
	names := s.names()
	s.benchmark = grid.Index(names).Find(s.Benchmark)
	switch assets := len(s.columns) - min(1, s.benchmark+1); {
	case assets == 0 || s.Benchmark != "" && s.benchmark < 0:
		return s.Errorf(
			"the assets or the --benchmark have no value on the chosen dates: check --from, --to and --holdout")
	case slices.Contains(names, "") && slices.Max(names) != "":
		return s.Errorf("a column has numbers but no name: name it or remove it")
	}
	for j, h := range s.columns {
		role := text.Asset
		if j == s.benchmark {
			role = text.Benchmark
		}
		s.Account(role, strings.TrimSuffix(fmt.Sprintf("from %q", h.Title), `from ""`), h.name)
	}
	return nil
}

// settleValues makes fractions of percentages, and refuses a value that no price or return can have.
func (s *sampler) settleValues() error {
	const mostLog = 28 // of the ratio of two prices
	for _, h := range s.columns {
		listed := s.kind != Prices
		for i, v := range h.values {
			if s.Percent && h.signed == 0 {
				v /= 100
			}
			listed = listed || math.Abs(v) > 0
			var why string
			switch {
			case !listed: // a 0 before the listing is no price; a later one might be a total loss
				v = math.NaN()
			case i >= s.end && !s.Test:
			case s.kind == Prices && v <= 0:
				why = "is not a price, which must be positive"
			case s.kind == LogReturns && math.Abs(v) > mostLog:
				why = "is too large for a log return"
			case s.kind == Returns && v < -1 || s.kind == Cumulative && v <= -1:
				why = "is a loss of more than 100%, unless it needs --percent or is a log return"
			}
			if why != "" {
				return s.Errorf("%g, the value of %s, %s: empty the cell if it marks a missing value, leave the "+
					"column out with --exclude, or set --kind", h.values[i], s.place(h, i), why)
			}
			h.values[i] = v
		}
	}
	return nil
}

// keepComplete uses those rows of the estimate in which every column has a value. It reports the others.
func (s *sampler) keepComplete() error {
	drop, least := text.Drop{Cause: "an asset has no value"}, 2
	for i, row := range s.rows[:s.end] {
		if !slices.ContainsFunc(s.columns, func(h *history) bool { return math.IsNaN(h.values[i]) }) {
			s.used = append(s.used, i)
		} else if row.dated {
			drop.Dates = append(drop.Dates, row.label)
		} else {
			drop.Lines = append(drop.Lines, row.line)
		}
	}
	if isLevel(s.kind) {
		least++
	}
	advice := "is the table cut short?"
	if len(s.used) < s.end {
		slices.Sort(drop.Lines)
		s.Dropped, advice = append(s.Dropped, drop), s.blame(0, s.end)
	}
	if len(s.used) < least {
		return s.Errorf("a covariance needs at least %d rows with a value for every asset, and there are %d: %s",
			least, len(s.used), advice)
	} else if 2*len(s.used) < s.end {
		s.Notef("to keep more rows: %s", advice)
	}
	return nil
}

// blame names the columns that lack the most values in a range of rows, and says how to do without them.
func (s *sampler) blame(from, to int) string {
	lacks := text.Map(s.columns, func(h *history) int { return lo.CountBy(h.values[from:to], math.IsNaN) })
	most := slices.Max(lacks)
	worst := text.Where(s.names(), func(j int) bool { return 10*lacks[j] >= 9*most })
	return fmt.Sprintf("%s lacks %d of the %d values from %s to %s; leave it out with --exclude, or narrow the dates "+
		"with --from or --to", text.QuoteFew(worst), most, to-from, s.rows[from].label, s.rows[to-1].label)
}

// table converts the used rows to simple returns. Levels start from the last one up to the first of them. A blank stays
// NaN, and the return after it spans the gap.
func (s *sampler) table() (t returns.Table) {
	s.ends, s.returns = s.used, nil
	var base float64
	if isLevel(s.kind) {
		s.ends = s.used[1:]
	}
	if s.kind == Cumulative {
		base = 1
	}
	t.Dates = text.Map(s.ends, func(i int) string { return s.rows[i].label })
	t.Rows = text.Map(s.ends, func(int) []float64 { return make([]float64, 0, len(s.columns)) })
	for j, h := range s.columns {
		values, last := text.Pick(h.values, s.ends), h.values[h.lastBefore(s.used[0]+1)]
		for k, v := range values {
			if s.kind == LogReturns {
				values[k] = returns.FromLog(v)
			} else if isLevel(s.kind) && !math.IsNaN(v) {
				values[k], last = (base+v)/(base+last)-1, v
			}
			if j != s.benchmark {
				t.Rows[k] = append(t.Rows[k], values[k])
			}
		}
		s.returns = append(s.returns, values)
		if j == s.benchmark {
			t.Benchmark, t.BenchmarkReturns = h.name, values
		} else {
			t.Assets = append(t.Assets, h.name)
		}
	}
	if last := len(t.Assets) - 1; t.Assets[0] == "" || s.published && t.Assets[last] == strconv.Itoa(last) {
		t.Assets = nil // they go by their indices
	}
	return t
}
