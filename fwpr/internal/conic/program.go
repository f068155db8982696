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

// compile lays out a model.
func compile(m *Model) *program {
	p := &program{quadratic: m.Quadratic, isQuadratic: m.Quadratic.Rows > 0, offset: m.offset}
	p.locals, p.vars, p.unknowns = len(m.start)-m.shared, len(m.start), len(m.start)+len(m.rhs)
	p.formBatches(m)
	for _, v := range []*[]float64{&p.lower, &p.upper, &p.linear, &p.square} {
		*v = make([]float64, p.unknowns)
	}
	for _, v := range m.variables {
		at := p.locals + v.index
		if v.owner != shared {
			b := m.blocks[v.owner]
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
			b := m.blocks[v.owner]
			column, _ := slices.BinarySearch(b.border, row)
			at := (v.index*b.batch.columns+b.locals+column)*b.batch.count + b.index
			b.batch.r = append(b.batch.r, term{row: int32(at), coef: t.coef})
		}
	}
	return p
}

// formBatches finds the blocks' borders, and groups the blocks by their patterns.
func (p *program) formBatches(m *Model) {
	for _, t := range m.terms {
		if owner := m.variables[t.column].owner; owner != shared {
			m.blocks[owner].border = append(m.blocks[owner].border, int32(p.vars)+t.row)
		}
	}
	var shape pattern
	for _, b := range m.blocks {
		b.border = slices.Grow(b.border, len(b.g))
		for _, t := range b.g {
			if v := &m.variables[t.column]; v.owner == shared {
				b.border = append(b.border, int32(p.locals+v.index))
			}
		}
		slices.Sort(b.border)
		b.border = slices.Compact(b.border)

		shape = pattern{locals: b.locals, columns: b.locals + len(b.border), cones: b.cones, g: shape.g[:0]}
		shape.shared, _ = slices.BinarySearch(b.border, int32(p.vars))
		for _, t := range b.g {
			v := &m.variables[t.column]
			column := v.index
			if v.owner == shared {
				column = b.locals + slices.Index(b.border, int32(p.locals+v.index))
			}
			shape.g = append(shape.g, position{int(t.row), column})
		}
		fits := func(other *batch) bool { return other.count < maxBatch && other.equal(&shape) }
		at := slices.IndexFunc(p.batches, fits)
		if at < 0 {
			at = len(p.batches)
			p.batches, shape.g = append(p.batches, &batch{pattern: shape}), nil
		}
		own := p.batches[at]
		b.batch, b.index, own.blocks = own, own.count, append(own.blocks, b)
		own.count++
	}
	var locals int
	for _, b := range p.batches {
		b.firstLocal, b.firstRow = locals, len(p.h)
		locals += b.locals * b.count
		p.fill(b)
	}
}

// fill gives a batch its blocks' numbers and its work space, and appends their cones' rows to the program's.
func (p *program) fill(b *batch) {
	b.coefs, b.vector = b.newTable(len(b.g)), b.newTable(b.columns)
	b.upper = b.newTable((b.locals + b.shared) * b.columns)
	var widest, degree int
	for _, c := range b.cones {
		widest, degree = max(widest, c.dim), degree+c.degree()
	}
	b.theta = b.newTable(widest * widest)
	for l, block := range b.blocks {
		p.degree += block.weight * float64(degree)
		for e, t := range block.g {
			b.coefs.set(e, l, t.coef)
		}
	}
	for row := range b.blocks[0].h {
		for _, block := range b.blocks {
			p.h, p.weights = append(p.h, block.h[row]), append(p.weights, block.weight)
		}
	}
	for j := range b.blocks[0].border {
		unknowns := make([]int32, b.count)
		for l, block := range b.blocks {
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
