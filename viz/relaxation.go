package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Relaxation shows a solved relaxation: x against [l, u], y with the fractional
// ones marked, and each term's share of φ. A nonnegative term has no share, and the
// view gives what was dropped with it. Beyond 30 assets it leaves out those with
// x = 0. Its tables have x and y, and each pair's scenarios.
func Relaxation(p *fwpr.Problem, r fwpr.Relaxation) View {
	return about(p, r, subject.checkRelaxation, subject.relaxation)
}

func (s subject) relaxation(r fwpr.Relaxation) View {
	facts := append(s.boundFacts(r.Bound), tally("assets with x ≠ 0", len(where(s.N(), heldBy(r)))),
		tally("fractional y", len(r.Fractional())), figure("Σy", floats.Sum(r.Y)))
	if n := r.Decomposition.Nonnegative; len(n) > 0 {
		x := mat.NewVecDense(s.N(), r.X)
		facts.Add("xᵀNx, left out of φ", brief(mat.Inner(x, n, x)))
	}
	if cmp.Or(r.Solver.Status, fwpr.Optimal) != fwpr.Optimal {
		facts.Add("solver", spoken(r.Solver.Status))
	}
	if r.Repair.Penalty > 1e-9*math.Abs(r.Bound) {
		facts.Add("subtracted to make the decomposition feasible", brief(r.Repair.Penalty))
	}
	assets := s.heldIn(r)
	return s.boundView("Relaxation", facts,
		page.Charts{s.weights(r, assets), s.indicators(r, assets)},
		page.Charts{shareTotals(r), s.largestShares(r)},
		s.assetTable("x and y", Series{"x", r.X}, Series{"y", r.Y}),
		s.splitTable("The scenarios of each pair", r.Splits...),
	).endedBy(r.Solver.Status)
}

// heldBy returns whether a relaxation gives an asset more than a negligible weight.
func heldBy(r fwpr.Relaxation) func(int) bool {
	return func(i int) bool { return math.Abs(r.X[i]) > negligible }
}

// heldIn selects the assets for the charts of a relaxation.
func (s subject) heldIn(r fwpr.Relaxation) selection { return s.shown("x = 0", heldBy(r)) }

func (s subject) weights(r fwpr.Relaxation, shown selection) chart.Chart {
	within, below, out := dots("in range", chart.Blue), dots("below its minimum", chart.Red), dots("zero", chart.Grey)
	out.Size = 4
	for k, i := range shown.assets {
		series, allowed := &within, s.rangeAt(i, r.X[i])
		if !heldBy(r)(i) {
			series = &out
		} else if math.Abs(r.X[i]) < max(allowed.Min, -allowed.Max)*(1-fwpr.FractionalTolerance) {
			series = &below
		}
		series.At(float64(k), r.X[i])
	}
	c := shown.chart("Weights x", "weight x")
	c.Y.Room = 0.04
	s.addRanges(&c, shown.assets, r.X, !s.FullyInvested() || s.Factors != nil)
	c.Add(within, below, out)
	return c
}

func (s subject) indicators(r fwpr.Relaxation, shown selection) chart.Chart {
	isWhole := func(i int) bool { return 1-r.Y[i] <= fwpr.FractionalTolerance }
	isFractional := func(i int) bool { return !isWhole(i) && r.Y[i] > fwpr.FractionalTolerance }
	c := shown.chart("Indicators y", "indicator y", shown.marks(boxes("y = 1", chart.Blue), r.Y, isWhole),
		shown.marks(boxes("fractional", chart.Orange), r.Y, isFractional))
	c.Y.Max = 1.04
	return c
}

// shareTotals adds up φ from its kinds of term, as a waterfall.
func shareTotals(r fwpr.Relaxation) chart.Chart {
	c, shares := newChart("What the bound φ is made of", "value at the relaxed solution", ""), r.Shares
	c.X.Room = 0.27
	sum, total := 0.0, shares.Total()
	add := func(name string, color chart.Color, value float64) {
		if math.Abs(value) < 1e-6*math.Abs(total) {
			value = 0 // the solver's noise
		}
		label := brief(value)
		if total > 1e-6*math.Abs(value) && shares.Costs >= 0 {
			label += " (" + percent(value/total) + ")"
		}
		addBar(&c, name, color, sum, sum+value, label)
		sum += value
	}
	add("residual R", chart.Grey, shares.Residual)
	add("diagonal D", chart.Blue, floats.Sum(shares.Diagonal))
	if len(shares.Blocks) > 0 {
		add("blocks X", chart.Green, floats.Sum(shares.Blocks))
	}
	if shares.Costs != 0 {
		add("other terms", chart.Orange, shares.Costs)
	}
	addBar(&c, "φ", chart.Purple, 0, total, brief(total))
	return c
}

// largestShares ranks the terms of the diagonal and of the blocks.
func (s subject) largestShares(r fwpr.Relaxation) chart.Chart {
	// Of more than manyBars, the bars touch, and a long tail of those lower than a pixel is left out.
	const fewestBars, manyBars, mostBars = 20, 80, 400
	values := slices.Concat(r.Shares.Diagonal, r.Shares.Blocks)
	all := where(len(values), func(j int) bool { return values[j] > negligible*math.Abs(r.Bound) })
	all = sortedBy(all, func(j int) float64 { return -values[j] })
	n, tail := len(all), slices.IndexFunc(all, func(j int) bool { return values[j] < values[all[0]]/100 })
	if n > manyBars && tail >= 0 && tail < n/2 {
		n = max(tail, fewestBars)
	}
	n = min(n, mostBars)
	diagonal, blocks := boxes("an asset's diagonal term", chart.Blue), boxes("a pair's block", chart.Green)
	half := halfColumn(n)
	if n > manyBars {
		half = 0.5
	}
	for k, j := range all[:n] {
		series, name := &diagonal, "asset "+s.Asset(j%s.N())
		if j >= s.N() {
			series, name = &blocks, "pair "+s.pairName(r.Decomposition.Blocks[j-s.N()].Pair())
		}
		series.Noted(float64(k+1)-half, 0, name+": "+brief(values[j]))
		series.At(float64(k+1)+half, values[j])
	}
	c := rankChart("The terms of φ, the largest first", "value of the term", n, diagonal, blocks)
	if n < len(all) {
		c.X.Label = fmt.Sprintf("rank (the first %d of %d)", n, len(all))
	}
	return c
}
