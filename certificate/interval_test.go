package certificate

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func sum(x ...*big.Rat) *big.Rat {
	s := new(big.Rat)
	for _, v := range x {
		s.Add(s, v)
	}
	return s
}

func times(x ...*big.Rat) *big.Rat {
	p := rat(1)
	for _, v := range x {
		p.Mul(p, v)
	}
	return p
}

func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

func float(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

// atMost reports whether x ≤ exact. It is false for a NaN.
func atMost(x float64, exact *big.Rat) bool {
	return x == -inf || finite(x) && rat(x).Cmp(exact) <= 0
}

func encloses(a interval, exact *big.Rat) bool {
	return atMost(a.lo, exact) && atMost(-a.hi, times(rat(-1), exact))
}

// awkward draws from all of the finite doubles, and often from their edges.
func awkward(r *rand.Rand) float64 {
	sign := float64(2*r.IntN(2) - 1)
	switch r.IntN(4) {
	case 0:
		return sign * pick(r, 0, 1, 0.5, 3, 0.1, math.MaxFloat64, math.SmallestNonzeroFloat64, 0x1p-1022, 0x1p-480, 0x1p-537)
	case 1:
		return sign * math.Ldexp(r.Float64(), r.IntN(2098)-1074)
	}
	return r.NormFloat64()
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func TestIntervalsEncloseExactResults(t *testing.T) {
	r := seeded(1)
	for range 5000 {
		w, x, y, z := awkward(r), awkward(r), awkward(r), awkward(r)
		a, b := interval{min(w, x), max(w, x)}, interval{min(y, z), max(y, z)}
		products := sum(times(rat(w), rat(y)), times(rat(x), rat(z)))
		if !encloses(a.add(b), sum(rat(x), rat(y))) || !encloses(a.sub(b), minus(rat(x), rat(y))) ||
			!encloses(a.mul(b), times(rat(x), rat(y))) || !encloses(exactly(x).scale(y), times(rat(x), rat(y))) ||
			!encloses(dot(func(int) interval { return a }, []float64{y, z}), products) ||
			!encloses(quickDot(func(int) interval { return a }, []float64{y, z}), products) {
			t.Fatalf("%v and %v", a, b)
		}
		if below(x) != math.Nextafter(x, -inf) || above(x) != math.Nextafter(x, inf) {
			t.Fatalf("the neighbours of %v", x)
		}
	}
}

func TestLongSumsEncloseExactResults(t *testing.T) {
	r := seeded(6)
	for range 200 {
		a, x, exact := draw(40, r.NormFloat64), draw(40, r.NormFloat64), rat(0)
		for j := range a {
			exact = sum(exact, times(rat(a[j]), rat(x[j])))
		}
		term := func(j int) interval { return exactly(a[j]) }
		if !encloses(dot(term, x), exact) || !encloses(quickDot(term, x), exact) {
			t.Fatalf("%v and %v", a, x)
		}
	}
}

func TestExactCasesAndOverflow(t *testing.T) {
	for k, c := range [][2]float64{
		{addDown(0.1, 0), 0.1}, {addUp(0.1, 0), 0.1}, {addUp(0.1, -0.1), 0}, {mulUp(0.1, 0), 0}, {mulDown(0, inf), 0},
		{mulUp(0.1, 2), 0.2}, {addDown(inf, -inf), -inf}, {addUp(inf, -inf), inf}, {mulDown(math.NaN(), 1), -inf},
		{mulDown(1e300, 1e300), math.MaxFloat64}, {addDown(1e308, 1e308), math.MaxFloat64}, {mulUp(1e-300, 1e-300), 5e-324},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %v, want %v", k, c[0], c[1])
		}
	}
}

func TestMinimumIsBelowEveryValue(t *testing.T) {
	r := seeded(2)
	for range 3000 {
		a, b, x, y := awkward(r), awkward(r), r.Float64(), r.Float64()
		weights := interval{min(x, y), max(x, y)}
		if got := minimum(a, b, weights); !atMost(got, exactMinimum(rat(a), rat(b), rat(weights.lo), rat(weights.hi))) {
			t.Fatalf("%v·t² + %v·t on %v: got %v", a, b, weights, got)
		}
	}
}
