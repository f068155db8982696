package viz

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// ProofCosts checks a certificate as [ProofTree] does, and shows for each asset the least
// that it costs to drop it from the portfolio, or to hold it if the portfolio does not. Each
// cost is a lower bound that this proof gives, and is often far below the true one. It is an
// error if the certificate has no portfolio.
func ProofCosts(p *fwpr.Problem, c *certificate.Certificate) View {
	return about(p, c, subject.checkCertificate, proved(proof.costs))
}

const nothingProved = "no cost proved"

func (p proof) costs() View {
	if p.Portfolio == nil {
		return failure("the certificate has no portfolio to measure costs against")
	}
	var charts page.Charts
	var tables []page.Block
	show := func(title string, color chart.Color, bounds []float64, held bool) {
		// A cost is from 0, where nothing is proved, to +Inf, where no portfolio is left.
		costs := p.each(func(i int) float64 { return max(0, p.worse(bounds[i])) })
		assets := where(p.N(), func(i int) bool { return (p.x[i] != 0) == held })
		assets = sortedBy(assets, func(i int) float64 { return -costs[i] })
		t := newTable(title+": "+plural.Count(len(assets), "asset"),
			"asset", "bound on the "+p.quantity(), "costs at least")
		t.Folded = true
		for _, i := range assets {
			t.Add(textCell(p.Asset(i)), preciseCell(bounds[i]), p.costCell(costs[i]))
		}
		if len(assets) > 0 {
			charts, tables = append(charts, p.costChart(title, color, assets, costs)), append(tables, t)
		}
	}
	show("Dropping a holding", chart.Red, p.IfOut, true)
	show("Holding another asset", chart.Blue, p.IfHeld, false)
	note := page.Note("The costs are measured from the portfolio's " + p.quantity() + " of " +
		precise(p.Portfolio.Value) + ". The solver proves no more than it needs, so a bound is often near 0 when the " +
		"true cost is far higher. To find the true cost, solve again with the asset forced in or out.")
	return p.view("Lower bounds on the cost of a change", append([]page.Block{charts, note}, tables...)...)
}

// costChart draws the costs of some assets. One that leaves no portfolio is a mark above the others.
func (p proof) costChart(title string, color chart.Color, assets []int, costs []float64) chart.Chart {
	unit, label := math.Abs(p.Portfolio.Value)/100, "costs at least (%)"
	if unit < 1/largest {
		unit, label = 1, "costs at least"
	}
	shown := p.selected("asset", assets, mostDrawn)
	bars, impossible := boxes("", color), dots(noPortfolio, reasonColors[noPortfolio])
	unproved, top := dots(nothingProved, chart.Grey), 0.0
	for k, i := range slices.Backward(shown.assets) {
		switch {
		case math.IsInf(costs[i], 1):
			impossible.Noted(float64(k), cmp.Or(1.1*top, 1), p.Asset(i))
		case costs[i] == 0:
			unproved.At(float64(k), 0)
		default:
			top = min(largest, costs[i]/unit)
			column(&bars, k, len(shown.assets), 0, top)
		}
	}
	return shown.chart(title, label, bars, impossible, unproved)
}

func (p proof) costCell(cost float64) cell {
	switch cost {
	case math.Inf(1):
		return textCell(noPortfolio)
	case 0:
		return textCell(nothingProved)
	}
	return against(cost, p.Portfolio.Value)
}
