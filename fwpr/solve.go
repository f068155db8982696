package fwpr

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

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
}

const (
	defaultGap = 1e-4
	// leastGap leaves room for the rounding in a bound.
	leastGap = 1e-9
	// nodeBytes is the memory for open nodes.
	nodeBytes = 512 << 20
)

// Solve finds an optimal portfolio and proves it, by branch and bound on the
// perspective bound on the budget plane. Where a diagonal alone leaves a wide gap,
// it adds the nonnegative term by itself. It uses every core, and its result does
// not depend on their number.
//
// An infeasible problem is a result, with that status, and no error. When ctx is
// done, Solve returns the best portfolio and bound so far.
func (p *Problem) Solve(ctx context.Context, opts SolveOptions) (Solution, error) {
	return memo.Step(ctx, "Solve", func() (Solution, error) { return p.solve(ctx, opts) }, p, opts)
}

func (p *Problem) solve(ctx context.Context, opts SolveOptions) (Solution, error) {
	began := time.Now()
	if err := checkOption("Gap", opts.Gap, 1); err != nil {
		return Solution{}, err
	}
	in, stop, err := p.prepareRun(ctx)
	defer stop()
	if errors.Is(err, ErrInfeasible) {
		return Solution{Stamp: in.stamp, Status: Infeasible}, nil
	} else if err != nil {
		return Solution{}, err
	}
	if err := checkMemory(in.N(), 0); err != nil {
		return Solution{}, err
	}
	var history []Snapshot
	report := progress(ctx, "branch")
	record := func(s search.State) {
		shot := Snapshot{time.Since(began), s.Nodes, max(in.floor(), s.Bound), s.X != nil, s.Objective}
		history = append(thin(history), shot)
		if report != nil && shot.Found {
			report(s.Nodes, UpperBound{Value: s.Objective}.Gap(shot.Bound))
		} else if report != nil {
			report(s.Nodes, 1)
		}
	}
	gap := max(leastGap, cmp.Or(opts.Gap, defaultGap))
	state := search.Solve(ctx, in.grace, &in.Data, search.Settings{
		Gap: gap, NodeBytes: nodeBytes, Root: progress(ctx, "best"), Report: record,
	})
	record(state)

	s := in.solution(state.X, state.Bound)
	s.Nodes, s.History = state.Nodes, history
	switch {
	case state.Infeasible:
		s.Status, s.Bound = Infeasible, 0
	case s.X != nil && s.Objective-s.Bound <= in.allowedGap(gap, s.Objective):
		s.Status = Optimal
	case ctx.Err() != nil:
		s.Status = stopped(ctx)
	}
	return s, nil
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

// Round turns any relaxation into a portfolio: it holds the assets of highest y,
// then adds, drops and swaps holdings while that helps, with exact weights at
// each move. The solution's bound is that of the relaxation's decomposition,
// computed afresh, and nothing is proved.
//
// When ctx is done, Round returns the best portfolio so far.
func (p *Problem) Round(ctx context.Context, r Relaxation) (Solution, error) {
	return memo.Step(ctx, "Round", func() (Solution, error) { return p.round(ctx, r) }, p, r)
}

func (p *Problem) round(ctx context.Context, r Relaxation) (Solution, error) {
	in, stop, err := p.prepareRun(ctx)
	defer stop()
	if err != nil {
		return Solution{}, err
	}
	if r, err = in.checkRelaxation(r); err != nil {
		return Solution{}, err
	}
	var x []float64
	bound := in.floor()
	dense.Parallel(2, func(task int) {
		if task == 0 {
			x = search.Round(ctx, in.grace, &in.Data, r.X, r.Y)
		} else if fresh, err := in.rebound(ctx, r); err == nil { // an infeasible decomposition gives no bound
			bound = fresh.Bound
		}
	})
	return in.solution(x, bound), nil
}

// solution describes the weights x, which may be nil.
func (in *instance) solution(x []float64, bound float64) Solution {
	s := Solution{Stamp: in.stamp, Status: NotFound, Bound: math.Max(in.floor(), bound), X: x}
	if x == nil {
		return s
	}
	for i, weight := range x {
		if weight > 0 {
			s.Objective += weight * dense.Dot(x, in.Q.Row(i))
			s.Holdings = append(s.Holdings, Holding{i, in.problem.Asset(i), weight})
		}
	}
	slices.SortStableFunc(s.Holdings, func(a, b Holding) int { return cmp.Compare(b.Weight, a.Weight) })
	s.Status, s.Bound = Feasible, min(s.Bound, s.Objective)
	return s
}
