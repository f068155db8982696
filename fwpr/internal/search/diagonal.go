package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file finds diagonals.
//
// Where the variables are legs p and m of weights x = p − m, their Q is singular, and has no diagonal to give.
// But pm = 0 at every portfolio, so a term d·x² of the weights' own Q is d·p² + d·m² less a product 2d·pm that
// vanishes. The slack leaves the budget plane nothing to say of the weights, so their equations h·z = 0 take its
// place: the residual gains a large multiple of (h·z)², which vanishes too.

const (
	// powerSteps estimate an eigenvalue, from below. The diagonal is cut by
	// powerMargin, up to powerTries times, to allow for that.
	powerSteps, powerMargin, powerTries = 30, 0.97, 4
	// equationPenalty is the eigenvalue that an equation's square adds, in units of the largest variance.
	equationPenalty = 100
	// An equation whose coefficients are all below leastCoefficient says too little for that.
	leastCoefficient = 1e-3
)

// quickDiagonal returns the reformulation by the largest feasible multiple of
// dᵢ = 1/(Q⁻¹)ᵢᵢ, which is the most that dᵢ could be by itself. That takes a few
// factorisations. If Q is singular on the budget plane, the diagonal is 0.
func (p *subproblem) quickDiagonal(ctx context.Context, assets []int) *reformulation {
	d := p.on(assets, p.region(assets))
	if p.convex() || hasFactors(d) {
		return p.plain(ctx, assets, d)
	}
	diagonal := estimateDiagonal(ctx, d, p.scale)
	for try := 0; try < powerTries && diagonal != nil && ctx.Err() == nil; try++ {
		floats.Scale(powerMargin, diagonal)
		if f := p.reformulate(ctx, assets, d, withVanishing(d, diagonal)); f != nil {
			return f
		}
	}
	return p.plain(ctx, assets, d)
}

// estimateDiagonal returns about that multiple, or nil if there is none.
func estimateDiagonal(ctx context.Context, d *problem.Problem, scale float64) []float64 {
	if d.Owners == nil {
		return scaledPivots(ctx, d.Form(d.Q.Dense().Clone(), true, scale).P)
	}
	// One leg stands for each weight.
	var first []int
	places := map[int]int{}
	for j, owner := range d.Owners[:d.N()-1] {
		if _, found := places[owner]; !found {
			places[owner], first = len(first), append(first, j)
		}
	}
	q := d.Q.On(first)
	for _, row := range d.Rows {
		// These are the row's coefficients as they were before the budget made it homogeneous.
		a, weight := problem.Pick(row.Coef, first), penaltyOf(d, row)
		floats.AddConst(-row.Coef[d.N()-1], a)
		for i := 0; i < len(a) && weight > 0; i++ {
			dense.Axpy(q.Row(i), weight*a[i], a)
		}
	}
	pivots := scaledPivots(ctx, q)
	if pivots == nil {
		return nil
	}
	diagonal := make([]float64, d.N())
	for j, owner := range d.Owners[:d.N()-1] {
		diagonal[j] = pivots[places[owner]]
	}
	return diagonal
}

// penaltyOf returns the multiple of a row's square that the residual gains. It is 0 for an inequality.
func penaltyOf(d *problem.Problem, row problem.Row) float64 {
	if row.Width > 0 || floats.Norm(row.Coef, math.Inf(1)) < leastCoefficient {
		return 0
	}
	return equationPenalty * d.Scale() / floats.Dot(row.Coef, row.Coef)
}

// scaledPivots returns about the largest multiple of dᵢ = 1/(Q⁻¹)ᵢᵢ that leaves Q − D positive semidefinite, or nil
// if Q is singular. It overwrites q.
func scaledPivots(ctx context.Context, q dense.Mat) []float64 {
	n := q.Rows
	if n == 0 || !dense.Cholesky(ctx, q) {
		return nil
	}
	inverse := dense.New(n, n)
	dense.Inverse(ctx, inverse, q, dense.New(n, n))
	// The multiple is 1 over the greatest eigenvalue of D^½·Q⁻¹·D^½.
	root, v, image := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range root {
		root[i], v[i] = 1/math.Sqrt(inverse.At(i, i)), math.Sin(float64(i*i+1))
	}
	var greatest float64
	for step := 0; step < powerSteps && ctx.Err() == nil; step++ {
		floats.Mul(v, root)
		inverse.MulVec(image, v)
		floats.Mul(image, root)
		greatest = floats.Norm(image, 2)
		floats.ScaleTo(v, 1/greatest, image)
	}
	if !(greatest > 0) {
		return nil
	}
	floats.Mul(root, root)
	floats.Scale(1/greatest, root)
	return root
}

// withVanishing returns a diagonal with the products that vanish, which legs and a slack need.
func withVanishing(d *problem.Problem, diagonal []float64) admm.Multipliers {
	if d.Owners == nil {
		return admm.Multipliers{Diagonal: diagonal}
	}
	var rows int // up to the last equation
	for k, row := range d.Rows {
		if penaltyOf(d, row) > 0 {
			rows = k + 1
		}
	}
	m := admm.NewMultipliers(diagonal, rows)
	for k, row := range d.Rows[:rows] {
		weight := penaltyOf(d, row)
		for j := 0; j < d.N() && weight > 0; j++ {
			m.Products[rows+j][k] = -weight * row.Coef[j] / 2
		}
	}
	for _, legs := range d.Legs() {
		m.Products[rows+legs[1]][rows+legs[0]] = -min(diagonal[legs[0]], diagonal[legs[1]])
	}
	return m
}

// solveBest returns the best diagonal, and the same with its products that vanish. With legs, the
// semidefinite problem starts from the products of a quick diagonal, which give it an interior.
func solveBest(
	ctx, grace context.Context, d *problem.Problem, settings model.BestSettings,
) (model.Best, admm.Multipliers) {
	if d.Owners == nil {
		best := model.SolveBest(ctx, grace, d, settings)
		return best, withVanishing(d, best.Diagonal)
	}
	quick := make([]float64, d.N())
	copy(quick, estimateDiagonal(grace, d, d.Scale()))
	m, definite := withVanishing(d, quick), *d
	clear(m.Diagonal)
	definite.Q = problem.Stored(m.Terms(d.Rows).Residual(d.Q, 1))
	best := model.SolveBest(ctx, grace, &definite, settings)
	m.Diagonal = best.Diagonal
	for _, legs := range d.Legs() {
		m.Products[m.Rows+legs[1]][m.Rows+legs[0]] += best.Nonnegative.At(legs[0], legs[1])
	}
	return best, m
}

// holdsBothLegs reports whether some variables include both legs of an asset.
func (p *subproblem) holdsBothLegs(variables []int) bool {
	if p.legs == nil {
		return false
	}
	owners := problem.Pick(p.Owners, variables)
	slices.Sort(owners)
	return len(slices.Compact(owners)) < len(variables)
}
