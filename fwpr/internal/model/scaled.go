package model

import (
	"context"
	"math"
	"slices"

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
	c     dense.Mat
	shift float64
	// plane has the equations of the budget plane, and is empty off it. The subspace is their null space.
	plane []problem.Equation
	subspace
	// thin says that c is singular or nearly so on that subspace.
	thin bool
}

// newScaled scales q, which is Q or greater.
func newScaled(ctx context.Context, d *problem.Problem, q dense.Mat, budgetPlane bool) *scaled {
	n := d.N()
	f := &scaled{data: d, risk: d.Risks(), c: q.Clone()}
	if budgetPlane {
		f.plane = d.Plane()
	}
	f.subspace = newSubspace(n, scaledRows(f.plane, f.risk, slices.Min(f.risk)), problem.Indices(n))
	f.divide(f.c, 1)
	if ctx.Err() != nil {
		return f
	}
	probe := f.reduce(f.c)
	probe.AddDiagonal(-thinMargin)
	f.thin = !dense.Cholesky(ctx, probe) && ctx.Err() == nil
	if f.thin {
		// The shift is a multiple of I in Q's own units, as the bound pays for it.
		scale := d.Scale()
		f.shift, _ = Shift(ctx, d.Form(d.Q.Dense().Clone(), f.plane != nil, 2*scale).P, 4*problem.RoundingLevel*scale)
		for i, s := range f.risk {
			f.c.Add(i, i, f.shift/(s*s))
		}
	}
	return f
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
		if f.plane != nil && grace.Err() == nil {
			r = f.reduce(r)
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

// divide multiplies each entry of m by unit/(sᵢsⱼ). That scales Q, and takes a scaled dual solution to Q's own units.
func (f *scaled) divide(m dense.Mat, unit float64) {
	for i, s := range f.risk {
		row := m.Row(i)
		for j, t := range f.risk {
			row[j] = row[j] * unit / (s * t)
		}
	}
}
