package fwpr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file compiles a Problem to the form that every solver reads. No solver knows what a limit,
// a count or a trade is. Each constraint's Source is its row in a certificate.

// compileThresholds returns the part of p that φ and the steps take, but for its least return. p must be
// relative to any benchmark.
func (p *Problem) compileThresholds() *problem.Problem {
	upper := make([]float64, p.N())
	for i, u := range p.MaxWeight {
		upper[i] = min(1, u)
	}
	c := problem.New(problem.Stored(p.Covariance.symmetric()), p.MinWeight, upper)
	c.Choices.Tallies[problem.Holdings].Origin = tallyOf(certificate.HoldingsRow)
	least, most := 0, p.N()
	if p.MinAssets > 1 { // Σy ≥ 1 is implied
		least = p.MinAssets
	}
	if p.MaxAssets > 0 {
		most = min(most, p.MaxAssets)
	}
	c = c.WithHoldings(least, most)
	for k, l := range p.Limits {
		c = c.WithRow(certificate.FirstLimitRow+k, l.Coefficients, problem.Interval{Min: l.Min, Max: l.Max})
	}
	c.Return = problem.LinearReturn(p.Mean, certificate.ReturnRow)
	c.Return.Required = p.RequiredReturn()
	return c
}

// compileRest adds what only a search takes: the counts, the trading and the goal.
func (p *Problem) compileRest(thresholds *problem.Problem) *problem.Problem {
	c := thresholds.Clone()
	for k, count := range p.Counts {
		held := problem.Tally{Origin: tallyOf(certificate.FirstLimitRow + len(p.Limits) + k)}
		held.Fixed = make([]float64, p.N())
		for _, i := range count.Assets {
			held.Fixed[i] = 1
		}
		c = c.WithTally(held, problem.Interval{Min: float64(count.Min), Max: float64(count.Max)})
	}
	if !p.Trading.IsZero() {
		c = p.Trading.compile(c)
	}
	c.Goal = p.Goal.compile()
	return c
}

// tallyOf returns the origin of a tally that is a certificate's row as it stands.
func tallyOf(row int) problem.Origin { return problem.Origin{Source: row, Scale: 1} }

func (g Goal) compile() problem.Goal {
	kinds := map[GoalName]problem.GoalKind{
		MostUtility: problem.MostUtility, MostReturn: problem.MostReturn, BestSharpe: problem.BestRatio,
	}
	return problem.Goal{
		Kind: kinds[g.Name()], RiskAversion: g.RiskAversion,
		MaxVariance: g.MaxVolatility * g.MaxVolatility, RiskFree: g.RiskFree,
	}
}

// With current holdings, an asset has a range in each of these slots. Otherwise it has only the last.
const sold, kept, bought = 0, 1, 2

// rangeNames returns what a certificate calls the slots, where an asset has so many.
func rangeNames(slots int) []certificate.Range {
	names := []certificate.Range{sold: certificate.Sold, kept: certificate.Kept, bought: certificate.Bought}
	return names[len(names)-slots:]
}

// endRounding is how far a range's ends may cross, and still leave it one weight. A sale from 0.15
// to a least weight of 0.1 is then a trade of 0.05.
const endRounding = 1e-12

// tradeRange is a range of one weight, with what it adds to the trades and to the turnover. Each term is
// relative to being out, which sells the whole holding.
type tradeRange struct {
	lower, upper                 float64
	allowed                      bool
	trades, slope, fixedTurnover float64
}

// ranges returns those of an asset that may be held from l to u, and has the weight now.
func (t Trading) ranges(l, u, now float64) [bought + 1]tradeRange {
	var sale float64
	if now > 0 {
		sale = 1
	}
	ranges := [...]tradeRange{
		sold:   {lower: l, upper: min(u, now-t.MinTrade), trades: 1 - sale, slope: -1},
		kept:   {lower: max(l, now), upper: min(u, now), trades: -sale, fixedTurnover: -now},
		bought: {lower: max(l, now+t.MinTrade), upper: u, trades: 1 - sale, slope: 1, fixedTurnover: -2 * now},
	}
	for slot := range ranges {
		r := &ranges[slot]
		r.allowed = r.upper > 0 && r.lower <= r.upper+endRounding
		if slot == kept {
			r.lower, r.upper = now, now
		} else if r.lower > r.upper {
			r.lower = min(u, max(l, r.upper))
			r.upper = r.lower
		}
	}
	return ranges
}

func positive(v float64) bool { return v > 0 }

// compile splits each asset's range at its current weight, and adds the conditions on trades.
func (t Trading) compile(c *problem.Problem) *problem.Problem {
	n, first := c.N(), sold
	if floats.Max(t.Current) == 0 {
		first = bought
	}
	per := bought + 1 - first
	var assetOf []int
	for i := range n {
		assetOf = append(assetOf, slices.Repeat([]int{i}, per)...)
	}
	choices := problem.Choices{Ranges: c.Choices.Picked(assetOf)}
	choices.Per = per
	choices.Region = problem.Region{Allowed: slices.Repeat([]problem.Mask{problem.Out}, n), Sides: c.Choices.Sides}
	trades := problem.Tally{Origin: tallyOf(certificate.TradesRow)}
	turnover := problem.Tally{Origin: tallyOf(certificate.TurnoverRow)}
	trades.Constant = float64(floats.Count(positive, t.Current))
	var rests []int
	for i, now := range t.Current {
		turnover.Constant += now
		ranges := t.ranges(c.Lower[i], c.Upper[i], now)
		for slot, r := range ranges[first:] {
			if r.allowed {
				choices.Allowed[i] |= problem.Only(slot)
			}
			choices.Lower[i*per+slot], choices.Upper[i*per+slot] = r.lower, r.upper
			trades.Fixed = append(trades.Fixed, r.trades)
			turnover.Slope = append(turnover.Slope, r.slope)
			turnover.Fixed = append(turnover.Fixed, r.fixedTurnover)
		}
		if first == sold {
			rests = append(rests, i*per+kept)
		}
	}
	mostTurnover, mostTrades := t.limits()
	c = c.WithChoices(&choices).
		WithTally(turnover, problem.Interval{Min: math.Inf(-1), Max: mostTurnover}).
		WithTally(trades, problem.Interval{Min: math.Inf(-1), Max: mostTrades})

	r, gross := &c.Return, problem.Affine{Slope: problem.Pick(c.Return.Mean, assetOf)}
	c.Rests = rests
	r.Affine, r.Costs = gross.Times(1, len(assetOf)), t.Cost+t.Fee
	r.Add(-t.Cost, &turnover.Affine)
	r.Add(-t.Fee, &trades.Affine)
	r.Lowest -= t.Cost*(1+turnover.Constant) + t.Fee*float64(n)
	return c
}
