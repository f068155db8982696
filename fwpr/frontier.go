package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"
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
	// Solution is the problem's own solution at this ρ. It may be infeasible if the options listed that ρ.
	Solution Solution `json:"solution"`
}

// String gives the range of the frontier and the most that buy-ins cost on it.
func (f Frontier) String() string {
	if len(f.Points) == 0 {
		return "empty frontier"
	}
	var most float64
	var found bool
	for _, point := range f.Points {
		most, found = max(most, point.Solution.Upper().Gap(point.Continuous)), found || len(point.Solution.X) > 0
	}
	size := "frontier of " + plural.Count(len(f.Points), "point")
	if !found {
		return size + ", none of which has a portfolio"
	}
	return fmt.Sprintf("%s, returns %.4g to %.4g; without buy-ins the variance is up to %.3g%% lower",
		size, f.Points[0].MinReturn, f.Points[len(f.Points)-1].MinReturn, 100*most)
}

// BestRatio returns the index of the point whose portfolio has the highest [Solution.Ratio]. It returns
// false if none is positive.
func (f Frontier) BestRatio(p *Problem) (at int, ok bool) {
	var best float64
	for i, point := range f.Points {
		if ratio := point.Solution.Ratio(p); ratio > best {
			at, best, ok = i, ratio, true
		}
	}
	return at, ok
}

// Ratio returns the return over the volatility. Where there may be cash, and there is no benchmark, the return is in
// excess of the cash's. The ratio is infinite without risk, and NaN for mere cash or the benchmark's own weights.
func (s Solution) Ratio(p *Problem) float64 {
	excess := s.Return(p)
	switch {
	case p == nil || len(s.X) == 0 || floats.EqualApprox(s.X, p.BenchmarkWeights, sameReturn):
		return math.NaN()
	case !p.FullyInvested() && len(p.BenchmarkWeights) == 0:
		excess -= p.CashReturn
	}
	return excess / s.Volatility()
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
	defaultPoints, maxPoints = 25, 1e6
	// The highest return is proved to topGapShare of the gap, since the variance rises steeply there.
	topGapShare = 0.01
	// returnRounding is the relative error in a portfolio's return.
	returnRounding = 1e-13
	// continuousGap is the gap to which the frontier without thresholds is solved.
	continuousGap = leastGap
	// sameReturn is the range of returns, relative to those returns, that is a
	// single point but for the solvers' errors.
	sameReturn = 1e-9
	// A return is an outlier if it is outlierReturn times as far below the median mean as the highest is above,
	// and as that median is from 0.
	outlierReturn = 100
)

// Frontier solves the problem at each of a range of minimum returns, as it is and
// [Problem.WithoutThresholds]. The problem's own ρ and goal are ignored. Unless the options list the
// returns, the ends are those of the problem as it is, and a problem without a portfolio is an error
// that wraps [ErrInfeasible].
//
// When ctx is done, Frontier returns the points that are finished.
func (p *Problem) Frontier(ctx context.Context, opts FrontierOptions) (Frontier, error) {
	if err := cmp.Or(p.CheckNumbers(), opts.check()); err != nil {
		return Frontier{}, err
	}
	if p.HasCosts() {
		return Frontier{}, errors.New("a frontier sets the variance against the return, but the objective has a " +
			"linear term, fixed costs or a constant: leave those out")
	}
	discrete := *p.WithDefaults()
	discrete.Goal = Goal{}
	discrete.SetMinReturn(math.Inf(-1))
	continuous := discrete.WithoutThresholds()
	returns, err := discrete.frontierReturns(ctx, opts)
	if err != nil {
		return Frontier{}, err
	}
	f := Frontier{Stamp: Stamp{LatestVersion, p.Fingerprint()}}
	for _, rho := range returns {
		discrete.SetMinReturn(rho)
		continuous.SetMinReturn(rho)
		least, err := continuous.optimum(ctx, continuousGap)
		if err != nil {
			return Frontier{}, fmt.Errorf("at ρ = %g: %w", rho, err)
		}
		s, err := discrete.Solve(ctx, opts.Solve)
		if err != nil {
			return Frontier{}, err
		}
		if ctx.Err() != nil {
			break
		}
		s.History = nil
		f.Points = append(f.Points, FrontierPoint{rho, least.Objective, s})
	}
	return f, nil
}

