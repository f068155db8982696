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
	matrix *matrixCone // nil without a large matrix

	u, s, z    []float64 // the unknowns (w, λ), the cones' slacks and their multipliers
	du, ds, dz []float64 // the search direction

	sInv, a, b      []float64 // s⁻¹, and the scaling Θ = {a, ·, b}
	residual        []float64 // the Lagrangian's gradient, by unknown
	complementarity float64   // sᵀz + ⟨Y, Z⟩

	rhs     []float64 // a right-hand side of the KKT system, and then its solution
	scratch []float64 // by cone row
}

// Solve minimises the model, which it does not change. Whatever the status, it
// returns the best iterate that it saw.
func Solve(ctx context.Context, m *Model, settings Settings) *Solution {
	s := newSolver(m, settings)
	ok := s.initialise(ctx, m)
	best, monitor := s.newSolution(), newProgressMonitor()
	for ; ; best.Iterations++ {
		// Only the multipliers of an interior iterate give a bound.
		ok = ok && s.updateScaling()
		if ok && ctx.Err() == nil {
			s.updateResiduals()
			s.updateBest(best)
			monitor.update(best.Error, s.merit())
			if s.Progress != nil {
				s.Progress(best.Iterations, best.Error)
			}
		}
		if status, done := s.checkTermination(ctx, best, monitor, ok); done {
			best.Status = status
			return best
		}
		ok = s.iterate(ctx, monitor.stagnation > safeguardAfter)
	}
}

// iterate takes one step of the predictor-corrector method (Mehrotra, 1992), and
// reports whether it could.
//
// Mehrotra's heuristic can cycle. A safeguarded step breaks the cycle: it has no
// second-order term, aims nearer the central path, and stays further from the
// boundary.
func (s *solver) iterate(ctx context.Context, safeguarded bool) bool {
	if !s.factorKKT(ctx) {
		return false
	}

	s.predictor(ctx)
	affine := s.maxSteps(ctx, 1, predictorStepTolerance)
	if ctx.Err() != nil {
		return false
	}

	sigma := s.centeringParameter(affine)
	fraction := minStepFraction + stepFractionGain*affine.shorter()
	if safeguarded {
		sigma, fraction = max(sigma, safeguardCentering), minStepFraction
	}

	s.corrector(ctx, sigma, !safeguarded)
	step := s.stepLength(ctx, fraction)
	return ctx.Err() == nil && s.takeStep(ctx, step)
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

// factorKKT factors the Newton equations at the iterate, and reports whether it
// could.
func (s *solver) factorKKT(ctx context.Context) bool {
	if s.matrix != nil {
		s.matrix.invertZ(ctx)
	}
	return ctx.Err() == nil && s.kkt.factor(ctx, s.a, s.b, s.matrix)
}

// totalDegree returns the degree ν of the whole barrier. On the central path the
// complementarity is ν·μ.
func (s *solver) totalDegree() float64 {
	if s.matrix == nil {
		return s.degree
	}
	return s.degree + float64(s.matrix.n)
}

// lambda returns the rows' multipliers.
func (s *solver) lambda() []float64 { return s.u[s.vars:] }
