package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/samber/lo"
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
// A factor model is written in a size that is linear in its exposures, plain or with a diagonal that is at most its
// specific variances. Any other decomposition multiplies it out.
//
// A problem that is not fully invested has only the reformulation by a diagonal.
// A weight with no limit is tied to its binary by an indicator constraint.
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
	if d != nil && !p.FullyInvested() && (d.Nonnegative != nil || len(d.Blocks) > 0) {
		return errors.New("with short positions or a budget other than 1, an LP file can use only a diagonal " +
			"decomposition: leave out the pairs and the nonnegative term")
	}
	f := lpFile{sense: "Minimize", objective: "variance"}
	excess := relative(p)
	f.comment("%s", p)
	p = p.WithDefaults()
	if len(p.BenchmarkWeights) > 0 {
		f.comment("The return and the variance are relative to the benchmark's weights b: they are those of x - b.")
	}
	for i, asset := range p.Assets {
		f.comment("x%d is %s", i, asset)
	}
	legs := f.weights(p)
	for k, l := range p.Limits {
		f.comment("%s is %s", name("limit", k), l)
	}
	netReturn := f.netReturn(excess, legs)
	f.scaledBetween("mean", netReturn, excess.RequiredReturn(), math.Inf(1))
	for k, l := range excess.Limits {
		f.scaledBetween(name("limit", k), each("x", l.Coefficients), l.Min, l.Max)
	}
	for k, c := range p.Counts {
		f.count(name("count", k), c, legs)
	}
	count := each("y", slices.Repeat([]float64{1}, p.N()))
	if p.MaxAssets > 0 {
		f.row("holdings", count, "<=", float64(p.MaxAssets))
	}
	if p.MinAssets > 0 {
		f.row("least_holdings", count, ">=", float64(p.MinAssets))
	}
	variance := lowVariance(ctx, *p.Excess())
	f.unit = lift(variance)
	terms := excess // with the linear term and the constant that are still to be added
	switch {
	case d != nil:
		if err := f.reformulate(ctx, p, legs, *d); err != nil {
			return err
		}
	case p.Factors != nil:
		// The benchmark goes within the squares, so that they stay convex when the Sharpe ratio's model scales them.
		f.quadratic, terms = f.variance(p, nil, p.BenchmarkWeights).times(2), p
	default:
		f.quadratic = form(2*f.unit, excess.Covariance)
	}
	costs := slices.Concat(each("x", terms.Linear), each("y", p.FixedCost), f.constant(terms.Constant))
	f.linear = f.linear.add(f.unit, costs).merged()
	f.aim(excess, netReturn, variance)
	return f.write(w)
}

// netReturn adds the trades, and returns the return with that of cash, less the benchmark's and all costs.
func (f *lpFile) netReturn(p *fwpr.Problem, legs []leg) lpSum {
	mean, offset := slices.Clone(p.Mean), 0.0
	if !p.FullyInvested() {
		floats.AddConst(-p.CashReturn, mean)
		offset = p.CashReturn - fwpr.Limit{Coefficients: p.Mean}.Value(p.BenchmarkWeights)
	}
	gross := each("x", mean).add(1, f.constant(offset))
	return gross.add(-p.BorrowCost, shorts(legs)).add(-1, f.trades(p, legs)).merged()
}

// variance returns xᵀQx in the model's unit. For a factor model that is Σf² + Σdx², less any part of d that is taken,
// and it adds the variables f = Lᵀx. With benchmark weights b, f is Lᵀ(x − b), and the objective gains Σd(b² − 2bx).
func (f *lpFile) variance(p *fwpr.Problem, taken, benchmark []float64) (sum lpSum) {
	if p.Factors == nil {
		return form(f.unit, p.Covariance)
	}
	f.comment("The variables f are the portfolio's exposures to uncorrelated factors.")
	exposures, offsets := make([]lpSum, p.Factors.K()), make([]float64, p.Factors.K())
	var constant float64
	for i, row := range p.Factors.Loadings() {
		x, b := name("x", i), lo.NthOrEmpty(benchmark, i)
		d := f.unit * (p.Factors.SpecificVariance[i] - lo.NthOrEmpty(taken, i))
		sum, f.linear, constant = sum.plus(d, x+" ^2"), f.linear.plus(-2*d*b, x), constant+d*b*b
		for j, loading := range row {
			loading *= math.Sqrt(f.unit)
			exposures[j], offsets[j] = exposures[j].plus(loading, x), offsets[j]-loading*b
		}
	}
	f.linear = f.linear.add(1, f.constant(constant))
	for j, exposure := range exposures {
		factor := name("f", j)
		f.define("def_", factor, append(exposure, f.constant(offsets[j])...))
		f.free, sum = append(f.free, factor), sum.plus(1, factor+" ^2")
	}
	return sum
}

// constant returns a multiple of the variable "one", which is 1, since not all readers take a constant in a sum.
func (f *lpFile) constant(value float64) lpSum {
	if value != 0 && !slices.ContainsFunc(f.rows, func(r lpRow) bool { return r.name == "fixed_one" }) {
		f.row("fixed_one", lpSum{{1, "one"}}, "=", 1)
	}
	return lpSum{}.plus(value, "one")
}

// form returns factor·xᵀMx.
func form(factor float64, m fwpr.Matrix) (sum lpSum) {
	for i, row := range m {
		sum = sum.plus(factor*row[i], name("x", i)+" ^2")
		for j := i + 1; j < len(m); j++ {
			sum = sum.plus(factor*(row[j]+m[j][i]), name("x", i)+" * "+name("x", j))
		}
	}
	return sum
}

func name(prefix string, i int) string { return fmt.Sprint(prefix, i) }

// each returns aᵀx, or that of the variables with another prefix.
func each(prefix string, a []float64) (sum lpSum) {
	for i, c := range a {
		sum = sum.plus(c, name(prefix, i))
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

// scaledBetween is between, with the largest coefficient brought to about 1.
func (f *lpFile) scaledBetween(row string, sum lpSum, low, high float64) {
	var largest float64
	for _, t := range sum {
		largest = max(largest, math.Abs(t.coef))
	}
	scale := rowScale(largest)
	f.between(row, sum.times(scale), scale*low, scale*high)
}

func (f *lpFile) count(row string, c fwpr.Count, legs []leg) {
	f.comment("%s is %s", row, c)
	var held lpSum
	members := lo.CountValues(c.Assets)
	for _, l := range legs {
		if members[l.asset] > 0 && (c.Side == "" || c.Side == l.side) {
			held = held.plus(1, l.held)
		}
	}
	f.between(row, held, float64(c.Min), float64(c.Max))
}
