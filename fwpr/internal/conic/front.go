package conic

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// maxFront bounds a block's locals plus the dense unknowns that it touches.
// Like the side of hessian it is a power of two.
const maxFront = 16

// front is one block's part of the Newton matrix, [H B; Bᵀ E], with H on its
// locals and E on the dense unknowns that it touches.
type front struct {
	cones        []Cone
	first, count int     // its locals, among the unknowns
	touched      []int32 // ascending

	factor []float64 // count rows of [U U⁻ᵀB], H = UᵀU, with U's diagonal inverted
	schur  []float64 // the upper triangle of E − BᵀH⁻¹B, by rows
	rhs    []float64 // its share of the reduced right-hand side
}

// slot is where one entry of G acts: a row of its cone, a column of its front.
type slot struct{ row, col uint8 }

// newFronts finds each block's front, and the slot of each entry of G.
func newFronts(m *Model, p *program) ([]front, []slot) {
	fronts, slots := make([]front, m.blocks), make([]slot, len(p.g.cols))
	for _, owner := range m.owner {
		if owner != shared {
			fronts[owner].count++
		}
	}
	cones, first, storage := m.cones, 0, 0
	var touched []int32
	for b := range fronts {
		f := &fronts[b]
		n := 0
		for n < len(cones) && int(cones[n].block) == b {
			n++
		}
		f.cones, cones = cones[:n], cones[n:]
		f.first, first = first, first+f.count
		touched = f.findTouched(p, touched)
		for _, c := range f.cones {
			from, to := p.rows(c)
			for r := from; r < to; r++ {
				for e := p.g.begin(r); e < p.g.ends[r]; e++ {
					slots[e] = slot{uint8(r - from), uint8(f.column(p.g.cols[e]))}
				}
			}
		}
		t := len(f.touched)
		storage += f.count*(f.count+t) + t*(t+1)/2 + t
	}
	pool := make([]float64, storage)
	take := func(n int) (s []float64) {
		s, pool = pool[:n:n], pool[n:]
		return s
	}
	for b := range fronts {
		f := &fronts[b]
		t := len(f.touched)
		f.factor, f.schur, f.rhs = take(f.count*(f.count+t)), take(t*(t+1)/2), take(t)
	}
	return fronts, slots
}

// findTouched sets f.touched to a new tail of pool, and returns the pool.
func (f *front) findTouched(p *program, pool []int32) []int32 {
	start := len(pool)
	note := func(cols []int32) {
		for _, u := range cols {
			if int(u) >= p.locals && !slices.Contains(pool[start:], u) {
				pool = append(pool, u)
			}
		}
	}
	for _, c := range f.cones {
		from, to := p.rows(c)
		note(p.g.cols[p.g.begin(from):p.g.begin(to)])
	}
	note(p.coupling.cols[p.coupling.begin(f.first):p.coupling.begin(f.first+f.count)])
	f.touched = pool[start:]
	slices.Sort(f.touched)
	return pool
}

// column returns the position of an unknown in the front.
func (f *front) column(u int32) int {
	if local := int(u) - f.first; local < f.count {
		return local
	}
	return f.count + slices.Index(f.touched, u)
}

// frontWork is the scratch space of one task.
type frontWork struct {
	m     [maxFront][maxFront]float64
	theta hessian
}

// assemble sets work.m to the front, GᵀΘG plus the locals' coupling.
func (f *front) assemble(work *frontWork, p *program, slots []slot, a, b []float64) {
	m := &work.m
	clear(m[:f.count+len(f.touched)])
	for _, c := range f.cones {
		from, to := p.rows(c)
		kinds[c.kind].hessian(&work.theta, a[from:to], b[from:to])
		begin, end := p.g.begin(from), p.g.ends[to-1]
		at, values := slots[begin:end], p.g.values[begin:end]
		for i, s := range at {
			row, theta, v := &m[s.col%maxFront], &work.theta[s.row&7], values[i]
			for j, t := range at {
				row[t.col%maxFront] += v * values[j] * theta[t.row&7]
			}
		}
	}
	for i := range f.count {
		for e := p.coupling.begin(f.first + i); e < p.coupling.ends[f.first+i]; e++ {
			m[i][f.column(p.coupling.cols[e])] += p.coupling.values[e]
		}
	}
}

// eliminate factors the locals out of an assembled front.
func (f *front) eliminate(m *[maxFront][maxFront]float64) {
	size := f.count + len(f.touched)
	var diagonal [maxFront]float64
	for i := range f.count {
		diagonal[i] = m[i][i]
	}
	for i := range f.count {
		row := m[i][:size]
		inv := 1 / math.Sqrt(dense.MendPivot(row[i], diagonal[i]))
		row[i] = inv
		for j := i + 1; j < len(row); j++ {
			row[j] *= inv
		}
		for j := i + 1; j < len(row); j++ {
			if v := row[j]; v != 0 {
				below := &m[j%maxFront]
				for k := j; k < len(row); k++ {
					below[k%maxFront] -= v * row[k]
				}
			}
		}
		copy(f.factor[i*size:], row)
	}
	schur := f.schur
	for i := f.count; i < size; i++ {
		schur = schur[copy(schur, m[i][i:size]):]
	}
}

// forward reduces the right-hand side u by the locals, into f.rhs.
func (f *front) forward(u []float64) {
	size := f.count + len(f.touched)
	var x [maxFront]float64
	local := u[f.first : f.first+f.count]
	for i := range local {
		row := f.factor[i*size:][:size]
		v := (local[i] + x[i%maxFront]) * row[i]
		local[i] = v
		for j := i + 1; j < len(row); j++ {
			x[j%maxFront] -= v * row[j]
		}
	}
	copy(f.rhs, x[f.count:])
}

// backward solves for the locals, once the dense unknowns are in u.
func (f *front) backward(u []float64) {
	size := f.count + len(f.touched)
	var x [maxFront]float64
	for j, at := range f.touched {
		x[(f.count+j)%maxFront] = u[at]
	}
	local := u[f.first : f.first+f.count]
	for i := len(local) - 1; i >= 0; i-- {
		row := f.factor[i*size:][:size]
		v := local[i]
		for j := len(row) - 1; j > i; j-- {
			v -= row[j] * x[j%maxFront]
		}
		v *= row[i]
		x[i%maxFront], local[i] = v, v
	}
}
