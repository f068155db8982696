// Package bruteforce gives tests the optimum of a small problem, and shares no code
// with the solvers. It tries every face of the feasible set, on which each weight is
// 0, l, u or free and each row is at one of its sides or free, and solves that face's
// linear optimality system. That finds the optimum even if Q is indefinite.
package bruteforce

import (
	"math"
	"slices"
)

// Row is the constraint Min ≤ Coef·x ≤ Max.
type Row struct {
	Coef     []float64
	Min, Max float64
}

// Problem is min xᵀQx over Σx = 1 and the rows, where from MinCount to MaxCount
// weights lie between Lower and Upper and the others are 0.
type Problem struct {
	Q                  [][]float64
	Lower, Upper       []float64
	MinCount, MaxCount int
	Rows               []Row
}

const (
	// maxSystem is the most free weights and active rows on one face.
	maxSystem = 18
	// slack is the rounding allowed in the budget and, for its size, in a row.
	slack = 1e-12
	// singularPivot is the pivot, with Q scaled to 1, of a face without a unique
	// stationary point. Its minimum is then also on a smaller face.
	singularPivot = 1e-15
)

type search struct {
	Problem
	scale  float64
	x      []float64
	free   []int
	active []equation
	best   float64
}

type equation struct {
	coef  []float64
	value float64
}

// Optimum returns the least objective, or +Inf if there is no portfolio.
func (p Problem) Optimum() float64 {
	n := len(p.Q)
	s := &search{Problem: p, scale: math.SmallestNonzeroFloat64, x: make([]float64, n), best: math.Inf(1)}
	for i, row := range p.Q {
		s.scale = max(s.scale, row[i])
	}
	s.active = []equation{{slices.Repeat([]float64{1}, n), 1}}
	s.chooseWeight(0, 0, 0, 0)
	return s.best
}

// chooseWeight places the weights from i on. Those before it hold held assets, and
// sum to between least and most.
func (s *search) chooseWeight(i, held int, least, most float64) {
	if least > 1+slack || held > s.MaxCount {
		return
	}
	if i == len(s.x) {
		if held >= s.MinCount && most >= 1-slack {
			s.chooseRow(0)
		}
		return
	}
	s.x[i] = 0
	s.chooseWeight(i+1, held, least, most)
	for _, end := range slices.Compact([]float64{s.Lower[i], s.Upper[i]}) {
		s.x[i] = end
		if end > 0 {
			s.chooseWeight(i+1, held+1, least+end, most+end)
		}
	}
	if s.Lower[i] < s.Upper[i] {
		s.free = append(s.free, i)
		s.chooseWeight(i+1, held+1, least+s.Lower[i], most+s.Upper[i])
		s.free = s.free[:len(s.free)-1]
	}
}

func (s *search) chooseRow(k int) {
	if k == len(s.Rows) || len(s.active) >= len(s.free) {
		if len(s.free) == 0 || s.solveFace() {
			s.best = min(s.best, s.objective())
		}
		return
	}
	s.chooseRow(k + 1)
	for _, side := range slices.Compact([]float64{s.Rows[k].Min, s.Rows[k].Max}) {
		if !math.IsInf(side, 0) {
			s.active = append(s.active, equation{s.Rows[k].Coef, side})
			s.chooseRow(k + 1)
			s.active = s.active[:len(s.active)-1]
		}
	}
}

// solveFace sets the free weights to the face's stationary point, and reports whether
// that is unique and within their bounds.
func (s *search) solveFace() bool {
	var a [maxSystem][maxSystem + 1]float64
	m, size := len(s.free), len(s.free)+len(s.active)
	for _, i := range s.free {
		s.x[i] = 0
	}
	for r, i := range s.free {
		for c, j := range s.free {
			a[r][c] = s.Q[i][j] / s.scale
		}
		a[r][size] = -dot(s.Q[i], s.x) / s.scale
	}
	for k, e := range s.active {
		a[m+k][size] = e.value - dot(e.coef, s.x)
		for r, i := range s.free {
			a[r][m+k], a[m+k][r] = e.coef[i], e.coef[i]
		}
	}
	if !gauss(a[:size]) {
		return false
	}
	for r, i := range s.free {
		s.x[i] = a[r][size]
		if s.x[i] < s.Lower[i] || s.x[i] > s.Upper[i] {
			return false
		}
	}
	return true
}

// objective returns xᵀQx, or +Inf if x breaks the budget or a row.
func (s *search) objective() (value float64) {
	if math.Abs(dot(s.active[0].coef, s.x)-1) > slack {
		return math.Inf(1)
	}
	for _, r := range s.Rows {
		size := slack * max(slices.Max(r.Coef), -slices.Min(r.Coef))
		if v := dot(r.Coef, s.x); v < r.Min-size || v > r.Max+size {
			return math.Inf(1)
		}
	}
	for i, x := range s.x {
		value += x * dot(s.Q[i], s.x)
	}
	return value
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// gauss leaves the solution of an augmented system in its last column, unless it is
// singular.
func gauss(a [][maxSystem + 1]float64) bool {
	size := len(a)
	for k := range a {
		pivot := k
		for r := k + 1; r < size; r++ {
			if math.Abs(a[r][k]) > math.Abs(a[pivot][k]) {
				pivot = r
			}
		}
		a[pivot], a[k] = a[k], a[pivot]
		if math.Abs(a[k][k]) < singularPivot {
			return false
		}
		for r := k + 1; r < size; r++ {
			for c, f := k+1, a[r][k]/a[k][k]; c <= size; c++ {
				a[r][c] -= f * a[k][c]
			}
		}
	}
	for k := size - 1; k >= 0; k-- {
		for c := k + 1; c < size; c++ {
			a[k][size] -= a[k][c] * a[c][size]
		}
		a[k][size] /= a[k][k]
	}
	return true
}
