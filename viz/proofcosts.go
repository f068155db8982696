package viz

import (
	"cmp"
	"errors"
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
	return aboutProof(p, c, proof.costs)
}

const nothingProved = "no cost proved"

// change is an asset held against the portfolio's choice, or dropped against it.
type change struct {
	asset int
	// bound is on the goal. cost is from 0, where nothing is proved, to +Inf, where no portfolio is left.
	bound, cost float64
}

func (p proof) costs() View {
	if p.Portfolio == nil {
		return failed(errors.New("the certificate has no portfolio to measure costs against"))
	}
	var drops, holds []change
	for i, x := range p.x {
		list, bound := &holds, p.IfHeld[i]
		if x != 0 {
			list, bound = &drops, p.IfOut[i]
		}
		*list = append(*list, change{i, bound, max(0, p.worse(bound))})
	}
	var charts page.Charts
	var tables []page.Block
	for _, side := range [...]struct {
		title   string
		color   chart.Color
		changes []change
	}{{"Dropping a holding", chart.Red, drops}, {"Holding another asset", chart.Blue, holds}} {
		if changes := sortedBy(side.changes, func(c change) float64 { return -c.cost }); len(changes) > 0 {
			charts = append(charts, p.costChart(side.title, side.color, changes))
			tables = append(tables, p.costTable(side.title, changes))
		}
	}
	note := page.Note("These are lower bounds from this one proof, against the portfolio's " +
		p.quantity(p.Goal.Name()) + " of " + precise(p.Portfolio.Value) +
		". A search leaves a case as soon as its bound is within the gap, so many are near 0 and the true cost " +
		"may be far higher. For that, solve again with the asset forced in or out.")
	return newView(p.heading("The least that a change costs"), append([]page.Block{charts, note}, tables...)...)
}

// costChart draws changes that are sorted by falling cost. One that leaves no portfolio is a mark above the others.
func (p proof) costChart(title string, color chart.Color, changes []change) chart.Chart {
	unit, label := math.Abs(p.Portfolio.Value)/100, "costs at least (%)"
	if unit < 1/largest {
		unit, label = 1, "costs at least"
	}
	c := newChart(title, "asset", label)
	c.Y.Zero = true
	bars, impossible, top := boxes("", color), dots(string(noPortfolio), noPortfolio.color()), 0.0
	unproved := dots(nothingProved, chart.Grey)
	var assets []int
	var drawn []float64
	for k, ch := range slices.Backward(changes) {
		note := p.Asset(ch.asset) + ": " + p.costCell(ch).Text
		assets = append(assets, ch.asset)
		if math.IsInf(ch.cost, 1) {
			impossible.Noted(float64(k), cmp.Or(1.1*top, 1), note)
			continue
		}
		top = min(largest, ch.cost/unit)
		drawn = append(drawn, top)
		if top > 0 {
			column(&bars, k, len(changes), 0, top, note)
		} else {
			unproved.Noted(float64(k), 0, note)
		}
	}
	slices.Reverse(assets)
	c.X.Names, c.Alt = p.names(assets), "Each change "+label+" "+spread(drawn)+"."
	c.Add(bars, impossible, unproved)
	return c
}

func (p proof) costCell(ch change) cell {
	switch {
	case math.IsInf(ch.cost, 1):
		return textCell(noPortfolio)
	case ch.cost == 0:
		return textCell(nothingProved)
	}
	return against(ch.cost, p.Portfolio.Value)
}

func (p proof) costTable(title string, changes []change) page.Table {
	t := newTable(title+": "+plural.Count(len(changes), "asset"),
		"asset", "bound on the "+p.quantity(p.Goal.Name()), "costs at least")
	t.Folded = true
	for _, ch := range changes {
		t.Add(textCell(p.Asset(ch.asset)), preciseCell(ch.bound), p.costCell(ch))
	}
	return t
}
