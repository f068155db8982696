package fwpr

import (
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file adds the conditions on trades to a standard form.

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

// tradeRanges returns those of a variable that may be held from l to u, has the value now, and changes by
// at least the given step.
func tradeRanges(l, u, now, step float64) [bought + 1]tradeRange {
	var sale float64
	if now > 0 {
		sale = 1
	}
	ranges := [...]tradeRange{
		sold:   {lower: l, upper: min(u, now-step), trades: 1 - sale, slope: -1},
		kept:   {lower: max(l, now), upper: min(u, now), trades: -sale, fixedTurnover: -now},
		bought: {lower: max(l, now+step), upper: u, trades: 1 - sale, slope: 1, fixedTurnover: -2 * now},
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

// ranges returns those of the variable j.
func (s *standard) ranges(j int, t Trading) [bought + 1]tradeRange {
	l, u := s.Lower[j], s.Upper[j]
	if s.scale[j] == 0 {
		return [...]tradeRange{bought: {upper: u, allowed: true}}
	}
	now, step := t.Current[s.asset[j]]/s.scale[j], t.MinTrade/s.unit
	if now >= 0 {
		return tradeRanges(l, u, now, step)
	}
	// The other leg must be sold out first. That counts as the trade, and toward its size.
	ranges := tradeRanges(l, u, 0, max(0, step+now))
	ranges[bought].trades = 0
	return ranges
}

// addTrading splits each variable's range at its current value, and adds the conditions on trades.
func (s *standard) addTrading(t Trading) {
	n, first := s.N(), sold
	if t.holdings() == 0 {
		first = bought
	}
	per := bought + 1 - first
	var variableOf, rests []int
	for j := range n {
		variableOf = append(variableOf, slices.Repeat([]int{j}, per)...)
	}
	choices := problem.Choices{Ranges: s.Choices.Picked(variableOf), Region: s.Choices.Region}
	choices.Per = per
	trades := problem.Tally{Origin: tallyOf(certificate.TradesRow)}
	turnover := problem.Tally{Origin: problem.Origin{Source: certificate.TurnoverRow, Scale: 1 / s.unit}}
	trades.Constant = float64(t.holdings())
	for _, now := range t.Current {
		turnover.Constant += math.Abs(now) / s.unit
	}
	for j := range n {
		ranges := s.ranges(j, t)
		choices.Allowed[j] &= problem.Out
		for slot, r := range ranges[first:] {
			if r.allowed {
				choices.Allowed[j] |= problem.Only(slot)
			}
			choices.Lower[j*per+slot], choices.Upper[j*per+slot] = r.lower, r.upper
			trades.Fixed = append(trades.Fixed, r.trades)
			turnover.Slope, turnover.Fixed = append(turnover.Slope, r.slope), append(turnover.Fixed, r.fixedTurnover)
		}
		if first == sold {
			rests = append(rests, j*per+kept)
		}
	}
	mostTurnover, mostTrades := t.limits()
	s.Problem = s.WithChoices(&choices).
		WithTally(turnover, problem.Interval{Min: math.Inf(-1), Max: mostTurnover / s.unit}).
		WithTally(trades, problem.Interval{Min: math.Inf(-1), Max: mostTrades})

	r, cost := &s.Return, s.unit*t.Cost
	gross := problem.Affine{Slope: problem.Pick(r.Mean, variableOf), Constant: r.Constant}
	r.Affine, r.Costs, s.Rests = gross.Times(1, len(variableOf)), cost+t.Fee, rests
	r.Add(-cost, &turnover.Affine)
	r.Add(-t.Fee, &trades.Affine)
	r.Lowest -= cost*(s.Budget+turnover.Constant) + t.Fee*float64(len(t.Current))
}
