package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// The start of y, and of the scenario in which both assets of a pair are held:
// about the centre of their constraints.
const startY, startBoth = 0.5, 0.2

// holding is a weight x and its indicator y, of an asset or in one scenario.
type holding struct{ x, y conic.Expr }

func (a holding) minus(b holding) holding { return holding{a.x.Minus(b.x), a.y.Minus(b.y)} }

// pairModel is a conic model with a block for each asset, and one for each of some pairs.
type pairModel struct {
	*conic.Model
	degree []int // how many pairs each asset is in
}

func newPairModel(n int, pairs []Pair) pairModel {
	m := pairModel{new(conic.Model), make([]int, n)}
	for _, pair := range pairs {
		m.degree[pair.H]++
		m.degree[pair.K]++
	}
	return m
}

// newVar is Model.Shared or Model.Local.
type newVar func(start, lower, upper float64) conic.Expr

// ownVar returns how to add a variable of asset i: only pairs need it shared.
func (m pairModel) ownVar(i int) newVar {
	if m.degree[i] > 0 {
		return m.Shared
	}
	return m.Local
}

// pairBlock opens the block of the assets h and k, with size times the usual weight on its barrier.
func (m pairModel) pairBlock(h, k int, size float64) {
	m.WeightedBlock(size * pairWeight(max(m.degree[h], m.degree[k])))
}

// pairWeight is the barrier weight of a pair whose assets are in up to degree
// pairs. They all share one variance, so unweighted they would crowd the assets'
// own cones off the central path. The exponent is empirical: it saves up to a fifth
// of the iterations.
func pairWeight(degree int) float64 { return math.Pow(float64(degree), -0.7) }

// constraints writes what all models of x and y share: the budget, the rows, the
// count and the buy-in thresholds for the assets, and the scenarios for the pairs.
type constraints struct {
	pairModel
	data    *problem.Problem
	choices *problem.Choices // before the presolve
	assets  []holding
	parts   []part
	// implied has the sources of the constraints that the model meets without rows of their own.
	implied map[int]bool
	typical float64 // a weight
}

func newConstraints(d *problem.Problem, pairs []Pair) *constraints {
	return &constraints{
		pairModel: newPairModel(d.N(), pairs), data: holdPinned(d.Presolved()), choices: d.Choices,
		typical: d.TypicalWeight(), assets: make([]holding, d.N()),
	}
}

// startIn returns the start of x/y in a range of one sign.
func (p *constraints) startIn(lower, upper float64) float64 {
	inset := min((upper-lower)/2, 2*p.typical)
	if lower < 0 {
		return upper - inset
	}
	return lower + inset
}

// starts returns the start of x/y in the lowest and the highest part of an asset.
func (p *constraints) starts(i int) (low, high float64) {
	if c := p.choices; p.data.EitherSign(i) {
		return p.startIn(c.Lower[i*c.Per], c.Upper[i*c.Per]), p.startIn(c.Lower[i*c.Per+1], c.Upper[i*c.Per+1])
	}
	low = p.startIn(p.data.Lower[i], p.data.Upper[i])
	return low, low
}

// startWeight returns the start of an asset's x/y.
func (p *constraints) startWeight(i int) float64 {
	low, high := p.starts(i)
	return (low + high) / 2
}

// startSize returns a typical |x/y| that is no less than that of the start.
func (p *constraints) startSize(i int) float64 {
	low, high := p.starts(i)
	return max(-low, high)
}

// weight adds a variable for asset i's weight in a scenario whose probability starts at y.
func (p *constraints) weight(i int, y float64, variable newVar) conic.Expr {
	return variable(y*p.startWeight(i), min(0, p.data.Lower[i]), max(0, p.data.Upper[i]))
}

// addWeight adds the one variable that x is a multiple of, and returns that
// multiple.
func (p *constraints) addWeight(i int, variable newVar) float64 {
	a, y := &p.assets[i], startY
	if p.data.Held(i) {
		y = 1
	}
	if p.data.Rigid(i) {
		a.y = variable(y, 0, 1)
		a.x = a.y.Times(p.data.Lower[i])
		return p.data.Lower[i]
	}
	a.x = p.weight(i, y, variable)
	return 1
}

// addIndicator adds y ≤ 1 and the buy-in thresholds to the open block, after addWeight.
func (p *constraints) addIndicator(i int) {
	a, held := &p.assets[i], p.data.Held(i)
	switch {
	case p.data.Rigid(i) && held:
		p.Add(p.Row(1), 1, a.y)
	case p.data.Rigid(i):
	case held:
		a.y = conic.Const(1)
	default:
		a.y = p.ownVar(i)(startY, 0, 1)
	}
	p.buyIn(i, *a)
	if held {
		a.y = conic.Const(1)
	} else {
		p.NonNegative(conic.Const(1).Minus(a.y))
	}
	if allowed := p.choices.Allowed[i]; p.data.EitherSign(i) {
		p.addSides(i)
	} else if allowed != problem.Out {
		p.parts = append(p.parts, part{*a, i*p.choices.Per + allowed.First()})
	}
}

// buyIn keeps a holding of asset i in its range.
func (p *constraints) buyIn(i int, a holding) { p.inRange(a, p.data.Lower[i], p.data.Upper[i]) }

// inRange requires l·y ≤ x ≤ u·y, which implies y ≥ 0. In a rigid range x must be l·y already.
func (p *constraints) inRange(a holding, lower, upper float64) {
	if problem.Rigid(lower, upper) {
		p.NonNegative(a.y)
		return
	}
	p.NonNegative(a.x.Plus(-lower, a.y))
	p.NonNegative(a.y.Times(upper).Minus(a.x))
}

