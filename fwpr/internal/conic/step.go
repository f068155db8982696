package conic

import (
	"context"
	"sync"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// steps are the step lengths of the variables and of the multipliers.
type steps struct{ primal, dual float64 }

func (a steps) shorter() float64 { return min(a.primal, a.dual) }

// maxSteps returns the steps along the direction to the boundary of the cones, up
// to limit. The large matrix's are estimated to the given relative tolerance.
func (s *solver) maxSteps(ctx context.Context, limit, tolerance float64) steps {
	step := steps{limit, limit}
	var merging sync.Mutex
	s.eachBatch(func(b *batch) {
		primal, dual := limit, limit
		for _, c := range b.cones {
			primal = c.maxStep(b.part(s.s, c), b.part(s.ds, c), primal)
			dual = c.maxStep(b.part(s.z, c), b.part(s.dz, c), dual)
		}
		merging.Lock()
		step = steps{min(step.primal, primal), min(step.dual, dual)}
		merging.Unlock()
	})
	return s.equalSteps(s.matrix.maxSteps(ctx, step, tolerance))
}

// equalSteps shortens the longer step to the shorter one where the model needs
// that. With a quadratic objective the dual residual depends on both w and the
// multipliers, so only equal steps are sure to reduce it. Under Settings.Thin,
// only equal steps reduce the residuals and μ at one rate.
func (s *solver) equalSteps(step steps) steps {
	if s.isQuadratic || s.Thin {
		return steps{step.shorter(), step.shorter()}
	}
	return step
}

// complementarityAfter returns sᵀz + ⟨Y, Z⟩ as it would be after the step.
func (s *solver) complementarityAfter(step steps) float64 {
	return s.complementarity + step.primal*dense.Dot(s.ds, s.z) +
		step.dual*(dense.Dot(s.s, s.dz)+step.primal*dense.Dot(s.ds, s.dz)) +
		s.matrix.complementarityChange(s.lambda(), step)
}

// takeStep moves the iterate along the direction, and reports whether it moved
// by more than minStepLength.
func (s *solver) takeStep(ctx context.Context, step steps) bool {
	step, ok := s.backtrack(ctx, step)
	if !ok {
		return false
	}
	dense.Axpy(s.u[:s.vars], step.primal, s.du)
	dense.Axpy(s.s, step.primal, s.ds)
	dense.Axpy(s.lambda(), step.dual, s.du[s.vars:])
	dense.Axpy(s.z, step.dual, s.dz)
	s.matrix.takeStep(s.lambda(), step)
	return max(step.primal, step.dual) > minStepLength
}

// backtrack shortens an estimated step until Cholesky factorisations prove that Y
// and Z stay positive definite, and reports whether it found such a step.
func (s *solver) backtrack(ctx context.Context, step steps) (steps, bool) {
	for backtracks := 0; ; backtracks++ {
		primal, dual := s.matrix.factorAfter(ctx, s.lambda(), step)
		if primal && dual || backtracks == maxBacktracks || ctx.Err() != nil {
			return step, primal && dual
		}
		if !primal {
			step.primal *= backtrackFactor
		}
		if !dual {
			step.dual *= backtrackFactor
		}
		step = s.equalSteps(step)
	}
}
