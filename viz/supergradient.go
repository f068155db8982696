package viz

import (
	"cmp"
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// drawnPairs is the most old pairs, and the most new ones, that a chart shows.
const drawnPairs = 400

// Supergradient shows the components of g: one for each entry of the diagonal
// and three for each pair, with the old pairs set apart from the new ones, which follow the minimum-norm rule.
func Supergradient(p *fwpr.Problem, g fwpr.Supergradient) View {
	s, err := newSubject(p)
	err = cmp.Or(err, checkResult(s, "supergradient", g), s.checkEach("the supergradient's diagonal", g.Diagonal))
	if err != nil {
		return failed(err)
	}
	onDiagonal := s.assetTable("g on the diagonal", Series{"g", g.Diagonal})
	onPairs := stepTable("g on the pairs", "h", "k", "g(h, h)", "g(h, k)", "g(k, k)")
	byRule, low, high := map[bool][]fwpr.PairGradient{}, 0.0, 0.0
	for _, pair := range g.Pairs {
		onPairs.Add(s.pairRow(pair.Pair, pair.HH, pair.HK, pair.KK)...)
		byRule[pair.New] = append(byRule[pair.New], pair)
		low, high = min(low, pair.HH, pair.HK, pair.KK), max(high, pair.HH, pair.HK, pair.KK)
	}
	title, facts := s.heading("Supergradient"), page.Facts{figure("norm of g", g.Norm())}
	var charts []chart.Chart
	for k, kind := range []string{"old pairs", "new pairs, by the minimum-norm rule"} {
		pairs := byRule[k == 1]
		facts = append(facts, tally(kind, len(pairs)))
		if len(pairs) > 0 {
			c := s.pairComponents("The "+kind, pairs)
			c.Y.Min, c.Y.Max = low-0.06*(high-low), high+0.06*(high-low) // The two charts share their scale.
			charts = append(charts, c)
		}
	}
	if g.Norm() == 0 {
		const note = "Every component is zero: no other decomposition on these pairs has a higher bound."
		return newView(title, facts, page.Note(note), onDiagonal, unlessEmpty(onPairs))
	}
	shown := s.shown("g = 0", func(i int) bool { return math.Abs(g.Diagonal[i]) > 1e-10 })
	diagonal := shown.chart("Diagonal: x²/y − x²", "∂φ/∂d", shown.marks(boxes("", chart.Blue), g.Diagonal, always))
	return newView(title, facts, filling(diagonal), filling(charts...), onDiagonal, unlessEmpty(onPairs))
}

func (s subject) pairComponents(title string, pairs []fwpr.PairGradient) chart.Chart {
	drawn := evenly(sortedBy(pairs, func(g fwpr.PairGradient) float64 { return -g.Norm() }), drawnPairs)
	c := newChart(title, "pair (h, k), by norm"+sampled(len(drawn), len(pairs)), "∂φ/∂X")
	hh, kk := dots("entry (h, h)", chart.Blue), dots("entry (k, k)", chart.Orange)
	hk := dots("entry (h, k)", chart.Green)
	for k, pair := range drawn {
		c.X.Names = append(c.X.Names, s.pairName(pair.Pair))
		hh.At(float64(k), pair.HH)
		kk.At(float64(k), pair.KK)
		hk.At(float64(k), pair.HK)
	}
	c.Add(baseline(), hh, kk, hk)
	return c
}
