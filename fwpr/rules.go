package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/internal/memo"
)

// This file has the steps of an iteration. Each asks the variant's rule and
// checks the answer, or else takes the report's step. Each reads the earlier steps
// from it, the iteration in hand.

// ByRule is the ending of a step whose length a [Variant]'s rule gave.
const ByRule Ending = "by-rule"

// ask puts the iteration in hand to a rule. There is no answer if the rule is nil
// or ctx is done; the report's steps then end the run on the bound that it has.
func ask[T any](ctx context.Context, l *loop, it Iteration, rule Rule[T]) (answer T, answered bool, err error) {
	if rule == nil || ctx.Err() != nil {
		return answer, false, nil
	}
	it.Step.Relaxation = l.from
	it = deepCopy(it)
	shown := l.shown
	shown.Iterations = slices.Clip(shown.Iterations)
	answer, err = rule(ctx, State{
		Run: shown, Planes: slices.Clip(l.shownPlanes), Number: it.Number, Relaxation: it.Step.Relaxation,
		Pairs: it.Set.Pairs(), Gradient: it.Gradient, Direction: it.Direction,
	})
	if ctx.Err() != nil {
		return answer, false, nil
	}
	return answer, err == nil, err
}

// blame names the rule and the iteration in an error, if there is one.
func blame(rule string, it Iteration, err error) error {
	return about(fmt.Sprintf("iteration %d, the rule for the %s", it.Number, rule), err)
}

func (l *loop) chooseSet(ctx context.Context, it Iteration) (IndexSet, error) {
	it.Set = l.indexSet(l.from, l.opts.Index)
	pairs, answered, err := ask(ctx, l, it, l.variant.Pairs)
	if answered {
		it.Set = listedSet(pairs)
		it.Set.Stamp, err = l.stamp, checkPairs("the list", l.N(), it.Set.Listed...)
	}
	return it.Set, blame("pairs", it, err)
}

func (l *loop) chooseGradient(ctx context.Context, it Iteration) (Supergradient, error) {
	it.Gradient = l.supergradient(l.from, it.Set.Pairs())
	l.majorant = l.majorants[len(l.majorants)-1]
	weights, answered, err := ask(ctx, l, it, l.variant.Planes)
	if answered {
		l.majorant, err = meanMajorant(weights, l.majorants, it.Gradient)
		it.Gradient = l.majorant.Slopes
	}
	if err != nil {
		return it.Gradient, blame("planes", it, err)
	}
	g, answered, err := ask(ctx, l, it, l.variant.Supergradient)
	if answered {
		it.Gradient, err = l.checkGradient(g, l.from.Decomposition)
		l.majorant.proved = false
	}
	return it.Gradient, blame("supergradient", it, err)
}

func (l *loop) chooseDirection(ctx context.Context, it *Iteration) error {
	answered, err := l.askForEnd(ctx, it, "direction", l.variant.Direction)
	if err == nil && !answered {
		it.Direction, err = l.solveDirection(ctx, it, model.FineTieBreak)
		if err == nil && l.nearlyClosed(it.Ceiling) {
			_, err = l.solveDirection(ctx, it, 0)
		}
	}
	if err == nil {
		_, err = l.askForEnd(ctx, it, "correction", l.variant.Correction)
	}
	return err
}

// A run on a mean of supporting planes often converges within exactIterations, which takes exact directions.
// After that each direction is a small part of a mean, and meanTolerance is accurate enough.
const exactIterations, meanTolerance = 10, 0.6

// solveDirection also lowers the iteration's ceilings, if the solver proves that.
func (l *loop) solveDirection(ctx context.Context, it *Iteration, tieBreak float64) (Direction, error) {
	from, opts := l.from.Decomposition, l.opts.Direction
	opts.Stabilize = it.NextStabilize
	if l.majorant.mixed && it.Number > exactIterations {
		opts.Tolerance = cmp.Or(opts.Tolerance, meanTolerance)
	}
	d, err := memo.Step(ctx, "a run's direction", func() (solvedDirection, error) {
		return l.direction(ctx, from, it.Gradient, opts, tieBreak)
	}, l.stamp, from, it.Gradient, opts, tieBreak)
	if err == nil {
		l.lowerCeilings(it, d.Ceiling)
	}
	return d.Direction, err
}

// askForEnd gives the iteration the segment that ends where a rule says, if it answers.
func (l *loop) askForEnd(
	ctx context.Context, it *Iteration, name string, rule Rule[Decomposition],
) (answered bool, err error) {
	from := l.from.Decomposition
	to, answered, err := ask(ctx, l, *it, rule)
	if answered {
		// The feasible decompositions are a convex set, so a feasible end makes the whole segment feasible.
		to.Plane = to.Plane || from.Plane
		to, err = l.checkDecomposition(ctx, to)
		err = cmp.Or(err, checkMemory(l.N(), len(to.Blocks)))
	}
	if err != nil && ctx.Err() == nil {
		return false, blame(name, *it, err)
	}
	if err != nil || !answered {
		return false, nil
	}
	it.Direction = Direction{Stamp: l.stamp, From: from.Clone(), To: to, Gap: math.Max(0, it.Gradient.Slope(from, to))}
	return true, nil
}

func (l *loop) chooseStep(ctx context.Context, it Iteration) (s Step, _ error) {
	alpha, answered, err := ask(ctx, l, it, l.variant.Step)
	if answered {
		s, err = memo.Step(ctx, "a run's step", func() (Step, error) {
			return l.stepTo(ctx, it.Direction, alpha)
		}, l.from, it.Direction, alpha)
	}
	if answered || err != nil {
		return s, blame("step", it, err)
	}
	return memo.Step(ctx, "a run's search", func() (Step, error) {
		return l.lineSearch(ctx, l.from, it.Direction, l.opts.Search)
	}, l.from, it.Direction, l.opts.Search)
}

// stepTo takes the step α without a search.
func (l *loop) stepTo(ctx context.Context, d Direction, alpha float64) (Step, error) {
	start := Trial{Bound: l.from.Bound, Slope: l.slope(l.from, d)}
	s := Step{Stamp: l.stamp, Relaxation: l.from, Ending: ByRule, Start: start}
	if alpha == 0 {
		return s, nil
	}
	trial, at, err := l.try(ctx, d, alpha)
	if ctx.Err() != nil {
		s.Ending = BestTrial
		return s, nil
	}
	trial.Verdict = Accepted
	s.Alpha, s.Relaxation, s.Trials = alpha, at, []Trial{trial}
	return s, err
}
