package conic

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// matrix is the large PSD cone: the variable Y and its dual slack
//
//	Z = C + 𝒜ᵀλ + θ·I.
//
// Z is never stored apart from λ and θ, its infeasibility, so a step in Z is
// always sparse and a direction costs one dense product. The direction is HKM's,
//
//	dY = σμ·Z⁻¹ − Y − sym((Y·dZ + correction)·Z⁻¹).
//
// With a lift, y, zInv and the steps carry its extra row and column.
type matrix struct {
	c       dense.Mat
	lift    []float64
	entries []entry
	n       int // the side of Y proper

	y, zInv          dense.Mat
	yFactor, zFactor dense.Mat
	theta            float64
	inner            float64 // ⟨Y, Z⟩

	dy     dense.Mat
	dz     sparseSym
	pulled dense.Mat // dZ·Y + the correction's transpose
	work   dense.Mat

	yStep, zStep lanczos
}

// sparseSym is 𝒜ᵀλ + θ·I.
type sparseSym struct {
	lambda []float64
	theta  float64
}

func newMatrix(m *Model) *matrix {
	n := m.matrix.Rows
	side := n
	if m.lift != nil {
		side++
	}
	x := &matrix{c: m.matrix, lift: m.lift, entries: m.entries, n: n}
	x.y, x.zInv, x.dy = dense.New(side, side), dense.New(side, side), dense.New(side, side)
	x.pulled, x.work = dense.New(side, side), dense.New(side, side)
	x.yFactor, x.zFactor = dense.New(n, n), dense.New(n, n)
	x.dz.lambda = make([]float64, len(m.rhs))
	x.yStep, x.zStep = newLanczos(n), newLanczos(n)
	return x
}

// proper returns m without the lifted row and column.
func (x *matrix) proper(m dense.Mat) dense.Mat { return m.View(0, 0, x.n, x.n) }

// extend fills in the lifted row and column of m.
func (x *matrix) extend(m dense.Mat) {
	if x.lift == nil {
		return
	}
	last := m.Row(x.n)
	x.proper(m).MulVec(last, x.lift)
	last[x.n] = dense.Dot(x.lift, last)
	for i, v := range last {
		m.Set(i, x.n, v)
	}
}

// start places Y on the central path, Y = μ·Z⁻¹, at θ = 1.
func (x *matrix) start(ctx context.Context, lambda []float64, mu float64) bool {
	x.theta = 1
	if !x.factorZ(ctx, sparseSym{lambda: lambda}) {
		return false
	}
	if x.invertZ(ctx); ctx.Err() != nil {
		return false
	}
	for i := range x.y.Rows {
		dense.Axpy(x.y.Row(i), mu, x.zInv.Row(i))
	}
	x.yFactor.CopyFrom(x.y)
	x.inner = mu * float64(x.n)
	return dense.Cholesky(ctx, x.yFactor)
}

// factorZ factors C + θ·I + s, and reports whether it is positive definite.
func (x *matrix) factorZ(ctx context.Context, s sparseSym) bool {
	z := x.zFactor
	z.CopyFrom(x.c)
	z.AddDiagonal(x.theta + s.theta)
	var border []float64 // Z gains border·liftᵀ and its transpose
	if x.lift != nil {
		border = make([]float64, x.n)
	}
	for _, e := range x.entries {
		i, j, v := min(e.i, e.j), max(e.i, e.j), s.lambda[e.row]
		switch {
		case i == x.n:
			dense.Axpy(border, v/2, x.lift)
		case j == x.n:
			border[i] += v / 2
		case i == j:
			z.Add(i, i, v)
		default:
			z.Add(i, j, v/2)
		}
	}
	for i := range border {
		dense.Axpy(z.Row(i)[i:], border[i], x.lift[i:])
		dense.Axpy(z.Row(i)[i:], x.lift[i], border[i:])
	}
	return dense.Cholesky(ctx, z)
}

func (x *matrix) invertZ(ctx context.Context) {
	dense.Inverse(ctx, x.proper(x.zInv), x.zFactor, x.proper(x.work))
	x.extend(x.zInv)
}

// pair returns ⟨s, m⟩.
func (x *matrix) pair(s sparseSym, m dense.Mat) float64 {
	var sum float64
	for i := range x.n {
		sum += s.theta * m.At(i, i)
	}
	for _, e := range x.entries {
		sum += s.lambda[e.row] * m.At(e.i, e.j)
	}
	return sum
}

// cost returns ⟨C, m⟩.
func (x *matrix) cost(m dense.Mat) float64 { return dense.Inner(x.c, m) }

// addEntries adds 𝒜(Y) to the rows.
func (x *matrix) addEntries(rows []float64) {
	for _, e := range x.entries {
		rows[e.row] += x.y.At(e.i, e.j)
	}
}

// eachBand calls f in parallel on bands that cover [0, n).
func eachBand(n int, f func(from, to int)) {
	const band = 96
	dense.Parallel((n+band-1)/band, func(t int) { f(t*band, min(n, (t+1)*band)) })
}

// schurRow writes row r of M = 𝒜(Y·𝒜ᵀ(·)·Z⁻¹), from the diagonal on. Each row
// reads one entry of Y, so an entry of M is four products.
func (x *matrix) schurRow(out []float64, r int) {
	at, linked := slices.BinarySearchFunc(x.entries, r, func(e entry, r int) int { return e.row - r })
	if !linked {
		return
	}
	e := x.entries[at]
	yi, yj, zi, zj := x.y.Row(e.i), x.y.Row(e.j), x.zInv.Row(e.i), x.zInv.Row(e.j)
	yj, zi, zj = yj[:len(yi)], zi[:len(yi)], zj[:len(yi)]
	for _, f := range x.entries[at:] {
		out[f.row] = 0.25 * (yi[f.i]*zj[f.j] + yi[f.j]*zj[f.i] + yj[f.i]*zi[f.j] + yj[f.j]*zi[f.i])
	}
}

