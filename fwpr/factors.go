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

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

// Factors is a factor model of risk, Q = B·F·Bᵀ + diag(d). A problem that has one never forms Q for all its assets,
// but in the steps that need a semidefinite program.
type Factors struct {
	// Names names the factors. It may be empty.
	Names []string `json:"names,omitempty"`
	// Exposures is B, with a row for each asset and a column for each factor.
	Exposures [][]float64 `json:"exposures"`
	// Covariance is F, symmetric and positive semidefinite to 12 digits. Empty means the identity.
	Covariance Matrix `json:"covariance,omitempty"`
	// SpecificVariance is d ≥ 0, the variance of each asset that the factors do not explain.
	SpecificVariance []float64 `json:"specific_variance"`
}

// These limit the rows, the columns and the entries of B.
const (
	MaxFactorAssets = 200_000
	MaxFactors      = 1000
	MaxExposures    = 25_000_000
)

// MaxDenseAssets is the most assets for which a factor model is multiplied out.
const MaxDenseAssets = 5000

// K returns the number of factors.
func (f *Factors) K() int {
	if len(f.Exposures) == 0 {
		return 0
	}
	return len(f.Exposures[0])
}

// Loadings returns the rows of an L with k columns, for which Q = L·Lᵀ + diag(d). The model must pass
// [Problem.CheckNumbers].
func (f *Factors) Loadings() [][]float64 {
	return lo.Times(len(f.Exposures), f.loadings().Row)
}

func (f *Factors) loadings() dense.Mat {
	b := denseOf(f.Exposures, f.K())
	if len(f.Covariance) == 0 {
		return b
	}
	upper, _ := f.root()
	l, lower := dense.New(b.Rows, b.Cols), dense.New(b.Cols, b.Cols)
	for i := range b.Cols {
		clear(upper.Row(i)[:i])
	}
	lower.TransposeFrom(upper)
	dense.Mul(context.Background(), l, b, lower)
	return l
}

// root returns the upper Cholesky factor of F, and whether there is one. A singular F passes, since each variance
// is raised by what double precision cannot resolve.
func (f *Factors) root() (dense.Mat, bool) {
	upper := f.Covariance.symmetric()
	for j, risk := range f.risks() {
		upper.Add(j, j, problem.ZeroLevel*risk*risk)
	}
	return upper, dense.Cholesky(context.Background(), upper)
}

// risks returns the factors' standard deviations, and never 0.
func (f *Factors) risks() []float64 {
	risks := slices.Repeat([]float64{1}, f.K())
	for j, row := range f.Covariance {
		risks[j] = math.Sqrt(max(math.Abs(row[j]), 1/largest))
	}
	return risks
}

// rounding returns how far the factors' correlations may be from those of the loadings, or from passing a checker's
// Cholesky factorisation.
func (f *Factors) rounding() float64 {
	const perEntry = 8
	k := float64(f.K() + 2)
	return perEntry*k*k*problem.Roundoff + 2*problem.ZeroLevel
}

