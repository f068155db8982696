package datasets

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// Few assets have a yearly Sharpe ratio of highestSharpe, and none a volatility of highestRisk.
const highestSharpe, highestRisk = 2.5, 3

// checkMeans doubts means that seem to be in other units than Q: in percent, or for a year against daily rows.
func (r *reader) checkMeans(p *fwpr.Problem, title string) {
	ratio, periods := highestSharpe, r.sample.PeriodsPerYear
	isYearly := heading.Annual.In(title)
	if periods > 0 {
		ratio = min(highestSharpe, 1.5*highestSharpe/math.Sqrt(periods/cmp.Or(r.PeriodsPerYear, 1)))
	}
	isOff := text.Most(lo.Range(p.N()), func(i int) bool {
		risk := math.Sqrt(p.Variance(i))
		return math.Abs(p.Mean[i]) > ratio*risk || heading.SaysPercent(title) && risk > highestRisk
	})
	isUnscaled := periods > 1 && r.PeriodsPerYear == 0 || r.Rows == 0 && r.PeriodsPerYear > 1
	if isOff || isYearly && isUnscaled {
		r.Doubtf(`the means in %s do not seem to have the units of the risks. If they are in percent, use the `+
			`heading "mean (%%)", or set --percent if the risks are too. If they are yearly and the rows are not, `+
			`use the heading "annual mean" and set --periods-per-year`, cmp.Or(r.Means, r.Source))
	}
}

// checkPeriod doubts the options that seem to be for a year, where μ and Q are for a shorter period, and a riskless
// rate that would be taken from returns in excess of a benchmark's.
func (r *reader) checkPeriod(p *fwpr.Problem) {
	// A year's figure is at least leastYearly, and no riskless rate exceeds highestRate in a year.
	const leastYearly, highestRate = 0.01, 0.15
	periods := r.sample.PeriodsPerYear
	isRelative := p.Benchmark != "" || len(p.BenchmarkWeights) > 0
	if or(r.RiskFree, 0) != 0 && isRelative && !hasCash(p) {
		r.Doubtf("--risk-free does not apply with a benchmark, whose return is subtracted instead: leave it out")
	}
	if ratio := r.PeriodsPerYear / periods; periods > 0 && r.PeriodsPerYear > 1 && (ratio < 0.6 || ratio > 1.5) {
		r.Doubtf("--periods-per-year is %g, and by their dates the rows are about %g a year",
			r.PeriodsPerYear, periods)
	}
	if r.PeriodsPerYear > 0 || periods == 1 || r.Format != Table || r.Rows == 0 {
		return
	}
	// A cap is for a year if it is nearer, in ratio, to the yearly risk of equal weights than to that of one period.
	variance := floats.Sum(p.Times(fill(p, nil, Is(1)))) / float64(p.N()*p.N())
	yearly := given(map[string]bool{
		"--min-return":     or(r.MinReturn, 0) > max(leastYearly, slices.Max(p.Mean)),
		"--max-volatility": periods > 0 && or(r.MaxVolatility, 0) > math.Sqrt(variance*math.Sqrt(periods)),
		"--risk-free":      or(r.RiskFree, 0)*periods > highestRate,
		"--borrow-cost":    or(r.BorrowCost, 0)*periods > highestRate,
	})
	if yearly != nil {
		r.Doubtf("%s seems to be for a year, and μ and Q are for one row of the data: set --periods-per-year to "+
			"the number of rows in a year, such as %g, or to 1 if the figure is for one row",
			strings.Join(yearly, " or "), cmp.Or(periods, 252))
	} else if periods > 0 && or(r.TradeCost, 0)+or(r.TradeFee, 0) > 0 {
		r.Notef("the costs of trades are set against the return of one row: for that of a year, set "+
			"--periods-per-year to %g", periods)
	}
}
