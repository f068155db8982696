package dense

// Parabolas holds the functions Curvature[j]·t² + 2·Slope[j]·t + Constant[j], each for t from
// Lower[j] to Upper[j].
type Parabolas struct{ Curvature, Slope, Constant, Lower, Upper []float64 }

// Least returns the least value of parabola j, and its t, once bend·v² is added to the curvature and tilt·v to
// the slope. The curvature must then be positive.
func (p *Parabolas) Least(j int, v, tilt, bend float64) (value, t float64) {
	curvature, slope := p.Curvature[j]+bend*v*v, p.Slope[j]+tilt*v
	t = -slope / curvature
	if !(t > p.Lower[j]) {
		t = p.Lower[j]
	} else if t > p.Upper[j] {
		t = p.Upper[j]
	}
	return t*(curvature*t+2*slope) + p.Constant[j], t
}

// FirstBelow returns the first j ≥ from whose Least with v[j] is below a limit, or else len(v).
// BenchmarkFirstBelow compares it with a plain loop.
func (p *Parabolas) FirstBelow(limit float64, v []float64, tilt, bend float64, from int) int {
	if n := len(v); hasSIMD && from < n {
		from = skipParabolasSIMD(&p.Curvature[:n][0], &p.Slope[:n][0], &p.Constant[:n][0],
			&p.Lower[:n][0], &p.Upper[:n][0], v, limit, tilt, bend, from)
	}
	for j := from; j < len(v); j++ {
		if value, _ := p.Least(j, v[j], tilt, bend); value < limit {
			return j
		}
	}
	return len(v)
}

// skipParabolasSIMD advances from by steps of four, while no value among those four is below the limit.
//
//go:noescape
func skipParabolasSIMD(
	curvature, slope, constant, lower, upper *float64, v []float64, limit, tilt, bend float64, from int,
) int
