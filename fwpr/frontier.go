package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/internal/plural"
)

// Frontier is the efficient frontier, with and without buy-in thresholds.
type Frontier struct {
	Stamp
	// Points are in ascending order of return.
	Points []FrontierPoint `json:"points"`
}

// FrontierPoint is the least variance at one minimum return ρ.
type FrontierPoint struct {
	MinReturn float64 `json:"min_return"`
	// Continuous is the least variance with l = 0 and any number of holdings.
	Continuous float64 `json:"continuous"`
	// Solution is the problem's own solution at this ρ. It may be infeasible.
	Solution Solution `json:"solution"`
}

// String gives the range of the frontier and the most that buy-ins cost on it.
func (f Frontier) String() string {
	if len(f.Points) == 0 {
		return "empty frontier"
	}
	if !slices.ContainsFunc(f.Points, func(point FrontierPoint) bool { return len(point.Solution.X) > 0 }) {
		return fmt.Sprintf("frontier of %s, none of which has a portfolio", plural.Count(len(f.Points), "point"))
	}
	var most float64
	for _, point := range f.Points {
		most = max(most, point.Solution.Upper().Gap(point.Continuous))
	}
	return fmt.Sprintf("frontier of %s, returns %.4g to %.4g; without buy-ins the variance is up to %.3g%% lower",
		plural.Count(len(f.Points), "point"), f.Points[0].MinReturn, f.Points[len(f.Points)-1].MinReturn, 100*most)
}

// BestRatio returns the index of the point whose portfolio has the highest ratio
// of return to volatility, the Sharpe ratio at a riskless rate of 0. It returns
// false if no portfolio has a positive return.
func (f Frontier) BestRatio(p *Problem) (at int, ok bool) {
	var best float64
	for i, point := range f.Points {
		// A riskless portfolio's ratio is +Inf, and that of none is NaN.
		if ratio := point.Solution.Return(p) / point.Solution.Volatility(); ratio > best && !point.Solution.isBenchmark(p) {
			at, best, ok = i, ratio, true
		}
	}
	return at, ok
}

// isBenchmark reports whether the weights are the benchmark's but for rounding. Their ratio is then 0/0.
func (s Solution) isBenchmark(p *Problem) bool {
	return p != nil && len(s.X) == len(p.BenchmarkWeights) && floats.EqualApprox(s.X, p.BenchmarkWeights, sameReturn)
}

// FrontierOptions choose the returns of a frontier.
type FrontierOptions struct {
	// Returns lists the values of ρ. If it is empty, Points values are spread
	// from the return of the least risky portfolio to the highest reachable.
	Returns []float64 `json:"returns,omitempty"`
	// Points is the number of returns; zero means 25.
	Points int          `json:"points,omitempty"`
	Solve  SolveOptions `json:"solve"`
}

const (
	// continuousGap is the gap to which the frontier without thresholds is solved.
	continuousGap = leastGap
	// sameReturn is the range of returns, relative to those returns, that is a
	// single point but for the solvers' errors.
	sameReturn = 1e-9
	// A return is an outlier if it is outlierReturn times as far below the median mean as the highest is above.
	outlierReturn = 100
)

