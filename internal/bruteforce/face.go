package bruteforce

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// half is the half-space sign·(coef·x − side) ≥ 0.
type half struct {
	coef       []float64
	side, sign float64
}

// face is the affine set of a point plus the combinations of a basis.
type face struct {
	point []float64
	basis [][]float64
}

// visit lowers best to the optimum among the portfolios on f. It leaves to other calls those that lie on the boundary
// of a half-space which is not open.
//
// If the optimum of all of f is not a portfolio, the way to it from the best portfolio gets no worse, and leaves the
// polyhedron through a half-space that it breaks. If f has no optimum, the best portfolio is on any boundary.
func (s *search) visit(f face, open []half) {
	x, bound := s.optimum(f)
	if bound >= s.best {
		return
	}
	size := absoluteSum(x) + absoluteSum(f.point)
	broken := func(h half) bool {
		return x == nil || h.sign*(dot(h.coef, x)-h.side) < -slack*(largest(h.coef)*size+math.Abs(h.side))
	}
	if x != nil && !slices.ContainsFunc(s.halves, broken) {
		s.best = bound
		return
	}
	for k := slices.IndexFunc(open, broken); k >= 0; k = slices.IndexFunc(open, broken) {
		next, smaller := f.meet(open[k])
		open = slices.Concat(open[:k], open[k+1:])
		if smaller {
			s.visit(next, open)
		}
	}
}

// meet returns the part of f on the boundary of h. If f is parallel to that, it returns f and false.
func (f face) meet(h half) (face, bool) {
	pivot, steepest := -1, slack*largest(h.coef)
	for k, z := range f.basis {
		if slope := math.Abs(dot(h.coef, z)) / largest(z); slope > steepest {
			pivot, steepest = k, slope
		}
	}
	if pivot < 0 {
		return f, false
	}
	along := f.basis[pivot]
	slope := dot(h.coef, along)
	next := face{point: moved(f.point, (h.side-dot(h.coef, f.point))/slope, along)}
	for k, z := range f.basis {
		if k != pivot {
			next.basis = append(next.basis, moved(z, -dot(h.coef, z)/slope, along))
		}
	}
	return next, true
}

// optimum returns the best point of f and its value, whatever the polyhedron. If there is none, it returns nil and
// a lower bound.
func (s *search) optimum(f face) ([]float64, float64) {
	x, rise, convex := s.line(f)
	if !convex {
		return nil, -inf
	}
	// At x + m·rise the return is r + m·gain, and V is v + m²·gain/2.
	active := moved(x, -1, s.benchmark)
	v := dot(active, s.times(active)) + dot(s.linear, x) + s.constant
	r, gain := dot(s.mean, x)+s.meanOffset, max(0, dot(s.mean, rise))
	switch {
	case s.RiskAversion > 0:
		return moved(x, 2/s.RiskAversion, rise), s.RiskAversion*v/2 - r - gain/s.RiskAversion
	case s.MaxVolatility > 0:
		limit := s.MaxVolatility * s.MaxVolatility
		if v > limit*(1+slack) {
			return nil, inf
		}
		m := 0.0
		if gain > 0 {
			m = math.Sqrt(2 * max(0, limit-v) / gain)
		}
		return moved(x, m, rise), -r - m*gain
	case s.MaxSharpe:
		excess, v := r-s.RiskFree, max(0, v)
		size := largest(s.mean)*(absoluteSum(x)+absoluteSum(f.point)) + math.Abs(s.meanOffset)
		if excess > slack*size {
			return moved(x, 2*v/excess, rise), -math.Sqrt(excess*excess/v + 2*gain)
		}
		if gain > 0 { // The ratio rises for ever, towards this.
			return nil, -math.Sqrt(2 * gain)
		}
		return x, 0
	}
	return x, v
}

// line returns the minimisers x + m·rise of V − m·return on f, unless V is not strictly convex there.
// It makes the basis conjugate, so that each direction is minimised alone.
func (s *search) line(f face) (x, rise []float64, convex bool) {
	x, rise = f.point, make([]float64, len(f.point))
	basis := slices.Clone(f.basis)
	for k, z := range basis {
		qz, size := s.times(z), 0.0
		for i, t := range z {
			size += t * t * math.Abs(s.Covariance[i][i])
		}
		curvature := dot(z, qz)
		if curvature <= slack*size {
			return nil, nil, false
		}
		x = moved(x, (dot(qz, s.benchmark)-dot(qz, x)-dot(s.linear, z)/2)/curvature, z)
		rise = moved(rise, dot(s.mean, z)/2/curvature, z)
		for j := k + 1; j < len(basis); j++ {
			basis[j] = moved(basis[j], -dot(qz, basis[j])/curvature, z)
		}
	}
	return x, rise, true
}

// times is Qx.
func (s *search) times(x []float64) []float64 {
	qx := make([]float64, len(x))
	for i, row := range s.Covariance {
		qx[i] = dot(row, x)
	}
	return qx
}

// moved is x + step·direction.
func moved(x []float64, step float64, direction []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, step, direction)
}

var dot = floats.Dot

func absoluteSum(x []float64) float64 { return floats.Norm(x, 1) }

func largest(x []float64) float64 { return max(slices.Max(x), -slices.Min(x)) }
