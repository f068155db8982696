package model

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// BestSettings say which decompositions SolveBest searches.
type BestSettings struct {
	// Pairs may have a block.
	Pairs []Pair
	Plane bool
	// Nonnegative allows the term N ≥ 0, at the cost of a row for every two assets.
	Nonnegative bool
	// Shifted allows a shift of the residual even if Q is far from singular.
	Shifted bool
	// Steep says that the objective may be far from the size of a typical variance.
	Steep bool
	// Cuts are further constraints on y.
	Cuts      []Cut
	Tolerance float64
	Progress  Progress
}

// Cut is the inequality Coef·y ≤ Max.
type Cut struct {
	Coef []float64
	Max  float64
}

// Best is the best decomposition on a set of pairs, with the solution of the
// semidefinite relaxation that it is the multipliers of.
type Best struct {
	Outcome
	Terms
	// Value is the relaxation's objective.
	Value float64
	// Ceiling is a value that the bound of no decomposition on the pairs exceeds,
	// if its shift is within ShiftAllowance. It is +Inf if the solution does not
	// meet the relaxation's rows.
	Ceiling float64
	// ShiftMatters says that Ceiling allows for a shift that the solve did not, so
	// that a solve with Shifted may close the gap.
	ShiftMatters bool
	X, Y         []float64
	// CutMultipliers are those of the cuts, and nonnegative.
	CutMultipliers []float64

	data    *problem.Problem
	plane   []problem.Equation
	moments dense.Mat // κᵢκⱼWᵢⱼ
	kappa   []float64
	unit    float64 // Value/⟨C, moments⟩
}

const (
	// bestFloor is the objective, in units of a typical one, below which the best
	// bound's tolerance is absolute.
	bestFloor = 1e-5
	// metRows is the largest residual at which the rows count as met, so that a
	// first-order correction covers what is left.
	metRows = 1e-6
	// allowanceExcess is the factor by which the solver's error may take a shift
	// beyond ShiftAllowance.
	allowanceExcess = 1.02
	// startMoment keeps the start of Wᵢᵢ off the boundary of its cone.
	startMoment = 1e-3
	// momentSlack gives the moments an interior where equations fix some of them.
	momentSlack = 1e-6
)

// SolveBest maximises φ over the decompositions on the given pairs, by solving
// the dual of that problem:
//
//	min ⟨Q, W⟩ + the costs  s.t.  W ⪰ xxᵀ,  Wᵢᵢyᵢ ≥ xᵢ²,  the constraints on x and y,
//	and for each pair its scenarios, with W's block ⪰ diag(aₕ²/yₕ, aₖ²/yₖ) + bbᵀ/y,
//
// where a are the weights held alone and b those held together. The multipliers
// of the three kinds of cone are R, D and the blocks, and those of W ≥ 0 are N.
//
// Off the budget plane the large matrix is [W x; xᵀ 1]. On it, each equation a·x = b gives W·a = b·x, which
// makes that matrix singular, so the solver gets one row as a lift.
//
// If Q is singular, the decompositions have no interior, and the bound can rise
// steeply with a shift δ of the residual, though it pays δ·ū for it, with ū the
// largest ‖x‖². The shift is then a variable too, from 0 to τ = Problem.Allowance.
// In the dual that adds τ·max(0, tr W − ū) to the objective.
func SolveBest(ctx, grace context.Context, d *problem.Problem, settings BestSettings) Best {
	f := newScaled(ctx, d, d.Q.Dense(), settings.Plane)
	m := newMomentModel(f, settings.Pairs, settings.Nonnegative)
	cuts := m.addCuts(settings.Cuts)
	for _, legs := range d.Legs() {
		m.legs[Pair{legs[0], legs[1]}] = m.link(legs[0], legs[1], conic.Const(0))
	}
	allowance, shifted := d.Allowance(f.shift), f.thin || settings.Shifted
	if shifted {
		m.addTracePenalty(allowance)
	}
	s := conic.Solve(ctx, m.Model, conic.Settings{
		Tolerance: settings.Tolerance, Floor: bestFloor, Thin: f.thin, KeepMatrix: true,
		Steep: settings.Steep, Progress: settings.Progress,
	})

	best := Best{
		Outcome: outcome(s), Terms: m.multipliers(s),
		Value: s.Objective*m.unit - d.ShiftCost(f.shift), Ceiling: math.Inf(1),
		data: d, plane: f.plane, moments: m.space.expand(s.Matrix), kappa: m.kappa, unit: m.unit,
	}
	best.X, best.Y = m.point(s)
	for _, c := range cuts {
		best.CutMultipliers = append(best.CutMultipliers, s.Dual(c)[0]*m.unit)
	}
	if s.Violation < metRows {
		best.Ceiling = best.Value + (s.ViolationCost+2*best.diagonalDot(m.loosening))*m.unit
		if excess := allowance*m.trace(s) - d.ShiftCost(allowance); excess > 0 && !shifted {
			best.Ceiling, best.ShiftMatters = best.Ceiling+excess, true
		}
	}
	f.decomposition(ctx, grace, &best.Terms, func(i int) float64 {
		if !shifted {
			return 0
		}
		return allowanceExcess * allowance / square(f.risk[i])
	})
	return best
}

