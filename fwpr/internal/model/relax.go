package model

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Relaxed is the solution of φ's problem.
type Relaxed struct {
	Outcome
	// Bound is a lower bound on the minimum whatever the outcome, or −Inf.
	Bound float64
	// Costs is the part of the objective that is not quadratic.
	Costs  float64
	X, Y   []float64
	Splits []Split // one for each block
}

// φ is solved to relaxTolerance, relative to an objective of at least relaxFloor
// times a typical one. That is three digits beyond the loop's own tolerance.
const relaxTolerance, relaxFloor = 1e-9, 1e-4

// leastBlockShare is the trace, relative to the mean, below which all blocks get about the same barrier.
const leastBlockShare = 1e-3

// Relax minimises residual(x) plus the costs and the perspectives of the terms, whose blocks
// must be PSD and not zero. It overwrites residual.P, which must be PSD. If there is none, Q is a
// factor model and the terms are a part of its specific variances.
func Relax(ctx context.Context, d *problem.Problem, residual problem.Form, t Terms, progress Progress) Relaxed {
	pairs := t.pairs()
	p := newConstraints(d, pairs)
	unit := d.Unit()

	if residual.P.Rows == 0 {
		p.addFactored(d.Q.(*problem.Factored), t.Diagonal, unit)
	} else {
		p.addResidual(residual, t.Diagonal, unit)
	}
	splits := make([]scenarios, len(pairs))
	var meanTrace float64
	for _, b := range t.Blocks {
		meanTrace += (b.HH + b.KK) / float64(len(t.Blocks))
	}
	for i, b := range t.Blocks {
		// A small block has small multipliers, so a lighter barrier centres it better.
		p.pairBlock(b.H, b.K, math.Sqrt(leastBlockShare+(b.HH+b.KK)/meanTrace))
		splits[i] = p.addScenarios(pairs[i])
		p.addPerspective(b.H, b.HH/unit, splits[i].onlyH)
		p.addPerspective(b.K, b.KK/unit, splits[i].onlyK)
		p.addBlockPerspective(b, unit, splits[i])
	}
	p.addBudget()
	p.addRest(unit)

	// An asset that must be held may be far riskier than the typical one that sets the unit.
	anyHeld := slices.ContainsFunc(problem.Indices(d.N()), p.data.Held)
	s := conic.Solve(ctx, p.Model, conic.Settings{
		Tolerance: relaxTolerance, Floor: relaxFloor * max(1, math.Abs(d.Choices.Cost.Constant)/unit),
		Steep: d.Gross > 0 || d.Choices.Cost.Slope != nil || anyHeld, Progress: progress,
	})
	r := Relaxed{Outcome: outcome(s), Bound: s.Bound * unit, Splits: make([]Split, len(pairs))}
	r.X, r.Y = p.point(s)
	p.eachTerm(&d.Choices.Cost, func(coef float64, e conic.Expr) { r.Costs += coef * s.Value(e) })
	for i, c := range splits {
		if p.data.Size(pairs[i].H) > 0 && p.data.Size(pairs[i].K) > 0 {
			r.Splits[i] = Split{s.Value(c.bothH.y), s.Value(c.bothH.x), s.Value(c.bothK.x)}
		}
	}
	return r
}

// addResidual adds the assets, with the residual and the perspectives of a diagonal.
func (p *constraints) addResidual(residual problem.Form, diagonal []float64, unit float64) {
	multiple := make([]float64, len(diagonal))
	for i := range multiple {
		multiple[i] = p.addWeight(i, p.Shared)
	}
	for i, m := range multiple {
		row, factor := residual.P.Row(i), 2*m/unit
		for j := range row {
			row[j] *= factor * multiple[j]
		}
		p.Cost(residual.Linear[i]/unit, p.assets[i].x)
	}
	p.Quadratic = residual.P
	p.Cost(residual.Constant/unit, conic.Const(1))

	for i, weight := range diagonal {
		p.Block()
		p.addIndicator(i)
		p.addPerspective(i, weight/unit, p.assets[i])
	}
}

// addPerspective adds weight·x²/y to the objective.
func (p *constraints) addPerspective(i int, weight float64, a holding) {
	switch {
	case weight == 0 || !a.occurs():
	case p.data.Rigid(i):
		p.Cost(weight*p.data.Lower[i], a.x)
	default:
		p.addSquares(weight, a.y, p.startSize(i), p.data.Size(i), a.x)
	}
}

// addBlockPerspective adds xᵀXx/y for the scenario in which both are held, as a
// sum of two squares through the pivoted Cholesky factor of X.
func (p *constraints) addBlockPerspective(b Block, unit float64, s scenarios) {
	first, second := s.bothH.x, s.bothK.x
	// The entries of an asset that cannot be held do not count, and may be of any size.
	if p.data.Size(b.H) == 0 {
		b.HH, b.HK = 0, 0
	}
	if p.data.Size(b.K) == 0 {
		b.KK, b.HK = 0, 0
	}
	if b.HH < b.KK {
		first, second, b.HH, b.KK = second, first, b.KK, b.HH
	}
	start, most := p.startSize(b.H)+p.startSize(b.K), p.data.Size(b.H)+p.data.Size(b.K)
	if b.HH == 0 {
		return
	}
	ratio := b.HK / b.HH
	rest := math.Sqrt(max(0, b.KK/b.HH-ratio*ratio))
	p.addSquares(b.HH/unit, s.bothH.y, start, most, first.Plus(ratio, second), second.Times(rest))
}

// addSquares adds weight·Σ xⱼ²/y to the objective, with the epigraph in units of the budget.
func (p *constraints) addSquares(weight float64, y conic.Expr, start, most float64, x ...conic.Expr) {
	budget := p.data.Budget
	for j := range x {
		x[j] = x[j].Times(1 / budget)
	}
	p.Cost(weight*square(budget), p.epigraph(y, start/budget, most/budget, x...))
}
