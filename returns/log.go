package returns

import "math"

// FromLog returns the simple return eˣ − 1 of a log return x. For |x| up to 13 it has the bits of amd64's math.Expm1
// on every processor, where that function's own products may be fused.
//
// The method and its constants are those of Sun's FDLIBM: with x = k·ln 2 + r, a rational function of r gives
// eʳ − 1 = r − e, and the result is 2ᵏ(1 + r − e) − 1, summed in the order that loses least.
func FromLog(x float64) float64 {
	const mostLog, ln2High, ln2Low = 13, 0x1.62e42feep-1, 0x1.a39ef35793c76p-33
	if !(math.Abs(x) <= mostLog) {
		return math.Expm1(x)
	}
	var k float64
	if math.Abs(x) > math.Ln2/2 {
		k = math.Trunc(float64(x*math.Log2E) + math.Copysign(0.5, x))
	}
	high, low := x-float64(k*ln2High), float64(k*ln2Low)
	r := high - low
	half, lost := float64(r/2), (high-r)-low
	square := float64(r * half)
	var series float64
	for _, coefficient := range [...]float64{
		-0x1.afdb76e09c32dp-23, 0x1.0cfca86e65239p-18, -0x1.4ce199eaadbb7p-14, 0x1.a01a019fe5585p-10,
		-0x1.11111111110f4p-5, 1,
	} {
		series = coefficient + float64(square*series)
	}
	t := 3 - float64(series*half)
	e := float64(square * ((series - t) / (6 - float64(r*t))))
	e = float64(r*(e-lost)) - lost - square
	switch {
	case k == 0:
		return r - e
	case k == -1:
		return (r-e)/2 - 0.5
	case k == 1 && r < -0.25:
		return 2 * (r + 0.5 - e)
	case k == 1:
		return 1 + 2*(r-e)
	case k < 0:
		return math.Ldexp(1-(e-r), int(k)) - 1
	}
	return math.Ldexp(1-math.Ldexp(1, -int(k))-(e-r), int(k))
}
