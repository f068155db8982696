package returns

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// Estimator says how to estimate Q. The zero value gives the sample covariance, with divisor T − 1.
type Estimator struct {
	// MeanSquare makes Q the mean of the products of the returns: not centred, and with divisor T.
	// Against a benchmark, xᵀQx is then the mean squared difference from its return.
	MeanSquare bool
	// Shrink moves Q towards a multiple of I, by Ledoit and Wolf's weight.
	Shrink bool
	// Factors, if positive, makes Q a factor model: B has so many leading principal components of the sample's Q,
	// F = I, and d is the rest of its diagonal. It does not go with Shrink.
	Factors int
}

// Moments are μ and Q for one period.
type Moments struct {
	Mean []float64
	// Q is one of these, as in [fwpr.Problem]. It is a factor model with [Estimator.Factors]. So is a shrunk Q of more
	// than [fwpr.MaxDenseAssets] assets, with a factor for each period.
	Covariance fwpr.Matrix
	Factors    *fwpr.Factors
	// Shrinkage is the weight, from 0 to 1, that [Estimator.Shrink] gave its target.
	Shrinkage float64
}

// Estimate returns μ and Q of the returns, in excess of the benchmark's if the table has such
// a series. It needs two rows or more, and none with a missing value. Its bits are the same on every processor.
func (t Table) Estimate(e Estimator) (Moments, error) {
	n, err := t.check()
	switch {
	case err != nil:
		return Moments{}, err
	case t.Len() < 2:
		return Moments{}, errors.New("the table has one row of returns, and a covariance needs at least 2")
	case e.Factors < 0 || e.Factors > fwpr.MaxFactors || e.Factors > 0 && e.Shrink:
		return Moments{}, fmt.Errorf("--factors must be from 1 to %d, and does not go with --shrink", fwpr.MaxFactors)
	case n > fwpr.MaxDenseAssets && e.Factors == 0 && (!e.Shrink || t.Len() > fwpr.MaxFactors):
		return Moments{}, fmt.Errorf("%d assets are more than the limit of %d for a full covariance: estimate a "+
			"factor model with --factors, such as 20", n, fwpr.MaxDenseAssets)
	}
	m, x := Moments{Mean: make([]float64, n)}, make([][]float64, t.Len())
	for k, row := range t.Rows {
		x[k] = slices.Clone(row)
		if len(t.BenchmarkReturns) > 0 {
			floats.AddConst(-t.BenchmarkReturns[k], x[k])
		}
		if floats.HasNaN(x[k]) {
			return Moments{}, fmt.Errorf("a return is missing in %s, and an estimate needs complete rows", t.date(k))
		}
		floats.Add(m.Mean, x[k])
	}
	divisor := float64(t.Len())
	floats.Scale(1/divisor, m.Mean)
	if !e.MeanSquare {
		divisor--
		for _, row := range x {
			floats.Sub(row, m.Mean)
		}
	}
	if e.Factors > 0 {
		m.Factors, err = components(x, divisor, e.Factors)
	} else if n > fwpr.MaxDenseAssets {
		m.Factors, m.Shrinkage = shrunkModel(x, divisor)
	} else {
		m.Covariance = products(x, 1/divisor)
	}
	if e.Shrink && m.Factors == nil {
		weight, mean := shrinkage(m.Covariance, x, divisor)
		for i, row := range m.Covariance {
			floats.Scale(1-weight, row)
			row[i] += float64(weight * mean)
		}
		m.Shrinkage = weight
	}
	return m, err
}

// shrunkModel returns the shrunk covariance as a factor model, and δ.
func shrunkModel(x [][]float64, divisor float64) (*fwpr.Factors, float64) {
	b := transposed(x)
	weight, mean := shrinkage(products(b, 1/divisor), x, divisor)
	for _, row := range b {
		floats.Scale(math.Sqrt((1-weight)/divisor), row)
	}
	return &fwpr.Factors{Exposures: b, SpecificVariance: slices.Repeat([]float64{weight * mean}, len(b))}, weight
}

// shrinkage returns δ and m for the estimate (1 − δ)·Q + δ·m·I, where m is the mean of the diagonal of Q = xᵀx/divisor.
// The matrix q is Q, or x·xᵀ/divisor, which has the same trace and norm.
//
// The weight δ is that of O. Ledoit and M. Wolf, "A well-conditioned estimator for
// large-dimensional covariance matrices", 2004. They divide by T: δ is theirs, and
// Q keeps its divisor.
func shrinkage(q fwpr.Matrix, x [][]float64, divisor float64) (weight, mean float64) {
	count, n := float64(len(x)), len(x[0])
	for i, row := range q {
		mean += row[i] / float64(n)
	}
	// All in units of the mean variance with divisor T, so that nothing overflows.
	norm, distance, fourth := 0.0, float64(n-len(q)), 0.0
	for i, row := range q {
		for j, v := range row {
			v /= mean
			norm += float64(v * v)
			if i == j {
				v--
			}
			distance += float64(v * v)
		}
	}
	for _, row := range x {
		length := Dot(row, row) / (mean * divisor / count)
		fourth += float64(length * length)
	}
	if mean == 0 || distance == 0 {
		return 0, mean
	}
	return max(0, min(1, (fourth/count-norm)/count/distance)), mean
}
