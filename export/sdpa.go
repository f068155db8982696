package export

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

// affine is a sum of numbered variables, where the variable one is the constant 1.
type affine = combination[int]

const one = 0

func constant(v float64) affine { return affine{{v, one}} }

// sdp minimises an affine objective of free variables, subject to affine matrices
// being PSD.
type sdp struct {
	variables int
	objective affine
	sizes     []int  // of the matrices; the scalar constraints come after them
	cells     []cell // every entry of their upper triangles
	scalars   []affine
}

// cell is one entry of a block, counted from 1 as in the file.
type cell struct {
	block, i, j int
	value       affine
}

func (s *sdp) variable() affine {
	s.variables++
	return affine{{1, s.variables}}
}

// minimise adds c·a to the objective.
func (s *sdp) minimise(c float64, a affine) { s.objective = s.objective.add(c, a) }

func (s *sdp) nonNegative(sums ...affine) { s.scalars = append(s.scalars, sums...) }

// matrix requires the n×n matrix with the given upper triangle to be PSD.
func (s *sdp) matrix(n int, at func(i, j int) affine) {
	if n == 0 {
		return
	}
	s.sizes = append(s.sizes, n)
	for i := range n {
		for j := i; j < n; j++ {
			s.cells = append(s.cells, cell{len(s.sizes), i + 1, j + 1, at(i, j)})
		}
	}
}

// small is matrix for an upper triangle given by rows.
func (s *sdp) small(rows ...[]affine) {
	s.matrix(len(rows), func(i, j int) affine { return rows[i][j-i] })
}

// record is a line of the file: the entry in a cell of the matrix F₀, F₁, ….
type record struct {
	matrix int
	cell
	coef float64
}

// write writes the problem in whichever of SDPA's two forms has fewer rows, so
// that a general solver meets it at its best. The minimum is the named
// quantity, or minus it if negated. A comment says what it leaves out of p.
func (s *sdp) write(w io.Writer, p *fwpr.Problem, plane bool, quantity string, negated bool) error {
	form := s.inequalityForm
	if rows := len(s.cells) + len(s.scalars) - s.variables; rows < s.variables {
		form, negated = s.equalityForm, !negated
	}
	rhs, records := form()
	if negated {
		quantity = "minus " + quantity
	}

	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "* The optimum of this file is %s.\n", quantity)
	if left := p.Relaxes(); left != "" {
		for _, line := range commentLines("Note: " + left + ".") {
			fmt.Fprintln(out, "*", line)
		}
	}
	if plane && slices.ContainsFunc(p.Limits, func(l fwpr.Limit) bool { return l.Min == l.Max }) {
		fmt.Fprintln(out, "* Note: the plane here is the budget's alone, without the limits that are equations.")
	}
	fmt.Fprintf(out, "%d\n%d\n", len(rhs), len(s.sizes)+1)
	for _, n := range s.sizes {
		fmt.Fprint(out, n, " ")
	}
	fmt.Fprintln(out, -len(s.scalars)-1)
	for _, v := range rhs {
		fmt.Fprint(out, number(v), " ")
	}
	fmt.Fprintln(out)
	slices.SortStableFunc(records, func(a, b record) int { return a.matrix - b.matrix })
	for _, r := range records {
		fmt.Fprintln(out, r.matrix, r.block, r.i, r.j, number(r.coef))
	}
	return out.Flush()
}

// number writes v so that it reads back exactly.
func number(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }

// allCells returns the cells with the scalars as a last, diagonal block. The format has no constant in the objective,
// so one more scalar carries it.
func (s *sdp) allCells(carrier affine) []cell {
	cells := slices.Clone(s.cells)
	for i, a := range append(s.scalars, carrier) {
		cells = append(cells, cell{len(s.sizes) + 1, i + 1, i + 1, a})
	}
	return cells
}

// inequalityForm is min cᵀx subject to ΣFᵢxᵢ − F₀ ⪰ 0, with x the variables.
func (s *sdp) inequalityForm() (rhs []float64, records []record) {
	cost, carrier := make([]float64, s.variables+1), s.variables+1
	for _, t := range s.objective {
		cost[t.variable] += t.coef
	}
	for _, c := range s.allCells(affine{{-cost[one], one}, {1, carrier}}) {
		for _, t := range c.value.merged() {
			if t.variable == one {
				t.coef = -t.coef
			}
			records = append(records, record{t.variable, c, t.coef})
		}
	}
	return append(cost[1:], 1), records
}

// equalityForm is max ⟨F₀, Y⟩ subject to ⟨Fᵢ, Y⟩ = cᵢ, with Y ⪰ 0 the blocks
// themselves. Each variable is solved for from the first cell that has no other
// new one, and every other cell is a row.
func (s *sdp) equalityForm() (rhs []float64, records []record) {
	cells := s.allCells(constant(1))
	// inCells[v] is the variable v as a sum of cells, numbered from 1.
	inCells := make([]affine, s.variables+1)
	inCells[one] = constant(1)
	substitute := func(a affine) (known, unknown affine) {
		for _, t := range a.merged() {
			if inCells[t.variable] == nil {
				unknown = append(unknown, t)
			}
			known = known.add(t.coef, inCells[t.variable])
		}
		return known, unknown
	}
	// emit writes the cells of a sum as a matrix, and returns the sum's constant.
	emit := func(matrix int, a affine) (offset float64) {
		for _, t := range a.merged() {
			if t.variable == one {
				offset = t.coef
				continue
			}
			c := cells[t.variable-1]
			if c.i != c.j {
				t.coef /= 2
			}
			records = append(records, record{matrix, c, t.coef})
		}
		return offset
	}
	for queue := lo.Range(len(cells)); len(queue) > 0; queue = queue[1:] {
		known, unknown := substitute(cells[queue[0]].value)
		rest := affine{{1, queue[0] + 1}}.minus(known).merged()
		switch len(unknown) {
		case 0:
			rhs = append(rhs, -emit(len(rhs)+1, rest))
		case 1:
			inCells[unknown[0].variable] = rest.times(1 / unknown[0].coef)
		default:
			queue = append(queue, queue[0])
		}
	}
	objective, _ := substitute(s.objective)
	offset := emit(0, objective.times(-1))
	emit(0, affine{{offset, len(cells)}})
	return rhs, records
}
