package viz

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Portfolio shows a solution: its status and gap, its return and volatility, the
// weights against [l, u], where the portfolio and its assets stand in risk and
// return, how each limit and count stands, and for a factor model its exposures and its factor and
// specific risk. With a goal, the bound and the gap are the goal's.
// An objective with a linear term, fixed costs or a constant is no variance, so it has no risk and return.
func Portfolio(p *fwpr.Problem, sol fwpr.Solution) View {
	return about(p, sol, subject.checkSolution, subject.portfolio)
}

func (s subject) solutionFacts(sol fwpr.Solution) page.Facts {
	facts := page.Facts{fact("status", spoken(sol.Status))}
	if sol.Status == fwpr.Infeasible {
		return facts
	}
	value, bound, valueFormat := sol.Objective, sol.Bound, "%s (not proved best)"
	if sol.Goal.Name != "" {
		value, bound = sol.Goal.Value, math.Inf(1)
	}
	if sol.Goal.Bounded {
		bound = sol.Goal.Bound
	}
	if len(sol.X) == 0 {
		value = math.NaN()
	} else if sol.Status == fwpr.Optimal {
		valueFormat = "%s (proved)"
	}
	facts = append(append(facts, s.resultFacts(valueFormat, "%s", value, bound)...), tally("nodes", sol.Nodes))
	if s.upper.Source == fwpr.Published && sol.Goal.Name == "" {
		facts.Add(upperName(s.upper), precise(s.upper.Value))
	}
	return facts
}

// held returns the assets of a portfolio, by falling weight.
func held(x []float64) []int {
	assets := where(len(x), func(i int) bool { return x[i] != 0 })
	return sortedBy(assets, func(i int) float64 { return -x[i] })
}

func (s subject) portfolio(sol fwpr.Solution) View {
	title, facts := s.heading("Portfolio"), s.solutionFacts(sol)
	switch {
	case sol.Status == fwpr.Infeasible:
		return newView(title, facts, page.Note("No portfolio meets the constraints."), s.infeasible)
	case len(sol.X) == 0:
		return newView(title, facts, page.Note("No portfolio was found, though one may exist."))
	}
	assets := held(sol.X)
	shown := s.selected("asset held", assets, mostDrawn)
	charts := page.Charts{shown.chart("Weights", "weight x")}
	s.addRanges(&charts[0], shown.assets, sol.X, true)
	charts[0].Add(shown.dots("weight", chart.Blue, sol.X))
	table := newTable(plural.Count(len(assets), "holding"), "asset", "weight", "minimum l", "maximum u")
	if !s.HasCosts() {
		facts = append(facts, figure(s.net, sol.Return(s.Problem)), figure(s.volatility, sol.Volatility()))
		charts, table.Columns = append(charts, s.amongAssets(sol)), append(table.Columns, s.mean, s.volatility)
	}
	facts = append(facts, tally("holdings", len(assets)))
	if short, net := fwpr.Shorts(sol.X), floats.Sum(sol.X); !s.FullyInvested() && !s.HasCosts() {
		facts.Add("long", percent(net+short))
		facts.Add("short", percent(short))
		facts.Add("cash", percent(1-net))
	}
	if s.benchmark != "" {
		facts.Add("benchmark", s.benchmark)
	}
	for _, i := range assets {
		r := s.rangeAt(i, sol.X[i])
		row := numberRow(s.Asset(i), briefDigits, sol.X[i], r.Min, r.Max, s.means[i], s.risks[i])
		row[1] = numberCell(sol.X[i], fullDigits)
		table.Add(row[:len(table.Columns)]...)
	}
	return newView(title, facts, charts, table, s.limitTable(sol.X), s.factorRisk(sol.X)).endedBy(sol.Status)
}

// amongAssets draws the risk and return of a portfolio, and of each asset.
func (s subject) amongAssets(sol fwpr.Solution) chart.Chart {
	side := func(name string, color chart.Color, sign int) chart.Series {
		return s.assetDots(name, color, func(i int) bool { return cmp.Compare(sol.X[i], 0) == sign })
	}
	others := side("not held", chart.Grey, 0)
	others.Size, others.Fade = 4, 0.3
	return s.riskAndMean("Risk and return", others, side("held", chart.Blue, 1), side("held short", chart.Orange, -1),
		spot("portfolio", chart.Red, sol.Volatility(), sol.Return(s.Problem)))
}
