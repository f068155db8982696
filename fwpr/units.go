package fwpr

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
)

// This file equilibrates a problem whose weights have units of their own, as the coefficients of a regression do. A
// search measures all weights by their sum, beside which the small ones would be lost to rounding.

// unevenScales is the ratio of two weights' sizes from which that pays.
const unevenScales = 16

// scales returns a power of two near the likely size of each weight. It is nil if they are even, or if the
// problem adds weights up.
func (p *Problem) scales() []float64 {
	if p.N() == 0 || !p.HasCosts() || p.CheckNumbers() != nil || !p.Statement().Scalable() {
		return nil
	}
	var reach float64 // the most that √Qᵢᵢ·|xᵢ| is for one weight by itself
	for i, c := range p.Linear {
		if c != 0 {
			reach = max(reach, math.Abs(c)/(2*math.Sqrt(p.Variance(i))))
		}
	}
	scales := make([]float64, p.N())
	for i, l := range p.MinWeight {
		size := max(l, min(p.MaxWeight[i], reach/math.Sqrt(p.Variance(i))))
		scales[i] = 1
		if size > 1/largest && size < largest {
			scales[i] = math.Ldexp(1, math.Ilogb(size))
		}
	}
	if slices.Max(scales) <= unevenScales*slices.Min(scales) {
		return nil
	}
	return scales
}

// solveScaled solves the problem in the variables xᵢ/scales[i].
func (p *Problem) solveScaled(ctx context.Context, opts SolveOptions, scales []float64) (Solution, error) {
	c, scaled := p.Clone(), p.Statement().Scaled(scales)
	c.Covariance, c.Mean, c.Linear = scaled.Covariance, scaled.Mean, scaled.Linear
	c.MinWeight, c.MaxWeight = scaled.MinWeight, scaled.MaxWeight
	c.MinShortWeight, c.MaxShortWeight = scaled.MinShortWeight, scaled.MaxShortWeight
	for k, l := range scaled.Limits {
		c.Limits[k].Coefficients = l.Coefficients
	}
	s, err := c.solve(ctx, opts)
	if err != nil {
		return s, err
	}
	s.Fingerprint = p.Fingerprint()
	if s.X != nil {
		s.X = floats.MulTo(make([]float64, p.N()), s.X, scales)
		checked, err := certificate.Evaluate(p.Statement(), s.X)
		if err != nil {
			return Solution{}, err
		}
		s.Holdings, s.Violation = p.holdings(s.X), checked.Violation
	}
	if proof := s.Certificate; proof != nil {
		proof.Fingerprint, proof.Scales, proof.X = s.Fingerprint, scales, s.X
	}
	return s, nil
}
