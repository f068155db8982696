package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// LP writes the mixed-integer model in CPLEX LP format, with the weights x0, x1, …
// and their indicators y0, y1, …. Comments give the assets' names.
//
// With a decomposition, the model is its perspective reformulation: it has the
// same optimum, and its continuous relaxation is that decomposition's bound. With
// nil it is the plain model, which may also be an infeasible one.
//
// A decomposition's nonnegative term xᵀNx is not convex. So with N the model
// minimises the larger of two convex functions: xᵀQx, and the reformulation without
// that term. The first is the larger at every portfolio, which keeps the optimum,
// and the second keeps the continuous relaxation at the bound or above it.
//
// The model holds all of the problem. Counts and conditions on trades may lift its
// relaxation above the bound. A utility or a return is maximised as it is. For the best
// Sharpe ratio S the model minimises 1/S² over scaled weights, with indicator
// constraints, and a decomposition is [ErrRatioIsPlain].
func LP(ctx context.Context, w io.Writer, p *fwpr.Problem, d *fwpr.Decomposition) error {
	if err := p.Validate(); err != nil && (d != nil || !errors.Is(err, fwpr.ErrInfeasible)) {
		return err
	}
	if d != nil && p.Goal.MaxSharpe {
		return ErrRatioIsPlain
	}
	f := &lpFile{objective: "variance"}
	n, excess := p.N(), p.Excess()
	f.comment("%s", p)
	p = p.WithDefaults()
	if len(p.BenchmarkWeights) > 0 {
		f.comment("The means and covariances are relative to the benchmark's weights b: they give the return and the variance of x - b.")
	}
	for i := range p.Assets {
		f.comment("x%d is %s", i, p.Assets[i])
	}
	var budget, count lpSum
	for i := range n {
		x, y := name("x", i), name("y", i)
		budget, count = budget.plus(1, x), count.plus(1, y)
		f.buyIn(p, i, x, y)
		if p.MaxWeight[i] == 0 {
			// A reader knows only the variables that stand in a row, and an asset
			// that cannot have weight is no holding.
			f.row("never_"+y, lpSum{}.plus(1, y), "=", 0)
		}
		f.binary = append(f.binary, y)
	}
	f.row("budget", budget, "=", 1)
	for k, l := range p.Limits {
		f.comment("%s is %s", name("limit", k), l)
	}
	cost := f.trades(p)
	for k, r := range linearRows(excess) {
		sum := weighted(r.Coefficients)
		if k == 0 {
			sum = sum.add(-1, cost)
		}
		scale := rowScale(sum.largest())
		f.between(r.id, sum.times(scale), scale*r.Min, scale*r.Max)
	}
	for k, c := range p.Counts {
		f.count(name("count", k), c)
	}
	if p.MaxAssets > 0 {
		f.row("holdings", count, "<=", float64(p.MaxAssets))
	}
	if p.MinAssets > 0 {
		f.row("least_holdings", count, ">=", float64(p.MinAssets))
	}
	if d == nil {
		f.quadratic = form(2, excess.Covariance)
	} else if err := f.reformulate(ctx, p, *d); err != nil {
		return err
	}
	f.aim(excess, weighted(excess.Mean).add(-1, cost))
	return f.write(w)
}

// form returns factor·xᵀMx.
func form(factor float64, m fwpr.Matrix) (sum lpSum) {
	for i := range m {
		sum = sum.plus(factor*m[i][i], name("x", i)+" ^2")
		for j := i + 1; j < len(m); j++ {
			sum = sum.plus(factor*(m[i][j]+m[j][i]), name("x", i)+" * "+name("x", j))
		}
	}
	return sum
}

func name(prefix string, i int) string { return fmt.Sprint(prefix, i) }

// weighted returns aᵀx.
func weighted(a []float64) (sum lpSum) {
	for i, c := range a {
		sum = sum.plus(c, name("x", i))
	}
	return sum
}

// between adds a row for each finite side of a sum.
func (f *lpFile) between(row string, sum lpSum, low, high float64) {
	switch below, above := !math.IsInf(low, -1), !math.IsInf(high, 1); {
	case low == high:
		f.row(row, sum, "=", low)
	case below && above:
		f.row(row+"_min", sum, ">=", low)
		f.row(row+"_max", sum, "<=", high)
	case below:
		f.row(row, sum, ">=", low)
	case above:
		f.row(row, sum, "<=", high)
	}
}

func (f *lpFile) count(row string, c fwpr.Count) {
	f.comment("%s is %s", row, c)
	var held lpSum
	for _, i := range c.Assets {
		held = held.plus(1, name("y", i))
	}
	f.between(row, held, float64(c.Min), float64(c.Max))
}

// rowScale returns the factor that brings a row of the given size to about 1, where
// solvers' tolerances are set. It is a power of two, so that scaling is exact.
func rowScale(size float64) float64 {
	// This keeps a scaled side finite where the coefficients are next to 0.
	const leastExponent = -500
	if size <= 0 {
		return 1
	}
	return math.Exp2(-max(math.Floor(math.Log2(size)), leastExponent))
}

func (f *lpFile) buyIn(p *fwpr.Problem, i int, x, y string) {
	f.zeroOrBetween(x, y, p.MinWeight[i], upperWeight(p, i))
}

// zeroOrBetween keeps x from low·y to high·y.
func (f *lpFile) zeroOrBetween(x, y string, low, high float64) {
	f.row("min_"+x, lpSum{}.plus(1, x).plus(-low, y), ">=", 0)
	f.row("max_"+x, lpSum{}.plus(1, x).plus(-high, y), "<=", 0)
}

