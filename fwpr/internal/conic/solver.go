package conic

import (
	"context"
	"math"
	"sync/atomic"
)

// solver holds the iterate and the work space of one solve.
type solver struct {
	Settings
	*program
	kkt    *kktSystem
	matrix *matrixCone

	u, s, z    []float64 // the unknowns (w, λ), the cones' slacks and their multipliers
	du, ds, dz []float64 // the search direction

	sInv, a, b      []float64 // s⁻¹, and the scaling Θ = {a, ·, b}
	residual        []float64 // the Lagrangian's gradient, by unknown
	complementarity float64   // sᵀz + ⟨Y, Z⟩

	stagnation int     // the number of iterations since the last progress
	leastMerit float64 // among the iterations that made progress

	rhs     []float64 // a right-hand side of the KKT system, and then its solution
	scratch []float64 // by cone row
}

// Solve minimises the model. Whatever the status, it returns the best iterate that it saw.
func Solve(ctx context.Context, m *Model, settings Settings) *Solution {
	s := newSolver(m, settings)
	ok := s.initialise(ctx, m)
	inf := math.Inf(1)
	best := &Solution{p: s.program, Error: inf, Violation: inf, ViolationCost: inf, Bound: -inf}
	s.saveIterate(best)
	for ; ; best.Iterations++ {
		// Only the multipliers of an interior iterate give a bound.
		ok = ok && s.updateScaling()
		if ok && ctx.Err() == nil {
			s.updateResiduals()
			before := best.Error
			s.updateBest(best)
			s.updateStagnation(before, best.Error)
			if s.Progress != nil {
				s.Progress(best.Iterations, best.Error)
			}
		}
		if status, done := s.checkTermination(ctx, best, ok); done {
			best.Status = status
			return best
		}
		ok = s.iterate(ctx)
	}
}

// iterate takes one step of the predictor-corrector method (Mehrotra, 1992), and
// reports whether it could.
//
// Mehrotra's heuristic can cycle. A safeguarded step breaks the cycle: it has no
// second-order term, aims nearer the central path, and stays further from the
// boundary.
func (s *solver) iterate(ctx context.Context) bool {
	s.matrix.invertZ(ctx)
	if ctx.Err() != nil || !s.kkt.factor(ctx, s.a, s.b, s.matrix) {
		return false
	}

	// The predictor aims at μ = 0. It only guides the corrector, so it is not refined.
	s.findDirection(ctx, target{eta: 1})
	affine := s.maxSteps(ctx, 1, predictorStepTolerance)
	if ctx.Err() != nil {
		return false
	}

	sigma := s.centeringParameter(affine)
	fraction := minStepFraction + stepFractionGain*affine.shorter()
	safeguarded := s.stagnation > safeguardAfter
	if safeguarded {
		sigma, fraction = max(sigma, safeguardCentering), minStepFraction
	}

	// The corrector aims at σμ. On the central path, the complementarity is μ times the barrier's degree.
	corrector := target{sigma * s.complementarity / (s.degree + float64(s.matrix.n)), 1, !safeguarded, maxRefinements}
	if s.Thin {
		corrector.eta -= sigma
	}
	s.findDirection(ctx, corrector)

	// The step goes the fraction of the way to the boundary of the cones, and no further than Newton's.
	step := s.maxSteps(ctx, 1/fraction, correctorStepTolerance)
	return ctx.Err() == nil && s.takeStep(ctx, steps{min(1, fraction*step.primal), min(1, fraction*step.dual)})
}

// centeringParameter returns σ, a power of the share of the complementarity that
// the predictor's step would leave. The exponent depends on that step as it does
// in SDPT3 (Tütüncü, Toh and Todd, 2003), but has a higher floor.
func (s *solver) centeringParameter(affine steps) float64 {
	alpha := affine.shorter()
	left := max(0, s.complementarityAfter(affine)) / s.complementarity
	return min(maxCentering, math.Pow(left, max(minCenteringExponent, maxCenteringExponent*alpha*alpha)))
}

// updateScaling sets s⁻¹ and Θ, and reports whether s and z are interior.
func (s *solver) updateScaling() bool {
	var outside atomic.Bool
	s.eachBatch(func(b *batch) {
		for _, c := range b.cones {
			slack, inv := b.part(s.s, c), b.part(s.sInv, c)
			if !c.invert(inv, slack) || !c.scale(b.part(s.a, c), b.part(s.b, c), slack, b.part(s.z, c), inv) {
				outside.Store(true)
			}
		}
	})
	return !outside.Load()
}

// lambda returns the rows' multipliers.
func (s *solver) lambda() []float64 { return s.u[s.vars:] }
