package returns

import (
	"errors"
	"fmt"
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
}

// Moments are μ and Q for one period.
type Moments struct {
	Mean       []float64
	Covariance fwpr.Matrix
	// Shrinkage is the weight, from 0 to 1, that [Estimator.Shrink] gave its target.
	Shrinkage float64
}

// Estimate returns μ and Q of the returns, in excess of the benchmark's if the table has such
// a series. It needs two rows or more, and none with a missing value. Its bits are the same on every processor.
func (t Table) Estimate(e Estimator) (Moments, error) {
	n, err := t.check()
	if err != nil {
		return Moments{}, err
	}
	if t.Len() < 2 {
		return Moments{}, errors.New("the table has one row of returns, and a covariance needs at least 2")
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
	m.Covariance = products(x, 1/divisor)
	if e.Shrink {
		m.Shrinkage = shrink(m.Covariance, x, divisor)
	}
	return m, nil
}

// shrink replaces q = xᵀx / divisor by (1 − δ)·q + δ·m·I, where m is the mean of its
// diagonal, and returns δ.
//
// The weight δ is that of O. Ledoit and M. Wolf, "A well-conditioned estimator for
// large-dimensional covariance matrices", 2004. They divide by T: δ is theirs, and
// q keeps its divisor.
func shrink(q fwpr.Matrix, x [][]float64, divisor float64) float64 {
	count := float64(len(x))
	var mean float64
	for i, row := range q {
		mean += row[i] / float64(len(q))
	}
	if mean == 0 {
		return 0
	}
	// All in units of the mean variance with divisor T, so that nothing overflows.
	var norm, distance, fourth float64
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
	if distance == 0 {
		return 0
	}
	weight := max(0, min(1, (fourth/count-norm)/count/distance))
	for i, row := range q {
		variance := float64((1-weight)*row[i]) + float64(weight*mean)
		floats.Scale(1-weight, row)
		row[i] = variance
	}
	return weight
}
