package conic

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Model is a problem under construction. The zero value is empty.
//
// Locals and cones belong to the block opened last, so a block must be open before
// either is added. A cone may read shared variables and the locals of its own
// block, and a row may read any variables. The start values must lie strictly
// inside every cone, but need not meet the rows.
type Model struct {
	// Quadratic is a symmetric PSD matrix P, or empty. It adds ½vᵀPv to the objective, where v are the first
	// shared variables.
	Quadratic dense.Mat
	// Matrix is the cost C of the n×n variable Y ⪰ 0, or empty. It must be PSD, and is best scaled to a unit diagonal.
	Matrix dense.Mat
	// Lifts give Link an index n + k for each combination of the first n: Y[n + k, j] = Σ Lifts[k][i]·Y[i, j].
	Lifts [][]float64

	start     []float64
	variables []variable
	shared    int // how many variables are shared
	offset    float64
	blocks    []*block

	rhs     []float64
	terms   []term // of A
	entries []entry
}

// variable is what a model knows of a variable besides its start.
type variable struct {
	lower, upper, cost, square float64

	owner int // its block, or shared
	index int // among its owner's locals, or among the shared variables
}

// shared is the owner of a variable that belongs to no block.
const shared = -1

// block has the cones h + Gw of one block. Its rows are counted from its first.
type block struct {
	weight float64
	locals int
	cones  []placedCone
	h      []float64
	g      []term

	// compile sets these.
	border []int32 // the unknowns of its columns after the locals, ascending
	batch  *batch
	index  int // in its batch
}

// Cone names one cone of a model, to ask a solution for its multipliers.
type Cone struct {
	block  *block
	placed placedCone
}

// Row names one equality row of a model.
type Row int

// term is an entry of a sparse matrix.
type term struct {
	row, column int32
	coef        float64
}

// entry says that a row holds the term Y[i, j].
type entry struct{ row, i, j int }

// Shared adds a variable that any block may use. Some optimum must lie within
// [lower, upper] for Solution.Bound to hold; the range is not a constraint.
func (m *Model) Shared(start, lower, upper float64) Expr {
	m.shared++
	return m.add(start, variable{lower: lower, upper: upper, owner: shared, index: m.shared - 1})
}

// Block opens a new block.
func (m *Model) Block() { m.WeightedBlock(1) }

// WeightedBlock opens a block whose barrier is multiplied by weight, so that its
// cones have z = weight·μ·s⁻¹ on the central path. The optimum does not change.
func (m *Model) WeightedBlock(weight float64) {
	b := &block{weight: weight}
	if len(m.blocks) > 0 { // it is most likely as large as the one before
		last := m.open()
		b.cones, b.h, b.g = slices.Clone(last.cones)[:0], slices.Clone(last.h)[:0], slices.Clone(last.g)[:0]
	}
	m.blocks = append(m.blocks, b)
}

// open returns the open block.
func (m *Model) open() *block { return m.blocks[len(m.blocks)-1] }

// Local adds a variable of the open block; see Shared for the range.
func (m *Model) Local(start, lower, upper float64) Expr {
	b := m.open()
	b.locals++
	return m.add(start, variable{lower: lower, upper: upper, owner: len(m.blocks) - 1, index: b.locals - 1})
}

func (m *Model) add(start float64, v variable) Expr {
	e := Expr{n: 1}
	e.vars[0], e.coefs[0] = int32(len(m.start)), 1
	m.start, m.variables = append(m.start, start), append(m.variables, v)
	return e
}

// Start returns the value of e at the start.
func (m *Model) Start(e Expr) float64 { return e.at(m.start) }

// Cost adds c·e to the objective.
func (m *Model) Cost(c float64, e Expr) {
	m.offset += c * e.constant
	for t := range e.n {
		m.variables[e.vars[t]].cost += c * e.coefs[t]
	}
}

// Square adds c·v² to the objective, for a bare variable v and c ≥ 0.
func (m *Model) Square(c float64, v Expr) { m.variables[v.vars[0]].square += 2 * c }

// NonNegative requires e ≥ 0.
func (m *Model) NonNegative(e Expr) Cone { return m.cone(nonNegative{}, e) }

// Rotated requires 2·e[0]·e[1] ≥ e[2]² + e[3]² + … with e[0], e[1] ≥ 0.
func (m *Model) Rotated(e ...Expr) Cone { return m.cone(rotated(len(e)), e...) }

// PSD3 requires a symmetric 3×3 matrix, given by its upper triangle, to be PSD.
// Its multipliers come in the order 00, 11, 22, 01, 02, 12, the last three
// times √2.
func (m *Model) PSD3(e00, e01, e02, e11, e12, e22 Expr) Cone {
	return m.cone(psd3{}, e00, e11, e22, e01.Times(math.Sqrt2), e02.Times(math.Sqrt2), e12.Times(math.Sqrt2))
}

func (m *Model) cone(k cone, rows ...Expr) Cone {
	b := m.open()
	placed := placedCone{k, len(b.h), len(rows)}
	b.cones = append(b.cones, placed)
	for i := range rows {
		b.g, b.h = rows[i].appendTerms(b.g, len(b.h)), append(b.h, rows[i].constant)
	}
	return Cone{b, placed}
}

// Row adds the equality row 0 = rhs, to be filled by Add.
func (m *Model) Row(rhs float64) Row {
	m.rhs = append(m.rhs, rhs)
	return Row(len(m.rhs) - 1)
}

// Add adds c·e to the left side of a row.
func (m *Model) Add(r Row, c float64, e Expr) {
	m.rhs[r] -= c * e.constant
	m.terms = e.Times(c).appendTerms(m.terms, int(r))
}

// Link adds the row Y[i, j] = e.
func (m *Model) Link(i, j int, e Expr) Row {
	r := m.Row(0)
	m.Add(r, -1, e)
	m.entries = append(m.entries, entry{int(r), i, j})
	return r
}
