package fwpr_test

import (
	"math"

	"github.com/perspective/perspective/fwpr"
)

// bruteForce returns the optimum, or +Inf if there is no portfolio. It shares no
// code with the library: it tries every face of the feasible set, on which each
// weight is 0, l, u or free, and solves that face's linear optimality system.
func bruteForce(p *fwpr.Problem) float64 {
	n, best := p.N(), math.Inf(1)
	x := make([]float64, n)
	var free []int
	var visit func(i, held int, least float64)
	visit = func(i, held int, least float64) {
		if least > 1+1e-12 || p.MaxAssets > 0 && held > p.MaxAssets {
			return
		}
		if i == n {
			best = min(best, faceMinimum(p, x, free, 1), faceMinimum(p, x, free, 2))
			return
		}
		x[i] = 0
		visit(i+1, held, least)
		for _, x[i] = range [...]float64{p.MinWeight[i], p.MaxWeight[i]} {
			visit(i+1, held+1, least+x[i])
		}
		free = append(free, i)
		visit(i+1, held+1, least+p.MinWeight[i])
		free = free[:len(free)-1]
	}
	visit(0, 0, 0)
	return best
}

// faceMinimum minimises over the free weights with the budget (rows = 1) or the
// budget and the return (rows = 2) as equations. It returns +Inf if the
// minimiser is not unique or not feasible.
func faceMinimum(p *fwpr.Problem, x []float64, free []int, rows int) float64 {
	m := len(free)
	if rows == 2 && (m < 2 || math.IsInf(p.MinReturn, -1)) {
		return math.Inf(1)
	}
	for _, i := range free {
		x[i] = 0
	}
	if m > 0 {
		var a [14][15]float64
		size := m + rows
		a[m][size], a[m+1][size] = 1, p.MinReturn
		for j, v := range x {
			a[m][size] -= v
			a[m+1][size] -= v * p.Mean[j]
		}
		for r, i := range free {
			for c, j := range free {
				a[r][c] = p.Covariance[i][j]
			}
			for row, coef := range []float64{1, p.Mean[i]}[:rows] {
				a[r][m+row], a[m+row][r] = coef, coef
			}
			for j, v := range x {
				a[r][size] -= p.Covariance[i][j] * v
			}
		}
		if !gaussJordan(a[:size]) {
			return math.Inf(1)
		}
		for r, i := range free {
			if x[i] = a[r][size] / a[r][r]; x[i] < p.MinWeight[i] || x[i] > p.MaxWeight[i] {
				return math.Inf(1)
			}
		}
	}
	var total, mean, variance float64
	for i, v := range x {
		total, mean = total+v, mean+v*p.Mean[i]
	}
	if math.Abs(total-1) > 1e-12 || mean < p.MinReturn-1e-13 {
		return math.Inf(1)
	}
	for i, v := range x {
		for j, w := range x {
			variance += v * p.Covariance[i][j] * w
		}
	}
	return variance
}

// gaussJordan makes an augmented system diagonal, unless it is singular.
func gaussJordan(a [][15]float64) bool {
	for k := range a {
		for r := k + 1; r < len(a); r++ {
			if math.Abs(a[r][k]) > math.Abs(a[k][k]) {
				a[r], a[k] = a[k], a[r]
			}
		}
		if math.Abs(a[k][k]) < 1e-13 {
			return false
		}
		for r := range a {
			if f := a[r][k] / a[k][k]; r != k {
				for c := k; c <= len(a); c++ {
					a[r][c] -= f * a[k][c]
				}
			}
		}
	}
	return true
}
