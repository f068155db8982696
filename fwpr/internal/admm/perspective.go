package admm

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file projects one asset's (x, Wᵢᵢ) on the convex hull of its choices. With one range
// that is the set where some y satisfies
//
//	Wᵢᵢyᵢ ≥ xᵢ²,   l·y ≤ x ≤ u·y,   0 ≤ y ≤ 1.

// moments are one asset's x, y and w = Wᵢᵢ.
type moments struct{ x, y, w float64 }

// asset is one asset's set, in scaled units.
type asset struct {
	lower, upper float64
	held         bool
}

// leastWeight is the least held weight that the projection tells from 0.
const leastWeight = 1e-9

// nearest minimises weight·(x − x₀)² + (w − w₀)² + 2·price·y over the asset's set.
//
// Let t = x/y be the weight if held. Without the bounds on t and y, the minimum's
// 1/t solves a cubic. The problem is convex, so a bound that this breaks holds with
// equality at the true minimum.
func (a asset) nearest(x0, w0, weight, price float64) moments {
	if a.upper < leastWeight {
		return moments{w: max(0, w0)}
	}
	t, y := max(a.lower, leastWeight), 1.0
	if !a.held && (price > 0 || a.lower > 0) {
		if price > 0 {
			t = 1 / cubicRoot(price, w0+2*price/weight, x0, 1/a.upper, 1/t)
		}
		// For that t the cost is piecewise quadratic in y.
		descent := weight*t*x0 - price
		y = descent / (weight * t * t)
		if t*t*y > w0 {
			y = (descent + t*t*w0) / (t * t * (weight + t*t))
		}
		if !(y > 0) {
			return moments{w: max(0, w0)}
		}
	}
	if y >= 1 {
		y, t = 1, min(a.upper, max(a.lower, x0))
		if t*t > w0 {
			t = cubicRoot(2, weight-2*w0, weight*x0, a.lower, a.upper)
		}
	}
	return moments{t * y, y, max(w0, t*t*y)}
}

// rootTolerance is the relative step that ends Newton's method, which then has
// about twice as many digits.
const rootTolerance = 1e-6

// cubicRoot returns the positive root of a·t³ + p·t = q, for a > 0, clamped to
// [lower, upper]. The cubic is convex there, so Newton's method descends to it.
func cubicRoot(a, p, q, lower, upper float64) float64 {
	f := func(t float64) float64 { return t*(a*t*t+p) - q }
	switch {
	case f(lower) > 0 || q <= 0 && p >= 0:
		return lower
	case f(upper) <= 0:
		return upper
	}
	t := upper
	if p > 0 {
		t = min(t, q/p)
	}
	if a*t*t > 8*math.Abs(p) { // Newton's method would shrink t by only a third a step
		t = min(t, math.Cbrt(max(0, q)/a)+math.Sqrt(max(0, -p)/a))
	}
	for range 100 {
		step := f(t) / (3*a*t*t + p)
		t -= step
		if !(step > rootTolerance*t) {
			break
		}
	}
	return max(lower, t)
}

const (
	// momentTolerance is the relative width of the bracket that ends the search for the multiplier
	// of w, as maxMomentTrials do.
	momentTolerance, maxMomentTrials = 1e-9, 40
)

// nearestOfRanges is nearest for an asset with several ranges, whose arcs hold the prices. It
// also returns the minimum.
//
// Let d ≥ 0 be the multiplier of w. Then w = w₀ + d, and x minimises the distance plus the envelope
// of d·t² and the prices. The second moment there falls with d, and must equal w.
func nearestOfRanges(
	x0, w0, weight float64, arcs []model.Arc, allowed problem.Mask,
) (point moments, lottery model.Lottery, minimum float64) {
	var storage [2*problem.MaxPer + 1]model.Piece
	excess := func(d float64) float64 {
		pieces := model.Envelope(storage[:0], d, arcs, allowed)
		x, _ := model.Proximal(pieces, d, weight, weight*x0)
		lottery = model.Locate(pieces, x)
		point = moments{x, lottery.Chance(^problem.Out), w0 + d}
		mean := func(slot int, t float64) float64 {
			if slot == problem.OutSlot {
				return 0
			}
			return arcs[slot].Slope*t + arcs[slot].Fixed
		}
		p, q := lottery.Share, 1-lottery.Share
		moment := p*lottery.High*lottery.High + q*lottery.Low*lottery.Low
		cost := p*mean(lottery.To, lottery.High) + q*mean(lottery.From, lottery.Low)
		minimum = weight*(x-x0)*(x-x0) + 2*cost + d*(2*(moment-w0)-d)
		return moment - point.w
	}
	// This is the Illinois variant of false position.
	low, atLow := 0.0, excess(0)
	if atLow <= 0 {
		return point, lottery, minimum
	}
	high := atLow
	atHigh := excess(high)
	for range maxMomentTrials {
		if !(min(math.Abs(atHigh), math.Abs(high-low)) > momentTolerance*high) {
			break
		}
		d := high - atHigh*(high-low)/(atHigh-atLow)
		at := excess(d)
		if at*atHigh < 0 {
			low, atLow = high, atHigh
		} else {
			atLow /= 2
		}
		high, atHigh = d, at
	}
	return point, lottery, minimum
}
