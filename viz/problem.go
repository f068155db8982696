package viz

import (
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Problem shows an instance: Q as a heat map, its spectrum, each asset's mean
// against its risk with ρ, the bounds on the weights, and its limits and counts. An
// infeasible problem is shown too, with the reason.
func Problem(p *fwpr.Problem) View { return ofProblem(p, subject.problem) }

func (s subject) problem() View {
	values, err := s.Covariance.Eigenvalues()
	if err != nil {
		return failed(err)
	}
	facts := page.Facts{tally("assets", s.N()), fact(s.minReturn, "none")}
	if s.hasMinReturn() {
		facts[1].Value = brief(s.MinReturn)
	}
	facts = append(facts, slices.Concat(s.goalFacts(), s.benchmarkFacts())...)
	if s.MinAssets > 0 {
		facts = append(facts, tally("fewest holdings", s.MinAssets))
	}
	if s.MaxAssets > 0 {
		facts = append(facts, tally("most holdings K", s.MaxAssets))
	}
	facts = append(facts, fact("eigenvalues of Q", brief(values[0])+" to "+brief(values[len(values)-1])))
	if s.knowsUpper() {
		facts = append(facts, fact(upperName(s.upper), precise(s.upper.Value)))
	}
	blocks := []page.Block{facts, s.infeasibleNote()}
	if !s.FullyInvested() {
		blocks = append(blocks, page.Note(s.String()+"."))
	} else if !s.Trading.IsZero() {
		blocks = append(blocks, sentence("rebalancing "+s.Trading.String()))
	}
	if len(s.BenchmarkWeights) > 0 && s.FullyInvested() {
		blocks = append(blocks, page.Note("Q and μ are shown relative to the benchmark's weights."))
	}

	assets := every(s.N())
	cells := tiles(s.Covariance, assets)
	scale := chart.SignedScale(cells)
	heat := s.heatMap("Covariance Q", cells, assets, scale, 280, true)
	means := s.meanAgainstRisk()
	columns := []Series{{s.mean, s.Mean}, {s.volatility, s.each(s.risk)}, {"minimum l", s.MinWeight},
		{"maximum u", s.each(s.maxWeight)}}
	if s.HasCosts() {
		heat.Title, means, columns = "Q", s.linearTerms(), columns[2:]
	}
	means.Width = chart.Whole - heat.Width
	_, means.Height = heat.Size()
	eigen := spectrum("Spectrum of Q", values, s.largestVariance())
	bounds := s.weightBounds()
	eigen.Width, bounds.Width = heat.Width, means.Width
	numbers := s.assetTable("Each asset's figures", columns...)
	return newView(s.heading("Problem"), append(blocks, page.Charts{heat, means}, page.Charts{eigen, bounds},
		heatNote(s.N(), scale), numbers, s.limitList(), s.countTable(nil))...)
}

// infeasibleNote gives the reason, if the problem's data show it to be infeasible.
func (s subject) infeasibleNote() page.Block {
	if s.infeasible == nil {
		return nil
	}
	return page.Note("Note that " + s.infeasible.Error() + ".")
}

func (s subject) hasMinReturn() bool { return !math.IsInf(s.RequiredReturn(), -1) }

func (s subject) maxWeight(i int) float64 { return s.span(i).Max }

func (s subject) risk(i int) float64 { return math.Sqrt(max(0, s.Covariance[i][i])) }

// riskAndMean returns a chart for points of risk and return, with ρ.
func (s subject) riskAndMean(title string) chart.Chart {
	c := newChart(title, s.riskAxis, s.mean+" μ")
	c.Alt = "Each asset's " + s.mean + ", " + spread(s.Mean) + ", against its standard deviation."
	if s.hasMinReturn() {
		c.Add(level(s.minReturn, s.MinReturn))
	}
	return c
}

func (s subject) assetPoint(i int, labelled bool) chart.Point {
	p := chart.Point{X: s.risk(i), Y: s.Mean[i]}
	p.Note = fmt.Sprintf("%s: risk %s, mean %s", s.Asset(i), brief(p.X), brief(p.Y))
	if labelled {
		p.Label = s.tag(i)
	}
	return p
}

func (s subject) meanAgainstRisk() chart.Chart {
	assets := dots("", chart.Blue)
	for i := range s.N() {
		assets.Points = append(assets.Points, s.assetPoint(i, s.N() <= allAssets))
	}
	c := s.riskAndMean("Mean against risk")
	c.Y.Room = 0.05
	c.Add(assets)
	return c
}

// linearTerms draws c and f, in place of the means.
func (s subject) linearTerms() chart.Chart {
	c := s.assetChart("The other terms, besides a constant of "+brief(s.Constant), "coefficient")
	c.Alt = "Linear terms " + spread(s.Linear) + "."
	c.Add(baseline(), byIndex(dots("linear term c", chart.Blue), s.Linear),
		byIndex(dots("fixed cost f", chart.Red), s.FixedCost))
	return c
}

func (s subject) weightBounds() chart.Chart {
	assets := every(s.N())
	lower, upper := dots("minimum l", chart.Blue), dots("maximum u", chart.Red)
	var ends []float64
	for _, i := range assets {
		for side, r := range s.ranges(i) {
			for k, end := range [...]float64{r.Min, r.Max} {
				if !math.IsInf(end, 0) { // a short position is least at the max of its range
					[...]*chart.Series{&lower, &upper}[k^side].At(float64(i), end)
					ends = append(ends, end)
				}
			}
		}
	}
	c := s.assetChart("Bounds on the weight of an asset that is held", "weight")
	c.Y.Zero = true
	c.Alt = "Minimum weights " + spread(s.MinWeight) + ", and all bounds " + spread(ends) + "."
	if s.N() <= 2*allAssets {
		s.addRanges(&c, assets, append(ends, 1), false)
		c.Series[0].Name = ""
	}
	c.Add(lower, upper)
	return c
}
