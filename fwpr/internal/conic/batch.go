package conic

import (
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// maxBatch is the most blocks in a batch. More would spread the cost of a call to a vector kernel
// further, but would not fit the cache.
const maxBatch = 128

// perBlock holds a number for each block of a batch.
type perBlock = [maxBatch]float64

// table is a matrix with a column for each block of a batch. Unlike a dense.Mat, it fits in registers.
type table struct {
	data  []float64
	width int
}

func (t table) row(i int) []float64 { return t.data[i*t.width:][:t.width] }

func (t table) at(i, l int) float64 { return t.data[i*t.width+l] }

func (t table) set(i, l int, v float64) { t.data[i*t.width+l] = v }

// pattern is the shape of a block without its numbers. Its columns are its locals and then its border: the
// shared variables that its cones read, and the multipliers of the rows in which its locals stand.
type pattern struct {
	locals, shared, columns int
	cones                   []placedCone
	g                       []position // of the entries of G, by row
}

type position struct{ row, column int }

func (p *pattern) equal(q *pattern) bool {
	sameSize := p.locals == q.locals && p.shared == q.shared && p.columns == q.columns
	return sameSize && slices.Equal(p.g, q.g) && slices.Equal(p.cones, q.cones)
}

// batch is some blocks of one pattern. A model has thousands of blocks but few patterns, so the solver
// takes each arithmetic step for a whole batch at once, with a vector kernel. The solver's vectors hold
// a batch's entries as a table does.
type batch struct {
	pattern
	blocks               []*block
	count                int       // of its blocks
	firstLocal, firstRow int       // where its unknowns and its cones' rows begin
	border               [][]int32 // the unknown of each block, for each column after the locals
	common               []bool    // whether all blocks have the same unknown there
	coefs                table     // by entry of G
	vector               table     // work space, by column
	front
}

// view returns the given rows of a vector that holds the batch's entries from first on.
func (b *batch) view(v []float64, first, row, rows int) table {
	return table{v[first+row*b.count:][:rows*b.count], b.count}
}

func (b *batch) newTable(rows int) table { return table{make([]float64, rows*b.count), b.count} }

// localsOf returns the locals' part of a vector of unknowns.
func (b *batch) localsOf(u []float64) []float64 { return b.view(u, b.firstLocal, 0, b.locals).data }

// part returns one cone's part of a vector by cone row.
func (b *batch) part(v []float64, c placedCone) table { return b.view(v, b.firstRow, c.row, c.dim) }

// row returns one row of a vector by cone row.
func (b *batch) row(v []float64, row int) []float64 { return v[b.firstRow+row*b.count:][:b.count] }

// gatherBorder copies the border's part of u to b.vector.
func (b *batch) gatherBorder(u []float64) {
	for j, unknowns := range b.border {
		row := b.vector.row(b.locals + j)
		for l, at := range unknowns {
			row[l] = u[at]
		}
	}
}

// scatterBorder adds the border's part of b.vector to u. Batches share those entries, so they take turns.
func (b *batch) scatterBorder(u []float64) {
	for j, unknowns := range b.border {
		for l, v := range b.vector.row(b.locals + j) {
			u[unknowns[l]] += v
		}
	}
}

// addMul adds Gw to s.
func (b *batch) addMul(s, w []float64) {
	copy(b.vector.data, b.localsOf(w))
	b.gatherBorder(w)
	for e, at := range b.g {
		dense.AddProduct(b.row(s, at.row), 1, b.coefs.row(e), b.vector.row(at.column))
	}
}

// subMulTransposed subtracts Gᵀz from the locals in u, and leaves the border's part to scatterBorder.
func (b *batch) subMulTransposed(u, z []float64) {
	clear(b.vector.data[copy(b.vector.data, b.localsOf(u)):])
	for e, at := range b.g {
		dense.AddProduct(b.vector.row(at.column), -1, b.coefs.row(e), b.row(z, at.row))
	}
	copy(b.localsOf(u), b.vector.data)
}

// subTriple subtracts {x, y, z} from dst in each cone.
func (b *batch) subTriple(dst, x, y, z []float64) {
	for _, c := range b.cones {
		c.subTriple(b.part(dst, c), b.part(x, c), b.part(y, c), b.part(z, c))
	}
}