// momentModel is the semidefinite relaxation. Its weights are κx, in which a
// typical one is 1 and the objective has the scaled matrix.
type momentModel struct {
	*constraints
	kappa []float64
	unit  float64      // of the objective
	w     []conic.Expr // κᵢ²Wᵢᵢ

	space subspace // of the large matrix
	// loosening is what each w exceeds its entry of the large matrix by.
	loosening []float64

	pairs            []Pair
	diagonal, blocks []conic.Cone
	signs            map[Pair]conic.Cone // Wₕₖ ≥ 0
	legs             map[Pair]conic.Row  // Wₕₖ = 0
}

func newMomentModel(f *scaled, pairs []Pair, nonnegative bool) *momentModel {
	d, n := f.data, f.data.N()
	typical := d.TypicalRisk(f.risk) * d.TypicalWeight()
	m := &momentModel{constraints: newConstraints(d, pairs), pairs: pairs, unit: typical * typical}
	m.legs = map[Pair]conic.Row{}
	for _, s := range f.risk {
		m.kappa = append(m.kappa, s/typical)
	}
	if nonnegative {
		m.signs = map[Pair]conic.Cone{}
	}
	m.loosening = make([]float64, n)
	if !d.OnlyBudget() {
		for _, i := range pinned(f.plane, n, pairs) {
			m.loosening[i] = momentSlack
		}
		for _, i := range pinned(f.plane, n, nil) { // y is 1 or x is 0, so these need no terms
			m.loosening[i] = 1
		}
	}
	m.addMatrix(f)
	// Generated pairs mostly join a few held assets to all others. The solver eliminates those others cheaply if
	// they come first.
	order := problem.Indices(n)
	slices.SortStableFunc(order, func(i, j int) int { return m.degree[i] - m.degree[j] })
	m.w, m.diagonal = make([]conic.Expr, n), make([]conic.Cone, n)
	for _, i := range order {
		if (d.Choices.Allowed[i] &^ problem.Out).Decided() || d.EitherSign(i) {
			m.addAsset(i)
		} else {
			m.addRanges(i)
		}
	}
	for _, pair := range pairs {
		m.addPair(pair)
	}
	for h := 0; h < n && nonnegative; h++ {
		for k := h + 1; k < n; k++ {
			if _, added := m.signs[Pair{h, k}]; !added && d.SameSign(h, k) {
				m.WeightedBlock(pairWeight(n - 1))
				m.addCross(Pair{h, k}, startBoth*m.startWeight(h)*m.startWeight(k))
			}
		}
	}
	if f.plane == nil {
		m.addBudget() // on the budget plane the rows of W imply it
	}
	m.addRest(m.unit)
	return m
}

// addMatrix adds the large matrix, in which index n stands for the constant 1.
func (m *momentModel) addMatrix(f *scaled) {
	n := len(m.kappa)
	rows, candidates := scaledRows(f.plane, m.kappa, 1), problem.Indices(n)
	m.implied = map[int]bool{}
	for k, e := range f.plane {
		rows[k], m.implied[e.Source] = append(rows[k], -e.Side), true
	}
	if f.data.OnlyBudget() { // this keeps the objective's matrix as it is
		candidates = []int{n}
	}
	m.space = newSubspace(n+1, rows, candidates)
	c := dense.New(n+1, n+1)
	c.View(0, 0, n, n).CopyFrom(f.c)
	m.Matrix, m.Lifts = m.space.reduce(c), m.space.lifts
	m.link(n, n, conic.Const(1))
}

// link sets an entry of the large matrix.
func (m *momentModel) link(i, j int, e conic.Expr) conic.Row {
	return m.Link(m.space.index[i], m.space.index[j], e)
}

// addAsset adds x, y and Wᵢᵢyᵢ ≥ xᵢ².
func (m *momentModel) addAsset(i int) {
	m.Block()
	m.addWeight(i, m.ownVar(i))
	m.addIndicator(i)
	kappa := m.kappa[i]
	x, y := m.assets[i].x.Times(kappa), m.assets[i].y
	w := m.ownVar(i)((5*square(kappa*m.startSize(i))+startMoment)*m.Start(y), 0, square(kappa*m.data.Size(i))+1)
	m.w[i], m.diagonal[i] = w, m.Rotated(w, y.Times(0.5), x)
	m.link(i, i, w.Minus(conic.Const(m.loosening[i])))
	m.link(i, len(m.kappa), x)
}

