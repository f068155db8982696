package search

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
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

// products holds uᵀG⁻¹v.
type products struct{ oneOne, oneA, oneC, aa, ac, cc float64 }

// plus returns the products with factor·vvᵀ added.
func (m products) plus(factor float64, v triple) products {
	one, a := factor*v.one, factor*v.a
	return products{
		m.oneOne + one*v.one, m.oneA + one*v.a, m.oneC + one*v.c,
		m.aa + a*v.a, m.ac + a*v.c, m.cc + factor*v.c*v.c,
	}
}

// relaxedSupport is the relaxed problem on one support, ready to take in an asset.
type relaxedSupport struct {
	// The unconstrained weights fall short of the budget by budget, and after that is
	// made up, of the row by row. That costs budgetPrice·budget² + rowPrice·max(0, row)².
	// along is the change in the row for each unit of budget.
	budget, row, budgetPrice, rowPrice, along float64
	constant                                  float64
}

func (m products) relaxed(budget, constant float64) relaxedSupport {
	r := relaxedSupport{budget: budget - m.oneC, constant: constant - m.cc}
	r.budgetPrice = 1 / (max(0, m.oneOne) + softRow)
	r.along = m.oneA * r.budgetPrice
	r.row, r.rowPrice = -m.ac-r.along*r.budget, 1/(max(0, m.aa-r.along*m.oneA)+softRow)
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
	from     portfolio
	inverse  dense.Mat // of G on the support
	solved   dense.Mat // G⁻¹ times the support's rows of G
	applied  []triple  // G⁻¹ times 1, a and c
	products products
	constant float64
	// schur and residual hold what the support leaves of each asset's entry of G,
	// and of its entries of 1, a and c.
	schur           []float64
	residual        [3][]float64
	rows, aggregate []float64 // storage
}

// price sets the neighbourhood to that of p. It adds lift·I to G, and takes the most that this adds off the bounds.
// Each asset must have one range. It reports false if ctx is done or G does not factor.
func (b *neighbourhood) price(ctx context.Context, p portfolio, lift float64) bool {
	n, k := b.N(), len(p.assets)
	b.from, b.rows, b.schur = p, resize(b.rows, 2*k*n), resize(b.schur, n)
	g, factor := dense.Mat{Rows: k, Cols: n, Stride: n, Data: b.rows}, dense.New(k, k)
	b.solved, b.inverse = dense.Mat{Rows: k, Cols: n, Stride: n, Data: b.rows[k*n:]}, dense.New(k, k)
	for r, i := range p.assets {
		floats.ScaleTo(g.Row(r), 1/b.unit, b.Q.Column(i))
		floats.AddConst(1, g.Row(r))
		g.Add(r, i, lift)
		for c, j := range p.assets {
			factor.Set(r, c, g.At(r, j))
		}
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

	b.aggregate = b.aggregateRow(b.aggregate, p.multipliers, p.assets, p.weights)
	for j := range b.residual {
		b.residual[j] = resize(b.residual[j], n)
	}
	for j := range n {
		b.schur[j] = b.Q.Diagonal(j)/b.unit + 1 + lift
		b.residual[0][j], b.residual[1][j], b.residual[2][j] = 1, b.aggregate[j], b.descent(j)
	}
	squared := b.Budget * b.Budget
	b.applied, b.products = resize(b.applied, k), products{}
	b.constant = b.Choices.Cost.Constant/b.unit - squared - lift*squared
	for r := range k {
		var sum triple
		for c, v := range b.inverse.Row(r) {
			u := b.vectors(c)
			sum = triple{sum.one + v*u.one, sum.a + v*u.a, sum.c + v*u.c}
		}
		u, m, solved := b.vectors(r), &b.products, b.solved.Row(r)
		b.applied[r], b.constant = sum, b.constant+b.boundTerm(r)
		*m = products{
			m.oneOne + sum.one, m.oneA + sum.a, m.oneC + sum.c,
			m.aa + u.a*sum.a, m.ac + u.a*sum.c, m.cc + u.c*sum.c,
		}
		for j, v := range [...]float64{u.one, u.a, u.c} {
			dense.Axpy(b.residual[j], -v, solved)
		}
		for j, v := range g.Row(r) {
			b.schur[j] -= v * solved[j]
		}
	}
	return ctx.Err() == nil
}

// vectors returns the entries of 1, a and c at a position of the support.
func (b *neighbourhood) vectors(at int) triple {
	return triple{1, b.aggregate[b.from.assets[at]], b.descent(b.from.assets[at]) + b.multiplier(at)/2}
}

// descent returns the entry of c that is due to an asset's cost.
func (b *neighbourhood) descent(asset int) float64 {
	if b.Choices.Cost.Slope == nil {
		return 0
	}
	return -b.Choices.Cost.Slope[asset] / (2 * b.unit)
}

// multiplier returns that of the bounds on the weight at a position.
func (b *neighbourhood) multiplier(at int) float64 {
	return b.from.reduced[at] - 2*b.descent(b.from.assets[at])
}

// boundTerm returns a weight's bound times its multiplier.
func (b *neighbourhood) boundTerm(at int) float64 {
	return b.multiplier(at) * b.from.weights[at]
}

// each calls visit with a lower bound on the value of every support that gives up
// the position out and takes in an asset. Either may be −1, for none. The bounds of
// assets that are held already mean nothing.
func (b *neighbourhood) each(out int, visit func(in int, bound float64)) {
	m, constant, solved := b.products, b.constant, b.schur
	var leaving triple
	var pivot float64
	if out >= 0 {
		leaving, pivot, solved = b.applied[out], 1/b.inverse.At(out, out), b.solved.Row(out)
		m, constant = m.plus(-pivot, leaving), constant-b.boundTerm(out)
	}
	r := m.relaxed(b.Budget, constant)
	visit(-1, r.with(1, triple{}, 0, 0))
	ones, as, cs := b.residual[0], b.residual[1], b.residual[2]
	for j, schur := range b.schur {
		back := pivot * solved[j]
		v := triple{ones[j] + back*leaving.one, as[j] + back*leaving.a, cs[j] + back*leaving.c}
		visit(j, r.with(schur+back*solved[j], v, b.Lower[j], b.Upper[j]))
	}
}

// aggregateRow returns an a with a·x ≥ 0 at every portfolio, and entries of about 1 or less:
// the rows combined by their multipliers. If none has one, it is the row that the
// given weights come closest to violating.
func (p *subproblem) aggregateRow(a []float64, m multipliers, assets []int, weights []float64) []float64 {
	a = resize(a, p.N())
	clear(a)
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
		var value float64
		for k, x := range weights {
			value += x * row.Coef[assets[k]]
		}
		if value < least {
			least = value
			copy(a, row.Coef)
		}
	}
	return a
}
