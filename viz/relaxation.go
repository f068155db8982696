package viz

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Relaxation shows a solved relaxation: x against [l, u], y with the fractional
// ones marked, and each term's share of φ. A nonnegative term has no share, and the
// view gives what was dropped with it. Beyond 30 assets it leaves out those with
// x = 0. Its tables have x and y, and the splits.
func Relaxation(p *fwpr.Problem, r fwpr.Relaxation) View {
	return about(p, r, subject.checkRelaxation, subject.relaxation)
}

func (s subject) relaxation(r fwpr.Relaxation) View {
	held := func(i int) bool { return isHeld(r.X[i]) }
	facts := append(s.boundFacts(r.Bound),
		tally("assets with x ≠ 0", len(where(s.N(), held))), tally("fractional y", len(r.Fractional())),
		fact("Σy", brief(floats.Sum(r.Y))))
	if n := r.Decomposition.Nonnegative; len(n) > 0 {
		x := mat.NewVecDense(s.N(), r.X)
		facts = append(facts, fact("xᵀNx, left out of φ", brief(mat.Inner(x, n, x))))
	}
	if r.Solver.Status != "" && r.Solver.Status != fwpr.Optimal {
		facts = append(facts, fact("solver", spoken(r.Solver.Status)))
	}
	if r.Repair.Penalty > 1e-9*math.Abs(r.Bound) {
		facts = append(facts, fact("paid for repairs", brief(r.Repair.Penalty)))
	}
	assets := s.heldIn(r)
	return s.boundView(s.heading("Relaxation"), facts,
		page.Charts{s.weights(r, assets), s.indicators(r, assets)},
		page.Charts{shareTotals(r), s.largestShares(r)},
		s.assetTable("x and y", Series{"x", r.X}, Series{"y", r.Y}),
		s.splitTable("The split of each pair", r.Splits...),
	).endedBy(r.Solver.Status)
}

// heldIn selects the assets for the charts of a relaxation.
func (s subject) heldIn(r fwpr.Relaxation) selection {
	return s.shown("have x = 0", func(i int) bool { return isHeld(r.X[i]) })
}

func (s subject) weights(r fwpr.Relaxation, shown selection) chart.Chart {
	within, below, out := dots("in range", chart.Blue), dots("0 < |x| < l", chart.Red), dots("zero", chart.Grey)
	out.Size = 4
	for k, i := range shown.assets {
		series, allowed := &within, s.rangeAt(i, r.X[i])
		if !isHeld(r.X[i]) {
			series = &out
		} else if math.Abs(r.X[i]) < max(allowed.Min, -allowed.Max)*(1-fwpr.FractionalTolerance) {
			series = &below
		}
		series.Noted(float64(k), r.X[i], fmt.Sprintf("%s: x = %s, range %s to %s", s.Asset(i), brief(r.X[i]),
			briefCell(allowed.Min).Text, briefCell(allowed.Max).Text))
	}
	c := shown.chart("Weights x", "weight x")
	c.Y.Room = 0.04
	c.Alt = fmt.Sprintf("%d weights are within their range and %d are below the minimum l.",
		len(within.Points), len(below.Points))
	s.addRanges(&c, shown.assets, r.X, !s.FullyInvested())
	c.Add(within, below, out)
	return c
}

func (s subject) indicators(r fwpr.Relaxation, shown selection) chart.Chart {
	whole, fractional := boxes("y = 1", chart.Blue), boxes("fractional", chart.Orange)
	isFractional := r.Fractional()
	for k, i := range shown.assets {
		note := s.Asset(i) + ": y = " + brief(r.Y[i])
		if slices.Contains(isFractional, i) {
			column(&fractional, k, len(shown.assets), 0, r.Y[i], note)
		} else if r.Y[i] > 0.5 {
			column(&whole, k, len(shown.assets), 0, r.Y[i], note)
		}
	}
	c := shown.chart("Indicators y", "indicator y")
	c.Y.Max, c.Alt = 1.04, fmt.Sprintf("%d of %d indicators are fractional.", len(isFractional), s.N())
	c.Add(whole, fractional)
	return c
}

