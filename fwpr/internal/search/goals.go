package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file finds portfolios for the goals that are no single objective, and proves the most return within a
// volatility. On a support, the best portfolio for either goal minimises variance − slope·return at some slope.

const (
	// The slope of a support's best portfolio is sought within slopeDecades of a typical one, by slopeSteps
	// bisections.
	slopeDecades, slopeSteps = 10, 55
	// lineGap is the gap to which the first line of the most return is proved. It only guides the search, and
	// bounds the goal meanwhile.
	lineGap = 2e-3
	// varianceMargin is how far above the greatest variance a tree must prove its bound. It leaves room for a
	// checker's rounding, and grows by marginShare of the gap.
	varianceMargin, marginShare = 1e-8, 0.1
	// maxProbes is the most trees for one goal.
	maxProbes = 500
)

// valueOf returns the goal's value at a portfolio, or −Inf if that does not serve.
func (s *solver) valueOf(p portfolio) float64 {
	switch g := s.Goal; {
	case p.violation > 0:
	case g.Kind == problem.BestRatio && p.mean > g.RiskFree:
		return (p.mean - g.RiskFree) / math.Sqrt(max(0, p.variance))
	case g.Kind == problem.MostReturn && p.variance <= g.MaxVariance:
		return p.mean
	}
	return math.Inf(-1)
}

// tooSteep reports whether the best portfolio at a slope has more risk than the goal asks for.
func (s *solver) tooSteep(slope float64, p portfolio) bool {
	if s.Goal.Kind == problem.BestRatio {
		return slope*(p.mean-s.Goal.RiskFree) > 2*p.variance
	}
	return p.variance > s.Goal.MaxVariance
}

// polish returns the best portfolio for the goal on the support of another, and its slope.
func (s *solver) polish(ctx context.Context, p *subproblem, from portfolio) (best portfolio, slope float64) {
	best, typical := from, p.unit/p.spread
	low, high, below, above := -float64(slopeDecades), float64(slopeDecades), noPortfolio(), noPortfolio()
	offer := func(candidate portfolio) {
		if s.valueOf(candidate) > s.valueOf(best) {
			best = candidate
		}
	}
	for range slopeSteps {
		middle := (low + high) / 2
		slope = typical * math.Pow(10, middle)
		at := p.withSlope(slope).newLocalSearch().solveSupport(ctx, from.ranges, portfolio{})
		offer(at)
		if at.violation > 0 || s.tooSteep(slope, at) {
			high, above = middle, at
			continue
		}
		low, below = middle, at
		if middle > slopeDecades/2 {
			break // the variance no longer counts
		}
	}
	// Where Q is singular the variance can jump with the slope. It is convex between the two portfolios.
	if limit := s.Goal.MaxVariance; below.violation == 0 && above.violation == 0 && s.Goal.Kind == problem.MostReturn {
		share := (limit*(1-leastGain) - below.variance) / (above.variance - below.variance)
		below.weights = slices.Clone(below.weights)
		for k, x := range above.weights {
			below.weights[k] += max(0, share) * (x - below.weights[k])
		}
		p.measure(&below)
		offer(below)
	}
	return best, slope
}

// consider improves a portfolio for the goal, by turns on its support and by local search. It keeps the
// result, and reports whether that is the best so far.
//
// Local search at the portfolio's slope can go far, but may overshoot to a support with too much risk. Where
// that gains nothing, it seeks less variance at the same return, which is a gain for either goal.
func (s *solver) consider(ctx context.Context, from portfolio) bool {
	p := newSubproblem(s.Problem, s.Return.Required, nil)
	gained := s.keep(ctx, p, from)
	for again := gained; again && !s.Riskless && !s.settings.noHeuristic; {
		again = s.keep(ctx, p, p.withSlope(s.slope).descend(ctx, s.best)) ||
			s.keep(ctx, p, newSubproblem(s.Problem, max(s.Return.Required, s.best.mean), nil).descend(ctx, s.best))
	}
	return gained
}

// keep polishes a portfolio, and reports whether that is the best so far.
func (s *solver) keep(ctx context.Context, p *subproblem, from portfolio) bool {
	if from.violation > 0 {
		return false
	}
	next, slope := s.polish(ctx, p, from)
	value := s.valueOf(next)
	if math.IsInf(value, -1) || s.X != nil && value <= s.Value+leastGain*math.Abs(s.Value) {
		return false
	}
	s.best, s.slope, s.X, s.Value = next, slope, p.weightsOf(next), value
	s.Riskless = s.Goal.Kind == problem.BestRatio && next.variance <= problem.ZeroLevel*p.scale+p.ShiftCost(p.Shift)
	return true
}

// descend runs local search from the support of a portfolio that was weighed for another objective.
func (p *subproblem) descend(ctx context.Context, from portfolio) portfolio {
	l := p.newLocalSearch()
	return l.improve(ctx, l.solveSupport(ctx, from.ranges, portfolio{}))
}

// mostReturn proves that every portfolio with a little more return than the best has too much variance. The
// frontier is not convex, so no line need show that, and the tree gets that return as its floor. It stops
// at the first portfolio that is within the variance, which is then the best so far.
func (s *solver) mostReturn(ctx, grace context.Context) {
	limit, floor := s.Goal.MaxVariance, s.Return.Required
	s.Bound, s.Resolution, s.lines = s.Return.Highest, returnResolution*s.Return.Spread(), []line{{}}
	within := func(p *subproblem, best portfolio) float64 {
		if best.violation == 0 && best.variance <= limit {
			return math.Inf(-1)
		}
		return limit * (1 + varianceMargin + marginShare*s.settings.Gap) / p.unit
	}
	for probes := 0; probes < maxProbes; probes++ {
		l, found := s.probe(ctx, grace, 0, floor, within)
		if l.bound > limit {
			s.Bound, s.lines, s.Infeasible = floor, []line{{}, l}, s.X == nil
			if s.Infeasible {
				s.lines = []line{l}
			}
			return
		}
		if !s.consider(grace, found) || ctx.Err() != nil {
			return
		}
		if probes == 0 {
			s.boundByLine(ctx, grace, limit)
		}
		floor = s.Value + gapMargin*s.gapAt(s.Value)
		if s.Bound <= floor || ctx.Err() != nil {
			return
		}
	}
}

// gapAt returns the difference from a return that is within the gap.
func (s *solver) gapAt(mean float64) float64 { return max(s.settings.Gap*math.Abs(mean), s.Resolution) }

// returnResolution is the difference between two returns that the rows' tolerance cannot resolve, as a
// share of the spread of the means.
const returnResolution = 1e-9

// boundByLine bounds the return by the line at the best portfolio's slope.
func (s *solver) boundByLine(ctx, grace context.Context, limit float64) {
	// Where the volatility does not bind, only a steep line shows that.
	slope := max(s.slope, (limit-s.best.variance)/(gapMargin/2*s.gapAt(s.Value)))
	l, found := s.probe(ctx, grace, slope, s.Return.Required, func(p *subproblem, best portfolio) float64 {
		// On a steep line, a share of the gap in the return is the wider margin.
		return best.value - max(lineGap*best.variance, slope*gapMargin/2*s.gapAt(best.mean))/p.unit
	})
	s.consider(grace, found)
	if (limit-l.bound)/slope < s.Bound {
		s.Bound, s.lines = (limit-l.bound)/slope, []line{l}
	}
}
