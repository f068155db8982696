package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Eigenvalues and traces here are those of Q scaled to a unit diagonal.
const (
	// thinMargin is the least eigenvalue under which the set of decompositions is
	// treated as having no interior.
	thinMargin = 1e-5
	// zeroBlock is the trace of a block that the solver means as zero.
	zeroBlock = 1e-9
	// leastLoss is the least share of a decomposition that is given up to make it
	// feasible, and hurriedLoss the least once the run is interrupted, which leaves
	// most of the grace period to the bound.
	leastLoss, hurriedLoss = 1e-11, 0.05
)

// scaled is Q as the semidefinite problems see it: scaled to a unit diagonal, so
// that neither the units of Q nor a spread of variances matter to the solver.
type scaled struct {
	data *problem.Problem
	risk []float64 // the scale sᵢ of each asset, about √Qᵢᵢ
	// c is (Q + shift·I)ᵢⱼ/(sᵢsⱼ), where shift is the least that makes Q positive
	// semidefinite on the subspace that matters.
	c           dense.Mat
	shift       float64
	budgetPlane bool
	pivot       int // the asset that Σv = 0 eliminates
	// thin says that c is singular or nearly so on that subspace.
	thin bool
}

// newScaled scales Q + offset·11ᵀ. A single asset has no budget plane to speak of.
func newScaled(ctx context.Context, d *problem.Problem, budgetPlane bool, offset float64) *scaled {
	n := d.N()
	f := &scaled{data: d, risk: d.Risks(), c: dense.New(n, n), budgetPlane: budgetPlane && n > 1}
	f.pivot = floats.MinIdx(f.risk)
	for i, s := range f.risk {
		row := f.c.Row(i)
		for j, q := range d.Q.Column(i) {
			row[j] = (q + offset) / (s * f.risk[j])
		}
	}
	if ctx.Err() != nil {
		return f
	}
	probe, _ := f.reduce(f.c)
	probe.AddDiagonal(-thinMargin)
	f.thin = !dense.Cholesky(ctx, probe) && ctx.Err() == nil
	if f.thin {
		// The shift is a multiple of I in Q's own units, as the bound pays for it.
		scale := d.Scale()
		f.shift, _ = Shift(ctx, d.Form(d.Q.Dense().Clone(), f.budgetPlane, 2*scale).P, 4*problem.RoundingLevel*scale)
		for i, s := range f.risk {
			f.c.Add(i, i, f.shift/(s*s))
		}
	}
	return f
}

// index returns the row of an asset in the matrices of reduce, where the pivot
// comes last.
func (f *scaled) index(asset int) int {
	last := len(f.risk) - 1
	switch {
	case f.budgetPlane && asset == f.pivot:
		return last
	case f.budgetPlane && asset == last:
		return f.pivot
	}
	return asset
}

// reduce returns a copy of the scaled matrix m on the subspace where it must be
// PSD. On the budget plane that drops the pivot, whose coordinate is lift·(the others).
func (f *scaled) reduce(m dense.Mat) (reduced dense.Mat, lift []float64) {
	if !f.budgetPlane {
		return m.Clone(), nil
	}
	n, p := m.Rows-1, f.pivot
	reduced, lift = dense.New(n, n), make([]float64, n)
	cross := make([]float64, n)
	for i := range lift {
		lift[i] = -f.risk[p] / f.risk[f.index(i)]
		cross[i] = m.At(p, f.index(i)) + m.At(p, p)*lift[i]/2
	}
	for i := range n {
		row, from := reduced.Row(i), m.Row(f.index(i))
		for j := range row {
			row[j] = from[f.index(j)] + (lift[i]*cross[j] + cross[i]*lift[j])
		}
	}
	return reduced, lift
}

// decomposition turns a solver's scaled multipliers t, in place, into terms that
// leave a residual R with R + diag(slack) PSD, where slack is scaled too. It
// shrinks them as far as that takes, so that even an interrupted solve yields a
// decomposition, and returns the share that it kept.
func (f *scaled) decomposition(ctx, grace context.Context, t *Terms, slack func(asset int) float64) float64 {
	t.Blocks = slices.DeleteFunc(t.Blocks, func(b Block) bool { return b.HH+b.KK < zeroBlock })
	feasible := func(share float64) bool {
		if grace.Err() != nil {
			return false
		}
		r := t.Residual(problem.Stored(f.c), share)
		for i := range f.risk {
			r.Add(i, i, slack(i))
		}
		if f.budgetPlane && grace.Err() == nil {
			r, _ = f.reduce(r)
		}
		return grace.Err() == nil && dense.Cholesky(grace, r)
	}
	var loss float64
	if !feasible(1) {
		low := leastLoss
		if ctx.Err() != nil {
			low = hurriedLoss
		}
		for loss = 1; loss > 2*low && grace.Err() == nil; {
			if mid := math.Sqrt(low * loss); feasible(1 - mid) {
				loss = mid
			} else {
				low = mid
			}
		}
	}
	f.unscale(*t, 1-loss)
	return 1 - loss
}

// unscale undoes the scaling of t in place, and multiplies it by share.
func (f *scaled) unscale(t Terms, share float64) {
	for i, s := range f.risk {
		t.Diagonal[i] *= share * s * s
	}
	for i := range t.Blocks {
		b := &t.Blocks[i]
		h, k := f.risk[b.H], f.risk[b.K]
		b.HH, b.HK, b.KK = share*h*h*b.HH, share*h*k*b.HK, share*k*k*b.KK
	}
	for i := range t.Nonnegative.Rows {
		row := t.Nonnegative.Row(i)
		for j := range row {
			row[j] *= share * (f.risk[i] * f.risk[j])
		}
	}
}

// unscaleDual returns unit times a solver's matrix y, which is on reduce's subspace,
// as a matrix on all assets in Q's own units.
func (f *scaled) unscaleDual(y dense.Mat, lift []float64, unit float64) dense.Mat {
	n := len(f.risk)
	last := make([]float64, n) // the pivot's row
	if f.budgetPlane {
		y.MulVec(last, lift)
		last[n-1] = dense.Dot(lift, last)
	}
	v := dense.New(n, n)
	for i, s := range f.risk {
		for j, t := range f.risk {
			a, b := min(f.index(i), f.index(j)), max(f.index(i), f.index(j))
			if b < y.Rows {
				v.Set(i, j, y.At(a, b)*unit/(s*t))
			} else {
				v.Set(i, j, last[a]*unit/(s*t))
			}
		}
	}
	return v
}
