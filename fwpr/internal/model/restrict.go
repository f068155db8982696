package model

import (
	"cmp"
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// AllPairs returns the pairs among some ascending assets.
func AllPairs(assets []int) (pairs []Pair) {
	for at, h := range assets {
		for _, k := range assets[at+1:] {
			pairs = append(pairs, Pair{h, k})
		}
	}
	return pairs
}

// Restrict returns the problem in which only some ascending assets may be held. A solution of its semidefinite
// relaxation, padded with zeros, meets the whole problem's constraints on every pair. So its Best.Ceiling holds for d.
//
// It returns nil if those assets cannot meet the constraints, or do not keep the equations independent.
func Restrict(ctx context.Context, d *problem.Problem, assets []int) *problem.Problem {
	whole := holdPinned(d.Presolved())
	for i := range d.N() {
		if whole.Held(i) && !slices.Contains(assets, i) {
			return nil
		}
	}
	c := whole.Choices
	region := problem.Region{Allowed: problem.Pick(c.Allowed, assets), Sides: c.Sides}
	part := whole.On(assets, &problem.Choices{Ranges: c.On(assets), Region: region})
	// The part allows every shift that the whole does.
	part.Gross, part.Shift = d.Gross, max(0, d.Allowance(0)-part.Allowance(0))
	for _, e := range d.Equations {
		e.Coef = problem.Pick(e.Coef, assets)
		part.Equations = append(part.Equations, e)
	}
	part.Equations = problem.Orthonormal(part.Equations)
	if len(part.Equations) < len(d.Equations) || len(d.Plane()) >= len(assets) || Infeasible(ctx, part) {
		return nil
	}
	return part
}

const (
	// nullLevel is the eigenvalue of a scaled residual below which a direction counts as a null vector.
	nullLevel = 3e-5
	// mostPartners is the most pairs that are predicted for one asset.
	mostPartners = 16
	// planePenalty is the weight, in largest variances, that keeps a direction on the budget plane.
	planePenalty = 100
	// leastResidual is the least share of an asset's variance that is taken to be left in the residual.
	leastResidual = 1e-2
)

// Extension predicts the pairs that carry b, the best decomposition of Restrict(d, assets), over to d.
//
// The residual R of b is singular. It stays PSD beside another asset i only if blocks cancel most of that asset's
// covariances q with the given ones, for what is left of them takes qᵀR⁻¹q from Rᵢᵢ. So each asset picks its partners
// by forward selection, to lower that loss. Rᵢᵢ is estimated from the diagonal of a decomposition of d.
//
// It returns the pairs among the given assets, and then the others by their gain, until they leave only a share of
// the whole loss.
func (b *Best) Extension(
	ctx context.Context, d *problem.Problem, assets []int, diagonal []float64, share float64,
) []Pair {
	m, risk := len(assets), d.Risks()
	penalty := planePenalty * d.Scale()
	penalise := func(i int, column []float64) {
		for _, e := range d.Plane()[:len(b.plane)] {
			dense.Axpy(column, penalty*e.Coef[i], problem.Pick(e.Coef, assets))
		}
	}
	r, inverse := b.Residual(b.data.Q, 1), dense.New(m, m)
	for k, h := range assets {
		penalise(h, r.Row(k))
		r.Add(k, k, nullLevel*square(risk[h]))
	}
	pairs := AllPairs(assets)
	if !dense.Cholesky(ctx, r) {
		return pairs
	}
	dense.Inverse(ctx, inverse, r, dense.New(m, m))

	var candidates []scoredPair
	var loss float64
	for i := range d.N() {
		if slices.Contains(assets, i) {
			continue
		}
		q := problem.Pick(d.Q.Column(i), assets)
		penalise(i, q)
		residual := max(d.Q.Diagonal(i)-diagonal[i], leastResidual*square(risk[i]))
		for k, gain := range forwardSelection(inverse.Clone(), q) {
			h := assets[k]
			candidates = append(candidates, scoredPair{Pair{min(h, i), max(h, i)}, gain / residual})
			loss += gain / residual
		}
	}
	slices.SortStableFunc(candidates, byFallingScore)
	enough := share * loss
	for _, c := range candidates {
		if loss > enough {
			pairs, loss = append(pairs, c.Pair), loss-c.score
		}
	}
	return pairs
}

// forwardSelection frees the entries of q one at a time, each time the one that lowers the least qᵀHq most, and
// returns the fall for each entry. It overwrites h.
func forwardSelection(h dense.Mat, q []float64) []float64 {
	gains, slope, left := make([]float64, len(q)), make([]float64, len(q)), problem.Indices(len(q))
	h.MulVec(slope, q)
	gain := func(k int) float64 { return square(slope[k]) / h.At(k, k) }
	for range min(len(q), mostPartners) {
		pivot := slices.MaxFunc(left, func(k, l int) int { return cmp.Compare(gain(k), gain(l)) })
		gains[pivot], left = gain(pivot), slices.DeleteFunc(left, func(k int) bool { return k == pivot })
		row := h.Row(pivot)
		dense.Axpy(slope, -slope[pivot]/row[pivot], row)
		for _, k := range left {
			dense.Axpy(h.Row(k), -row[k]/row[pivot], row)
		}
	}
	return gains
}
