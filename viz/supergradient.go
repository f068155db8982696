package viz

import (
	"cmp"
	"fmt"
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// drawnPairs is the most old pairs, and the most new ones, that a chart shows.
const drawnPairs = 400

// Supergradient shows the components of g: one for each entry of the diagonal
// and three for each pair, with the pairs from splits set apart from those by the minimum-norm rule.
func Supergradient(p *fwpr.Problem, g fwpr.Supergradient) View {
	return about(p, g, subject.checkSupergradient, subject.supergradient)
}

func (s subject) checkSupergradient(g fwpr.Supergradient) (err error) {
	for _, pair := range g.Pairs {
		err = cmp.Or(err, s.checkPair("supergradient", pair.Pair))
	}
	return cmp.Or(err, checkResult(s, "supergradient", g.Stamp, g),
		s.checkEach("the supergradient's diagonal", g.Diagonal))
}

func (s subject) supergradient(g fwpr.Supergradient) View {
	var old, fresh []fwpr.PairGradient
	for _, pair := range g.Pairs {
		if pair.New {
			fresh = append(fresh, pair)
		} else {
			old = append(old, pair)
		}
	}
	title := s.heading("Supergradient")
	facts := page.Facts{fact("norm of g", brief(g.Norm())),
		tally("pairs from splits", len(old)), tally("pairs by the minimum-norm rule", len(fresh))}
	onDiagonal := s.assetTable("g on the diagonal", Series{"g", g.Diagonal})
	onPairs := pairTable(s, "g on the pairs", []string{"g(h, h)", "g(h, k)", "g(k, k)"}, g.Pairs,
		func(g fwpr.PairGradient) pairRow { return pairRow{g.Pair, []float64{g.HH, g.HK, g.KK}} })
	if g.Norm() == 0 {
		const note = "Every component is zero: no other decomposition on these pairs has a higher bound."
		return newView(title, facts, page.Note(note), onDiagonal, onPairs)
	}
	shown := s.shown("have 0", func(i int) bool { return math.Abs(g.Diagonal[i]) > 1e-10 })
	bars := boxes("", chart.Blue)
	for k, i := range shown.assets {
		column(&bars, k, len(shown.assets), 0, g.Diagonal[i], s.Asset(i)+": "+brief(g.Diagonal[i]))
	}
	diagonal := shown.chart("Diagonal: x²/y − x²", "∂φ/∂d")
	diagonal.Width, diagonal.Y.Zero, diagonal.Alt = chart.Whole, true, "Components "+spread(g.Diagonal)+"."
	diagonal.Add(bars)
	blocks := []page.Block{facts, page.Charts{diagonal}}

	// The two charts of pairs share their scale.
	values := chart.Axis{Label: "∂φ/∂X"}
	for _, pair := range g.Pairs {
		values.Min, values.Max = min(values.Min, pair.HH, pair.HK, pair.KK), max(values.Max, pair.HH, pair.HK, pair.KK)
	}
	pad := 0.06 * (values.Max - values.Min)
	values.Min, values.Max = values.Min-pad, values.Max+pad
	var pairs page.Charts
	if len(old) > 0 {
		pairs = append(pairs, s.pairComponents("Pairs from splits, (13)", old, values))
	}
	if len(fresh) > 0 {
		pairs = append(pairs, s.pairComponents("Pairs by the minimum-norm rule, (16)", fresh, values))
	}
	if len(pairs) == 1 {
		pairs[0].Width = chart.Whole
	}
	if len(pairs) > 0 {
		blocks = append(blocks, pairs)
	}
	return newView(title, append(blocks, onDiagonal, onPairs)...)
}

func (s subject) pairComponents(title string, pairs []fwpr.PairGradient, values chart.Axis) chart.Chart {
	pairs = sortedBy(pairs, func(g fwpr.PairGradient) float64 { return -g.Norm() })
	c := chart.Chart{
		Title: title, X: chart.Axis{Label: "pair (h, k), by norm"}, Y: values,
		Alt: fmt.Sprintf("The three components of %s; the largest norm is %s.", plural.Count(len(pairs), "pair"),
			brief(pairs[0].Norm())),
	}
	if len(pairs) > drawnPairs {
		c.X.Label += fmt.Sprintf(" (%d of %d, evenly spaced)", drawnPairs, len(pairs))
		pairs = evenly(pairs, drawnPairs)
	}
	hh, kk := dots("entry (h, h)", chart.Blue), dots("entry (k, k)", chart.Orange)
	hk := dots("entry (h, k)", chart.Green)
	for k, pair := range pairs {
		c.X.Names = append(c.X.Names, s.pairName(pair.Pair))
		hh.At(float64(k), pair.HH)
		kk.At(float64(k), pair.KK)
		hk.At(float64(k), pair.HK)
	}
	c.Add(baseline(), hh, kk, hk)
	return c
}
