package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file prices every neighbour of a support at once. On a support S it relaxes
// the quadratic program to
//
//	min xᵀGx − 2cᵀx   s.t.   Σx = Budget,   a·x ≥ 0,
//
// where G = Q + 11ᵀ, c holds the objective's slopes and multipliers for the weights' bounds,
// and a is a nonnegative combination of the rows. The solution depends only on the products
// uᵀG⁻¹v among u, v ∈ {1, a, c}. Bordering G with one more asset, or deleting one,
// changes those by a rank-one term. So after O(|S|²n) work, each add, drop or swap
// gets a lower bound on its value in constant time.
//
// The three vectors are kept as further columns of G, with 0 where they cross. What a support leaves of those
// crossings, their Schur complement, is then −uᵀG⁻¹v.

const (
	// ridge, as a share of the largest variance, keeps G positive definite with some
	// digits to spare.
	ridge = 1e-9
	// singularRidge, as a share of G's diagonal, takes its place where G is all but
	// singular on a support. The products lose the square of G's condition number.
	singularRidge = 1e-5
	// softRow is added to a product that is 0 if a constraint cannot be met, which
	// turns the constraint into a steep penalty.
	softRow = 1e-9
)

// firstLift returns what the ridge and the shift add to the diagonal of G.
func (p *subproblem) firstLift() float64 { return (ridge*p.scale + p.Shift) / p.unit }

// triple holds one number for each of the vectors 1, a and c.
type triple struct{ one, a, c float64 }

// vectors is their number.
const vectors = 3

// relaxedSupport is the relaxed problem on one support, ready to take in an asset.
type relaxedSupport struct {
	// The unconstrained weights fall short of the budget by budget, and after that is
	// made up, of the row by row. That costs budgetPrice·budget² + rowPrice·max(0, row)².
	// along is the change in the row for each unit of budget.
	budget, row, budgetPrice, rowPrice, along float64
	constant                                  float64
}

// newRelaxedSupport returns that of a support which leaves the given crossings of 1, a and c.
func newRelaxedSupport(one, a, c triple, budget, constant float64) relaxedSupport {
	r := relaxedSupport{budget: budget + one.c, constant: constant + c.c}
	r.budgetPrice = 1 / (max(0, -one.one) + softRow)
	r.along = -one.a * r.budgetPrice
	r.row, r.rowPrice = a.c-r.along*r.budget, 1/(max(0, r.along*one.a-a.a)+softRow)
	return r
}

// with returns the relaxed value with a further weight from lower to upper, given
// that asset's Schur complement in G and its residuals of 1, a and c.
func (r *relaxedSupport) with(schur float64, v triple, lower, upper float64) float64 {
	a := v.a - r.along*v.one
	curvature, descent := schur+r.budgetPrice*v.one*v.one, v.c+r.budgetPrice*v.one*r.budget
	x := descent / curvature
	if r.row > a*x {
		x = (descent + r.rowPrice*a*r.row) / (curvature + r.rowPrice*a*a)
	}
	if x < lower {
		x = lower
	} else if x > upper {
		x = upper
	}
	budget := r.budget - v.one*x
	value := r.constant + x*(schur*x-2*v.c) + r.budgetPrice*budget*budget
	if row := r.row - a*x; row > 0 {
		value += r.rowPrice * row * row
	}
	return value
}

// neighbourhood holds what prices the neighbours of one support.
type neighbourhood struct {
	*subproblem
	inverse dense.Mat // of G on the support
	solved  dense.Mat // G⁻¹ times the support's rows of G
	// schur holds what the support leaves of G's diagonal, and residual what it leaves of the rows 1, a and c.
	schur    []float64
	residual dense.Mat
	cost     problem.Affine
	// constant is the relaxed problem's. Each position of the support has a term in it: its fixed cost, and its
	// weight's bound times the multiplier.
	constant       float64
	terms, storage []float64
}

