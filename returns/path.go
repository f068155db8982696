package returns

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/fwpr"
)

// Path is how a portfolio did over successive periods. The zero value is all cash, before any period.
type Path struct {
	// Name labels the path in a view.
	Name string
	// Dates names the end of each period.
	Dates []string
	// Returns has the portfolio's return in each period, and Benchmark that of the benchmark, if there is one.
	Returns, Benchmark []float64
	// Start and End are the weights before the first period and after the last.
	Start, End []float64
	// Turnover is the sum of Σ|x − x⁰| over the trades that [Path.Then] made.
	Turnover float64
	// Missing names the holdings and the benchmark, if they lack a return in some period. Each such return counts as 0.
	Missing []string
}

// Constant returns the path of weights that are restored after every period, at no cost.
// Those are the weights that xᵀQx and μᵀx describe. What they leave of 1 is cash, and a negative one is a short
// position. A period can lose no more than everything.
func (t Table) Constant(x []float64) (Path, error) { return t.follow(x, false) }

// Drifting returns the path of a portfolio that is bought and then left alone, so that its
// weights drift with the prices.
func (t Table) Drifting(x []float64) (Path, error) { return t.follow(x, true) }

// mostGross is the greatest Σ|x| of a portfolio. Percentages have more.
const mostGross = 50

func checkWeights(x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("there are %d weights for %d assets", len(x), n)
	}
	if gross := floats.Norm(x, 1); !(gross <= mostGross) {
		return fmt.Errorf("the sizes of the weights sum to %g, above the limit of %d: give fractions", gross, mostGross)
	}
	return nil
}

func (t Table) follow(x []float64, drift bool) (Path, error) {
	n, err := t.check()
	if err = cmp.Or(err, checkWeights(x, n)); err == nil && len(t.BenchmarkWeights) > 0 {
		err = checkWeights(t.BenchmarkWeights, n)
	}
	if err != nil {
		return Path{}, err
	}
	p := Path{Start: slices.Clone(x), End: slices.Clone(x)}
	lacking := make([]bool, n)
	earned := func(weights, row []float64) (sum float64) {
		for i, w := range weights {
			sum, lacking[i] = sum+w*orZero(row[i]), lacking[i] || w != 0 && math.IsNaN(row[i])
		}
		return max(sum+t.CashReturn*(1-floats.Sum(weights))-t.BorrowCost*fwpr.Shorts(weights), -1)
	}
	for k, row := range t.Rows {
		r := earned(p.End, row)
		p.Dates, p.Returns = append(p.Dates, t.date(k)), append(p.Returns, r)
		if len(t.BenchmarkWeights) > 0 {
			p.Benchmark = append(p.Benchmark, earned(t.BenchmarkWeights, row))
		} else if len(t.BenchmarkReturns) > 0 {
			p.Benchmark = append(p.Benchmark, orZero(t.BenchmarkReturns[k]))
		}
		for i := 0; drift && r > -1 && i < n; i++ {
			p.End[i] *= (1 + orZero(row[i])) / (1 + r)
		}
	}
	for i, lacks := range lacking {
		if lacks {
			p.Missing = append(p.Missing, t.asset(i))
		}
	}
	if floats.HasNaN(t.BenchmarkReturns) {
		p.Missing = append(p.Missing, t.benchmark())
	}
	if !(slices.Max(Growth(p.Returns)) <= largest && slices.Max(Growth(p.Benchmark)) <= largest) {
		return Path{}, fmt.Errorf("the returns from %s to %s compound to more than %g: check their units",
			t.date(0), t.date(t.Len()-1), largest)
	}
	return p, nil
}

// Then returns p followed by next, with a trade between them from p's last weights to next's first.
// It costs the given share of what is bought and sold, which is taken from the value before next's first period.
func (p Path) Then(next Path, cost float64) Path {
	if len(next.Returns) == 0 {
		return p
	}
	change := make([]float64, max(len(p.End), len(next.Start)))
	copy(change, next.Start)
	floats.Sub(change[:len(p.End)], p.End)
	traded, first := floats.Norm(change, 1), len(p.Returns)
	if first == 0 {
		p.Start = next.Start
	}
	p.Dates, p.Returns = slices.Concat(p.Dates, next.Dates), slices.Concat(p.Returns, next.Returns)
	p.Benchmark = slices.Concat(p.Benchmark, next.Benchmark)
	p.Returns[first] -= cost * traded * (1 + p.Returns[first])
	p.End, p.Turnover = next.End, p.Turnover+traded+next.Turnover
	p.Missing = slices.Sorted(slices.Values(lo.Union(p.Missing, next.Missing)))
	return p
}

// Excess returns each period's return less the benchmark's, or as it is if there is no benchmark.
func (p Path) Excess() []float64 {
	excess := slices.Clone(p.Returns)
	for k := range min(len(excess), len(p.Benchmark)) {
		excess[k] -= p.Benchmark[k]
	}
	return excess
}

// Mean returns the mean of [Path.Excess], or 0 for an empty path.
func (p Path) Mean() float64 { return floats.Sum(p.Excess()) / float64(max(1, len(p.Returns))) }

// Risk returns the standard deviation of [Path.Excess], with divisor T − 1: the volatility, or against a
// benchmark the tracking error. It is 0 for fewer than two periods.
func (p Path) Risk() float64 {
	if len(p.Returns) < 2 {
		return 0
	}
	return stat.StdDev(p.Excess(), nil)
}

// RootMeanSquare is the risk that goes with [Estimator.MeanSquare].
func (p Path) RootMeanSquare() float64 {
	return floats.Norm(p.Excess(), 2) / math.Sqrt(float64(max(1, len(p.Returns))))
}

// Total returns the compound return over all the periods. The benchmark is not subtracted.
func (p Path) Total() float64 { return Growth(p.Returns)[len(p.Returns)] - 1 }

// Growth returns what 1 grows to under some returns: 1, and then its value after each.
func Growth(returns []float64) []float64 {
	values := append(make([]float64, 0, len(returns)+1), 1)
	for k, r := range returns {
		values = append(values, values[k]*(1+r))
	}
	return values
}
