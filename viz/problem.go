package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// mostEigenvalues is the most assets for which a page of results computes the eigenvalues of Q. That takes n³
// operations, and for thousands of assets longer than a solve.
const mostEigenvalues = 1000

// Problem shows an instance: Q as a heat map, its eigenvalues, each asset's mean against its risk
// with ρ, the bounds on the weights, and its limits and counts. Of a factor model it shows Q on at
// most 80 assets, and in place of the eigenvalues, the shares of the variance that the factors and
// specific risk have. An infeasible problem is shown too, with the reason.
func Problem(p *fwpr.Problem) View {
	s, err := newSubject(p)
	if err != nil {
		return failed(err)
	}
	return s.problem()
}

func (s subject) problem() View {
	facts := page.Facts{tally("assets", s.N()), fact(s.minReturn, briefCell(s.RequiredReturn()).Text)}
	statement := page.Note(s.String() + ".")
	if len(s.BenchmarkWeights) > 0 && s.FullyInvested() {
		statement += " Risks and returns are relative to the benchmark's weights."
	}
	title, means := "Covariance Q", s.meanAgainstRisk()
	columns := []Series{{s.mean, s.means}, {s.volatility, s.risks}, {"minimum l", s.MinWeight},
		{"maximum u", s.each(func(i int) float64 { return s.span(i).Max })}}
	if s.HasCosts() {
		title, means, columns = "Q", s.linearTerms(), columns[2:]
	}

	q, assets := s.excess.Covariance, s.everyAsset()
	var structure chart.Chart
	if s.Factors == nil {
		part, name := q, "Q"
		if s.onPage && s.N() > mostEigenvalues {
			part = s.excess.CovarianceOf(evenly(every(s.N()), mostEigenvalues))
			name = fmt.Sprintf("Q on %d of its assets", mostEigenvalues)
		}
		values, err := part.Eigenvalues()
		if err != nil {
			return failed(err)
		}
		facts.Add("eigenvalues of "+name, brief(values[0])+" to "+brief(slices.Max(values)))
		structure = s.spectrum("Eigenvalues of "+name, values)
	} else {
		assets = s.selected("asset", every(s.N()), maxTiles)
		sources := s.sourcesOf(s.Factors.Exposures, s.Factors.SpecificVariance)
		q, structure = s.CovarianceOf(assets.assets), sources.chart("Sources of the assets' variance")
		facts = append(facts, tally("factors", s.Factors.K()), sources.specificFact())
		columns = append(columns, Series{"specific variance", s.Factors.SpecificVariance})
	}
	if s.knowsUpper() {
		facts.Add(upperName(s.upper), precise(s.upper.Value))
	}
	cells := tiles(q, every(len(q)))
	scale := scaleOf(cells)
	heat, bounds := assets.heatMap(title, cells, scale, 280, true), s.weightBounds()
	_, means.Height = heat.Size()
	structure.Width, means.Width, bounds.Width = heat.Width, chart.Whole-heat.Width, chart.Whole-heat.Width
	return s.view("Problem", facts, s.infeasible, statement, page.Charts{heat, means},
		page.Charts{structure, bounds}, heatNote(len(q), scale), s.assetTable("Data for each asset", columns...),
		s.limitTable(nil))
}

// riskAndMean returns a chart of points of risk and return, with ρ.
func (s subject) riskAndMean(title string, series ...chart.Series) chart.Chart {
	c := newChart(title, s.volatility, s.mean+" μ")
	if !math.IsInf(s.RequiredReturn(), -1) {
		c.Add(level(s.minReturn, s.MinReturn))
	}
	c.Add(series...)
	return c
}

// assetDots returns a dot of risk and return for each asset that keep accepts, or for a sample of very many.
func (s subject) assetDots(name string, color chart.Color, keep func(int) bool) chart.Series {
	series, all := dots(name, color), where(s.N(), keep)
	for _, i := range evenly(all, mostDrawn) {
		series.Noted(s.risks[i], s.means[i], s.Asset(i)+": risk "+brief(s.risks[i])+", mean "+brief(s.means[i]))
	}
	if len(all) > mostDrawn {
		series.Name = cmp.Or(name, "assets") + sampled(mostDrawn, len(all))
	}
	return series
}

// longestTag is the most letters of a name beside a point.
const longestTag = 10

func (s subject) meanAgainstRisk() chart.Chart {
	assets := s.assetDots("", chart.Blue, always)
	for i := 0; i < s.N() && s.N() <= allAssets; i++ {
		tag := []rune(s.names(i)[0])
		if len(tag) > longestTag {
			tag = append(tag[:longestTag-1], '…')
		}
		assets.Points[i].Label = string(tag)
	}
	c := s.riskAndMean("Risk and return of each asset", assets)
	c.Y.Room = 0.05
	return c
}

// linearTerms draws c and f, in place of the means.
func (s subject) linearTerms() chart.Chart {
	all := s.everyAsset()
	return all.chart("Linear terms, with a constant of "+brief(s.Constant), "coefficient", baseline(),
		all.dots("linear term c", chart.Blue, s.Linear), all.dots("fixed cost f", chart.Red, s.FixedCost))
}

func (s subject) weightBounds() chart.Chart {
	all, ends := s.everyAsset(), []float64{1}
	lower, upper := dots("minimum l", chart.Blue), dots("maximum u", chart.Red)
	for k, i := range all.assets {
		for _, r := range s.ranges(i) {
			least, most := r.Min, r.Max
			if r.Min < 0 { // a short position
				least, most = most, least
			}
			lower.At(float64(k), least)
			if !math.IsInf(most, 0) {
				upper.At(float64(k), most)
				ends = append(ends, most)
			}
		}
	}
	c := all.chart("Allowed weights of an asset that is held", "weight")
	if s.N() <= 2*allAssets {
		s.addRanges(&c, all.assets, ends, false)
		c.Series[0].Name = ""
	}
	c.Add(lower, upper)
	return c
}
