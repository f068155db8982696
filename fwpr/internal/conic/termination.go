package conic

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// newSolution returns the start as a solution about which nothing is known.
func (s *solver) newSolution() *Solution {
	inf := math.Inf(1)
	best := &Solution{p: s.program, Error: inf, Violation: inf, ViolationCost: inf, Bound: -inf}
	s.saveIterate(best)
	return best
}

// updateBest measures the iterate, whose residuals must be up to date, and stores
// it in best if it is better. Rounding can make late iterates worse than earlier
// ones.
func (s *solver) updateBest(best *Solution) {
	objective, coneTerm := s.objective(), s.coneTerm()
	bound := s.lagrangianBound(objective, coneTerm)
	// Without a large matrix every iterate's bound is valid, so the highest stands.
	if s.matrix == nil && best.Bound > bound {
		bound = best.Bound
	} else if s.matrix == nil && !math.IsNaN(bound) {
		best.Bound = bound
	}
	violation, violationCost := s.violation()
	gap := max(math.Abs(objective-bound), math.Abs(coneTerm))
	err := max(violation, gap/max(math.Abs(objective), s.Floor))
	if err < best.Error || best.Error > uninformativeError && err < math.Inf(1) {
		best.Error, best.Objective, best.Bound = err, objective, bound
		best.Violation, best.ViolationCost = violation, violationCost
		s.saveIterate(best)
	}
}

// saveIterate copies the variables and the multipliers to best.
func (s *solver) saveIterate(best *Solution) {
	best.u, best.z = append(best.u[:0], s.u...), append(best.z[:0], s.z...)
	if s.KeepMatrix && s.matrix != nil && best.Iterations > 0 {
		if best.y.Rows == 0 {
			best.y = dense.New(s.matrix.n, s.matrix.n)
		}
		best.y.CopyFrom(s.matrix.y)
	}
}

// progressMonitor notices when the iterates stop improving.
type progressMonitor struct {
	stagnation            int // the number of iterations since the last progress
	lastError, leastMerit float64
}

func newProgressMonitor() progressMonitor {
	return progressMonitor{lastError: math.Inf(1), leastMerit: math.Inf(1)}
}

// update takes the best error and the merit after an iteration. Far from the
// optimum the relative error can stand still while the objective and the gap
// fall together, so there a fall in the merit is progress too.
func (p *progressMonitor) update(err, merit float64) {
	p.stagnation++
	if err < sufficientDecrease*p.lastError || err > meritRange && merit < sufficientDecrease*p.leastMerit {
		p.stagnation, p.leastMerit = 0, min(p.leastMerit, merit)
	}
	p.lastError = err
}

// checkTermination returns a status, and whether the solve is over with it. ok says
// whether the last step reached an interior point.
func (s *solver) checkTermination(ctx context.Context, best *Solution, p progressMonitor, ok bool) (Status, bool) {
	allowed := maxStagnation
	if best.Error < nearOptimalFactor*s.Tolerance {
		allowed = maxStagnationNearOptimum
	}
	switch {
	case best.Error <= s.Tolerance:
		return Optimal, true
	case ctx.Err() != nil:
		return Interrupted, true
	case !ok || p.stagnation > allowed:
		return Stalled, true
	}
	return IterationLimit, best.Iterations == maxIterations
}
