package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

const (
	// thinMargin is the least eigenvalue, on a unit diagonal, under which the
	// set of decompositions is treated as having no interior.
	thinMargin = 1e-5
	// leastMargin is the eigenvalue that a singular Q is raised to, so that the
	// semidefinite problems have a solution. Relax pays for it in the bound.
	leastMargin = 1e-10
	// thinSlack is how far the residual of a singular Q may be from PSD.
	thinSlack = 5e-8
	// noise is the trace of a scaled block that the solver means as zero.
	noise = 1e-9
	// planeWeight stands in for the plane where n ≤ 2; see newFrame.
	planeWeight = 1e3
)

// frame is Q as the semidefinite problems see it: scaled to a unit diagonal, so
// that neither the units of Q nor a spread of variances matter to the solver.
type frame struct {
	data  *Data
	risk  []float64 // the scale sᵢ of each asset, about √Qᵢᵢ
	c     dense.Mat // Qᵢⱼ/(sᵢsⱼ), with the shift on its diagonal
	plane bool
	pivot int // the asset that Σv = 0 eliminates
	thin  bool
	shift float64
	// lifted is the multiple of 11ᵀ added to Q.
	lifted float64
}

// newFrame scales Q. For n ≤ 2 the decompositions on the plane are unbounded,
// since a block can vanish there; those of Q + M·11ᵀ off the plane are a large
// bounded part of them.
func newFrame(ctx context.Context, d *Data, plane bool) *frame {
	n := d.N()
	f := &frame{data: d, risk: d.risks(), c: dense.New(n, n), plane: plane && n > 2}
	if plane && !f.plane {
		f.lifted = planeWeight * d.Scale()
	}
	f.pivot = floats.MinIdx(f.risk)
	for i, s := range f.risk {
		row := f.c.Row(i)
		for j, q := range d.Q.Row(i) {
			row[j] = (q + f.lifted) / (s * f.risk[j])
		}
	}
	probe, _ := f.reduce(f.c)
	probe.AddDiagonal(-thinMargin)
	if f.thin = !dense.Cholesky(ctx, probe); f.thin {
		probe, _ = f.reduce(f.c)
		probe.AddDiagonal(-leastMargin)
		for limit, ok := 1e-5, false; !ok && limit < 1e9 && ctx.Err() == nil; limit *= 1e6 {
			f.shift, ok = Shift(ctx, probe, limit)
		}
		f.c.AddDiagonal(f.shift)
	}
	return f
}

// risks returns each asset's standard deviation, raised where it is all but 0.
func (d *Data) risks() []float64 {
	risk := make([]float64, d.N())
	for i := range risk {
		risk[i] = math.Sqrt(max(0, d.Q.At(i, i)))
	}
	floor := max(1e-2*median(risk), 1e-4*math.Sqrt(d.Scale()))
	for i := range risk {
		risk[i] = max(risk[i], floor)
	}
	return risk
}

func median(v []float64) float64 { return slices.Sorted(slices.Values(v))[len(v)/2] }

// index returns the row of an asset in the matrices of reduce, where the pivot
// comes last.
func (f *frame) index(asset int) int {
	last := len(f.risk) - 1
	switch {
	case f.plane && asset == f.pivot:
		return last
	case f.plane && asset == last:
		return f.pivot
	}
	return asset
}

// reduce returns a copy of the scaled matrix m on the subspace where it must be
// PSD. On the plane that drops the pivot, whose coordinate is lift·(the others).
func (f *frame) reduce(m dense.Mat) (reduced dense.Mat, lift []float64) {
	if !f.plane {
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

// unscale turns scaled terms into a decomposition of Q, in place. It shrinks
// them as little as it takes for the residual to be PSD up to the frame's shift,
// so even an interrupted solve yields a decomposition.
func (f *frame) unscale(ctx context.Context, t *Terms) {
	t.Blocks = slices.DeleteFunc(t.Blocks, func(b Block) bool { return b.HH+b.KK < noise })
	share := f.feasibleShare(ctx, *t)
	for i, s := range f.risk {
		t.Diagonal[i] *= share * s * s
	}
	for i := range t.Blocks {
		b := &t.Blocks[i]
		h, k := f.risk[b.H], f.risk[b.K]
		b.HH, b.HK, b.KK = share*h*h*b.HH, share*h*k*b.HK, share*k*k*b.KK
	}
}

func (f *frame) feasibleShare(ctx context.Context, t Terms) float64 {
	grace, stop := Grace(ctx)
	defer stop()
	scaled := Data{Q: f.c}
	feasible := func(share, slack float64) bool {
		r, _ := f.reduce(scaled.Residual(t, share))
		r.AddDiagonal(slack)
		return dense.Cholesky(grace, r)
	}
	// Shrinking cannot mend a direction in which Q itself is zero.
	var slack float64
	if f.thin {
		slack = thinSlack
	}
	if feasible(1, slack) {
		return 1
	}
	low, high := 1e-11, 1.0 // the loss
	for high > 2*low && grace.Err() == nil {
		if mid := math.Sqrt(low * high); feasible(1-mid, slack) {
			high = mid
		} else {
			low = mid
		}
	}
	return 1 - high
}