// term is a named part of φ.
type term struct {
	name  string
	value float64
	color chart.Color
}

// shareTotals adds up φ from its kinds of term, as a waterfall.
func shareTotals(r fwpr.Relaxation) chart.Chart {
	terms := []term{
		{"residual R", r.Shares.Residual, chart.Grey},
		{"diagonal D", floats.Sum(r.Shares.Diagonal), chart.Blue},
		{"blocks X", floats.Sum(r.Shares.Blocks), chart.Green},
		{"other terms", r.Shares.Costs, chart.Orange},
		{"φ", r.Shares.Total(), chart.Purple},
	}
	if r.Shares.Costs == 0 {
		terms = slices.Delete(terms, 3, 4)
	}
	if len(r.Shares.Blocks) == 0 {
		terms = slices.Delete(terms, 2, 3)
	}
	c := newChart("What φ is made of", "value at the relaxed solution", "")
	c.X.Zero, c.X.Room, c.Y.Reversed = true, 0.27, true
	labels := captions(chart.Right)
	var sum float64
	for k, t := range terms {
		if math.Abs(t.value) < 1e-6*math.Abs(r.Shares.Total()) {
			t.value = 0 // the solver's noise
		}
		label, y := brief(t.value), float64(k)
		if k == len(terms)-1 {
			sum = 0
		} else if total := r.Shares.Total(); total > 1e-6*math.Abs(t.value) && r.Shares.Costs >= 0 {
			label += " (" + percent(t.value/total) + ")"
		}
		bar := boxes("", t.color)
		bar.Box(sum, y-0.3, sum+t.value, y+0.3, t.name+": "+precise(t.value))
		labels.Labelled(max(sum, sum+t.value), y, label)
		c.Add(bar)
		c.Row(t.name, label)
		sum += t.value
	}
	c.Add(labels)
	return c
}

// largestShares ranks the terms of the diagonal and of the blocks.
func (s subject) largestShares(r fwpr.Relaxation) chart.Chart {
	var terms []term
	for i, v := range r.Shares.Diagonal {
		terms = append(terms, term{"asset " + s.Asset(i), v, chart.Blue})
	}
	for j, v := range r.Shares.Blocks {
		terms = append(terms, term{"pair " + s.pairName(r.Decomposition.Blocks[j].Pair()), v, chart.Green})
	}
	terms = sortedBy(terms, func(t term) float64 { return -t.value })
	terms = slices.DeleteFunc(terms, func(t term) bool { return t.value <= 1e-7*math.Abs(r.Bound) })
	total := len(terms)
	end := slices.IndexFunc(terms, func(t term) bool { return t.value < terms[0].value/100 })
	if total > 80 && end >= 0 && end < total/2 {
		terms = terms[:max(end, 20)] // the others would be lower than a pixel
	}
	terms = terms[:min(len(terms), 400)]
	c := chart.Chart{
		Title: "Each term's share, the largest first", X: ranks(len(terms)),
		Y:   chart.Axis{Label: "value of the term", Zero: true},
		Alt: plural.Count(total, "term") + " of D and of the blocks add to φ.",
	}
	if len(terms) < total {
		c.X.Label = fmt.Sprintf("rank (the first %d of %d)", len(terms), total)
	}
	diagonal, blocks := boxes("an asset's diagonal term", chart.Blue), boxes("a pair's block", chart.Green)
	for k, t := range terms {
		series := &diagonal
		if t.color == blocks.Color {
			series = &blocks
		}
		if note := t.name + ": " + brief(t.value); len(terms) > 80 {
			series.Box(float64(k)+0.5, 0, float64(k)+1.5, t.value, note)
		} else {
			column(series, k+1, len(terms), 0, t.value, note)
		}
	}
	c.Add(diagonal, blocks)
	return c
}
