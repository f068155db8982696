package dense

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomParabolas(rng *rand.Rand, n int) (p Parabolas, v []float64) {
	for range n {
		lower := rng.NormFloat64()
		p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, lower+float64(rng.IntN(3)))
		p.Curvature, p.Slope = append(p.Curvature, rng.ExpFloat64()), append(p.Slope, rng.NormFloat64())
		p.Constant, v = append(p.Constant, [...]float64{0, 1, math.Inf(1)}[rng.IntN(3)]), append(v, rng.NormFloat64())
	}
	return p, v
}

// A fine grid gives each parabola's least value.
func TestFirstBelow(t *testing.T) {
	const steps, tilt, bend, gridError = 400, -0.7, 0.3, 1e-3
	rng := rand.New(rand.NewPCG(3, 3))
	for n := range 40 {
		p, v := randomParabolas(rng, n)
		least := func(j int) float64 {
			value := math.Inf(1)
			for step := range steps + 1 {
				x := p.Lower[j] + (p.Upper[j]-p.Lower[j])*float64(step)/steps
				value = min(value, (p.Curvature[j]+bend*v[j]*v[j])*x*x+2*(p.Slope[j]+tilt*v[j])*x+p.Constant[j])
			}
			return value
		}
		for from := range n + 1 {
			limit := rng.NormFloat64() - 1
			got := p.FirstBelow(limit, v, tilt, bend, from)
			for j := from; j < min(n, got+1); j++ {
				if value := least(j); j < got && value < limit || j == got && value > limit+gridError {
					t.Fatalf("n = %d, from %d: the first below %g is %d, but %d has the least value %g",
						n, from, limit, got, j, value)
				}
			}
		}
	}
}

func plainFirstBelow(p *Parabolas, limit float64, v []float64, tilt, bend float64, from int) int {
	for j := from; j < len(v); j++ {
		if value, _ := p.Least(j, v[j], tilt, bend); value < limit {
			return j
		}
	}
	return len(v)
}

// Each parabola counts as one operation.
func BenchmarkFirstBelow(b *testing.B) {
	for _, n := range benchSizes {
		p, v := randomParabolas(rand.New(rand.NewPCG(3, 3)), n)
		rate(b, "ours", n, n, func() { p.FirstBelow(math.Inf(-1), v, 1, 1, 0) })
		rate(b, "plain", n, n, func() { plainFirstBelow(&p, math.Inf(-1), v, 1, 1, 0) })
	}
}
