package conic

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Model is a problem under construction. The zero value is empty.
//
// Locals and cones belong to the block opened last, so a block must be open before
// either is added. A cone may read shared variables and the locals of its own
// block, and a row may read any variables. The start values must lie strictly
// inside every cone, but need not meet the rows.
type Model struct {
	start, lower, upper []float64
	cost, square        []float64
	owner               []int32 // each variable's block, or shared
	offset              float64
	quadratic           dense.Mat

	blocks  int32
	weight  float64 // of the open block
	batches [numKinds]batch
	cones   []Cone

	rhs      []float64
	rowTerms []rowTerm
	entries  []entry
	matrix   dense.Mat
	lifts    [][]float64
}

// shared is the owner of a variable that belongs to no block.
const shared = -1

// Cone names one cone of a model, to ask a solution for its multipliers.
type Cone struct {
	kind         kind
	index, block int32
}

// Row names one equality row of a model.
type Row int

// batch holds the rows of h + Gw for all cones of one kind.
type batch struct {
	constants []float64
	g         sparse
	weights   []float64
}

// rowTerm is an entry of A.
type rowTerm struct {
	row, variable int32
	coef          float64
}

// entry says that a row holds the term Y[i, j].
type entry struct{ row, i, j int }

// Shared adds a variable that any block may use. Some optimum must lie within
// [lower, upper] for Solution.Bound to hold; the range is not a constraint.
func (m *Model) Shared(start, lower, upper float64) Expr {
	return m.variable(shared, start, lower, upper)
}

// Block opens a new block.
func (m *Model) Block() { m.WeightedBlock(1) }

// WeightedBlock opens a block whose barrier is multiplied by weight, so that its
// cones have z = weight·μ·s⁻¹ on the central path. The optimum does not change.
func (m *Model) WeightedBlock(weight float64) { m.blocks, m.weight = m.blocks+1, weight }

// Local adds a variable of the open block; see Shared for the range.
func (m *Model) Local(start, lower, upper float64) Expr {
	return m.variable(m.blocks-1, start, lower, upper)
}

func (m *Model) variable(owner int32, start, lower, upper float64) Expr {
	e := Expr{n: 1}
	e.vars[0], e.coefs[0] = int32(len(m.start)), 1
	m.start = append(m.start, start)
	m.lower, m.upper = append(m.lower, lower), append(m.upper, upper)
	m.cost, m.square = append(m.cost, 0), append(m.square, 0)
	m.owner = append(m.owner, owner)
	return e
}

// Start returns the value of e at the start.
func (m *Model) Start(e Expr) float64 { return e.at(m.start) }

// Cost adds c·e to the objective.
func (m *Model) Cost(c float64, e Expr) {
	m.offset += c * e.constant
	for t := range e.n {
		m.cost[e.vars[t]] += c * e.coefs[t]
	}
}

// Square adds c·v² to the objective, for a bare variable v and c ≥ 0.
func (m *Model) Square(c float64, v Expr) { m.square[v.vars[0]] += 2 * c }

// Quadratic adds ½vᵀpv to the objective, where v are the first p.Rows shared
// variables and p is symmetric PSD.
func (m *Model) Quadratic(p dense.Mat) { m.quadratic = p }

// NonNegative requires e ≥ 0.
func (m *Model) NonNegative(e Expr) Cone { return m.cone(nonNegativeKind, e) }

// Rotated requires 2·e[0]·e[1] ≥ e[2]² + e[3]² + … with e[0], e[1] ≥ 0, for
// three to five expressions.
func (m *Model) Rotated(e ...Expr) Cone {
	return m.cone([...]kind{rotated3Kind, rotated4Kind, rotated5Kind}[len(e)-3], e...)
}

// PSD3 requires a symmetric 3×3 matrix, given by its upper triangle, to be PSD.
// Its multipliers come in the order 00, 11, 22, 01, 02, 12, the last three
// times √2.
func (m *Model) PSD3(e00, e01, e02, e11, e12, e22 Expr) Cone {
	return m.cone(psd3Kind, e00, e11, e22, e01.Times(math.Sqrt2), e02.Times(math.Sqrt2), e12.Times(math.Sqrt2))
}

func (m *Model) cone(k kind, rows ...Expr) Cone {
	b := &m.batches[k]
	c := Cone{k, int32(len(b.constants) / len(rows)), m.blocks - 1}
	for i := range rows {
		e := &rows[i]
		b.constants = append(b.constants, e.constant)
		b.weights = append(b.weights, m.weight)
		b.g.appendRow(e.vars[:e.n], e.coefs[:e.n])
	}
	m.cones = append(m.cones, c)
	return c
}

// Row adds the equality row 0 = rhs, to be filled by Add.
func (m *Model) Row(rhs float64) Row {
	m.rhs = append(m.rhs, rhs)
	return Row(len(m.rhs) - 1)
}

// Add adds c·e to the left side of a row.
func (m *Model) Add(r Row, c float64, e Expr) {
	m.rhs[r] -= c * e.constant
	for t := range e.n {
		m.rowTerms = append(m.rowTerms, rowTerm{int32(r), e.vars[t], c * e.coefs[t]})
	}
}

// Matrix adds the n×n variable Y ⪰ 0, at the cost ⟨c, Y⟩. c must be PSD and
// is best scaled to a unit diagonal.
//
// Link may also use an index n + k for each lift. It stands for that
// combination of the first n: Y[n + k, j] = Σ lifts[k][i]·Y[i, j].
func (m *Model) Matrix(c dense.Mat, lifts ...[]float64) { m.matrix, m.lifts = c, lifts }

// Link adds the row Y[i, j] = e.
func (m *Model) Link(i, j int, e Expr) Row {
	r := m.Row(0)
	m.Add(r, -1, e)
	m.entries = append(m.entries, entry{int(r), i, j})
	return r
}
