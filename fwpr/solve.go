package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/search"
	"github.com/perspective/perspective/internal/memo"
)

// SolveOptions tune [Problem.Solve]. For a time limit, give the context a
// deadline.
type SolveOptions struct {
	// Gap is the relative gap to prove; zero means 1e-4, and 1e-9 is the least
	// that counts.
	Gap float64 `json:"gap,omitempty"`
	// Certificate asks for a proof that [certificate.Check] confirms. The status and the bound are then only
	// what that proof shows.
	Certificate bool `json:"certificate,omitempty"`
	// Diagonal, if not nil, is the D whose bound the search starts from, such as that of [Problem.Decompose]
	// or [Problem.Best]. Q − D must be positive semidefinite on the budget plane. The search still gives a
	// node a better diagonal where that pays. A factor model of over 1,000 assets starts from its specific
	// variances all the same.
	Diagonal []float64 `json:"diagonal,omitempty"`
}

const (
	defaultGap = 1e-4
	// leastGap leaves room for the rounding in a bound.
	leastGap = 1e-9
	// certifiedShare of the gap is sought for a certificate. The rest is for the checker's rounding, which grows as n².
	certifiedShare = 0.8
	// nodeBytes is the memory for open nodes.
	nodeBytes = 512 << 20
)

// Solve finds an optimal portfolio and proves it, by branch and bound on the
// perspective bound on the budget plane. Where a diagonal alone leaves a wide gap,
// it adds the nonnegative term by itself. It uses every core, and its result does
// not depend on their number. A factor model starts from its specific variances, and so does a large
// covariance that was shrunk from few observations, unless a certificate is asked for.
//
// An infeasible problem is a result, with that status, and no error. It is an error to ask for
// the best Sharpe ratio if no portfolio beats the riskless rate, or one does so without risk.
// When ctx is done, Solve returns the best portfolio and bound so far.
func (p *Problem) Solve(ctx context.Context, opts SolveOptions) (Solution, error) {
	return memo.Step(ctx, "Solve", func() (Solution, error) {
		if scales := p.WithDefaults().scales(); scales != nil && opts.Diagonal == nil {
			return p.solveScaled(ctx, opts, scales)
		}
		if opts.Certificate || opts.Diagonal != nil { // both speak of Q as it is given
			return p.solve(ctx, opts)
		}
		model := p.asFactorModel(ctx)
		s, err := cmp.Or(model, p).solve(ctx, opts)
		if model != nil && err == nil {
			s.Fingerprint = p.Fingerprint()
		}
		return s, err
	}, p, opts)
}

