package conic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// scale prepares Θ, and reports whether the iterate is still interior. Only then
// do its multipliers give a bound.
func (s *solver) scale() bool {
	return s.allCones(func(k cone, from, to int) bool {
		return k.invert(s.inv[from:to], s.s[from:to]) &&
			k.scale(s.a[from:to], s.b[from:to], s.s[from:to], s.z[from:to], s.inv[from:to])
	})
}

// direction finds the Newton step to the complementarity target that removes
// the share eta of the residuals. If corrected, it includes the second-order
// term of the last direction and is refined.
//
// It starts from du = 0 and repeatedly solves for what the linear equations
// still lack, measured on the step itself and not through the factored matrix.
func (s *solver) direction(ctx context.Context, target, eta float64, corrected bool) {
	s.eachRun(func(_ int, k cone, from, to int) {
		next, z, weights := s.scratch[from:to], s.z[from:to], s.weights[from:to]
		for i, v := range s.inv[from:to] {
			next[i] = target*weights[i]*v - z[i]
		}
		if corrected {
			k.subTriple(next, s.dz[from:to], s.ds[from:to], s.inv[from:to])
		}
		clear(s.ds[from:to])
	})
	s.dz, s.scratch = s.scratch, s.dz
	clear(s.du)
	if s.y != nil {
		s.y.begin(eta, corrected)
	}

	s.lack(nil, target, eta)
	s.advance()
	last := math.Inf(1)
	for round := 0; corrected && round < maxRefinements && ctx.Err() == nil; round++ {
		s.lack(s.du, target, eta)
		size := s.weigh(s.delta)
		if size < 0.01*s.gap || !(size < last/2) {
			break
		}
		last = size
		s.advance()
	}
	if s.y != nil && ctx.Err() == nil {
		s.y.finish(ctx, target)
	}
}

// lack sets delta to the residual of the linear equations at the step du.
func (s *solver) lack(du []float64, target, eta float64) {
	floats.ScaleTo(s.delta, eta, s.residual)
	s.addGradient(s.delta, du, s.dz)
	if s.y != nil {
		s.y.addStepEntries(s.delta[s.vars:], target)
	}
	floats.Scale(-1, s.delta)
}

// weigh returns how much a residual can move the bound.
func (s *solver) weigh(residual []float64) float64 {
	var sum float64
	for i, r := range residual[:s.vars] {
		sum += math.Abs(r) * (s.upper[i] - s.lower[i])
	}
	for i, r := range residual[s.vars:] {
		sum += math.Abs(r) * (1 + math.Abs(s.u[s.vars+i]))
	}
	return sum
}

// advance adds to the step the solution for the right-hand side delta.
func (s *solver) advance() {
	s.newton.solve(s.delta)
	dense.Axpy(s.du, 1, s.delta)
	s.eachRun(func(_ int, k cone, from, to int) {
		ds := s.scratch[from:to]
		clear(ds)
		s.g.addMul(s.scratch, 1, s.delta, from, to)
		dense.Axpy(s.ds[from:to], 1, ds)
		k.subTriple(s.dz[from:to], s.a[from:to], ds, s.b[from:to])
	})
	if s.y != nil {
		s.y.advance(s.delta[s.vars:])
	}
}

// maxSteps returns the steps to the boundary, up to limit. The large matrix's
// are estimated to the given relative tolerance.
func (s *solver) maxSteps(ctx context.Context, limit, tolerance float64) steps {
	byTask := make([]steps, s.tasks)
	for i := range byTask {
		byTask[i] = steps{limit, limit}
	}
	s.eachRun(func(task int, k cone, from, to int) {
		t := &byTask[task]
		t.primal = k.maxStep(s.s[from:to], s.ds[from:to], t.primal)
		t.dual = k.maxStep(s.z[from:to], s.dz[from:to], t.dual)
	})
	step := byTask[0]
	for _, t := range byTask {
		step = steps{min(step.primal, t.primal), min(step.dual, t.dual)}
	}
	if s.y != nil {
		step = s.y.maxSteps(ctx, step, tolerance)
	}
	return s.tie(step)
}

// tie makes the two steps equal where unequal ones would not shrink the
// residuals in step with μ.
func (s *solver) tie(step steps) steps {
	if s.curved || s.Thin {
		both := min(step.primal, step.dual)
		return steps{both, both}
	}
	return step
}

// gapAfter returns the total complementarity after the step.
func (s *solver) gapAfter(step steps) float64 {
	gap := dense.Dot(s.s, s.z) + step.primal*dense.Dot(s.ds, s.z) +
		step.dual*(dense.Dot(s.s, s.dz)+step.primal*dense.Dot(s.ds, s.dz))
	if s.y != nil {
		gap += s.y.innerAfter(s.lambda(), step)
	}
	return gap
}

// move takes the step, shortened until the large matrices factor. It reports
// whether a step of any use was left.
func (s *solver) move(ctx context.Context, step steps) bool {
	for tries := 0; s.y != nil; tries++ {
		primal, dual := s.y.admits(ctx, s.lambda(), step)
		if primal && dual {
			break
		}
		if tries == 12 || ctx.Err() != nil {
			return false
		}
		if !primal {
			step.primal *= 0.75
		}
		if !dual {
			step.dual *= 0.75
		}
		step = s.tie(step)
	}
	dense.Axpy(s.u[:s.vars], step.primal, s.du)
	dense.Axpy(s.s, step.primal, s.ds)
	dense.Axpy(s.lambda(), step.dual, s.du[s.vars:])
	dense.Axpy(s.z, step.dual, s.dz)
	if s.y != nil {
		s.y.move(s.lambda(), step)
	}
	return max(step.primal, step.dual) > 1e-7 && s.scale()
}