func (o FrontierOptions) check() error {
	if i := slices.IndexFunc(o.Returns, unusable); i >= 0 {
		return checkNumber(fmt.Sprintf("return %d of the frontier", i), o.Returns[i])
	}
	return checkSize("the option Points", o.Points, maxPoints)
}

// frontierReturns returns the values of ρ, or none if ctx is done.
func (p *Problem) frontierReturns(ctx context.Context, opts FrontierOptions) ([]float64, error) {
	if len(opts.Returns) > 0 {
		return slices.Sorted(slices.Values(opts.Returns)), nil
	}
	low, err := p.returnOfOptimum(ctx, opts.Solve.Gap)
	if err != nil || ctx.Err() != nil {
		return nil, err
	}
	if opts.Points == 1 {
		return []float64{low}, nil
	}
	// No portfolio's volatility exceeds the greatest of an asset's, times its gross weight.
	excess, richest := p.Excess(), *p
	gross := p.impliedGross() + floats.Norm(excess.BenchmarkWeights, 1)
	if math.IsInf(gross, 1) {
		return nil, errors.New("the weights have no limit, so the frontier has no end: give a greatest weight " +
			"(max_weight) or total of short positions (max_short), or list the returns")
	}
	variance := max(0, slices.Max(lo.Times(p.N(), excess.Variance)))
	richest.Goal.MaxVolatility = min(goalRange, max(1/goalRange, gross*math.Sqrt(2*variance)))
	high, err := richest.returnOfOptimum(ctx, topGapShare*cmp.Or(opts.Solve.Gap, defaultGap))
	if err != nil || ctx.Err() != nil {
		return nil, err
	}
	// A little of an asset whose mean is an outlier would stretch the range over returns that bind nothing.
	if mean := slices.Sorted(slices.Values(excess.Mean)); len(mean) > 2 && p.FullyInvested() {
		median := mean[len(mean)/2]
		ordinary := median - outlierReturn*max(mean[len(mean)-1]-median, math.Abs(median))
		if at, _ := slices.BinarySearch(mean, ordinary); low < ordinary && at > 0 && mean[at] < high {
			low = mean[at]
		}
	}
	if high-low <= sameReturn*max(math.Abs(high), math.Abs(low), p.typicalMean()) {
		return []float64{low}, nil
	}
	return floats.Span(make([]float64, cmp.Or(opts.Points, defaultPoints)), low, high), nil
}

// typicalMean returns the median size of the means.
func (p *Problem) typicalMean() float64 {
	return slices.Sorted(slices.Values(finiteSizes(p.Mean...)))[p.N()/2]
}

// returnOfOptimum returns a ρ that the optimal portfolio just meets.
func (p *Problem) returnOfOptimum(ctx context.Context, gap float64) (float64, error) {
	s, err := p.optimum(ctx, gap)
	margin := returnRounding + 2*s.Violation // weights that break a constraint a little may earn a little too much
	return s.Return(p) - margin*max(math.Abs(s.Return(p)), p.typicalMean()), err
}

// optimum is Solve for a problem that must have a portfolio, unless ctx is done.
func (p *Problem) optimum(ctx context.Context, gap float64) (Solution, error) {
	s, err := p.Solve(ctx, SolveOptions{Gap: gap})
	switch {
	case s.Status == Infeasible:
		return s, fmt.Errorf("%w: %s", ErrInfeasible, s.cause())
	case err == nil && ctx.Err() == nil && s.X == nil:
		return s, errors.New("rounding errors keep a point of the frontier from being found: " +
			"look for outliers among the means and the limits")
	}
	return s, err
}
