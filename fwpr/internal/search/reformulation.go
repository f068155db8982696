package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// reformulation is the problem on some of the assets, with the objective
//
//	½xᵀHx + linear·x + Σ dᵢxᵢ² + the Cost of the ranges,   H positive semidefinite, d ≥ 0,
//
// which never exceeds the problem's at a portfolio of those assets. A relaxation takes the
// convex envelope of each asset's own terms. That is the perspective reformulation (Frangioni
// and Gentile, 2006) of one decomposition on the budget plane. A node's descendants share it
// until one of them gets a better one.
type reformulation struct {
	assets           []int
	hessian          dense.Mat
	linear, diagonal []float64
	// columns stands in for a Hessian A·Aᵀ. It has a row for each weight and each row's slack, with the entries of
	// A and the coefficients of the multipliers. curvature is then that of a typical weight.
	columns   dense.Mat
	curvature float64
	problem.Ranges
	budget float64
	rows   []problem.Row
	// legs has the positions of each asset's two legs, and slack says that the last variable is a slack.
	legs  [][2]int
	slack bool
	// shiftCost is the most that making H convex has taken off a bound.
	shiftCost float64
	// leastPivot keeps a step along a line of the cost short enough.
	leastPivot float64
	// iterate is where the first-order method stands, if the reformulation is from there. A
	// nonnegative term is then dropped, so the objective stays too low even at a portfolio.
	iterate *admm.State
	// recorded is nil unless a proof is wanted.
	recorded *decomposition
}

// split is Q on some assets as a convex form, a diagonal, and products that are dropped.
type split struct {
	form problem.Form
	admm.Multipliers
}

// newSplit returns the split of d by some terms, on the budget plane. The form has the given eigenvalue off that.
func newSplit(d *problem.Problem, terms admm.Multipliers, normal float64) split {
	return split{d.Form(terms.Terms(d.Rows).Residual(d.Q, 1), true, normal), terms}
}

// shift moves shift·diag(weights) from the diagonal to the form, in place. Nil weights are all 1.
func (s split) shift(weights []float64, shift float64) {
	for i := range s.Diagonal {
		moved := shift
		if weights != nil {
			moved *= weights[i]
		}
		s.form.P.Add(i, i, moved)
		s.Diagonal[i] -= moved
	}
}

// newReformulation takes over a split of the problem d on the given assets, and scales it.
//
// A negative dᵢ stands for a concave term, which is replaced by its secant: from 0
// to u, or from l to u for an asset that must be held. That is how a shift of
// the residual is paid for, and it costs nothing at either end of the secant.
func (p *subproblem) newReformulation(assets []int, d *problem.Problem, s split) *reformulation {
	f := &reformulation{
		assets: assets, hessian: s.form.P, linear: s.form.Linear, diagonal: s.Diagonal,
		Ranges: d.Choices.Ranges, budget: d.Budget, rows: d.Rows,
		recorded: p.record(assets, s),
	}
	f.legs, f.slack = d.Legs(), d.Owners != nil
	if slopes := slices.Sorted(slices.Values(f.Cost.Slope)); len(slopes) > 0 {
		f.leastPivot = slopeFloor * max(-slopes[len(slopes)/4], slopes[3*len(slopes)/4]) / p.unit
	}
	f.Cost = f.Cost.Times(1/p.unit, len(f.Lower))
	f.Cost.Constant += s.form.Constant / p.unit
	for i, v := range f.diagonal {
		if v < 0 {
			var from float64
			if d.Held(i) {
				from = d.Lower[i]
			}
			f.linear[i] += v * (from + d.Upper[i])
			f.Cost.Constant -= v * from * d.Upper[i] / p.unit
			f.diagonal[i] = 0
		}
	}
	for i := range f.hessian.Rows {
		floats.Scale(2/p.unit, f.hessian.Row(i))
	}
	floats.Scale(1/p.unit, f.linear)
	floats.Scale(1/p.unit, f.diagonal)
	return f
}

// convexified returns the reformulation of a split whose form needs the given shift.
func (p *subproblem) convexified(
	assets []int, d *problem.Problem, s split, weights []float64, shift float64,
) *reformulation {
	s.shift(weights, shift)
	f := p.newReformulation(assets, d, s)
	f.shiftCost = d.ShiftCost(shift) / p.unit
	return f
}

// plain returns the reformulation of d with no diagonal. The
// shift is that of these assets alone, which is often far less than all of Q needs.
// A Q that is kept as factors has its specific variances as a diagonal all the same.
func (p *subproblem) plain(ctx context.Context, assets []int, d *problem.Problem) *reformulation {
	if q, factored := d.Q.(*problem.Factored); factored {
		return p.specific(assets, d, q)
	}
	// With legs, the equations' squares keep the Hessian definite on their null space.
	s, shift := newSplit(d, withVanishing(d, make([]float64, len(assets))), p.unit), p.Shift
	if p.indefinite() {
		if least, ok := model.Shift(ctx, s.form.P, p.Shift); ok {
			shift = least
		}
	}
	return p.convexified(assets, d, s, nil, shift)
}

// reformulate returns the reformulation of d by a diagonal and products that vanish, with whatever
// shift its residual needs. It returns nil if that is more than rounding and
// solver error explain, or if ctx is done.
func (p *subproblem) reformulate(
	ctx context.Context, assets []int, d *problem.Problem, terms admm.Multipliers,
) *reformulation {
	s := newSplit(d, terms, p.unit)
	shift, ok := model.Shift(ctx, s.form.P, 2*(problem.RoundingLevel*d.Scale()+p.Shift))
	if !ok {
		return nil
	}
	return p.convexified(assets, d, s, nil, shift)
}

// bytes returns about how much memory the reformulation takes.
func (f *reformulation) bytes() int {
	bytes := 8 * len(f.assets) * (f.hessian.Stride + f.columns.Stride + len(f.rows) + 4 + f.Per*(4+2*len(f.Tallies)))
	if f.iterate != nil {
		bytes += f.iterate.Bytes()
	}
	return bytes
}
