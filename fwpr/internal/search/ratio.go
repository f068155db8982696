package search

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// This file proves the best Sharpe ratio. With e the return in excess of the riskless rate, no portfolio has
// a ratio above s if all lie above the parabola V = e²/s². Each tree proves that they lie above one line, and
// so above the parabola wherever that line is. The lines are added until they cover every e > 0.

// clearanceShare is the share of the best portfolio's height above the parabola that a line may give up. The
// rest decides how much the line covers.
const clearanceShare = 0.3

// bestRatio searches for the best ratio.
func (s *solver) bestRatio(ctx, grace context.Context) {
	s.Bound, s.lines = math.Inf(1), []line{{}}
	if !s.findExcess(ctx, grace) {
		return
	}
	if s.emptyIsRiskFree() {
		s.Problem = s.WithHoldings(max(s.MinCount, 2), s.MaxCount) // the slack, and one more
	}
	lines := []line{s.leastVarianceLine(ctx, grace)}
	s.lines, s.Bound, _ = s.envelope(lines)
	s.shared = new(split)
	from, to := 0.0, 0.0 // the excess returns to cover next, or none for the line at the best portfolio
	for probes := 0; probes < maxProbes && ctx.Err() == nil && !s.Riskless; probes++ {
		l, found := s.probeSecant(ctx, grace, from, to)
		lines = append(lines, l)
		gained := s.consider(grace, found)
		var worst float64
		s.lines, s.Bound, worst = s.envelope(lines)
		if s.Bound <= s.Value*(1+(1+gapMargin)/2*s.settings.Gap) {
			return
		}
		lastFrom, lastTo := from, to
		from, to = s.uncovered(lines, worst)
		if from == lastFrom && to == lastTo && !gained {
			return // rounding, or a riskless portfolio at the riskless rate, keeps the lines from covering more
		}
	}
}

// emptyIsRiskFree reports whether holding nothing has no return above the riskless rate. That portfolio has no
// positive ratio, but its variance of 0 would keep the lines from bounding the others'.
func (s *solver) emptyIsRiskFree() bool {
	return s.Owners != nil && s.Return.Constant <= s.Goal.RiskFree
}

// The line of slope 0 gets at most floorStages stages of the first-order method, and floorWork for its relaxations.
const floorStages, floorWork = 4, 1e9

// leastVarianceLine seeks a positive bound on the variance, at the root alone. That bounds the ratio at every
// return, so a search that is stopped in its first secant has a bound too.
func (s *solver) leastVarianceLine(ctx, grace context.Context) line {
	p, settings := newSubproblem(s.Problem, s.Return.Required, s.settings.Record), s.settings
	settings.noHeuristic = true
	t := newTree(p, settings, func(*subproblem, portfolio) float64 { return s.best.variance / p.unit })
	root, work := t.newRoot(t.firstDiagonal(grace)), t.newSubtree()
	work.relaxer.limit = floorWork
	for stage := 0; work.solve(grace, &root); stage++ {
		positive := root.bound.value*p.unit > p.resolution(s.best)
		left := len(root.with(live))
		if positive || stage == floorStages || left <= diagonalAssets || !p.fitsDense(left) || ctx.Err() != nil {
			t.queue.push(root)
			break
		}
		work.stage(ctx, grace, &root)
	}
	t.merge(work)
	s.Nodes += t.nodes
	return line{floor: s.Return.Required, bound: t.bound(), proof: t.proof()}
}

// findExcess looks for any portfolio that beats the riskless rate, and reports whether it found one.
func (s *solver) findExcess(ctx, grace context.Context) bool {
	first := func(_ *subproblem, best portfolio) float64 {
		if best.violation == 0 {
			return math.Inf(-1)
		}
		return math.Inf(1)
	}
	floor := max(s.Return.Required, s.Goal.RiskFree+returnResolution*s.Return.Spread())
	l, found := s.probe(ctx, grace, 0, floor, first)
	if s.consider(grace, found) || !math.IsInf(l.bound, 1) {
		return s.X != nil
	}
	l, found = s.probe(ctx, grace, 0, s.Return.Required, first)
	if found.violation == 0 {
		s.NoExcess = true
	} else if math.IsInf(l.bound, 1) {
		s.Infeasible, s.lines = true, []line{l}
	}
	return false
}

// curvature returns the c of the parabola V = c·e² that all portfolios are to be proved above.
func (s *solver) curvature() float64 {
	ratio := s.Value * (1 + gapMargin*s.settings.Gap)
	return 1 / (ratio * ratio)
}

// probeSecant tries to prove the parabola's secant between two excess returns. If a portfolio lies below
// that, it proves the parallel line just below the lowest one.
func (s *solver) probeSecant(ctx, grace context.Context, from, to float64) (line, portfolio) {
	c, rate, variance := s.curvature(), s.Goal.RiskFree, s.best.variance
	slope, secant := s.slope, math.Inf(1)
	if to > 0 {
		slope = c * (from + to)
		secant = (1-gapMargin)*s.settings.Gap*variance - c*from*to - slope*rate
	}
	return s.probe(ctx, grace, slope, s.Return.Required, func(p *subproblem, best portfolio) float64 {
		excess := max(0, best.mean-rate)
		slack := clearanceShare * max(best.variance-c*excess*excess, s.settings.Gap*best.variance)
		return min(secant/p.unit, best.value-slack/p.unit)
	})
}

// excessRange returns the excess returns that the lines must cover.
func (s *solver) excessRange() (low, high float64) {
	return max(0, max(s.Return.Required, s.Return.Lowest)-s.Goal.RiskFree), s.Return.Highest - s.Goal.RiskFree
}

// envelope returns the lines that are the highest somewhere, each with the return from which it is. It also
// returns the bound that they give, and the excess return where that is reached, which is where two meet.
func (s *solver) envelope(lines []line) (highest []line, bound, worst float64) {
	low, high := s.excessRange()
	rate := s.Goal.RiskFree
	height := func(l line, e float64) float64 { return l.bound + l.slope*(e+rate) }
	look := func(l line, e float64) {
		ratio := math.Inf(1)
		if v := height(l, e); v > 0 {
			ratio = e / math.Sqrt(v)
		}
		if ratio > bound {
			bound, worst = ratio, e
		}
	}
	top := slices.MaxFunc(lines, func(a, b line) int { return cmp.Compare(height(a, low), height(b, low)) })
	for e := low; ; {
		top.floor = e + rate
		if last := len(highest) - 1; last >= 0 && highest[last].floor >= top.floor {
			highest = highest[:last]
		}
		highest = append(highest, top)
		look(top, e)
		next, end := top, high
		for _, l := range lines {
			if meet := (top.bound-l.bound)/(l.slope-top.slope) - rate; l.slope > top.slope && meet < end {
				next, end = l, max(e, meet)
			}
		}
		look(top, end)
		if next.slope == top.slope {
			return highest, bound, worst
		}
		top, e = next, end
	}
}

// uncovered returns the excess returns around e at which no line is above the parabola.
func (s *solver) uncovered(lines []line, e float64) (from, to float64) {
	from, to = s.excessRange()
	c := s.curvature()
	for _, l := range lines {
		middle := l.slope / (2 * c)
		reach := math.Sqrt(middle*middle + (l.bound+l.slope*s.Goal.RiskFree)/c)
		switch {
		case math.IsNaN(reach): // the line is below it everywhere
		case middle < e:
			from = max(from, min(e, middle+reach))
		default:
			to = min(to, max(e, middle-reach))
		}
	}
	return from, to
}
