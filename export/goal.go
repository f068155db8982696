package export

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// ErrRatioIsPlain is the error of [LP] for a decomposition with the goal of the best Sharpe ratio.
var ErrRatioIsPlain = errors.New("the model of the best Sharpe ratio has no perspective reformulation, " +
	"since its weights are scaled: write it without a decomposition")

// aim turns a model of least variance into one of p's goal, and scales its objective. The return is net of costs,
// and the variance is a low one.
func (f *lpFile) aim(p *fwpr.Problem, netReturn lpSum, variance float64) {
	const negligible = 1e-12 // a smaller return is taken for the rounding of 0
	g, excess, factor := p.Goal, slices.Clone(p.Mean), f.unit
	floats.AddConst(-g.RiskFree, excess)
	mean := typicalSize(excess, negligible)
	switch g.Name() {
	case fwpr.MostUtility:
		f.comment("The objective is the utility.")
		factor = lift(max(mean, g.RiskAversion/2*variance))
		price := -factor * g.RiskAversion / 2 / f.unit
		f.linear, f.quadratic = netReturn.times(factor).add(price, f.linear).merged(), f.quadratic.times(price)
		f.sense, f.objective = "Maximize", "utility"
	case fwpr.MostReturn:
		f.comment("The objective is the return. The convex row risk limits the variance.")
		factor = lift(mean)
		limit := f.unit * g.MaxVolatility * g.MaxVolatility
		scale := rowScale(limit)
		f.rows = append(f.rows, lpRow{"risk", f.linear.times(scale), f.quadratic.times(scale / 2), "<=", scale * limit})
		f.linear, f.quadratic = netReturn.times(factor), nil
		f.sense, f.objective = "Maximize", "net_return"
	case fwpr.BestSharpe:
		f.comment("The objective is 1/S^2 for the Sharpe ratio S, so S is 1/sqrt(objective). " +
			"The weights are x0/scale, x1/scale, and so on.")
		f.comment("The model is infeasible if no portfolio has a return above the riskless rate. " +
			"A solver needs indicator constraints.")
		// This brings a typical excess return to about 1, and with it the variable scale.
		per := rowScale(mean)
		factor = lift(variance * per * per)
		scaled := f.homogenize()
		for _, t := range f.linear { // A benchmark's terms are of degree 2 as well, once "one" is scaled.
			f.quadratic = f.quadratic.plus(2*t.coef, strings.Replace(t.variable+" * one", "one * one", "one ^2", 1))
		}
		f.linear = nil
		f.row("over_riskless", scaled(netReturn, g.RiskFree).times(per), "=", 1)
		f.objective, f.quadratic = "inverse_square", f.quadratic.times(factor*per*per/f.unit)
	}
	if factor != 1 {
		f.comment("The objective is multiplied by %g, for a solver's tolerances: divide its optimum by that.", factor)
	}
}

// homogenize multiplies every variable and side of a model with linear rows by the variable
// "scale". A binary stays as it is, and indicator constraints tie it to its scaled twin, so the
// scale needs no bound. The function that is returned restates a sum less a constant in that way.
func (f *lpFile) homogenize() (scaled func(sum lpSum, side float64) lpSum) {
	const scale = "scale"
	rows, twins := f.rows, map[string]string{}
	f.rows = nil
	for _, y := range f.binary {
		twin := y + "_scaled"
		twins[y] = twin
		f.row("max_"+twin, lpSum{{1, twin}, {-1, scale}}, "<=", 0)
		f.indicators = append(f.indicators,
			fmt.Sprintf("off_%[1]s: %[1]s = 0 -> 1 %[2]s <= 0", y, twin),
			fmt.Sprintf("on_%[1]s: %[1]s = 1 -> 1 %[3]s - 1 %[2]s <= 0", y, twin, scale))
	}
	scaled = func(sum lpSum, side float64) (restated lpSum) {
		for _, t := range sum {
			restated = restated.plus(t.coef, cmp.Or(twins[t.variable], t.variable))
		}
		return restated.plus(-side, scale)
	}
	for _, r := range rows {
		f.row(r.name, scaled(r.linear, r.rhs), r.relation, 0)
		// A row of binaries alone also holds as it is, which lets a solver fix some by the others.
		if !slices.ContainsFunc(r.linear, func(t term[string]) bool { return twins[t.variable] == "" }) {
			f.row(r.name+"_whole", r.linear, r.relation, r.rhs)
		}
	}
	return scaled
}