// perspective adds weight·Σx²/y to the objective, through a rotated cone.
func (f *lpFile) perspective(weight float64, y string, xs ...string) {
	if weight == 0 {
		return
	}
	t := "t_" + y
	var cone lpSum
	for _, x := range xs {
		cone = cone.plus(1, x+" ^2")
	}
	f.linear = f.linear.plus(weight, t)
	f.rows = append(f.rows, lpRow{"cone_" + y, nil, cone.plus(-1, t+" * "+y), "<=", 0})
}

// reformulate sets the objective to the decomposition's terms and its convex residual.
func (f *lpFile) reformulate(ctx context.Context, p *fwpr.Problem, d fwpr.Decomposition) error {
	r, err := p.Relax(ctx, d)
	if err != nil {
		return err
	}
	d = r.Decomposition
	for i, weight := range d.Diagonal {
		f.perspective(weight, name("y", i), name("x", i))
	}
	for _, b := range d.Blocks {
		if b.Norm() > 0 {
			f.block(p, b)
		}
	}
	residual, err := p.Residual(d)
	if err != nil {
		return err
	}
	if d.Plane {
		f.ontoPlane(residual)
	}
	for i, row := range residual {
		row[i] += r.Repair.Shift
	}
	if left := p.Relaxes(); left != "" {
		f.comment("The model holds all of the problem, but the figures below are those of a simpler one: %s.", left)
	}
	if d.Nonnegative != nil {
		f.largerOfBoth(p.Excess(), residual, r)
		return nil
	}
	f.comment("Perspective reformulation; its continuous relaxation is %.7g.", r.Bound)
	if r.Repair.Shift > 0 {
		f.comment("The residual is raised by %.2g·I to be convex, which adds at most %.2g to the objective.", r.Repair.Shift, r.Repair.Penalty)
	}
	f.quadratic = form(2, residual)
	return nil
}

// largerOfBoth makes the objective a variable z that is at least xᵀQx, and at least
// the linear objective so far plus xᵀRx, less what the shift of R may have added.
func (f *lpFile) largerOfBoth(p *fwpr.Problem, residual fwpr.Matrix, r fwpr.Relaxation) {
	f.comment("Perspective reformulation with a nonnegative term N; its continuous relaxation is at least %.7g.", r.Bound)
	f.comment("The row z_variance keeps z above x'Qx, which gives the problem's own optimum.")
	f.comment("The row z_perspective keeps z above the reformulation without x'Nx, which gives the bound.")
	f.comment("Both rows are convex: a solver needs convex quadratic rows and rotated cones, and nothing nonconvex.")
	// The rows are scaled to the bound, unless that is next to nothing beside Q.
	const leastShare = 1e-3
	size := r.Bound
	for i, row := range p.Covariance {
		size = max(size, leastShare*row[i])
	}
	scale := rowScale(size)
	f.rows = append(f.rows,
		lpRow{"z_variance", lpSum{}.plus(-scale, "z"), form(scale, p.Covariance), "<=", 0},
		lpRow{"z_perspective", f.linear.plus(-1, "z").times(scale), form(scale, residual), "<=", scale * r.Repair.Penalty})
	f.linear, f.free = lpSum{}.plus(1, "z"), append(f.free, "z")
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
		f.row("sum_"+x+pair, lpSum{}.plus(1, x+pair+"_alone").plus(1, joint).plus(-1, x), "=", 0)
		f.row("sum_"+y+pair, lpSum{}.plus(1, alone).plus(1, both).plus(-1, y), "=", 0)
		f.buyIn(p, i, x+pair+"_alone", alone)
		f.buyIn(p, i, joint, both)
		f.perspective(weight, alone, x+pair+"_alone")
		return joint, alone
	}
	first, onlyH := side(b.H, b.HH)
	second, onlyK := side(b.K, b.KK)
	f.row("one"+pair, lpSum{}.plus(1, onlyH).plus(1, onlyK).plus(1, both), "<=", 1)

	// xᵀXx = X₁₁(v² + w²), by the pivoted Cholesky factor of X.
	if b.HH < b.KK {
		first, second, b.HH, b.KK = second, first, b.KK, b.HH
	}
	ratio, v, w := b.HK/b.HH, "v"+pair, "w"+pair
	f.row("def_"+v, lpSum{}.plus(1, first).plus(ratio, second).plus(-1, v), "=", 0)
	f.row("def_"+w, lpSum{}.plus(math.Sqrt(max(0, b.KK/b.HH-ratio*ratio)), second).plus(-1, w), "=", 0)
	f.free = append(f.free, v)
	f.perspective(b.HH, both, v, w)
}

// ontoPlane rewrites xᵀRx, given Σx = 1, as a linear term and a form that is
// convex everywhere. The form stays in r.
func (f *lpFile) ontoPlane(r fwpr.Matrix) {
	n := float64(len(r))
	means := make([]float64, len(r))
	var size float64
	for i, row := range r {
		means[i], size = floats.Sum(row)/n, max(size, math.Abs(row[i]))
	}
	mean, normal := floats.Sum(means)/n, size/n
	for i, row := range r {
		for j := range row {
			row[j] += mean + normal - (means[i] + means[j])
		}
		f.linear = f.linear.plus(2*means[i]-mean-normal, name("x", i))
	}
}
