package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

const (
	roundingLevel = problem.RoundingLevel
	// messagePrecision is the relative precision of an eigenvalue in a message.
	messagePrecision = 1e-6
	// factorShift, as a share of the largest variance, covers the rounding in the entries of a factor model.
	factorShift = 1e-14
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

// Validate reports the first thing that is wrong with the problem. The error
// wraps [ErrInfeasible] if the data are sound but no weights fit them.
func (p *Problem) Validate() error {
	_, err := p.prepareAs(context.Background(), asStated)
	return err
}

// form is how an instance keeps the Q of a factor model.
type form uint8

const (
	multipliedOut form = iota
	asStated
)

// prepare validates p for a single step that needs all of Q.
func (p *Problem) prepare(ctx context.Context) (*instance, error) {
	return p.prepareAs(ctx, multipliedOut)
}

func (p *Problem) prepareAs(ctx context.Context, kept form) (*instance, error) {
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

// prepareRun validates p for a run, which returns what it has when ctx is done
// and gets a grace period to do so. Call stop when the run ends.
func (p *Problem) prepareRun(ctx context.Context) (in *instance, stop func(), err error) {
	return p.prepareRunAs(ctx, multipliedOut)
}

func (p *Problem) prepareRunAs(ctx context.Context, kept form) (in *instance, stop func(), err error) {
	order := p.N()
	if kept == asStated && p != nil && p.Factors != nil {
		order = p.Factors.K()
	}
	grace, release := model.Grace(ctx, order)
	in, err = p.newInstance(grace, kept)
	if in == nil {
		return nil, release, err
	}
	in.grace = grace
	return in, func() {
		in.grace = nil
		release()
	}, err
}

// graceFor returns the context in which to finish a result once ctx is done.
func (in *instance) graceFor(ctx context.Context) context.Context {
	if in.grace != nil {
		return in.grace
	}
	return ctx
}

// describe names asset i in a message.
func (p *Problem) describe(i int) string {
	if i < len(p.Assets) && p.Assets[i] != "" {
		return fmt.Sprintf("asset %d (%q)", i, p.Assets[i])
	}
	return fmt.Sprintf("asset %d", i)
}

// checkVector checks that v has a finite value for each asset.
func (p *Problem) checkVector(name string, v []float64) error {
	if len(v) != p.N() {
		return fmt.Errorf("%s has %s for %s", name, plural.Count(len(v), "value"), plural.Count(p.N(), "asset"))
	}
	for i, x := range v {
		if !usable(x) {
			return fmt.Errorf("%s of %s is %s", name, p.describe(i), unusable(x))
		}
	}
	return nil
}

// CheckNumbers is the quick part of [Problem.Validate]: it checks the sizes and the ranges of the numbers,
// but not that Q is positive semidefinite or that any weights fit.
func (p *Problem) CheckNumbers() error {
	p = p.WithDefaults()
	if p.N() == 0 {
		return errors.New("the problem has no assets: its covariance or its exposures are empty")
	}
	if p.Factors != nil {
		if err := p.checkFactors(); err != nil {
			return err
		}
	}
	if err := cmp.Or(
		p.Covariance.checkEntries("the covariance Q"),
		p.checkVector("the mean μ", p.Mean),
		p.checkSizes("the minimum weight l", "the maximum weight u", p.MinWeight, p.MaxWeight),
	); err != nil {
		return err
	}
	switch {
	case len(p.Assets) != 0 && len(p.Assets) != p.N():
		return fmt.Errorf("there are %s for %s", plural.Count(len(p.Assets), "name"), plural.Count(p.N(), "asset"))
	case !usable(p.MinReturn) && !math.IsInf(p.MinReturn, -1):
		return fmt.Errorf("the minimum return ρ is %s", unusable(p.MinReturn))
	case p.MaxAssets < 0:
		return fmt.Errorf("the limit K on holdings is %d: it must be positive, or 0 for none", p.MaxAssets)
	case !usable(p.Upper.Value):
		return fmt.Errorf("the known upper bound is %s", unusable(p.Upper.Value))
	}
	if len(p.BenchmarkWeights) > 0 {
		if err := p.checkWeights("the benchmark's weight", p.BenchmarkWeights, 0); err != nil {
			return err
		}
	}
	if err := p.checkGeneral(); err != nil {
		return err
	}
	return cmp.Or(p.checkLimits(), p.checkCounts(), p.checkTrading(), p.Goal.check())
}

// setShift checks the covariance, and finds the shift that makes the instance's Q positive definite.
func (in *instance) setShift(ctx context.Context) (err error) {
	p := in.stated
	if p.Factors != nil {
		in.Shift = max(0, factorShift*in.Scale()-slices.Min(p.Factors.SpecificVariance))
		return nil
	}
	if !p.foldsBenchmark() {
		in.Shift, err = checkCovariance(ctx, p.Covariance, in.Problem)
		return err
	}
	own := problem.Unconstrained(problem.Stored(p.Covariance.symmetric()))
	shift, err := checkCovariance(ctx, p.Covariance, own)
	if err != nil {
		return err
	}
	// ‖I − b1ᵀ‖² is at most 4n, and forming the product adds rounding.
	var ok bool
	limit := 4*float64(p.N())*(shift+problem.ZeroLevel*own.Largest()) + roundingLevel*in.Scale()
	in.Shift, ok = model.Shift(ctx, in.Q.Dense(), limit)
	if !ok {
		return cmp.Or(ctx.Err(),
			errors.New("rounding leaves the covariance relative to the benchmark's weights indefinite"))
	}
	return nil
}

// checkCovariance checks that q, whose symmetric part d has, is symmetric and positive semidefinite but for
// rounding. It returns the shift that it needs.
func checkCovariance(ctx context.Context, q Matrix, d *problem.Problem) (shift float64, err error) {
	scale := d.Scale()
	var size float64
	for i, row := range q {
		for j, mean := range d.Q.Column(i) {
			if math.Abs(row[j]) > size {
				size = math.Abs(row[j])
			}
			if row[j] == mean {
				continue
			}
			rounding := roundingLevel*math.Sqrt(math.Abs(q[i][i]*q[j][j])) + problem.ZeroLevel*scale
			if math.Abs(row[j]-mean) > rounding {
				return 0, fmt.Errorf("the covariance Q is not symmetric: Q[%d][%d] = %g but Q[%d][%d] = %g",
					i, j, row[j], j, i, q[j][i])
			}
		}
	}
	if size == 0 {
		return 0, nil
	}
	if size < 1/largest {
		return 0, fmt.Errorf("the largest entry of the covariance Q is %g, below the limit of %g: rescale it",
			size, 1/largest)
	}
	// An outlier among the variances brings rounding of its own size.
	for _, level := range slices.Compact([]float64{min(size, scale), min(size, max(scale, d.Largest()))}) {
		if shift, ok := model.Shift(ctx, d.Q.Dense(), roundingLevel*level); ok {
			return shift, nil
		}
	}
	least := model.LeastEigenvalue(ctx, d.Q.Dense(), messagePrecision)
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	return 0, fmt.Errorf("the covariance Q is not positive semidefinite: its least eigenvalue is %.5g; "+
		"add %.5g to its diagonal, or estimate it again from complete rows",
		least, -least*1.0001)
}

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

// checkOption checks that a numeric option lies in [0, most].
func checkOption[T int | float64](name string, v, most T) error {
	if v < 0 || math.IsNaN(float64(v)) {
		return fmt.Errorf("the option %s is %v: it must be 0 or more", name, v)
	}
	if v > most {
		return fmt.Errorf("the option %s is %v: it must be at most %v", name, v, most)
	}
	return nil
}
