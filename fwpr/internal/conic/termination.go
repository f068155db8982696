package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// updateBest measures the iterate, whose residuals must be up to date, and stores
// it in best if it is better. Rounding can make late iterates worse than earlier
// ones.
func (s *solver) updateBest(best *Solution) {
	objective := s.offset + dense.Dot(s.u[:s.vars], s.linear) + s.quadraticForm()/2 +
		dense.Inner(s.matrix.c, s.matrix.y)
	// This is the complementarity, but computed from w, because rounding lets the stored s drift from h + Gw.
	coneTerm := dense.Dot(s.slacks(s.scratch, s.u), s.z) + s.matrix.complementarity
	bound := s.lagrangianBound(objective, coneTerm)
	// Without a large matrix every iterate's bound is valid, so the highest stands.
	if s.matrix.n == 0 && best.Bound > bound {
		bound = best.Bound
	} else if s.matrix.n == 0 && !math.IsNaN(bound) {
		best.Bound = bound
	}
	violation := floats.Norm(s.residual[s.vars:], math.Inf(1))
	gap := max(math.Abs(objective-bound), math.Abs(coneTerm))
	err := max(violation, gap/max(math.Abs(objective), s.Floor))
	if err < best.Error || best.Error > uninformativeError && err < math.Inf(1) {
		best.Error, best.Objective, best.Bound = err, objective, bound
		best.Violation, best.ViolationCost = violation, s.rowsCost(s.residual)
		s.saveIterate(best)
	}
}

// saveIterate copies the variables and the multipliers to best.
func (s *solver) saveIterate(best *Solution) {
	best.u, best.z = append(best.u[:0], s.u...), append(best.z[:0], s.z...)
	if s.KeepMatrix && best.Iterations > 0 {
		if best.Matrix.Rows == 0 {
			best.Matrix = dense.New(s.matrix.n, s.matrix.n)
		}
		best.Matrix.CopyFrom(s.matrix.y)
	}
}

// updateStagnation takes the best error before and after an iteration. Far from the optimum that relative error can
// stand still while the objective and the gap fall together, so there a fall in the merit is progress too. The merit
// is absolute, and its terms cannot cancel.
func (s *solver) updateStagnation(before, after float64) {
	merit := s.complementarity + s.weightedNorm(s.residual)
	s.stagnation++
	if after < sufficientDecrease*before || after > meritRange && merit < sufficientDecrease*s.leastMerit {
		s.stagnation, s.leastMerit = 0, min(s.leastMerit, merit)
	}
}

// checkTermination returns a status, and whether the solve is over with it. ok says
// whether the last step reached an interior point.
func (s *solver) checkTermination(ctx context.Context, best *Solution, ok bool) (Status, bool) {
	allowed := maxStagnation
	if best.Error < nearOptimalFactor*s.Tolerance {
		allowed = maxStagnationNearOptimum
	}
	switch {
	case best.Error <= s.Tolerance:
		return Optimal, true
	case ctx.Err() != nil:
		return Interrupted, true
	case !ok || s.stagnation > allowed:
		return Stalled, true
	}
	return IterationLimit, best.Iterations == maxIterations
}
