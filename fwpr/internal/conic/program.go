package conic

import (
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// program is a model laid out for the solver. One vector of unknowns holds the
// locals batch by batch, then the shared variables, then the rows' multipliers.
// The last two parts are the unknowns of the reduced system (see kktSystem).
type program struct {
	locals, vars, unknowns int     // where each part ends
	place                  []int32 // the unknown of each model variable
	batches                []*batch
	members                []member // by block

	// The gradient of the Lagrangian in the unknowns is linear + [P Aᵀ; A 0]·u − Gᵀz, with 𝒜(Y) added in
	// the rows. P is diag(square) plus quadratic.
	linear, square []float64
	quadratic      dense.Mat
	a              []term // by unknown
	isQuadratic    bool   // whether P is not 0
	offset         float64
	lower, upper   []float64

	h, weights []float64 // by cone row: the constant, and the weight of its barrier
	degree     float64   // of the weighted barrier
}

// member is a block with its place in a batch.
type member struct {
	*block
	border []int32 // the unknowns of its columns after the locals, ascending
	batch  *batch
	index  int
}

// column returns the column of a variable that a block uses.
func (b *member) column(v *variable, p *program) int {
	if v.owner != shared {
		return v.index
	}
	return b.locals + slices.Index(b.border, int32(p.locals+v.index))
}

// compile lays out a model.
func compile(m *Model) *program {
	p := &program{quadratic: m.quadratic, isQuadratic: m.quadratic.Rows > 0, offset: m.offset}
	p.locals, p.vars, p.unknowns = len(m.start)-m.shared, len(m.start), len(m.start)+len(m.rhs)
	p.findBorders(m)
	p.formBatches(m)
	for _, v := range []*[]float64{&p.lower, &p.upper, &p.linear, &p.square} {
		*v = make([]float64, p.unknowns)
	}
	for _, v := range m.variables {
		at := p.locals + v.index
		if v.owner != shared {
			b := &p.members[v.owner]
			at = b.batch.firstLocal + v.index*b.batch.count + b.index
		}
		p.place = append(p.place, int32(at))
		p.lower[at], p.upper[at], p.linear[at], p.square[at] = v.lower, v.upper, v.cost, v.square
		p.isQuadratic = p.isQuadratic || v.square > 0
	}
	dense.Axpy(p.linear[p.vars:], -1, m.rhs)
	for _, t := range m.terms {
		row := int32(p.vars) + t.row
		p.a = append(p.a, term{row, p.place[t.column], t.coef})
		if v := &m.variables[t.column]; v.owner != shared {
			b := &p.members[v.owner]
			column, _ := slices.BinarySearch(b.border, row)
			at := (v.index*b.batch.columns+b.locals+column)*b.batch.count + b.index
			b.batch.r = append(b.batch.r, term{row: int32(at), coef: t.coef})
		}
	}
	return p
}

// findBorders makes a member of each block, with its border.
func (p *program) findBorders(m *Model) {
	p.members = make([]member, len(m.blocks))
	for i, b := range m.blocks {
		border := make([]int32, 0, len(b.g))
		for _, t := range b.g {
			if v := &m.variables[t.column]; v.owner == shared {
				border = append(border, int32(p.locals+v.index))
			}
		}
		p.members[i] = member{block: b, border: border}
	}
	for _, t := range m.terms {
		if owner := m.variables[t.column].owner; owner != shared {
			p.members[owner].border = append(p.members[owner].border, int32(p.vars)+t.row)
		}
	}
	for i, b := range p.members {
		slices.Sort(b.border)
		p.members[i].border = slices.Compact(b.border)
	}
}

// formBatches groups the blocks by their patterns.
func (p *program) formBatches(m *Model) {
	var groups [][]*member // by batch
	var shape pattern
	for i := range p.members {
		b := &p.members[i]
		shape = pattern{locals: b.locals, columns: b.locals + len(b.border), cones: b.cones, g: shape.g[:0]}
		shape.shared, _ = slices.BinarySearch(b.border, int32(p.vars))
		for _, t := range b.g {
			shape.g = append(shape.g, position{int(t.row), b.column(&m.variables[t.column], p)})
		}
		fits := func(other *batch) bool { return other.count < maxBatch && other.equal(&shape) }
		at := slices.IndexFunc(p.batches, fits)
		if at < 0 {
			at = len(groups)
			p.batches, groups, shape.g = append(p.batches, &batch{pattern: shape}), append(groups, nil), nil
		}
		b.batch, b.index = p.batches[at], len(groups[at])
		b.batch.count++
		groups[at] = append(groups[at], b)
	}
	var locals int
	for i, b := range p.batches {
		b.firstLocal, b.firstRow = locals, len(p.h)
		locals += b.locals * b.count
		p.fill(b, groups[i])
	}
}

// fill gives a batch its blocks' numbers and its work space, and appends their cones' rows to the program's.
func (p *program) fill(b *batch, members []*member) {
	b.coefs, b.vector = b.newTable(len(b.g)), b.newTable(b.columns)
	b.upper = b.newTable((b.locals + b.shared) * b.columns)
	var widest, degree int
	for _, c := range b.cones {
		_, own := c.size()
		widest, degree = max(widest, c.dim), degree+own
	}
	b.theta = b.newTable(widest * widest)
	for l, block := range members {
		p.degree += block.weight * float64(degree)
		for e, t := range block.g {
			b.coefs.set(e, l, t.coef)
		}
	}
	for row := range members[0].h {
		for _, block := range members {
			p.h, p.weights = append(p.h, block.h[row]), append(p.weights, block.weight)
		}
	}
	for j := range members[0].border {
		unknowns := make([]int32, b.count)
		for l, block := range members {
			unknowns[l] = block.border[j]
		}
		b.border, b.common = append(b.border, unknowns), append(b.common, slices.Min(unknowns) == slices.Max(unknowns))
	}
}

// rowsPerTask cone rows take some tens of microseconds in one pass, which outweighs the cost of handing out a task.
const rowsPerTask = 3000

// eachBatch calls f on all batches in parallel. A batch's work does not depend on the thread that does it.
func (p *program) eachBatch(f func(b *batch)) {
	tasks := 1 + len(p.h)/rowsPerTask
	dense.Parallel(tasks, func(task int) {
		for i := task; i < len(p.batches); i += tasks {
			f(p.batches[i])
		}
	})
}

// slacks returns h + Gw in the storage of dst.
func (p *program) slacks(dst, w []float64) []float64 {
	dst = append(dst[:0], p.h...)
	p.eachBatch(func(b *batch) { b.addMul(dst, w) })
	return dst
}

// addGradient adds [P Aᵀ; A 0]·u − Gᵀz to dst. A nil u counts as zero.
func (p *program) addGradient(dst, u, z []float64) {
	p.eachBatch(func(b *batch) { b.subMulTransposed(dst, z) })
	for _, b := range p.batches {
		b.scatterBorder(dst)
	}
	if u == nil {
		return
	}
	dense.AddProduct(dst, 1, p.square, u)
	for i := range p.quadratic.Rows {
		dst[p.locals+i] += dense.Dot(p.quadratic.Row(i), u[p.locals:])
	}
	for _, t := range p.a {
		dst[t.row] += t.coef * u[t.column]
		dst[t.column] += t.coef * u[t.row]
	}
}
