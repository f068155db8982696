package conic

import (
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// program is a model laid out for the solver. One vector of unknowns holds the
// locals block by block, then the shared variables, then the rows' multipliers.
// The last two parts are the unknowns of the reduced system (see kktSystem).
type program struct {
	locals, vars, unknowns int     // where each part ends
	place                  []int32 // the unknown of each model variable

	// The gradient of the Lagrangian in the unknowns is
	// linear + coupling·u + quadratic·w − Gᵀz, with 𝒜(Y) added in the rows.
	// coupling is [diag(square) Aᵀ; A 0], and quadratic is the rest of P.
	linear       []float64
	coupling     sparse
	quadratic    dense.Mat
	square       []float64 // the diagonal part of P
	isQuadratic  bool      // whether the objective has a quadratic term
	offset       float64
	lower, upper []float64

	// The cones' rows h + Gw are sorted by kind.
	h       []float64
	g, gT   sparse
	first   [numKinds + 1]int // the first row of each kind
	dims    [numKinds]int     // the rows of one cone of each kind
	weights []float64         // of each row's barrier
	degree  float64           // of the weighted barrier

	tasks int // how many pieces a pass over cones or blocks is cut into
}

// compile lays out a model.
func compile(m *Model) *program {
	p := &program{quadratic: m.quadratic, isQuadratic: m.quadratic.Rows > 0, offset: m.offset}
	p.vars = len(m.start)
	p.unknowns = p.vars + len(m.rhs)
	for _, owner := range m.owner {
		if owner != shared {
			p.locals++
		}
	}
	p.place = make([]int32, p.vars)
	nextLocal, nextShared := int32(0), int32(p.locals)
	for v, owner := range m.owner {
		next := &nextLocal
		if owner == shared {
			next = &nextShared
		}
		p.place[v] = *next
		*next++
		p.isQuadratic = p.isQuadratic || m.square[v] > 0
	}
	p.lower, p.upper = p.arrange(m.lower), p.arrange(m.upper)
	p.linear, p.square = p.arrange(m.cost), p.arrange(m.square)
	for r, b := range m.rhs {
		p.linear[p.vars+r] = -b
	}
	p.coupling = compress(p.unknowns, func(put func(row, col int32, v float64)) {
		for v, c := range m.square {
			if c > 0 {
				put(p.place[v], p.place[v], c)
			}
		}
		for _, t := range m.rowTerms {
			put(p.place[t.variable], int32(p.vars)+t.row, t.coef)
			put(int32(p.vars)+t.row, p.place[t.variable], t.coef)
		}
	})
	p.stackCones(m)
	p.tasks = min(maxTasks, 1+len(p.h)/rowsPerTask)
	return p
}

// arrange turns values by model variable into a vector of unknowns.
func (p *program) arrange(values []float64) []float64 {
	u := make([]float64, p.unknowns)
	for v, at := range p.place {
		u[at] = values[v]
	}
	return u
}

// stackCones joins the batches of cones into h and G.
func (p *program) stackCones(m *Model) {
	var rows, terms int
	for k := range m.batches {
		rows += len(m.batches[k].constants)
		terms += len(m.batches[k].g.cols)
	}
	p.h = make([]float64, 0, rows)
	p.g = sparse{make([]int32, 0, rows), make([]int32, 0, terms), make([]float64, 0, terms)}
	for k := range m.batches {
		b := &m.batches[k]
		dim, degree := kinds[k].size()
		p.degree += floats.Sum(b.weights) * float64(degree) / float64(dim)
		p.weights = append(p.weights, b.weights...)
		p.h = append(p.h, b.constants...)
		p.first[k+1], p.dims[k] = len(p.h), dim
		base := int32(len(p.g.cols))
		for _, end := range b.g.ends {
			p.g.ends = append(p.g.ends, base+end)
		}
		for _, v := range b.g.cols {
			p.g.cols = append(p.g.cols, p.place[v])
		}
		p.g.values = append(p.g.values, b.g.values...)
	}
	p.gT = p.g.transposed(p.vars)
}

// rows returns the range of cone rows that c takes.
func (p *program) rows(c Cone) (from, to int) {
	dim := p.dims[c.kind]
	from = p.first[c.kind] + int(c.index)*dim
	return from, from + dim
}

// addGradient adds coupling·u + quadratic·w − Gᵀz to dst. A nil u counts as zero.
func (p *program) addGradient(dst, u, z []float64) {
	n := p.quadratic.Rows
	dense.Parallel(p.tasks, func(task int) {
		from, to := p.taskRange(task, p.locals)
		p.gT.addMul(dst, -1, z, from, to)
		if u != nil {
			p.coupling.addMul(dst, 1, u, from, to)
		}
		from, to = p.taskRange(task, p.vars-p.locals)
		p.gT.addMul(dst, -1, z, p.locals+from, p.locals+to)
		if u == nil {
			return
		}
		p.coupling.addMul(dst, 1, u, p.locals+from, p.locals+to)
		for i := from; i < min(to, n); i++ {
			dst[p.locals+i] += dense.Dot(p.quadratic.Row(i), u[p.locals:])
		}
	})
	if u != nil {
		p.coupling.addMul(dst, 1, u, p.vars, p.unknowns)
	}
}