// pull adds s·m to x.pulled.
func (x *matrix) pull(s sparseSym, m dense.Mat) {
	// Two halves of the columns: one pass over the entries for each thread.
	parts := 1 + min(1, m.Cols/128)
	dense.Parallel(parts, func(t int) {
		from, to := t*m.Cols/parts, (t+1)*m.Cols/parts
		add := func(i int, v float64, j int) { dense.Axpy(x.pulled.Row(i)[from:to], v, m.Row(j)[from:]) }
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

// begin starts a direction with dλ = 0 that removes the share eta of θ. If
// corrected, the last direction supplies Mehrotra's second-order term.
func (x *matrix) begin(eta float64, corrected bool) {
	x.pulled.Zero()
	if corrected {
		x.pull(x.dz, x.dy)
	}
	clear(x.dz.lambda)
	x.dz.theta = -eta * x.theta
	x.pull(sparseSym{theta: x.dz.theta}, x.y)
}

// advance adds delta to the direction's dλ.
func (x *matrix) advance(delta []float64) {
	dense.Axpy(x.dz.lambda, 1, delta)
	x.pull(sparseSym{lambda: delta}, x.y)
}

// addStepEntries adds 𝒜(dY) to the rows without forming dY.
func (x *matrix) addStepEntries(rows []float64, target float64) {
	x.work.TransposeFrom(x.pulled)
	for _, e := range x.entries {
		v := dense.Dot(x.work.Row(e.i), x.zInv.Row(e.j))
		if e.i != e.j {
			v = (v + dense.Dot(x.work.Row(e.j), x.zInv.Row(e.i))) / 2
		}
		rows[e.row] += target*x.zInv.At(e.i, e.j) - x.y.At(e.i, e.j) - v
	}
}

// finish forms dY.
func (x *matrix) finish(ctx context.Context, target float64) {
	dense.Mul(ctx, x.work, x.zInv, x.pulled)
	if ctx.Err() != nil {
		return
	}
	side := x.dy.Rows
	eachBand(side, func(from, to int) {
		x.dy.View(from, 0, to-from, side).TransposeFrom(x.work.View(0, from, side, to-from))
		for i := from; i < to; i++ {
			dy := x.dy.Row(i)
			w, y, z := x.work.Row(i)[:len(dy)], x.y.Row(i)[:len(dy)], x.zInv.Row(i)[:len(dy)]
			for j := range dy {
				dy[j] = target*z[j] - y[j] - (dy[j]+w[j])/2
			}
		}
	})
}

// maxSteps estimates how far Y and Z can move, up to the given limits.
func (x *matrix) maxSteps(ctx context.Context, limit steps, tolerance float64) steps {
	both := [2]func(){
		func() { limit.primal = x.yStep.maxStep(ctx, x.yFactor, x.proper(x.dy).MulVec, limit.primal, tolerance) },
		func() { limit.dual = x.zStep.maxStep(ctx, x.zFactor, x.mulStepZ, limit.dual, tolerance) },
	}
	x.inParallel(both)
	return limit
}

// inParallel runs two jobs, side by side if the matrix is large enough to pay.
func (x *matrix) inParallel(jobs [2]func()) {
	if x.n < 64 {
		jobs[0]()
		jobs[1]()
		return
	}
	dense.Parallel(2, func(i int) { jobs[i]() })
}

// mulStepZ sets out = dZ·v. Both have room for the lifted entry.
func (x *matrix) mulStepZ(out, v []float64) {
	out, v = out[:x.n+1], v[:x.n+1]
	v[x.n] = dense.Dot(x.lift, v)
	clear(out)
	dense.Axpy(out[:x.n], x.dz.theta, v)
	for _, e := range x.entries {
		half := x.dz.lambda[e.row] / 2
		out[e.i] += half * v[e.j]
		out[e.j] += half * v[e.i]
	}
	dense.Axpy(out[:len(x.lift)], out[x.n], x.lift)
}

// innerAfter returns ⟨Y, Z⟩ after the step.
func (x *matrix) innerAfter(lambda []float64, step steps) float64 {
	zdy := x.cost(x.dy) + x.pair(sparseSym{lambda, x.theta}, x.dy)
	return x.inner + step.primal*zdy + step.dual*(x.pair(x.dz, x.y)+step.primal*x.pair(x.dz, x.dy))
}

// admits factors Y and Z after the step, and reports which of them are still
// positive definite.
func (x *matrix) admits(ctx context.Context, lambda []float64, step steps) (primal, dual bool) {
	x.inParallel([2]func(){
		func() {
			x.yFactor.CopyFrom(x.y)
			for i := range x.n {
				dense.Axpy(x.yFactor.Row(i)[i:], step.primal, x.dy.Row(i)[i:])
			}
			primal = dense.Cholesky(ctx, x.yFactor)
		},
		func() {
			moved := append([]float64(nil), lambda...)
			dense.Axpy(moved, step.dual, x.dz.lambda)
			dual = x.factorZ(ctx, sparseSym{moved, step.dual * x.dz.theta})
		},
	})
	return primal, dual
}

// move takes a step that admits has accepted; lambda has moved already.
func (x *matrix) move(lambda []float64, step steps) {
	for i := range x.n {
		dense.Axpy(x.y.Row(i), step.primal, x.dy.Row(i))
	}
	x.extend(x.y)
	x.theta += step.dual * x.dz.theta
	x.inner = x.cost(x.y) + x.pair(sparseSym{lambda, x.theta}, x.y)
}
