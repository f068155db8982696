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

// Validate reports the first thing that is wrong with the problem. The error
// wraps [ErrInfeasible] if the data are sound but no weights fit them.
func (p *Problem) Validate() error {
	_, err := p.prepare(context.Background(), asStated)
	return err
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