func (p *Problem) solve(ctx context.Context, opts SolveOptions) (Solution, error) {
	began := time.Now()
	if err := checkSize("the option Gap", opts.Gap, 1); err != nil {
		return Solution{}, err
	}
	in, stop, err := p.prepareRun(ctx, asStated)
	defer stop()
	if errors.Is(err, ErrInfeasible) {
		in.cause = err.Error()
	} else if err != nil {
		return Solution{}, err
	}
	if in.cause != "" && !opts.Certificate {
		return in.solution(search.State{Infeasible: true}), nil
	}
	if in.unlimited != nil {
		return Solution{}, fmt.Errorf("%s; no certificate can show that, since %w", in.cause, in.unlimited)
	}
	if err := checkMemory(in.full.N(), 0); err != nil && p.Factors == nil {
		return Solution{}, err
	}
	diagonal, err := in.checkDiagonal(in.grace, opts.Diagonal)
	if err != nil {
		return Solution{}, err
	}
	var history []Snapshot
	notify, floor := progress(ctx, "branch"), in.objectiveFloor()
	record := func(s search.State) {
		if in.sense() > 0 && !s.Infeasible {
			bound := max(floor, min(s.Bound, largest))
			history = append(thin(history), Snapshot{time.Since(began), s.Nodes, bound, s.X != nil, s.Value})
			s.Bound = max(floor, s.Bound)
		}
		if gap := math.Abs(s.Value-s.Bound) / math.Abs(s.Value); notify != nil && s.X != nil && gap < 1 {
			notify(s.Nodes, gap)
		} else if notify != nil {
			notify(s.Nodes, 1)
		}
	}
	gap := max(leastGap, cmp.Or(opts.Gap, defaultGap))
	sought := gap
	var format *search.Format
	if opts.Certificate {
		sought, format = certifiedShare*gap, in.certificateFormat()
	}
	state := search.State{Bound: -in.sense() * math.Inf(1)}
	if !in.unchecked {
		state = search.Solve(ctx, in.grace, in.full.Problem, search.Settings{
			Gap: sought, NodeBytes: nodeBytes, Record: format, Diagonal: diagonal,
			Root: progress(ctx, "best"), Report: record,
		})
	}
	switch rate := p.Goal.RiskFree; {
	case state.NoExcess:
		return Solution{}, fmt.Errorf("no portfolio has a return above the riskless rate of %g, "+
			"so none has a positive Sharpe ratio; the highest mean is %.6g before any costs of trading, "+
			"so lower the rate, or check that it is for the same period as the means",
			rate, slices.Max(in.Return.Mean))
	case state.Riskless:
		return Solution{}, fmt.Errorf("a portfolio without variance has a return above the riskless rate of %g, "+
			"so the Sharpe ratio has no maximum; leave out any riskless asset, or shrink a singular covariance", rate)
	}
	var proof *certificate.Certificate
	if opts.Certificate {
		proof = in.certify(ctx, &state)
	} else if in.sense() > 0 {
		state.Bound = max(floor, state.Bound)
	}
	record(state)
	state.X = in.full.weights(state.X)

	s := in.solution(state)
	s.Nodes, s.History, s.Certificate = state.Nodes, history, proof
	if proof != nil {
		proof.X = s.X
	}
	value := s.Objective
	if in.sense() < 0 {
		value = s.Goal.Value
	}
	switch {
	case s.X != nil && in.sense()*(value-state.Bound) <= max(gap*math.Abs(value), state.Resolution):
		s.Status = Optimal
	case ctx.Err() != nil && !state.Infeasible:
		s.Status = stopped(ctx)
	}
	return s, nil
}