// price sets the neighbourhood to that of p. It adds lift·I to G, and takes the most that this adds off the bounds.
// Each asset must have one range. It reports false if ctx is done or G does not factor.
func (b *neighbourhood) price(ctx context.Context, p portfolio, lift float64) bool {
	n, k := b.N(), len(p.assets)
	width, aggregate := n+vectors, b.aggregateRow(p.multipliers, p.assets, p.weights)
	b.storage, b.schur = resize(b.storage, (2*k+vectors)*width), resize(b.schur, n)
	all := dense.Mat{Rows: 2*k + vectors, Cols: width, Stride: width, Data: b.storage}
	g, factor := all.View(0, 0, k, width), dense.New(k, k)
	b.solved, b.residual, b.inverse = all.View(k, 0, k, width), all.View(2*k, 0, vectors, width), dense.New(k, k)
	for r, i := range p.assets {
		row := g.Row(r)
		floats.ScaleTo(row[:n], 1/b.unit, b.Q.Column(i))
		floats.AddConst(1, row)
		row[i] += lift
		row[n], row[n+1], row[n+2] = 1, aggregate[i], p.reduced[r]/2
		copy(factor.Row(r), problem.Pick(row, p.assets))
	}
	if !dense.Cholesky(ctx, factor) {
		return false
	}
	for r, i := range p.assets {
		if least := singularRidge * g.At(r, i); factor.At(r, r)*factor.At(r, r) < least/2 && lift < least/2 {
			return b.price(ctx, p, lift+least)
		}
	}
	dense.Inverse(ctx, b.inverse, factor, dense.New(k, k))
	dense.Mul(ctx, b.solved, b.inverse, g)

	b.cost = b.Choices.Cost.Times(1/b.unit, n)
	b.residual.Zero()
	ones, as, cs := b.residual.Row(0), b.residual.Row(1), b.residual.Row(2)
	for j, a := range aggregate {
		b.schur[j], ones[j], as[j], cs[j] = b.Q.Diagonal(j)/b.unit+1+lift, 1, a, -b.cost.Slope[j]/2
	}
	b.constant, b.terms = b.cost.Constant-(1+lift)*b.Budget*b.Budget, nil
	for r, i := range p.assets {
		term, solved := b.cost.At(i, p.weights[r])+p.reduced[r]*p.weights[r], b.solved.Row(r)
		b.constant, b.terms = b.constant+term, append(b.terms, term)
		for v, entry := range g.Row(r)[n:] {
			dense.Axpy(b.residual.Row(v), -entry, solved)
		}
		dense.AddProduct(b.schur, -1, g.Row(r), solved)
	}
	return ctx.Err() == nil
}

// each calls visit with a lower bound on the value of every support that gives up the position out, if the support
// has that, and takes in an asset or problem.NoRange. The bounds of assets that are held already mean nothing.
func (b *neighbourhood) each(out int, visit func(in int, bound float64)) {
	n, ones, as, cs := b.N(), b.residual.Row(0), b.residual.Row(1), b.residual.Row(2)
	constant, solved, pivot := b.constant, ones, 0.0
	if out < len(b.terms) {
		constant, solved, pivot = constant-b.terms[out], b.solved.Row(out), 1/b.inverse.At(out, out)
	}
	one, a, c := pivot*solved[n], pivot*solved[n+1], pivot*solved[n+2]
	residual := func(j int) triple { return triple{ones[j] + solved[j]*one, as[j] + solved[j]*a, cs[j] + solved[j]*c} }
	r := newRelaxedSupport(residual(n), residual(n+1), residual(n+2), b.Budget, constant)
	visit(problem.NoRange, r.with(1, triple{}, 0, 0))
	for j, schur := range b.schur {
		visit(j, b.cost.Fixed[j]+r.with(schur+pivot*solved[j]*solved[j], residual(j), b.Lower[j], b.Upper[j]))
	}
}

// aggregateRow returns an a with a·x ≥ 0 at every portfolio, and entries of about 1 or less:
// the rows combined by their multipliers. If none has one, it is the row that the
// given weights come closest to violating.
func (p *subproblem) aggregateRow(m multipliers, assets []int, weights []float64) []float64 {
	a := make([]float64, p.N())
	for k, lambda := range m.rows {
		if row := p.Rows[k]; lambda > 0 || lambda < 0 && row.Width < math.Inf(1) {
			dense.Axpy(a, lambda, row.Coef)
			if lambda < 0 {
				floats.AddConst(-lambda*row.Width/p.Budget, a)
			}
		}
	}
	// Rows can cancel. Scaling by what is left would blow their rounding up into a row.
	if size := floats.Norm(m.rows, 1); size > 0 {
		floats.Scale(1/size, a)
		return a
	}
	least := math.Inf(1)
	for _, row := range p.Rows {
		if value := dense.Dot(weights, problem.Pick(row.Coef, assets)); value < least {
			least = value
			copy(a, row.Coef)
		}
	}
	return a
}