// checkFactors checks the sizes and the numbers of a factor model, and that F is a covariance.
func (p *Problem) checkFactors() error {
	f, n := p.Factors, p.N()
	k := f.K()
	switch {
	case len(p.Covariance) > 0:
		return errors.New("the problem has both a covariance and factors: give one of them")
	case k == 0:
		return errors.New("the factor model has no factors: its exposures are empty")
	case n > MaxFactorAssets || k > MaxFactors || n*k > MaxExposures:
		return fmt.Errorf("%w: the factor model has %d assets and %s; the limits are %d assets, %d factors "+
			"and %d exposures", ErrTooLarge, n, plural.Count(k, "factor"), MaxFactorAssets, MaxFactors, MaxExposures)
	}
	for i, row := range f.Exposures {
		if len(row) != k {
			return checkLength(p.describe(i), len(row), "exposure", k, "factor")
		}
		if j := slices.IndexFunc(row, unusable); j >= 0 {
			return checkNumber(fmt.Sprintf("the exposure of %s to factor %d", p.describe(i), j), row[j])
		}
	}
	const name = "the factor covariance F"
	if err := cmp.Or(
		checkLength("the factor model", cmp.Or(len(f.Names), k), "name", k, "factor"),
		checkLength(name, cmp.Or(len(f.Covariance), k), "row", k, "factor"),
		p.checkUnsigned("the specific variance d", f.SpecificVariance, "a variance is 0 or more"),
		f.Covariance.checkEntries(name),
	); err != nil || len(f.Covariance) == 0 {
		return err
	}
	if err := f.Covariance.checkSymmetric(name, f.Covariance.symmetric(), 0); err != nil {
		return err
	}
	if _, ok := f.root(); !ok {
		least := Must(f.Covariance.LeastEigenvalue())
		return fmt.Errorf("%s is not positive semidefinite: its least eigenvalue is %.5g; "+
			"if that is rounding, add %.5g to its diagonal", name, least, -2*least)
	}
	return nil
}

// quadratic returns Q in the form that the problem has it. A covariance is copied.
func (p *Problem) quadratic() problem.Quadratic {
	if p.Factors != nil {
		return problem.NewFactored(p.Factors.loadings(), p.Factors.SpecificVariance)
	}
	return problem.Stored(p.Covariance.symmetric())
}

// Variance returns Qᵢᵢ.
func (p *Problem) Variance(i int) float64 { return p.CovarianceOf([]int{i})[0][0] }

// CovarianceOf returns a new matrix, which is Q on some assets.
func (p *Problem) CovarianceOf(assets []int) Matrix {
	f := p.Factors
	if f == nil {
		q := problem.Pick(p.Covariance, assets)
		for k, row := range q {
			q[k] = problem.Pick(row, assets)
		}
		return q
	}
	q := NewMatrix(len(assets))
	for k, i := range assets {
		image := f.times(f.Exposures[i])
		for l, j := range assets[:k+1] {
			q[k][l] = dense.Dot(image, f.Exposures[j])
			if i == j {
				q[k][l] += f.SpecificVariance[i]
			}
			q[l][k] = q[k][l]
		}
	}
	return q
}

// times returns F·w.
func (f *Factors) times(w []float64) []float64 {
	if len(f.Covariance) == 0 {
		return w
	}
	return f.Covariance.times(w)
}

// Times returns Q·x.
func (p *Problem) Times(x []float64) []float64 {
	f := p.Factors
	if f == nil {
		return p.Covariance.times(x)
	}
	exposure := make([]float64, f.K())
	for i, row := range f.Exposures {
		floats.AddScaled(exposure, x[i], row)
	}
	image := Matrix(f.Exposures).times(f.times(exposure))
	for i, d := range f.SpecificVariance {
		image[i] += d * x[i]
	}
	return image
}

// Dense returns p, or for a factor model a shallow copy whose Covariance is Q multiplied out.
func (p *Problem) Dense() (*Problem, error) {
	if p.Factors == nil {
		return p, nil
	}
	if err := cmp.Or(p.checkDense(), p.CheckNumbers()); err != nil {
		return nil, err
	}
	c := *p
	c.Factors, c.Covariance = nil, p.CovarianceOf(problem.Indices(p.N()))
	return &c, nil
}

// checkDense refuses a factor model that is too large to multiply out.
func (p *Problem) checkDense() error {
	if p.Factors != nil && p.N() > MaxDenseAssets {
		return fmt.Errorf("%w: this step needs the whole covariance, which is formed from a factor model for at "+
			"most %d assets, and there are %d; solve the problem, take the bound of its specific variances "+
			"(Decompose and Relax), or keep fewer assets",
			ErrTooLarge, MaxDenseAssets, p.N())
	}
	return nil
}