// addBudget adds Σx = Budget, unless the weights are free.
func (p *constraints) addBudget() {
	if p.data.Gross > 0 {
		return
	}
	row := p.Row(p.data.Budget)
	for _, a := range p.assets {
		p.Add(row, 1, a.x)
	}
}

// addRest adds what follows the budget: the rows that can bind, the count, the other tallies, and the costs to an
// objective in the given unit.
func (p *constraints) addRest(unit float64) {
	for _, r := range p.data.Rows {
		if p.data.CanBind(r) && !p.implied[r.Source] {
			p.addRow(r)
		}
	}
	p.addCount()
	p.addTallies()
	p.eachTerm(&p.choices.Cost, func(coef float64, e conic.Expr) { p.Cost(coef/unit, e) })
}

// addSlack opens a block with a nonnegative variable, which is at most most at an optimum, and adds coef times it
// to a row. It returns the variable and its cone.
func (p *constraints) addSlack(row conic.Row, coef, start, most float64) (conic.Expr, conic.Cone) {
	p.Block()
	slack := p.Local(start, 0, most)
	p.Add(row, coef, slack)
	return slack, p.NonNegative(slack)
}

// addRow adds Coef·x = slack, with the slack in the row's range.
func (p *constraints) addRow(r problem.Row) conic.Row {
	// With an outlier the value can be far above 1.
	row, scale := p.Row(0), 1/max(1, min(p.data.Budget*floats.Max(r.Coef), r.Width))
	for i, a := range p.assets {
		if r.Coef[i] != 0 {
			p.Add(row, scale*r.Coef[i], a.x)
		}
	}
	r.Width *= scale
	if r.Width > 0 {
		slack, _ := p.addSlack(row, -1, min(0.25, r.Width/2), min(1, r.Width))
		if r.Width < 1 {
			p.NonNegative(conic.Const(r.Width).Minus(slack))
		}
	}
	return row
}

// addCount adds the range of Σy. An asset of size 0 is never held, and a count of 0 needs all to be so.
func (p *constraints) addCount() {
	d := p.data
	if d.MinCount == 0 && d.MaxCount >= d.N() || d.MaxCount == 0 {
		return
	}
	most := float64(d.MaxCount)
	row := p.Row(1)
	for i, a := range p.assets {
		if d.Size(i) > 0 {
			p.Add(row, 1/most, a.y)
		}
	}
	if room := most - float64(d.MinCount); room > 0 {
		unused, _ := p.addSlack(row, 1/most, room/2, room)
		p.NonNegative(conic.Const(room).Minus(unused))
	}
}

// scenarios are a pair's weights when only h, only k, or both are held. One that cannot
// occur is the zero value.
type scenarios struct{ onlyH, onlyK, bothH, bothK holding }

func (a holding) occurs() bool { return a != holding{} }

// addScenarios adds a pair's split to the open block: the scenarios' x and y add up
// to the assets', each meets the buy-in thresholds, and their y sum to at most 1.
func (p *constraints) addScenarios(pair Pair) (s scenarios) {
	h, k := p.assets[pair.H], p.assets[pair.K]
	switch heldH, heldK := p.data.Held(pair.H), p.data.Held(pair.K); {
	case heldH && heldK:
		return scenarios{bothH: h, bothK: k}
	case heldH:
		s.bothH, s.bothK = p.within(pair.H, k.y), k
		s.onlyH = h.minus(s.bothH)
		p.buyIn(pair.H, s.onlyH)
		p.buyIn(pair.H, s.bothH)
		return s
	case heldK:
		s = p.addScenarios(Pair{pair.K, pair.H})
		return scenarios{onlyK: s.onlyH, bothH: s.bothK, bothK: s.bothH}
	}
	y := p.Local(startBoth, 0, 1)
	s.bothH, s.bothK = p.within(pair.H, y), p.within(pair.K, y)
	s.onlyH, s.onlyK = h.minus(s.bothH), k.minus(s.bothK)
	p.buyIn(pair.H, s.onlyH)
	p.buyIn(pair.K, s.onlyK)
	p.buyIn(pair.H, s.bothH)
	p.buyIn(pair.K, s.bothK)
	p.NonNegative(conic.Const(1).Minus(h.y).Minus(s.onlyK.y))
	return s
}

// within adds the part of asset i's weight that lies in a scenario of probability y.
func (p *constraints) within(i int, y conic.Expr) holding {
	if p.data.Rigid(i) {
		return holding{y.Times(p.data.Lower[i]), y}
	}
	return holding{p.weight(i, p.Start(y), p.Local), y}
}

// epigraph adds a local t ≥ Σ xⱼ²/y to the open block, for one or two xⱼ. The
// norm of x/y is at most start at the start, and at most most anywhere.
func (p *constraints) epigraph(y conic.Expr, start, most float64, x ...conic.Expr) conic.Expr {
	t := p.Local(2*square(start)*p.Start(y), 0, square(most))
	rows := [4]conic.Expr{t, y.Times(0.5)}
	p.Rotated(rows[:2+copy(rows[2:], x)]...)
	return t
}

// point reads x and y from a solution. An asset that cannot be held gets y = 0.
func (p *constraints) point(s *conic.Solution) (x, y []float64) {
	x, y = make([]float64, len(p.assets)), make([]float64, len(p.assets))
	for i, a := range p.assets {
		if p.data.Size(i) > 0 {
			x[i], y[i] = max(min(0, p.data.Lower[i]), s.Value(a.x)), min(1, max(0, s.Value(a.y)))
		}
	}
	return x, y
}

func square(v float64) float64 { return v * v }
