package fwpr

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/memo"
)

// instance is a validated problem.
type instance struct {
	// Problem is what φ and the steps take of the stated problem, and full is all of it, for a search.
	*problem.Problem
	full   *standard
	stated *Problem
	stamp  Stamp
	scale  float64 // the largest variance
	// beyond is a bound on the portfolios that the limits on the weights leave out. It exceeds the optimum.
	beyond float64
	// definite is set where Q limits the weights.
	definite model.Definite
	// grace, during a run, ends a grace period after the run's context does.
	grace context.Context
	// unchecked says that the time ran out before Q was shown to be positive semidefinite.
	unchecked bool
	// cause is why a search has no portfolio to find, if that is known beforehand.
	cause string
	// unlimited is set if that cause was found although the weights have no limit, which a certificate needs.
	unlimited error
}

// form is how an instance keeps the Q of a factor model.
type form uint8

const (
	multipliedOut form = iota
	asStated
)

// step does the work of a single step on the validated p, or recalls its result by the name and the arguments.
// There is a result only if the work ran to its end.
func step[T any](
	ctx context.Context, name string, p *Problem, kept form, work func(*instance) (T, error), args ...any,
) (T, error) {
	return memo.Step(ctx, name, func() (none T, _ error) {
		in, err := p.prepare(ctx, kept)
		if err != nil {
			return none, err
		}
		result, err := work(in)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return none, err
		}
		return result, nil
	}, p, args)
}

// run is step for a run, which returns what it has when ctx is done.
func run[T any](
	ctx context.Context, name string, p *Problem, kept form, work func(*instance) (T, error), args ...any,
) (T, error) {
	return memo.Step(ctx, name, func() (none T, _ error) {
		in, stop, err := p.prepareRun(ctx, kept)
		defer stop()
		if err != nil {
			return none, err
		}
		return work(in)
	}, p, args)
}

// prepare validates p for a single step.
func (p *Problem) prepare(ctx context.Context, kept form) (*instance, error) {
	in, err := p.newInstance(ctx, kept)
	if err == nil && in.unchecked {
		err = ctx.Err()
	}
	return in, err
}

// newInstance validates p as far as ctx allows. With an error that wraps ErrInfeasible it returns the instance too.
func (p *Problem) newInstance(ctx context.Context, kept form) (*instance, error) {
	p = p.WithDefaults()
	if err := p.CheckNumbers(); err != nil {
		return nil, err
	}
	q, unlimited := p.Excess().quadratic(), slices.Repeat([]float64{largest}, p.N())
	if p.Factors != nil && kept == multipliedOut {
		if err := p.checkDense(); err != nil {
			return nil, err
		}
		q = problem.Stored(q.Dense())
	}
	in := &instance{Problem: p.newSigned(q, unlimited).Problem, stated: p, stamp: Stamp{LatestVersion, p.Fingerprint()}}
	err := in.setShift(ctx)
	in.unchecked = err != nil && errors.Is(err, ctx.Err())
	if err != nil && !in.unchecked {
		return nil, err
	}
	if err := in.standardise(ctx); err != nil {
		return in.refuteUnlimited(ctx, err)
	}
	in.limitWeights()
	return in, in.checkFeasible(ctx)
}

// prepareRun validates p for a run, which gets a grace period to finish its result. Call stop when the run ends.
func (p *Problem) prepareRun(ctx context.Context, kept form) (in *instance, stop func(), err error) {
	order := p.N()
	if kept == asStated && p != nil && p.Factors != nil {
		order = p.Factors.K()
	}
	grace, stop := model.Grace(ctx, order)
	in, err = p.newInstance(grace, kept)
	if in != nil {
		in.grace = grace
	}
	return in, stop, err
}

// graceFor returns the context in which to finish a result once ctx is done.
func (in *instance) graceFor(ctx context.Context) context.Context { return cmp.Or(in.grace, ctx) }

// floor returns a value of φ's objective that no portfolio is below, and that needs no solve.
func (in *instance) floor() float64 {
	return in.objectiveFloor() - in.stated.Goal.slope()*in.full.Return.Highest
}

// allowedGap returns the difference from an objective that counts as none: a relative
// tolerance on it, or what double precision cannot resolve if that is more.
func (in *instance) allowedGap(tolerance, objective float64) float64 {
	terms := max(in.scale*in.Budget*in.Budget, math.Abs(in.Choices.Cost.Constant))
	return max(tolerance*math.Abs(objective), problem.ZeroLevel*terms)
}