// Frontier solves the problem at each of a range of minimum returns, with and
// without the thresholds l and the limits on the number of holdings. The linear
// limits hold for both, and so do the turnover and the cost of trading, but not the number of trades, their
// least size or the fee. The problem's own ρ and goal are ignored.
//
// When ctx is done, Frontier returns the points that are finished.
func (p *Problem) Frontier(ctx context.Context, opts FrontierOptions) (Frontier, error) {
	p = p.WithDefaults()
	if err := p.checkNumbers(); err != nil {
		return Frontier{}, err
	}
	discrete, continuous := *p, *p
	continuous.MinWeight, continuous.MinAssets, continuous.MaxAssets, continuous.MinReturn = make([]float64, p.N()), 0, 0, math.Inf(-1)
	discrete.Goal, continuous.Goal, continuous.Counts = Goal{}, Goal{}, nil
	continuous.Trading = Trading{Current: p.Trading.Current, MaxTurnover: p.Trading.MaxTurnover, Cost: p.Trading.Cost}
	returns, err := continuous.frontierReturns(ctx, opts)
	if err != nil {
		return Frontier{}, err
	}
	f := Frontier{Stamp: Stamp{firstVersion, p.Fingerprint()}}
	for _, rho := range returns {
		discrete.SetMinReturn(rho)
		continuous.SetMinReturn(rho)
		least, err := continuous.Solve(ctx, SolveOptions{Gap: continuousGap})
		if err != nil {
			return Frontier{}, err
		}
		if least.Status == Infeasible {
			return Frontier{}, cmp.Or(continuous.Validate(), fmt.Errorf("%w: the minimum return ρ = %g cannot be reached", ErrInfeasible, rho))
		}
		s, err := discrete.Solve(ctx, opts.Solve)
		if err != nil {
			return Frontier{}, err
		}
		if ctx.Err() != nil {
			break
		}
		if least.X == nil {
			return Frontier{}, fmt.Errorf("rounding keeps the frontier without thresholds from being solved at ρ = %g: look for outliers among the means and the limits", rho)
		}
		s.History = nil
		f.Points = append(f.Points, FrontierPoint{rho, least.Objective, s})
	}
	return f, nil
}

// frontierReturns returns the values of ρ for a problem without thresholds.
func (p *Problem) frontierReturns(ctx context.Context, opts FrontierOptions) ([]float64, error) {
	in, err := p.prepare(context.WithoutCancel(ctx))
	if err != nil {
		return nil, err
	}
	if err := checkOption("Points", opts.Points, 1e6); err != nil {
		return nil, err
	}
	if len(opts.Returns) > 0 {
		if i := slices.IndexFunc(opts.Returns, func(v float64) bool { return !usable(v) }); i >= 0 {
			return nil, fmt.Errorf("return %d of the frontier is %s", i, unusable(opts.Returns[i]))
		}
		return slices.Sorted(slices.Values(opts.Returns)), nil
	}
	safest, err := p.Solve(ctx, SolveOptions{Gap: continuousGap})
	if err != nil || ctx.Err() != nil {
		return nil, err
	}
	if safest.X == nil {
		return nil, fmt.Errorf("%w: no weights meet the limits", ErrInfeasible)
	}
	high, err := in.highestReturn(ctx)
	if err != nil {
		return nil, err
	}
	low := min(high, safest.Return(p))
	// A little of an asset whose mean is an outlier would stretch the range over returns that bind nothing.
	if mean := slices.Sorted(slices.Values(in.input.Mean)); len(mean) > 2 {
		ordinary := mean[len(mean)/2] - outlierReturn*(mean[len(mean)-1]-mean[len(mean)/2])
		if at, _ := slices.BinarySearch(mean, ordinary); low < ordinary && at > 0 && mean[at] < high {
			low = mean[at]
		}
	}
	switch {
	case opts.Points == 1 || high-low <= sameReturn*max(math.Abs(high), math.Abs(low)):
		return []float64{low}, nil
	case opts.Points == 0:
		opts.Points = 25
	}
	return floats.Span(make([]float64, opts.Points), low, high), nil
}

// highestReturn returns the highest return of a problem without thresholds. Rounding does not take it beyond
// what the means allow.
func (in *instance) highestReturn(ctx context.Context) (float64, error) {
	if p := *in.problem; p.Trading.conditions() != nil {
		p.Goal.MaxVolatility = 2 * math.Sqrt(max(in.Largest(), in.scale))
		s, err := p.Solve(ctx, SolveOptions{Gap: continuousGap})
		return s.Goal.Value - sameReturn*math.Abs(s.Goal.Value), err
	}
	mean := in.input.Mean
	high := min(floats.Max(mean), in.Highest(mean))
	if len(in.Rows) > 0 {
		high = min(high, in.HighestUnderRows(ctx, mean))
	}
	return high, nil
}
