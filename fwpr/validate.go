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
)

const (
	roundingLevel = problem.RoundingLevel
	// messagePrecision is the relative precision of an eigenvalue in a message.
	messagePrecision = 1e-6
	// factorShift, as a share of the largest variance, covers the rounding in the entries of a factor model.
	factorShift = 1e-14
)

// Validate reports the first thing that is wrong with the problem. The error
// wraps [ErrInfeasible] if the data are sound but no weights fit them.
func (p *Problem) Validate() error {
	_, err := p.prepare(context.Background(), asStated)
	return err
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
	err := cmp.Or(
		p.Covariance.checkEntries("the covariance Q"),
		p.checkVector("the mean μ", p.Mean),
		p.checkSizes("minimum weight l", "maximum weight u", p.MinWeight, p.MaxWeight),
		checkLength("the problem", cmp.Or(len(p.Assets), p.N()), "name", p.N(), "asset"),
		checkSide("the minimum return ρ", p.MinReturn, -1),
		checkSize("the limit K on holdings (max_assets)", p.MaxAssets, math.MaxInt),
		checkNumber("the known upper bound", p.Upper.Value),
		p.checkGeneral(),
	)
	if err == nil && len(p.BenchmarkWeights) > 0 {
		err = p.checkWeights("the benchmark's weight", p.BenchmarkWeights, 0)
	}
	if err != nil {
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
			errors.New("with the benchmark's weights taken out, rounding leaves the covariance Q not positive "+
				"semidefinite: add a little to its diagonal, or shrink it"))
	}
	return nil
}

// checkCovariance checks that q, whose symmetric part d has, is symmetric and positive semidefinite but for
// rounding. It returns the shift that it needs.
func checkCovariance(ctx context.Context, q Matrix, d *problem.Problem) (shift float64, err error) {
	scale, size := d.Scale(), q.largest()
	if err := q.checkSymmetric("the covariance Q", d.Q.Dense(), problem.ZeroLevel*scale); err != nil || size == 0 {
		return 0, err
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
	return 0, cmp.Or(ctx.Err(), fmt.Errorf("the covariance Q is not positive semidefinite: its least eigenvalue is "+
		"%.5g; add %.5g to its diagonal, or estimate it again from complete rows", least, -least*1.0001))
}
