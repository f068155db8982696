package viz

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// drawnFactors is the most factors that have a bar of their own in a chart of sources.
const drawnFactors = 7

// sources divides a variance among the factors of a model and specific risk.
type sources struct {
	names []string
	// factors has eⱼ·(Fe)ⱼ for the exposures e. It is negative for a factor that hedges the others.
	factors  []float64
	specific float64
}

// sourcesOf divides the total variance of some assets or portfolios, given their exposures and specific variances.
func (s subject) sourcesOf(exposures [][]float64, specific []float64) sources {
	f := s.Factors
	out := sources{f.Names, make([]float64, f.K()), floats.Sum(specific)}
	for len(out.names) < f.K() {
		out.names = append(out.names, fmt.Sprint("factor ", len(out.names)+1))
	}
	for _, e := range exposures {
		for j, image := range e {
			if len(f.Covariance) > 0 {
				image = floats.Dot(f.Covariance[j], e)
			}
			out.factors[j] += e[j] * image
		}
	}
	return out
}

func (s sources) share(variance float64) float64 {
	return variance / cmp.Or(floats.Sum(s.factors)+s.specific, 1)
}

func (s sources) specificFact() page.Fact {
	return fact("specific share of the variance", percent(s.share(s.specific)))
}

// chart draws the shares of the largest factors, of the others together, and of specific risk.
func (s sources) chart(title string) chart.Chart {
	c := newChart(title, "share (%)", "")
	c.X.Room = 0.15
	add := func(name string, color chart.Color, variance float64) {
		addBar(&c, name, color, 0, inPercent(s.share(variance)), percent(s.share(variance)))
	}
	var others float64
	for rank, j := range sortedBy(every(len(s.factors)), func(j int) float64 { return -math.Abs(s.factors[j]) }) {
		if rank < drawnFactors {
			add(s.names[j], chart.Blue, s.factors[j])
		} else {
			others += s.factors[j]
		}
	}
	if len(s.factors) > drawnFactors {
		add("other factors", chart.Sky, others)
	}
	add("specific", chart.Orange, s.specific)
	return c
}

// factorRisk shows the exposures of the weights x, less any benchmark's, and where their variance comes from. It is
// nil unless the problem is a factor model.
func (s subject) factorRisk(x []float64) page.Block {
	if s.Factors == nil {
		return nil
	}
	exposures, specific, title := make([]float64, s.Factors.K()), make([]float64, s.N()), "Exposure to each factor"
	for i, weight := range x {
		if len(s.BenchmarkWeights) > 0 {
			weight, title = weight-s.BenchmarkWeights[i], "Exposure to each factor, less the benchmark's"
		}
		floats.AddScaled(exposures, weight, s.Factors.Exposures[i])
		specific[i] = s.Factors.SpecificVariance[i] * weight * weight
	}
	sources := s.sourcesOf([][]float64{exposures}, specific)
	table := newTable(title, "factor", "exposure", "share of the variance")
	table.Folded = true
	for j, name := range sources.names {
		table.Add(textCell(name), briefCell(exposures[j]), percentCell(sources.share(sources.factors[j])))
	}
	factors := selection{every(len(exposures)), chart.Axis{Names: sources.names}}
	return page.Arranged(page.Plain,
		page.Note("The risks, the bound and any optimum are computed with the factor model, which is an estimate."),
		page.Facts{figure(s.volatility+" from factors", math.Sqrt(max(0, floats.Sum(sources.factors)))),
			figure("specific "+s.volatility, math.Sqrt(sources.specific)), sources.specificFact()},
		page.Charts{
			factors.chart(title, "exposure", baseline(), factors.marks(boxes("", chart.Blue), exposures, always)),
			sources.chart("Sources of the portfolio's variance"),
		},
		table,
	)
}
