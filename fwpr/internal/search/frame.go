package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// problem is the data with the scales that the search works in.
type problem struct {
	*model.Data
	// unit is the size of an objective; every value here is divided by it.
	unit float64
	// surplus is (μ − ρ), scaled to at most 1, or zero if ρ cannot bind. With
	// Σx = 1 the return constraint reads surplus·x ≥ 0.
	surplus []float64
	// shift·I makes Q positive definite.
	shift float64
}

func newProblem(d *model.Data, shift float64) *problem {
	p := &problem{Data: d, unit: d.Unit(), surplus: make([]float64, d.N()), shift: shift}
	if floats.Min(d.Mean) < d.MinReturn {
		for i, mean := range d.Mean {
			p.surplus[i] = mean - d.MinReturn
		}
		floats.Scale(1/floats.Norm(p.surplus, math.Inf(1)), p.surplus)
	}
	return p
}

// frame is the problem on some of the assets, with a diagonal split off:
//
//	½xᵀHx + linear·x + constant + Σ dᵢxᵢ²/yᵢ
//
// with H positive semidefinite. It never exceeds xᵀQx at a portfolio.
type frame struct {
	assets                []int
	hessian               dense.Mat
	linear, diagonal      []float64
	constant              float64
	lower, upper, surplus []float64
}

// restrict returns the problem on the given assets.
func (p *problem) restrict(assets []int) *model.Data {
	n := len(assets)
	d := &model.Data{
		Q: dense.Square(n, make([]float64, n*n)), MinReturn: p.MinReturn, MaxCount: n,
		Mean: pick(p.Mean, assets), Lower: pick(p.Lower, assets), Upper: pick(p.Upper, assets),
	}
	for i, asset := range assets {
		row, from := d.Q.Row(i), p.Q.Row(asset)
		for j, other := range assets {
			row[j] = from[other]
		}
	}
	return d
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, at := range indices {
		picked[i] = values[at]
	}
	return picked
}

// newFrame scales a restricted problem whose form, plus shift·I, is convex. The
// most that the shift can add is taken off the constant.
func (p *problem) newFrame(assets []int, d *model.Data, form model.Form, diagonal []float64, shift float64) *frame {
	form.P.AddDiagonal(shift)
	for i := range assets {
		floats.Scale(2/p.unit, form.P.Row(i))
	}
	floats.Scale(1/p.unit, form.Linear)
	floats.Scale(1/p.unit, diagonal)
	return &frame{
		assets: assets, hessian: form.P, linear: form.Linear, diagonal: diagonal,
		constant: (form.Constant - shift*min(1, floats.Max(d.Upper))) / p.unit,
		lower:    d.Lower, upper: d.Upper, surplus: pick(p.surplus, assets),
	}
}

// plainFrame returns the frame with no diagonal.
func (p *problem) plainFrame(assets []int) *frame {
	d := p.restrict(assets)
	form := model.NewForm(d.Q, true, p.unit)
	return p.newFrame(assets, d, form, make([]float64, len(assets)), p.shift)
}

// splitFrame returns the frame with the given diagonal, or with a slightly
// smaller one if that saves paying for a shift. It falls back on no diagonal,
// and returns nil if ctx is done. d is the problem on the assets.
func (p *problem) splitFrame(ctx context.Context, assets []int, d *model.Data, diagonal []float64) *frame {
	diagonal = slices.Clone(diagonal)
	for try := 0; ctx.Err() == nil; try++ {
		form := model.NewForm(d.Residual(model.Terms{Diagonal: diagonal}, 1), true, p.unit)
		shift, ok := model.Shift(ctx, form.P, 1e-5*d.Scale()+2*p.shift)
		if !ok {
			break
		}
		if shift <= p.shift+1e-13*p.unit || try == 1 {
			return p.newFrame(assets, d, form, diagonal, shift)
		}
		for i, v := range diagonal {
			diagonal[i] = max(0, v-shift)
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return p.plainFrame(assets)
}

// bytes returns about how much memory the frame takes.
func (f *frame) bytes() int { return 8 * len(f.assets) * (f.hessian.Stride + 6) }
