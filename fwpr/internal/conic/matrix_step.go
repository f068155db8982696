package conic

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Below these sizes, starting a second thread costs more than it saves.
const (
	minParallelColumns = 128 // for a sparse product
	minParallelSide    = 64  // for a factorisation or a Lanczos run
)

// addToT adds s·m to T. A nil s.lambda counts as zero.
func (x *matrixCone) addToT(s sparseSym, m dense.Mat) {
	// Each task passes over all entries, so the columns are cut in two at most.
	width := m.Cols
	if width >= minParallelColumns {
		width = (width + 1) / 2
	}
	dense.Bands(true, m.Cols, width, func(from, to int) {
		add := func(i int, v float64, j int) { dense.Axpy(x.t.Row(i)[from:to], v, m.Row(j)[from:]) }
		if s.theta != 0 {
			for i := range x.n {
				add(i, s.theta, i)
			}
		}
		if s.lambda == nil {
			return
		}
		for _, e := range x.entries {
			if v := s.lambda[e.row]; e.i == e.j {
				add(e.i, v, e.i)
			} else {
				add(e.i, v/2, e.j)
				add(e.j, v/2, e.i)
			}
		}
	})
}

// beginDirection starts a direction with dλ = 0 that removes the share η of θ.
func (x *matrixCone) beginDirection(t target) {
	x.t.Zero()
	if t.secondOrder {
		x.addToT(x.dz, x.dy)
	}
	clear(x.dz.lambda)
	x.dz.theta = -t.eta * x.theta
	x.addToT(sparseSym{theta: x.dz.theta}, x.y)
}

// addToDirection adds delta to the direction's dλ.
func (x *matrixCone) addToDirection(delta []float64) {
	dense.Axpy(x.dz.lambda, 1, delta)
	x.addToT(sparseSym{lambda: delta}, x.y)
}

// addDirectionEntries adds 𝒜(dY) to the rows. It computes only the entries of dY
// that the rows read.
func (x *matrixCone) addDirectionEntries(rows []float64, mu float64) {
	x.work.TransposeFrom(x.t)
	for _, e := range x.entries {
		v := dense.Dot(x.work.Row(e.i), x.zInv.Row(e.j))
		if e.i != e.j {
			v = (v + dense.Dot(x.work.Row(e.j), x.zInv.Row(e.i))) / 2
		}
		rows[e.row] += mu*x.zInv.At(e.i, e.j) - x.y.At(e.i, e.j) - v
	}
}

// finishDirection forms dY.
func (x *matrixCone) finishDirection(ctx context.Context, mu float64) {
	dense.Mul(ctx, x.work, x.zInv, x.t)
	if ctx.Err() != nil {
		return
	}
	side := x.dy.Rows
	dense.Bands(true, side, rowsPerBand, func(from, to int) {
		x.dy.View(from, 0, to-from, side).TransposeFrom(x.work.View(0, from, side, to-from))
		for i := from; i < to; i++ {
			dy := x.dy.Row(i)
			w, y, z := x.work.Row(i)[:len(dy)], x.y.Row(i)[:len(dy)], x.zInv.Row(i)[:len(dy)]
			for j := range dy {
				dy[j] = mu*z[j] - y[j] - (dy[j]+w[j])/2
			}
		}
	})
}

// maxSteps estimates the steps that take Y and Z to the boundary of the cone, up
// to the given limits.
func (x *matrixCone) maxSteps(ctx context.Context, limit steps, tolerance float64) steps {
	x.inParallel(func() {
		limit.primal = x.yStep.maxStep(ctx, x.yFactor, x.unlifted(x.dy).MulVec, limit.primal, tolerance)
	}, func() {
		limit.dual = x.zStep.maxStep(ctx, x.zFactor, x.mulDZ, limit.dual, tolerance)
	})
	return limit
}

// inParallel runs some jobs, side by side if the matrix is large enough to pay.
func (x *matrixCone) inParallel(jobs ...func()) {
	dense.Bands(x.n >= minParallelSide, len(jobs), 1, func(i, _ int) { jobs[i]() })
}

// mulDZ sets out = dZ·v. Both have room for the lifted entries.
func (x *matrixCone) mulDZ(out, v []float64) {
	out, v = out[:x.y.Rows], v[:x.y.Rows]
	for k, lift := range x.lifts {
		v[x.n+k] = dense.Dot(lift, v)
	}
	clear(out)
	dense.Axpy(out[:x.n], x.dz.theta, v)
	for _, e := range x.entries {
		half := x.dz.lambda[e.row] / 2
		out[e.i] += half * v[e.j]
		out[e.j] += half * v[e.i]
	}
	for k, lift := range x.lifts {
		dense.Axpy(out[:x.n], out[x.n+k], lift)
	}
}

// complementarityChange returns what the step would add to ⟨Y, Z⟩.
func (x *matrixCone) complementarityChange(lambda []float64, step steps) float64 {
	return step.primal*x.innerZ(lambda, x.dy) + step.dual*(x.inner(x.dz, x.y)+step.primal*x.inner(x.dz, x.dy))
}

// factorAfter factors Y and Z as they would be after the step, and reports which
// of them are positive definite.
func (x *matrixCone) factorAfter(ctx context.Context, lambda []float64, step steps) (primal, dual bool) {
	x.inParallel(func() {
		x.yFactor.CopyFrom(x.y)
		for i := range x.n {
			dense.Axpy(x.yFactor.Row(i)[i:], step.primal, x.dy.Row(i)[i:])
		}
		primal = dense.Cholesky(ctx, x.yFactor)
	}, func() {
		moved := slices.Clone(lambda)
		dense.Axpy(moved, step.dual, x.dz.lambda)
		dual = x.factorZ(ctx, sparseSym{moved, step.dual * x.dz.theta})
	})
	return primal, dual
}

// takeStep takes the step for which factorAfter last succeeded, whose factors
// then belong to the iterate. lambda must have taken it already.
func (x *matrixCone) takeStep(lambda []float64, step steps) {
	for i := range x.n {
		dense.Axpy(x.y.Row(i), step.primal, x.dy.Row(i))
	}
	Extend(x.y, x.lifts)
	x.theta += step.dual * x.dz.theta
	x.complementarity = x.innerZ(lambda, x.y)
}
