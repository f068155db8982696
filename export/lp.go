package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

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
//
// Solvers' tolerances are absolute, so an objective that would be below 1, as on daily returns, or above
// 1000, is multiplied by a power of ten. A comment then says "The objective is multiplied by 1e+05".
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
		f.comment("The means and covariances are relative to the benchmark's weights b: they are those of x - b.")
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
	variance := lowVariance(ctx, *excess)
	f.unit = lift(variance)
	if d == nil {
		f.quadratic = form(2*f.unit, excess.Covariance)
	} else if err := f.reformulate(ctx, p, *d); err != nil {
		return err
	}
	f.aim(excess, weighted(excess.Mean).add(-1, cost), variance)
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

func (f *lpFile) buyIn(p *fwpr.Problem, i int, x, y string) {
	f.zeroOrBetween(x, y, p.MinWeight[i], upperWeight(p, i))
}

// zeroOrBetween keeps x from low·y to high·y.
func (f *lpFile) zeroOrBetween(x, y string, low, high float64) {
	f.row("min_"+x, lpSum{}.plus(1, x).plus(-low, y), ">=", 0)
	f.row("max_"+x, lpSum{}.plus(1, x).plus(-high, y), "<=", 0)
}
