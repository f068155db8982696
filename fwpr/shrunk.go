package fwpr

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file finds the factor model in a large covariance that was shrunk from few observations: Q = L·Lᵀ + λ·I.

// That is sought from shrunkAssets on, with up to one factor for each assetsPerFactor.
const shrunkAssets, assetsPerFactor = 1000, 3

// asFactorModel returns a shallow copy of p with that model, or nil if Q is none but for rounding.
func (p *Problem) asFactorModel(ctx context.Context) *Problem {
	n := p.N()
	if n < shrunkAssets || p.Factors != nil || p.CheckNumbers() != nil {
		return nil
	}
	// λ is a repeated least eigenvalue of Q on any assets that outnumber the factors.
	most := min(n/assetsPerFactor, MaxFactors)
	values, err := dense.Eigenvalues(ctx, p.CovarianceOf(problem.Indices(most)).symmetric())
	if err != nil || values[1]-values[0] >= roundingLevel*values[0] || values[0] <= problem.ZeroLevel*values[most-1] {
		return nil
	}
	f := &Factors{Exposures: make([][]float64, n), SpecificVariance: slices.Repeat(values[:1], n)}
	// This is the pivoted Cholesky factorisation of Q − λI. left is the share of each variance that it leaves.
	left := make([]float64, n)
	for i, row := range p.Covariance {
		left[i] = 1 - values[0]/row[i]
	}
	for pivot := floats.MaxIdx(left); left[pivot] > problem.ZeroLevel; pivot = floats.MaxIdx(left) {
		if f.K() == most || ctx.Err() != nil {
			return nil
		}
		column := slices.Clone(p.Covariance[pivot])
		column[pivot] -= values[0]
		floats.Sub(column, Matrix(f.Exposures).times(f.Exposures[pivot]))
		floats.Scale(1/math.Sqrt(column[pivot]), column)
		for i, v := range column {
			f.Exposures[i], left[i] = append(f.Exposures[i], v), left[i]-v*v/p.Covariance[i][i]
		}
	}
	c := *p
	c.Covariance, c.Factors = nil, f
	if c.CheckNumbers() != nil {
		return nil
	}
	q := c.quadratic().Dense()
	for i, row := range p.Covariance {
		for j, v := range row {
			if math.Abs(v-q.At(i, j)) > problem.ZeroLevel*math.Sqrt(q.At(i, i)*q.At(j, j)) {
				return nil
			}
		}
	}
	return &c
}
