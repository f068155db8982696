package model

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// subspace is the null space of some rows. Each row eliminates one coordinate, its pivot, which is then a
// combination of the others, its lift. A matrix on the subspace has the pivots last.
type subspace struct {
	order, index []int // the coordinate at each place, and the place of each coordinate
	lifts        [][]float64
}

// newSubspace eliminates independent rows in place, by the method of Gauss and Jordan. Their pivots are the
// largest entries among the candidates.
func newSubspace(n int, rows [][]float64, candidates []int) subspace {
	s, free := subspace{order: problem.Indices(n), index: problem.Indices(n)}, n-len(rows)
	for k, row := range rows {
		pivot := candidates[0]
		for _, i := range candidates {
			if math.Abs(row[i]) > math.Abs(row[pivot]) {
				pivot = i
			}
		}
		for l, other := range rows {
			if l != k {
				floats.AddScaled(other, -other[pivot]/row[pivot], row)
			}
		}
		from, displaced := s.index[pivot], s.order[free+k]
		s.order[from], s.order[free+k] = displaced, pivot
		s.index[displaced], s.index[pivot] = from, free+k
	}
	for k, row := range rows {
		lift := problem.Pick(row, s.order[:free])
		floats.Scale(-1/row[s.order[free+k]], lift)
		s.lifts = append(s.lifts, lift)
	}
	return s
}

// scaledRows returns the equations' coefficients for the weights times scale/unit.
func scaledRows(equations []problem.Equation, scale []float64, unit float64) (rows [][]float64) {
	for _, e := range equations {
		row := floats.ScaleTo(make([]float64, len(scale)), unit, e.Coef)
		rows = append(rows, floats.DivTo(row, row, scale))
	}
	return rows
}

// reduce returns a copy of m on the subspace.
func (s subspace) reduce(m dense.Mat) dense.Mat {
	n := m.Rows - len(s.lifts)
	free, pivots := s.order[:n], s.order[n:]
	reduced := problem.Stored(m).On(free)
	for k, lift := range s.lifts {
		row := m.Row(pivots[k])
		cross := problem.Pick(row, free)
		for l, other := range s.lifts {
			floats.AddScaled(cross, row[pivots[l]]/2, other)
		}
		for i := range n {
			to := reduced.Row(i)
			for j := range to {
				to[j] += lift[i]*cross[j] + cross[i]*lift[j]
			}
		}
	}
	return reduced
}

// expand returns the second moments of all coordinates, given those y of the free ones. It keeps an empty y.
func (s subspace) expand(y dense.Mat) dense.Mat {
	if y.Rows == 0 {
		return y
	}
	placed := dense.New(len(s.order), len(s.order))
	placed.View(0, 0, y.Rows, y.Rows).CopyFrom(y)
	conic.Extend(placed, s.lifts)
	return problem.Stored(placed).On(s.index)
}

// vanishingMinor is the determinant of a projector's block that counts as 0.
const vanishingMinor = 1e-12

// pinned returns the assets whose weight the equations fix, alone or in a combination with the other of a pair. The
// projector on the budget plane is singular there, so their terms of a decomposition can grow without end.
func pinned(plane []problem.Equation, n int, pairs []Pair) (assets []int) {
	projector := func(h, k int) (entry float64) {
		if h == k {
			entry = 1
		}
		for _, e := range plane {
			entry -= e.Coef[h] * e.Coef[k]
		}
		return entry
	}
	for i := range n {
		if projector(i, i) < vanishingMinor {
			assets = append(assets, i)
		}
	}
	for _, p := range pairs {
		hh, kk := projector(p.H, p.H), projector(p.K, p.K)
		if min(hh, kk) >= vanishingMinor && hh*kk-square(projector(p.H, p.K)) < vanishingMinor {
			assets = append(assets, p.H, p.K)
		}
	}
	return assets
}

// holdPinned returns the problem in which an asset must be held if the equations fix its weight, and not at 0.
func holdPinned(d *problem.Problem) *problem.Problem {
	for _, i := range pinned(d.Equations, d.N(), nil) {
		var weight float64
		for _, e := range d.Equations {
			weight += e.Coef[i] * e.Side
		}
		if math.Abs(weight) > math.Sqrt(vanishingMinor)*d.MostGross() && d.Size(i) > 0 {
			d = d.Clone()
			d.Choices.Allowed[i] &^= problem.Out
		}
	}
	return d
}
