package certificate

import "math"

const (
	unitRoundoff = 0x1p-53
	leastProduct = 0x1p-960 // The rounding error of a product this large does not underflow.
)

var inf = math.Inf(1)

// below is the double before x. It is −∞ for a NaN, so no NaN can raise a bound.
func below(x float64) float64 {
	switch {
	case x > 0:
		return math.Float64frombits(math.Float64bits(x) - 1)
	case x >= -math.MaxFloat64:
		return math.Float64frombits((math.Float64bits(x) | 1<<63) + 1)
	}
	return -inf
}

// twoSum is Knuth's: sum + rest = a + b exactly, or rest is NaN after an overflow.
func twoSum(a, b float64) (sum, rest float64) {
	sum = a + b
	v := sum - a
	return sum, (a - (sum - v)) + (b - v)
}

// addDown is a + b rounded down.
func addDown(a, b float64) float64 {
	sum, rest := twoSum(a, b)
	if rest >= 0 {
		return sum
	}
	return below(sum)
}

// mulDown is a·b rounded down, where 0·∞ is 0. The conversion forbids fusing the product.
func mulDown(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	product := float64(a * b)
	if math.Abs(product) >= leastProduct && math.FMA(a, b, -product) >= 0 {
		return product
	}
	return below(product)
}

func above(x float64) float64    { return -below(-x) }
func addUp(a, b float64) float64 { return -addDown(-a, -b) }
func mulUp(a, b float64) float64 { return -mulDown(-a, b) }

// interval encloses a real number.
type interval struct{ lo, hi float64 }

func exactly(x float64) interval            { return interval{x, x} }
func (a interval) mid() float64             { return a.lo + (a.hi-a.lo)/2 }
func (a interval) meet(b interval) interval { return interval{max(a.lo, b.lo), min(a.hi, b.hi)} }
func (a interval) empty() bool              { return a.lo > a.hi }
func (a interval) add(b interval) interval  { return interval{addDown(a.lo, b.lo), addUp(a.hi, b.hi)} }
func (a interval) sub(b interval) interval  { return a.add(interval{-b.hi, -b.lo}) }

func (a interval) scale(x float64) interval {
	if x < 0 {
		a.lo, a.hi = a.hi, a.lo
	}
	return interval{mulDown(a.lo, x), mulUp(a.hi, x)}
}

func (a interval) mul(b interval) interval {
	p := a.scale(b.lo)
	if b.lo == b.hi {
		return p
	}
	q := a.scale(b.hi)
	return interval{min(p.lo, q.lo), max(p.hi, q.hi)}
}

// reciprocal encloses 1/x, and is exact if x is a power of two.
func reciprocal(x float64) interval {
	q := 1 / x
	if exactly(q).scale(x) == exactly(1) {
		return exactly(q)
	}
	return interval{below(q), above(q)}
}

// norm is at least the Euclidean length of a vector.
func norm(n int, x func(i int) interval) float64 {
	sum := 0.0
	for i := range n {
		e := x(i)
		size := max(-e.lo, e.hi)
		sum = addUp(sum, mulUp(size, size))
	}
	return above(math.Sqrt(sum))
}

// dot encloses Σ a(j)·xⱼ. The sum is compensated, so its width does not grow with its length.
func dot(a func(j int) interval, x []float64) interval {
	var head, rest float64
	var tail interval
	for j := range x {
		term := a(j).scale(x[j])
		head, rest = twoSum(head, term.lo)
		tail = tail.add(interval{rest, addUp(rest, addUp(term.hi, -term.lo))})
	}
	return tail.add(exactly(head))
}

// entries returns the function of i that is exactly xᵢ, where an empty vector is 0.
func entries(x []float64) func(i int) interval {
	return func(i int) interval { return exactly(element(x, i)) }
}

// sumUp is at least Σx.
func sumUp(x []float64) float64 { return dot(func(int) interval { return exactly(1) }, x).hi }

// quickDot is a faster and wider dot, for n ≤ maxAssets terms. Their floating-point sum errs
// by at most γₙ·Σ|terms| and underflow. The radius also covers the rounding of size and width.
func quickDot(a func(j int) interval, x []float64) interval {
	var sum, size, width float64
	for j, v := range x {
		e := a(j)
		sum, size, width = sum+e.lo*v, size+math.Abs(e.lo*v), width+(e.hi-e.lo)*math.Abs(v)
	}
	n := float64(len(x))
	radius := addUp(mulUp((n+1)*unitRoundoff, size), addUp(mulUp(2, width), n*leastProduct))
	return interval{addDown(sum, -radius), addUp(sum, radius)}
}