// checkDiagonal returns a repaired copy of a diagonal for the root, or nil if there is none or ctx is done.
func (in *instance) checkDiagonal(ctx context.Context, diagonal []float64) ([]float64, error) {
	if diagonal == nil {
		return nil, nil
	}
	d, err := in.decompose(ctx, DecomposeOptions{Diagonal: diagonal, Plane: true})
	if ctx.Err() != nil {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	diagonal = in.full.each("", d.Diagonal)
	floats.Scale(in.full.unit*in.full.unit, diagonal)
	return diagonal, nil
}

// thin drops every other snapshot of a long history.
func thin(history []Snapshot) []Snapshot {
	if len(history) < 512 {
		return history
	}
	for i := range len(history) / 2 {
		history[i] = history[2*i]
	}
	return history[:len(history)/2]
}

// HeuristicValue estimates the optimum of [Problem.Objective], by its value at the first portfolio of a search. It
// reports whether it found one, which it does not for a problem that is not valid.
func (p *Problem) HeuristicValue(ctx context.Context) (value float64, found bool) {
	in, err := p.prepare(ctx, asStated)
	if err != nil {
		return 0, false
	}
	return search.FirstValue(ctx, in.full.Problem)
}

// Round turns any relaxation into a portfolio: it holds the assets of highest y,
// then adds, drops and swaps holdings while that helps, with exact weights at
// each move. The solution's bound is that of the relaxation's decomposition,
// computed afresh, and nothing is proved.
//
// When ctx is done, Round returns the best portfolio so far.
func (p *Problem) Round(ctx context.Context, r Relaxation) (Solution, error) {
	return run(ctx, "Round", p, asStated, func(in *instance) (Solution, error) {
		r, err := in.checkRelaxation(r)
		if err != nil {
			return Solution{}, err
		}
		var x []float64
		bound := in.floor()
		dense.Parallel(2, func(task int) {
			if task == 0 {
				z := in.full.variables(r.X)
				x = in.full.weights(search.Round(ctx, in.grace, in.full.Problem, z, in.full.each("", r.Y)))
			} else if fresh, err := in.rebound(ctx, r); err == nil { // an infeasible decomposition gives no bound
				bound = fresh.Bound
			}
		})
		if gamma := p.Goal.RiskAversion; gamma > 0 {
			return in.solution(search.State{X: x, Bound: -gamma / 2 * bound}), nil
		}
		s := in.solution(search.State{X: x, Bound: math.Inf(1)})
		s.Bound = bound
		if s.X != nil {
			s.Bound = min(s.Bound, s.Objective)
		}
		return s, nil
	}, r)
}

// solution describes what a search knows. It drops weights that fail their check.
func (in *instance) solution(state search.State) Solution {
	p := in.stated
	s := Solution{Stamp: in.stamp, Status: NotFound, Bound: in.objectiveFloor()}
	s.Goal = GoalResult{Name: p.Goal.Name(), RiskAversion: p.Goal.RiskAversion}
	switch {
	case state.Infeasible:
		s.Status, s.Bound, s.Cause = Infeasible, 0, in.cause
	case math.IsInf(state.Bound, 0):
	case in.sense() < 0:
		s.Goal.Bounded, s.Goal.Bound = true, state.Bound
	default:
		s.Bound = state.Bound
	}
	x, checked := in.cleanPortfolio(state.X)
	if x == nil {
		return s
	}
	s.Status, s.X, s.Trades = Feasible, x, p.Trades(x)
	s.Objective, s.Violation = checked.Variance, checked.Violation
	s.Bound = min(s.Bound, s.Objective)
	if in.sense() < 0 {
		s.Goal.Value = checked.Value
	}
	if s.Goal.Bounded {
		s.Goal.Bound = max(s.Goal.Bound, s.Goal.Value)
	}
	s.Holdings = p.holdings(x)
	return s
}

// holdings lists the weights that are not 0, the greatest first.
func (p *Problem) holdings(x []float64) (held []Holding) {
	for i, weight := range x {
		if weight != 0 {
			held = append(held, Holding{i, p.Asset(i), weight})
		}
	}
	slices.SortStableFunc(held, func(a, b Holding) int { return cmp.Compare(b.Weight, a.Weight) })
	return held
}

// weightNoise is the distance from 0, or from a current weight, that is only rounding.
const weightNoise = 1e-13

// cleanPortfolio measures weights in the problem's own units, and returns nil if they are no portfolio. It takes off
// their noise, which would count as a holding or a trade, unless an outlier needs that. The last resort is to hold
// nothing: weights that are all noise break a constraint by a large share of their own size.
func (in *instance) cleanPortfolio(x []float64) ([]float64, *certificate.Portfolio) {
	statement, clean, noise := in.stated.Statement(), slices.Clone(x), weightNoise*in.full.unit
	for i, weight := range x {
		if math.Abs(weight) < noise {
			clean[i] = 0
		} else if statement.Current != nil && math.Abs(weight-statement.Current[i]) < noise {
			clean[i] = statement.Current[i]
		}
	}
	for k, weights := range [...][]float64{clean, x, make([]float64, len(x))} {
		checked, err := certificate.Evaluate(statement, weights)
		if err != nil || !(checked.Relative <= certificate.Tolerance) {
			continue
		}
		// An outlier's tiny weight may be what earns the goal's return.
		change := math.Abs(floats.Dot(weights, in.Return.Mean) - floats.Dot(x, in.Return.Mean))
		if k > 0 || in.sense() > 0 || change <= leastGap*math.Abs(checked.Return) {
			return weights, checked
		}
	}
	return nil, nil
}
