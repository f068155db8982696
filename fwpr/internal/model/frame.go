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
	// narrowMargin is the eigenvalue that a singular Q is raised to, so that the
	// semidefinite problems have a solution. Relax pays for it in the bound.
	narrowMargin, wideMargin = 1e-10, 3e-7
	// thinSlack is how far the residual of a singular Q may be from PSD. The
	// solver usually leaves a small part of it.
	thinSlack = 1e-7
	// noise is the trace of a scaled block that the solver means as zero.
	noise = 1e-9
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
}

// inFrame calls solve, which returns scaled terms, and turns those into a
// decomposition of Q + lifted·11ᵀ.
//
// Where Q is singular the solver can stall too far from feasibility, and
// shrinking then costs much of the bound. A wider margin gives it an interior to
// work in, so it gets a second try with one.
func inFrame(ctx context.Context, d *Data, plane bool, lifted float64, solve func(*frame) Terms) Terms {
	for margin := narrowMargin; ; margin = wideMargin {
		f := newFrame(ctx, d, plane, lifted, margin)
		t := solve(f)
		t.Blocks = slices.DeleteFunc(t.Blocks, func(b Block) bool { return b.HH+b.KK < noise })
		share := f.feasibleShare(ctx, t)
		if share > 1-1e-6 || !f.thin || margin == wideMargin || ctx.Err() != nil {
			f.unscale(t, share)
			return t
		}
	}
}

// newFrame scales Q + lifted·11ᵀ, and raises its least eigenvalue to margin. A
// single asset has no plane to speak of.
func newFrame(ctx context.Context, d *Data, plane bool, lifted, margin float64) *frame {
	n := d.N()
	f := &frame{data: d, risk: d.risks(), c: dense.New(n, n), plane: plane && n > 1}
	f.pivot = floats.MinIdx(f.risk)
	for i, s := range f.risk {
		row := f.c.Row(i)
		for j, q := range d.Q.Row(i) {
			row[j] = (q + lifted) / (s * f.risk[j])
		}
	}
	if ctx.Err() != nil {
		return f
	}
	probe, _ := f.reduce(f.c)
	probe.AddDiagonal(-thinMargin)
	if f.thin = !dense.Cholesky(ctx, probe) && ctx.Err() == nil; f.thin {
		probe, _ = f.reduce(f.c)
		probe.AddDiagonal(-margin)
		var shift float64
		for limit, ok := 1e-5, false; !ok && limit < 1e9 && ctx.Err() == nil; limit *= 1e6 {
			shift, ok = Shift(ctx, probe, limit)
		}
		f.c.AddDiagonal(shift)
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

// typicalRisk returns the risk to set units by. The solver recovers from a unit
// that is too large more easily than from one too small.
func typicalRisk(risk []float64) float64 { return max(median(risk), floats.Max(risk)/10) }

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

// unscale undoes the scaling of t in place, and multiplies it by share.
func (f *frame) unscale(t Terms, share float64) {
	for i, s := range f.risk {
		t.Diagonal[i] *= share * s * s
	}
	for i := range t.Blocks {
		b := &t.Blocks[i]
		h, k := f.risk[b.H], f.risk[b.K]
		b.HH, b.HK, b.KK = share*h*h*b.HH, share*h*k*b.HK, share*k*k*b.KK
	}
}

// feasibleShare returns about the largest share of the scaled terms that leaves
// a PSD residual, so that even an interrupted solve yields a decomposition.
func (f *frame) feasibleShare(ctx context.Context, t Terms) float64 {
	grace := Grace(ctx)
	scaled := Data{Q: f.c}
	feasible := func(share, slack float64) bool {
		if grace.Err() != nil {
			return false
		}
		r := scaled.Residual(t, share)
		if f.plane && grace.Err() == nil {
			r, _ = f.reduce(r)
		}
		r.AddDiagonal(slack)
		return grace.Err() == nil && dense.Cholesky(grace, r)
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
	if ctx.Err() != nil {
		low = 0.05 // leave most of the grace period to the bound
	}
	for high > 2*low && grace.Err() == nil {
		if mid := math.Sqrt(low * high); feasible(1-mid, slack) {
			high = mid
		} else {
			low = mid
		}
	}
	return 1 - high
}