// addPair requires W's block on a pair to cover the second moments of the pair's
// scenarios.
func (m *momentModel) addPair(pair Pair) {
	m.pairBlock(pair.H, pair.K, 1)
	s := m.addScenarios(pair)
	cross := m.addCross(pair, m.Start(s.bothH.x)*m.Start(s.bothK.x)/m.Start(s.bothH.y))
	alone := func(i int, a holding) conic.Expr {
		kappa := m.kappa[i]
		if m.data.Rigid(i) || !a.occurs() {
			return a.x.Times(kappa * kappa * m.data.Lower[i])
		}
		return m.epigraph(a.y, kappa*m.startSize(i), kappa*m.data.Size(i), a.x.Times(kappa))
	}
	m.blocks = append(m.blocks, m.PSD3(
		s.bothH.y, s.bothH.x.Times(m.kappa[pair.H]), s.bothK.x.Times(m.kappa[pair.K]),
		m.w[pair.H].Minus(alone(pair.H, s.onlyH)), cross,
		m.w[pair.K].Minus(alone(pair.K, s.onlyK))))
}

// addCross adds κₕκₖWₕₖ to the open block, with Wₕₖ starting at the given value.
func (m *momentModel) addCross(pair Pair, start float64) conic.Expr {
	scale := m.kappa[pair.H] * m.kappa[pair.K]
	most := scale * m.data.Size(pair.H) * m.data.Size(pair.K)
	start *= scale
	signed := m.signs != nil && m.data.SameSign(pair.H, pair.K)
	if signed {
		start = max(start, startMoment*startBoth/10) // well inside the pair's cone
	}
	cross := m.Local(start, -most, most)
	m.link(pair.H, pair.K, cross)
	if signed {
		m.signs[pair] = m.NonNegative(cross)
	}
	return cross
}

// cutSlack loosens each cut. Cuts often fix Σy between them, and would then leave no
// interior.
const cutSlack = 1e-4

// addCuts returns the cones of the cuts' slacks.
func (m *momentModel) addCuts(cuts []Cut) (cones []conic.Cone) {
	for _, cut := range cuts {
		row := m.Row(cut.Max + cutSlack)
		for i, c := range cut.Coef {
			if c != 0 {
				m.Add(row, c, m.assets[i].y)
			}
		}
		_, cone := m.addSlack(row, 1, 1, float64(m.data.MaxCount))
		cones = append(cones, cone)
	}
	return cones
}

// addTracePenalty adds allowance·max(0, tr W − ū) to the objective. The multiplier
// of its row is the shift, as a share of the allowance.
func (m *momentModel) addTracePenalty(allowance float64) {
	row := m.Row(m.data.ShiftCost(allowance) / m.unit)
	for i, w := range m.w {
		m.Add(row, allowance/m.unit/square(m.kappa[i]), w)
	}
	m.Block()
	spare, excess := m.Local(1, 0, 1), m.Local(1, 0, 1)
	m.NonNegative(spare)
	m.NonNegative(excess)
	m.Add(row, 1, spare.Minus(excess))
	m.Cost(1, excess)
}

func (m *momentModel) trace(s *conic.Solution) (trace float64) {
	for i, w := range m.w {
		trace += s.Value(w) / square(m.kappa[i])
	}
	return trace
}

// multipliers reads the scaled terms from a solution.
func (m *momentModel) multipliers(s *conic.Solution) Terms {
	t := Terms{Diagonal: make([]float64, len(m.w)), Blocks: make([]Block, len(m.pairs))}
	for i, c := range m.diagonal {
		t.Diagonal[i] = s.Dual(c)[0]
	}
	for i, c := range m.blocks {
		z := s.Dual(c)
		t.Blocks[i] = Block{m.pairs[i].H, m.pairs[i].K, z[1], z[5] / math.Sqrt2, z[2]}
	}
	if m.signs != nil || len(m.legs) > 0 {
		t.Nonnegative = dense.New(len(m.w), len(m.w))
	}
	set := func(pair Pair, multiplier float64) {
		t.Nonnegative.Set(pair.H, pair.K, multiplier/2)
		t.Nonnegative.Set(pair.K, pair.H, multiplier/2)
	}
	for pair, row := range m.legs {
		set(pair, s.Multiplier(row))
	}
	for pair, c := range m.signs {
		set(pair, s.Dual(c)[0])
	}
	return t
}
