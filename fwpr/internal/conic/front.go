package conic

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// front is one block's part of the Newton matrix: its frontal matrix, in the
// words of the multifrontal method (Duff and Reid, 1983). Its columns are the
// block's locals, the shared variables that its cones read, and the multipliers
// of the rows in which its locals stand:
//
//	[H   B   R]
//	[Bᵀ  E   0]
//	[Rᵀ  0   0]
//
// With H = UᵀU, eliminating the locals leaves [E 0; 0 0] − VᵀV for the reduced
// system, where V = U⁻ᵀ[B R]. A front may have any size. The last block row is
// never stored, so its memory grows only linearly with the number of rows.
type front struct {
	cones         []Cone
	first, locals int     // the first of its locals among the unknowns, and their number
	border        []int32 // the unknowns of its other columns, ascending
	shared        int     // how many of border are shared variables

	factor []float64 // [U V] by rows, with U's diagonal inverted
	update []float64 // the shared variables' rows of [E 0] − VᵀV, from the diagonal on
	rhs    []float64 // its term of the reduced right-hand side, by border
}

// size returns the number of columns.
func (f *front) size() int { return f.locals + len(f.border) }

// frontEntry is an entry of G, placed in its cone and in its front. The entries
// of one cone are sorted by column.
type frontEntry struct {
	value  float64
	column int32 // of the front
	row    uint8 // of the cone
	lead   uint8 // the first of the cone's entries in this column
}

// frontIndex says where the program's entries go in their fronts.
type frontIndex struct {
	g        []frontEntry // each cone's entries, in the range that they have in G
	coupling []int32      // the column of each entry in the locals' rows of coupling
}

// newFronts lays out the front of each block.
func newFronts(m *Model, p *program) ([]front, frontIndex) {
	fronts := make([]front, m.blocks)
	index := frontIndex{make([]frontEntry, len(p.g.cols)), make([]int32, p.coupling.begin(p.locals))}
	for _, owner := range m.owner {
		if owner != shared {
			fronts[owner].locals++
		}
	}
	cones, first, storage := m.cones, 0, 0
	var borders []int32
	column := make([]int32, p.unknowns)
	for b := range fronts {
		f := &fronts[b]
		n := 0
		for n < len(cones) && int(cones[n].block) == b {
			n++
		}
		f.cones, cones = cones[:n], cones[n:]
		f.first, first = first, first+f.locals
		borders = f.findBorder(p, borders, column)
		f.placeEntries(p, index, column)
		storage += f.locals*f.size() + f.updateLen() + len(f.border)
	}
	pool := make([]float64, storage)
	take := func(n int) (s []float64) {
		s, pool = pool[:n:n], pool[n:]
		return s
	}
	for b := range fronts {
		f := &fronts[b]
		f.factor, f.update, f.rhs = take(f.locals*f.size()), take(f.updateLen()), take(len(f.border))
	}
	return fronts, index
}

func (f *front) updateLen() int { return f.shared*len(f.border) - f.shared*(f.shared-1)/2 }

// findBorder sets f.border to a new tail of pool, and returns the pool. It also
// sets column[u] to the position of each unknown u of the front. The other entries
// of column may hold anything that is not negative.
func (f *front) findBorder(p *program, pool, column []int32) []int32 {
	const listed = -1
	start := len(pool)
	list := func(unknowns []int32) {
		for _, u := range unknowns {
			if int(u) >= p.locals && column[u] != listed {
				pool, column[u] = append(pool, u), listed
			}
		}
	}
	for _, c := range f.cones {
		from, to := p.rows(c)
		list(p.g.cols[p.g.begin(from):p.g.begin(to)])
	}
	f.shared = len(pool) - start
	list(p.coupling.cols[p.coupling.begin(f.first):p.coupling.begin(f.first+f.locals)])
	f.border = pool[start:]
	slices.Sort(f.border)
	for i := range f.locals {
		column[f.first+i] = int32(i)
	}
	for j, u := range f.border {
		column[u] = int32(f.locals + j)
	}
	return pool
}

// placeEntries fills in the front's part of index.
func (f *front) placeEntries(p *program, index frontIndex, column []int32) {
	for _, c := range f.cones {
		from, to := p.rows(c)
		begin := p.g.begin(from)
		entries := index.g[begin:begin]
		for r := from; r < to; r++ {
			for e := p.g.begin(r); e < p.g.ends[r]; e++ {
				entry := frontEntry{value: p.g.values[e], column: column[p.g.cols[e]], row: uint8(r - from)}
				entries = append(entries, entry)
			}
		}
		slices.SortStableFunc(entries, func(a, b frontEntry) int { return int(a.column - b.column) })
		for i := 1; i < len(entries); i++ {
			entries[i].lead = uint8(i)
			if entries[i].column == entries[i-1].column {
				entries[i].lead = entries[i-1].lead
			}
		}
	}
	for e := p.coupling.begin(f.first); e < p.coupling.begin(f.first+f.locals); e++ {
		index.coupling[e] = column[p.coupling.cols[e]]
	}
}

// frontWork is the scratch space of one task.
type frontWork struct {
	matrix []float64 // the first two block rows of a front
	vector []float64 // one value for each column of a front
	theta  hessian
}

// newFrontWork returns scratch space that holds any of the fronts.
func newFrontWork(fronts []front) *frontWork {
	var entries, columns int
	for i := range fronts {
		f := &fronts[i]
		entries, columns = max(entries, (f.locals+f.shared)*f.size()), max(columns, f.size())
	}
	// The padding keeps two tasks from writing to one cache line.
	const cacheLine = 8
	space := make([]float64, entries+columns+cacheLine)
	return &frontWork{matrix: space[:entries], vector: space[entries : entries+columns]}
}

