package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Form is the function xᵀPx + Linear·x + Constant.
type Form struct {
	P        dense.Mat
	Linear   []float64
	Constant float64
}

// Form returns xᵀRx for a residual r of Q, and takes over r's storage.
//
// On the budget plane it returns a form that agrees with xᵀRx wherever Σx = Budget. The
// eigenvalues of its P are those of R on {Σv = 0}, and normal > 0. The rounding of a
// variance that is an outlier would drown the others, so the projection on the budget plane
// then leaves that asset out, and only the eigenvalues' signs are kept.
func (p *Problem) Form(r dense.Mat, budgetPlane bool, normal float64) Form {
	n := r.Rows
	f := Form{P: r, Linear: make([]float64, n)}
	if !budgetPlane {
		return f
	}
	means, shares, most := make([]float64, n), make([]float64, n), p.Scale()
	for i := range shares {
		if p.Q.Diagonal(i) <= math.Sqrt(outlierVariance)*most {
			shares[i] = 1
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	r.MulVec(means, shares)
	mean, weight := dense.Dot(means, shares), normal/float64(n)
	for i, m := range means {
		row := r.Row(i)
		for j := range row {
			row[j] += mean + weight - (m + means[j])
		}
		f.Linear[i] = 2 * (m - mean) * p.Budget
	}
	f.Constant = (mean - weight) * p.Budget * p.Budget
	return f
}
