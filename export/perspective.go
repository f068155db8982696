package export

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
)

// perspective adds weight·Σx²/y to the objective, through a rotated cone. The weight is in the cone, so that
// a solver's tolerance on that row is one on the objective.
func (f *lpFile) perspective(weight float64, y string, xs ...string) {
	if weight == 0 {
		return
	}
	t := "t_" + y
	var cone lpSum
	for _, x := range xs {
		cone = cone.plus(f.unit*weight, x+" ^2")
	}
	f.linear = f.linear.plus(1, t)
	f.rows = append(f.rows, lpRow{"cone_" + y, nil, cone.plus(-1, t+" * "+y), "<=", 0})
}

// reformulate sets the objective to the decomposition's terms and its convex residual.
func (f *lpFile) reformulate(ctx context.Context, p *fwpr.Problem, legs []leg, d fwpr.Decomposition) error {
	r, err := p.Relax(ctx, d)
	if err != nil {
		return err
	}
	d = r.Decomposition
	for _, l := range legs { // x² is the sum of its legs' squares.
		f.perspective(d.Diagonal[l.asset], l.held, l.size)
	}
	for _, b := range d.Blocks {
		if b.Norm() > 0 {
			f.block(p, b)
		}
	}
	residual, err := f.residual(p, d, r.Repair.Shift)
	if err != nil {
		return err
	}
	if left := p.Relaxes(); left != "" {
		f.comment("The model holds all of the problem, but the figures below are those of a simpler one: %s.", left)
	}
	if p.Goal.Name() == fwpr.MostUtility {
		f.comment("The figures below are on %s.", p.Objective())
	}
	if d.Nonnegative != nil {
		f.largerOfBoth(p.Excess(), residual, r)
		return nil
	}
	if p.FullyInvested() {
		f.comment("Perspective reformulation; its continuous relaxation is %.7g.", r.Bound)
	} else { // The bound may use limits on the weights that the file does not state.
		f.comment("Perspective reformulation, by a decomposition whose bound is %.7g.", r.Bound)
	}
	if r.Repair.Shift > 0 {
		f.comment("The residual is raised by %.2g·I to be convex, which adds at most %.2g to the variance.",
			r.Repair.Shift, r.Repair.Penalty)
	}
	f.quadratic = residual.times(2)
	return nil
}

// residual returns xᵀRx in the model's unit, for the residual R of a decomposition, raised by a shift.
func (f *lpFile) residual(p *fwpr.Problem, d fwpr.Decomposition, shift float64) (lpSum, error) {
	isWithin := func(taken, specific float64) bool { return taken <= specific }
	isDiagonal := !d.Plane && len(d.Blocks)+len(d.Nonnegative) == 0
	if isDiagonal && p.Factors != nil && slices.EqualFunc(d.Diagonal, p.Factors.SpecificVariance, isWithin) {
		return f.variance(p, d.Diagonal, nil), nil
	}
	r, linear, constant, err := p.ResidualForm(d)
	f.linear = f.linear.add(f.unit, each("x", linear)).add(f.unit, f.constant(constant))
	for i, row := range r {
		row[i] += shift
	}
	return form(f.unit, r), err
}

// largerOfBoth makes the objective a variable z that is at least xᵀQx, and at least
// the linear objective so far plus xᵀRx, less what the shift of R may have added.
func (f *lpFile) largerOfBoth(p *fwpr.Problem, residual lpSum, r fwpr.Relaxation) {
	f.comment("Perspective reformulation with a nonnegative term N; its continuous relaxation is at least %.7g.",
		r.Bound)
	f.comment("The row z_variance keeps z above x'Qx, which gives the problem's own optimum.")
	f.comment("The row z_perspective keeps z above the reformulation without x'Nx, which gives the bound.")
	f.comment("Both rows are convex: a solver needs such rows and rotated cones, and nothing nonconvex.")
	variance := f.variance(p, nil, nil)
	f.rows = append(f.rows,
		lpRow{"z_variance", lpSum{{-1, "z"}}, variance, "<=", 0},
		lpRow{"z_perspective", f.linear.plus(-1, "z"), residual, "<=", f.unit * r.Repair.Penalty})
	f.linear, f.free = lpSum{{1, "z"}}, append(f.free, "z")
}

// block adds a pair's three scenarios, in which one asset, the other or both are
// held, and their perspectives. The scenario indicators are continuous: binary
// y leave them one choice.
func (f *lpFile) block(p *fwpr.Problem, b fwpr.Block) {
	pair := fmt.Sprintf("_%d_%d", b.H, b.K)
	both := "y" + pair
	side := func(i int, weight float64) (joint, alone string) {
		x, y := name("x", i), name("y", i)
		joint, alone = x+pair+"_both", y+pair+"_alone"
		single := x + pair + "_alone"
		f.define("sum"+pair, x, lpSum{{1, single}, {1, joint}})
		f.define("sum"+pair, y, lpSum{{1, alone}, {1, both}})
		f.zeroOrBetween(single, alone, p.MinWeight[i], upperWeight(p, i))
		f.zeroOrBetween(joint, both, p.MinWeight[i], upperWeight(p, i))
		f.perspective(weight, alone, single)
		return joint, alone
	}
	first, onlyH := side(b.H, b.HH)
	second, onlyK := side(b.K, b.KK)
	f.row("one"+pair, lpSum{{1, onlyH}, {1, onlyK}, {1, both}}, "<=", 1)

	// xᵀXx = X₁₁(v² + w²), by the pivoted Cholesky factor of X.
	if b.HH < b.KK {
		first, second, b.HH, b.KK = second, first, b.KK, b.HH
	}
	ratio, v, w := b.HK/b.HH, "v"+pair, "w"+pair
	f.define("def_", v, lpSum{{1, first}, {ratio, second}})
	f.define("def_", w, lpSum{{math.Sqrt(max(0, b.KK/b.HH-ratio*ratio)), second}})
	f.free = append(f.free, v)
	f.perspective(b.HH, both, v, w)
}
