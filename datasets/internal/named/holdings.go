package named

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Role is what a portfolio is for. Its word chooses among several columns of weights, or several sheets.
type Role string

const (
	// Current weights leave their cash out of a sum of 1.
	Current Role = "current"
	// Benchmark weights are rescaled to a sum of 1, without the cash and the excluded assets.
	Benchmark Role = "benchmark"
)

func (r Role) isNamedIn(s string) bool {
	return strings.Contains(heading.Key(s), string(r)) || r == Benchmark && strings.Contains(heading.Key(s), "index")
}

// holdings is a table of a portfolio.
type holdings struct {
	*Table
	role Role
	// assets are the instance's, and prices their latest, or nil. Shares and price are columns, or −1.
	assets        []string
	prices        []float64
	shares, price int
}

// Weights reads a portfolio as people have it: as fractions, percentages, amounts of money or numbers of shares, in a
// plain list or in a fund's or a broker's file. An asset that is not listed has 0. The prices, which may be nil, value
// shares that the file does not.
func (f *File) Weights(role Role, prices []float64) ([]float64, error) {
	assets := f.Assets.List
	if f.Assets.Find("Cash") < 0 { // it may be the only holding
		f.Assets = grid.Index(append(slices.Clone(assets), "Cash"))
	}
	tables, err := f.Tables()
	tables = text.Prefer(tables, func(t *Table) bool { return !t.Header.Has(heading.Transaction.In) })
	tables = preferHeaded(tables, func(name string) bool { return heading.MeasureOf(name) >= heading.Quantity })
	tables = text.Prefer(tables, func(t *Table) bool { return role.isNamedIn(t.Tab) })
	if len(tables) != 1 {
		return nil, cmp.Or(err, f.Errorf(
			"%d of its tables list assets: pick one by its sheet or by its column, as in %s:COLUMN",
			len(tables), f.Name))
	}
	h := &holdings{Table: tables[0], role: role, assets: assets, prices: prices}
	h.shares, h.price = lo.FirstOr(h.headed(heading.Quantity), -1), lo.FirstOr(h.headed(heading.UnitPrice), -1)
	if err := cmp.Or(h.check(), h.checkRepeats()); err != nil {
		return nil, err
	}
	h.checkCashAbove()
	return h.weights()
}

// checkCashAbove doubts an account's cash that stands above the table, and not in it.
func (h *holdings) checkCashAbove() {
	for row := range h.All {
		if row.Line >= h.Header.Line || h.role != Current {
			return
		}
		if row.Has(heading.IsCash) && row.Has(func(s string) bool { return text.Either(s).Value > 0 }) && !h.hasCash() {
			h.Doubtf("%s, line %d: the cash above the table is not read: move it into the table", h.Name, row.Line)
		}
	}
}

func (h *holdings) hasCash() bool {
	return slices.ContainsFunc(h.Body, func(row grid.Row) bool { return h.classify(row).kind == cash })
}

func (h *holdings) measure(j int) heading.Measure { return heading.MeasureOf(h.Heading(j)) }

// headed returns the columns of numbers whose headings name a measure. A target is not what is held today.
func (h *holdings) headed(measure heading.Measure) []int {
	columns := text.Prefer(h.numeric(), func(j int) bool {
		return h.role != Current || !heading.Target.In(h.Heading(j))
	})
	return text.Filter(columns, func(j int) bool { return h.measure(j) == measure })
}

// weights takes the first of these that makes a portfolio: a column of weights, one of values, shares times prices,
// or a column whose heading says nothing. The columns of one rank must agree.
func (h *holdings) weights() ([]float64, error) {
	values, unheaded := h.headed(heading.Value), h.headed(heading.NoMeasure)
	if h.shares >= 0 || h.price < 0 { // else an amount may be one of shares
		values = append(values, h.headed(heading.Amount)...)
	}
	if products := text.Filter(append(values, unheaded...), h.isProduct); products != nil {
		values = products[:1]
	} else if h.file.Column != "" && h.shares < 0 {
		values = h.numeric()
	}
	which := h.ErrorAt(h.Header.Line, `nothing shows which column has the holdings: give it the heading "weight", `+
		`"market value" or "shares", or name it as in %s:COLUMN`, h.file.Name)
	var fault error
	ranks := [][]int{h.headed(heading.Weight), values, h.headed(heading.Quantity), unheaded}
	for rank, columns := range ranks {
		var found *reading
		for _, j := range text.Prefer(columns, func(j int) bool { return h.role.isNamedIn(h.Heading(j)) }) {
			r := &reading{holdings: h, column: j, isMoney: rank == 1, isShares: rank == 2}
			if err := r.read(); err != nil {
				fault = cmp.Or(fault, err)
			} else if found != nil && !floats.EqualApprox(found.weights, r.weights, leastRounding/10) {
				return nil, which
			} else {
				found = cmp.Or(found, r)
			}
		}
		if found != nil {
			if found.note != "" || len(h.Columns) > 1 {
				h.notef("the holdings are those in %s%s", h.Describe(found.column), found.note)
			}
			return found.weights, nil
		} else if rank > 0 && columns != nil {
			break
		}
	}
	return nil, cmp.Or(fault, which)
}

// isProduct reports whether column j is the number of shares times their price.
func (h *holdings) isProduct(j int) bool {
	return text.Most(h.Sample, func(row grid.Row) bool {
		number := func(j int) float64 { return text.Either(row.Cell(j)).Value }
		return math.Abs(number(h.shares)*number(h.price)/number(j)-1) < leastRounding
	})
}

// checkRepeats refuses two rows of one asset that must not be added up: those of two dates, or of two firms.
func (h *holdings) checkRepeats() error {
	seen := map[string]grid.Row{}
	for _, row := range h.Sample {
		ticker := row.Cells[h.Label]
		for j, a := range seen[ticker].Cells {
			name, b := h.Heading(j), row.Cell(j)
			isOtherFirm := heading.Description.Has(name) && grid.IsWord(a) && grid.IsWord(b) &&
				!strings.EqualFold(strings.Fields(a)[0], strings.Fields(b)[0])
			if a != b && heading.IsTime(name) || isOtherFirm {
				namesakes := text.Filter(h.assets, func(asset string) bool { return strings.HasPrefix(asset, ticker) })
				return h.ErrorAt(row.Line, "%q is listed for %q and for %q: keep the rows of one date, or if these "+
					"are two firms, give each its own ticker, such as %s", ticker, a, b, text.QuoteFew(namesakes))
			}
		}
		seen[ticker] = row
	}
	return nil
}
