package returns

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/internal/tabular"
)

// Holdout is how a portfolio and its two rivals did on held-out rows, with constant weights.
type Holdout struct {
	Returns int    `json:"returns"`
	From    string `json:"from"`
	To      string `json:"to"`
	HoldoutOptions

	Portfolio    *Record `json:"portfolio"`
	EqualWeights *Record `json:"equal_weights"`
	// WithoutThresholds is nil if no such portfolio was given.
	WithoutThresholds *Record `json:"without_thresholds"`
}

// HoldoutOptions say how [Compare] measures.
type HoldoutOptions struct {
	// MeanSquare makes each risk a root mean square.
	MeanSquare bool `json:"mean_square,omitempty"`
	// PeriodsPerYear, if set, makes returns and risks those of a year.
	PeriodsPerYear float64 `json:"periods_per_year,omitempty"`
	// AsIs accepts a holding whose series ends before the held-out rows do. It then keeps its last value.
	AsIs bool `json:"-"`
}

// Record is how one set of weights did.
type Record struct {
	Holdings int      `json:"holdings"`
	InSample Measures `json:"in_sample"`
	HeldOut  Measures `json:"held_out"`
	// Missing names the holdings, or the benchmark, that have a blank in the held-out rows.
	Missing []string `json:"missing,omitempty"`
	// Path is over the held-out rows.
	Path Path `json:"-"`
}

// Measures are those of some rows. Against a benchmark, the first two are the excess return and the tracking error.
type Measures struct {
	Return float64 `json:"return"`
	Risk   float64 `json:"risk"`
	// Total is the compound return over all the rows, with no benchmark subtracted.
	Total float64 `json:"total_return"`
}

// Compare measures the weights x on the sample and on the held-out rows, beside equal weights and, unless they are
// nil, the weights that are optimal without thresholds.
func Compare(sample, heldOut Table, x, withoutThresholds []float64, opts HoldoutOptions) (*Holdout, error) {
	var fault error
	record := func(name string, weights []float64) *Record {
		before, errBefore := sample.Constant(weights)
		after, errAfter := heldOut.Constant(weights)
		fault, after.Name = cmp.Or(fault, errBefore, errAfter), name
		return &Record{len(lo.Compact(weights)), opts.measure(before), opts.measure(after), after.Missing, after}
	}
	h := &Holdout{Returns: heldOut.Len(), HoldoutOptions: opts, Portfolio: record("this portfolio", x)}
	h.EqualWeights = record("equal weights", slices.Repeat([]float64{1 / float64(len(x))}, len(x)))
	if withoutThresholds != nil {
		h.WithoutThresholds = record("without thresholds", withoutThresholds)
	}
	if fault != nil {
		return nil, fault
	}
	h.From, h.To = heldOut.date(0), heldOut.date(h.Returns-1)
	for i, last := range heldOut.Rows[h.Returns-1] {
		if x[i] != 0 && math.IsNaN(last) && !opts.AsIs {
			return nil, fmt.Errorf("the holding %q has no value in %s, so what became of it is unknown: end the rows "+
				"earlier with --to, or keep it at its last value with --as-is (HoldoutOptions.AsIs)",
				heldOut.asset(i), h.To)
		}
	}
	return h, nil
}

func (o HoldoutOptions) measure(path Path) Measures {
	periods, risk := cmp.Or(o.PeriodsPerYear, 1), path.Risk()
	if o.MeanSquare {
		risk = path.RootMeanSquare()
	}
	return Measures{periods * path.Mean(), math.Sqrt(periods) * risk, path.Total()}
}

func (h *Holdout) records() []*Record {
	return lo.Compact([]*Record{h.Portfolio, h.EqualWeights, h.WithoutThresholds})
}

// Paths returns the path of each set of weights over the held-out rows.
func (h *Holdout) Paths() (paths []Path) {
	for _, r := range h.records() {
		paths = append(paths, r.Path)
	}
	return paths
}

// Notes says which sets of weights met blanks in the held-out rows.
func (h *Holdout) Notes() (notes []string) {
	for _, r := range h.records() {
		if r.Missing != nil {
			notes = append(notes, fmt.Sprintf("%s: the held-out rows have blanks for %d of the series that count, "+
				"such as %q; there a series keeps its last value", r.Path.Name, len(r.Missing), r.Missing[0]))
		}
	}
	return notes
}

// Table has a row for each set of weights.
func (h *Holdout) Table() tabular.Table {
	period, mean, risk := "period", "return", "volatility"
	if h.PeriodsPerYear > 0 {
		period = "year"
	}
	if h.Portfolio.Path.Benchmark != nil {
		mean, risk = "excess return", "tracking error"
	}
	const title = "%d returns held out, from %s to %s; figures are per %s, rebalanced each period at no cost"
	t := tabular.Table{
		Title:   fmt.Sprintf(title, h.Returns, h.From, h.To, period),
		Columns: []string{"", "in sample: " + mean, risk, "held out: " + mean, risk, "total return", "holdings"},
	}
	for _, r := range h.records() {
		row := []tabular.Cell{tabular.Text(r.Path.Name)}
		before, after := r.InSample, r.HeldOut
		for _, v := range []float64{before.Return, before.Risk, after.Return, after.Risk, after.Total} {
			row = append(row, tabular.Number(fmt.Sprintf("%.6g", v), v))
		}
		t.Add(append(row, tabular.Count(r.Holdings))...)
	}
	return t
}