// assemble sets work.matrix to the upper triangle of the front: GᵀΘG over its
// cones, for Θ = {a, ·, b}, plus the locals' entries of P and A.
func (f *front) assemble(work *frontWork, p *program, index *frontIndex, a, b []float64) {
	size := f.size()
	m := work.matrix[:(f.locals+f.shared)*size]
	clear(m)
	for _, c := range f.cones {
		from, to := p.rows(c)
		g := index.g[p.g.begin(from):p.g.ends[to-1]]
		if c.kind == nonNegativeKind {
			addSquare(m, size, a[from]*b[from], g)
			continue
		}
		kinds[c.kind].hessian(&work.theta, a[from:to], b[from:to])
		addCongruence(m, size, &work.theta, g)
	}
	for i := range f.locals {
		for e := p.coupling.begin(f.first + i); e < p.coupling.ends[f.first+i]; e++ {
			m[i*size+int(index.coupling[e])] += p.coupling.values[e]
		}
	}
}

// addCongruence adds one cone's GᵀΘG to the upper triangle of m, whose rows are
// stride apart.
func addCongruence(m []float64, stride int, theta *hessian, g []frontEntry) {
	for i := range g {
		s := &g[i]
		row, thetaRow, v := m[int(s.column)*stride:], &theta[s.row], s.value
		for j := int(s.lead); j < len(g); j++ {
			t := &g[j]
			row[t.column] += v * t.value * thetaRow[t.row]
		}
	}
}

// addSquare is addCongruence for a cone of one row, which most are.
func addSquare(m []float64, stride int, theta float64, g []frontEntry) {
	for i, s := range g {
		row, v := m[int(s.column)*stride:], theta*s.value
		for _, t := range g[i:] {
			row[t.column] += v * t.value
		}
	}
}

// eliminate runs Cholesky's method on the locals of the front that assemble has
// left in work, and stores f.factor and f.update.
func (f *front) eliminate(work *frontWork) {
	size, height := f.size(), f.locals+f.shared
	m, diagonal := work.matrix, work.vector[:f.locals]
	for i := range diagonal {
		diagonal[i] = m[i*size+i]
	}
	for i, d := range diagonal {
		row := m[i*size:][:size]
		inv := 1 / math.Sqrt(dense.RegularisePivot(row[i], d))
		row[i] = inv
		for j := i + 1; j < len(row); j++ {
			row[j] *= inv
		}
		for j := i + 1; j < height; j++ {
			if v := row[j]; v != 0 {
				below := m[j*size:][:len(row)]
				for k := j; k < len(row); k++ {
					below[k] -= v * row[k]
				}
			}
		}
	}
	copy(f.factor, m)
	update := f.update
	for i := f.locals; i < height; i++ {
		update = update[copy(update, m[i*size+i:(i+1)*size]):]
	}
}

// minVectorRow is the length of row from which a call to a vector kernel is
// quicker than a plain loop.
const minVectorRow = 12

// extendAdd adds what the elimination left to the upper triangle of the reduced
// system, whose first unknown is offset. The block of the multipliers is stored
// with its sign changed.
func (f *front) extendAdd(reduced dense.Mat, offset int, work *frontWork) {
	update, size := f.update, f.size()
	for j, u := range f.border {
		row, columns := reduced.Row(int(u)-offset), f.border[j:]
		var values []float64
		if j < f.shared {
			values, update = update[:len(columns)], update[len(columns):]
		} else {
			values = f.gramRow(size-len(columns), work.vector)
		}
		if n := len(columns); n >= minVectorRow && int(columns[n-1]-u) == n-1 {
			dense.Axpy(row[int(u)-offset:][:n], 1, values)
			continue
		}
		for c, v := range columns {
			row[int(v)-offset] += values[c]
		}
	}
}

// gramRow returns the row of VᵀV that belongs to a column of the front, from the
// diagonal on. The result is stored in space.
func (f *front) gramRow(column int, space []float64) []float64 {
	size := f.size()
	out := space[:size-column]
	clear(out)
	for at := column; at < len(f.factor); at += size {
		v := f.factor[at:][:len(out)]
		if len(out) >= minVectorRow {
			dense.Axpy(out, v[0], v)
			continue
		}
		for k := range out {
			out[k] += v[0] * v[k]
		}
	}
	return out
}

// forward replaces the locals' part r of the right-hand side u by U⁻ᵀr, and sets
// f.rhs to −VᵀU⁻ᵀr.
func (f *front) forward(u []float64, work *frontWork) {
	x, factor := work.vector[:f.size()], f.factor
	clear(x)
	local := u[f.first : f.first+f.locals]
	for i := range local {
		row := factor[i*len(x):][:len(x)]
		v := (local[i] + x[i]) * row[i]
		local[i] = v
		for j := i + 1; j < len(x); j++ {
			x[j] -= v * row[j]
		}
	}
	copy(f.rhs, x[f.locals:])
}

// backward solves for the locals in u, after forward and once u holds the
// solution of the reduced system.
func (f *front) backward(u []float64, work *frontWork) {
	x, factor := work.vector[:f.size()], f.factor
	border := x[f.locals:][:len(f.border)]
	for j, at := range f.border {
		border[j] = u[at]
	}
	local := u[f.first : f.first+f.locals]
	for i := len(local) - 1; i >= 0; i-- {
		row := factor[i*len(x):][:len(x)]
		v := local[i]
		for j := len(x) - 1; j > i; j-- {
			v -= row[j] * x[j]
		}
		v *= row[i]
		x[i], local[i] = v, v
	}
}
