package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file maximises a concave dual function over the multipliers of the tallies, which we
// call prices. Its slope in a price is the tally's value less the side that the price's sign
// selects. The method is BFGS, which copes well with kinks (Lewis and Overton, 2013). With one
// tally it is a secant search.

// Dual is a dual function.
type Dual interface {
	// At minimises the Lagrangian at the prices, and writes the tallies' values there. It
	// returns the minimum, and whether the search should end at once.
	At(prices, values []float64) (minimum float64, enough bool)
	// Relevant returns the size of a gain that would matter, given the best minimum so far.
	Relevant(best float64) float64
}

// Prices are a point of a dual function, with what is known of its curvature there.
type Prices struct {
	At []float64
	// Metric estimates the change in the prices that moves the tallies by one, by rows.
	Metric []float64
}

// NewPrices returns prices of 0, where step moves a whole tally by about one.
func NewPrices(tallies []problem.Tally, step float64) Prices {
	m := len(tallies)
	p := Prices{make([]float64, m), make([]float64, m*m)}
	for k, t := range tallies {
		p.Metric[k*m+k] = step
		if t.Slope != nil {
			p.Metric[k*m+k] *= slopedStep
		}
	}
	return p
}

// Clone returns a copy that shares no storage with p.
func (p Prices) Clone() Prices {
	both := slices.Concat(p.At, p.Metric)
	return Prices{both[:len(p.At):len(p.At)], both[len(p.At):]}
}

const (
	// slopedStep is how much more a price must change to move a sum of weights than a count.
	slopedStep = 100
	// trialsPerTally limits the evaluations.
	trialsPerTally = 20
	// The search ends when it can gain only a share of what is relevant: provedShare once the
	// maximum is bracketed, and before that guessedShare, if no slope exceeds nearSide.
	provedShare, guessedShare, nearSide = 0.1, 0.02, 0.1
	// bracketMargin keeps a trial this share of the bracket away from its ends.
	bracketMargin = 0.05
	// extension is the factor by which the steps grow until the maximum is bracketed.
	extension = 3
	// wolfeShare is the share of a line's first slope at which the search turns to another line.
	wolfeShare = 0.3
	// idleLines is the number of lines in a row that may gain nothing relevant.
	idleLines = 3
	// metricChange is the most that one line multiplies or divides the metric by, and
	// leastMetric is the floor of its diagonal.
	metricChange, leastMetric = 30, 1e-12
)

// Ascent is the method's storage. The zero value is ready.
type Ascent struct {
	dual      Dual
	prices    *Prices
	sides     []problem.Interval
	tolerance float64

	best   float64
	trials int
	// The line is origin + t·direction, on which each tally keeps the side in target.
	origin, direction, target, slopes, change []float64
	here, below, above                        trial
}

// trial is a point of a line, with the slope along it and the tallies' values.
type trial struct {
	t, minimum, slope float64
	values            []float64
}

func (t *trial) set(from *trial) {
	t.t, t.minimum, t.slope = from.t, from.minimum, from.slope
	t.values = append(t.values[:0], from.values...)
}

// Maximise moves the prices until no slope exceeds the tolerance, or little is left to gain. The
// last evaluation is at the prices that it leaves, which need not be the best ones.
func (a *Ascent) Maximise(dual Dual, prices *Prices, sides []problem.Interval, tolerance float64) {
	a.dual, a.prices, a.sides, a.tolerance = dual, prices, sides, tolerance
	a.best, a.trials = math.Inf(-1), 0
	for _, v := range [...]*[]float64{&a.origin, &a.direction, &a.target, &a.slopes, &a.change, &a.here.values} {
		*v = slices.Grow((*v)[:0], len(sides))[:len(sides)]
	}
	copy(a.origin, prices.At)
	if !a.try(0) {
		return
	}
	for idle := 0; idle < idleLines; {
		before, moving := a.best, a.chooseLine()
		if moving == 0 || !a.searchLine(moving) {
			return
		}
		idle++
		if a.best-before > provedShare*dual.Relevant(a.best) {
			idle = 0
		}
	}
}

// try evaluates a point of the line, and reports whether the search may go on.
func (a *Ascent) try(t float64) bool {
	for k, from := range a.origin {
		a.prices.At[k] = from
		if t > 0 {
			a.prices.At[k] = a.priceAt(k, t)
		}
	}
	minimum, enough := a.dual.At(a.prices.At, a.here.values)
	a.here.t, a.here.minimum, a.here.slope = t, minimum, 0
	for k, step := range a.direction {
		if t > 0 && step != 0 {
			a.here.slope += step * (a.here.values[k] - a.target[k])
		}
	}
	a.best = max(a.best, minimum)
	a.trials++
	return !enough && a.trials <= trialsPerTally*len(a.sides)
}

// priceAt returns a price on the line. It is exactly 0 where it changes sides.
func (a *Ascent) priceAt(k int, t float64) float64 {
	if t >= a.crossing(k) {
		return 0
	}
	return a.origin[k] + t*a.direction[k]
}

// crossing returns where on the line a price reaches 0 and passes to its other side.
func (a *Ascent) crossing(k int) float64 {
	if a.origin[k]*a.direction[k] < 0 && a.sides[k].Min < a.sides[k].Max {
		return -a.origin[k] / a.direction[k]
	}
	return math.Inf(1)
}

// chooseLine starts a line at the origin, whose values are in here. It returns how many prices
// move, which is 0 at the maximum.
func (a *Ascent) chooseLine() (moving int) {
	m := len(a.sides)
	for k, price := range a.origin {
		a.slopes[k] = a.sides[k].Excess(a.here.values[k])
		if price != 0 {
			a.slopes[k] = a.here.values[k] - a.sides[k].Side(price)
		}
		a.target[k] = a.here.values[k] - a.slopes[k]
	}
	if !(floats.Norm(a.slopes, math.Inf(1)) >= a.tolerance) {
		return 0
	}
	a.here.t, a.here.slope = 0, 0
	for k, slope := range a.slopes {
		step := floats.Dot(a.prices.Metric[k*m:][:m], a.slopes)
		if a.origin[k] == 0 && step*slope <= 0 {
			step = 0
		}
		a.direction[k] = step
		a.here.slope += step * slope
		if step != 0 {
			moving++
		}
	}
	if !(a.here.slope > 0) {
		return 0
	}
	return moving
}

// searchLine moves the origin along the line, and reports whether another line should follow.
func (a *Ascent) searchLine(moving int) bool {
	end, start := math.Inf(1), a.here
	for k := range a.origin {
		end = min(end, a.crossing(k))
	}
	a.below.set(&a.here)
	a.above.slope = 0
	for reach := 1.0; ; {
		next, small := a.below.t+reach*a.below.slope/start.slope, false
		if relevant := a.dual.Relevant(a.best); a.above.slope < 0 {
			var gain float64
			next, gain = a.interpolate()
			small = gain <= provedShare*relevant
		} else {
			reach *= extension
			guessedGain := (next - a.below.t) * a.below.slope
			if guessedGain <= guessedShare*relevant && a.steepest() < nearSide {
				return false
			}
		}
		if small {
			a.updateMetric(&a.below, &a.above, start.slope, moving)
			a.here.set(&a.below)
			if a.above.minimum > a.below.minimum {
				a.here.set(&a.above)
			}
			a.moveOrigin()
			return len(a.sides) > 1
		}
		if !a.try(min(next, end)) {
			return false
		}
		risesAtEnd := a.here.slope >= 0 && a.here.t == end
		wolfe := a.here.minimum > start.minimum && math.Abs(a.here.slope) <= wolfeShare*start.slope
		if risesAtEnd || a.steepest() < a.tolerance || moving > 1 && wolfe {
			a.updateMetric(&a.below, &a.here, start.slope, moving)
			a.moveOrigin()
			return true
		}
		if a.here.slope >= 0 {
			a.below.set(&a.here)
		} else {
			a.above.set(&a.here)
		}
	}
}

// steepest returns the largest slope of a moving price at the last trial.
func (a *Ascent) steepest() (steepest float64) {
	for k, step := range a.direction {
		if step != 0 {
			steepest = max(steepest, math.Abs(a.here.values[k]-a.target[k]))
		}
	}
	return steepest
}

// interpolate returns the next trial inside the bracket, and the most that is left to gain on
// the line. The two tangents cross above the maximum, and at it if that is a kink.
func (a *Ascent) interpolate() (next, gain float64) {
	width, fall := a.above.t-a.below.t, a.below.slope-a.above.slope
	crossing := min(width, max(0, (a.above.minimum-a.below.minimum-a.above.slope*width)/fall))
	advance := min((1-bracketMargin)*width, max(bracketMargin*width, (crossing+width*a.below.slope/fall)/2))
	return a.below.t + advance, a.below.minimum + crossing*a.below.slope - a.best
}

// moveOrigin takes the origin to the trial in here.
func (a *Ascent) moveOrigin() {
	for k := range a.origin {
		a.change[k] = a.priceAt(k, a.here.t)
	}
	copy(a.origin, a.change)
}

// updateMetric learns from two trials of a line whose first slope is given. It scales the metric
// halfway to their curvature, and where several prices move it applies the BFGS update.
func (a *Ascent) updateMetric(from, to *trial, firstSlope float64, moving int) {
	width, fall, m, metric := to.t-from.t, from.slope-to.slope, len(a.sides), a.prices.Metric
	if !(fall > 0 && width > 0) {
		return
	}
	if ratio := min(metricChange, max(1.0/metricChange, math.Sqrt(width*firstSlope/fall))); moving == 1 {
		k := slices.IndexFunc(a.direction, func(step float64) bool { return step != 0 })
		scale := math.Sqrt(max(ratio, leastMetric/metric[k*m+k]))
		for j := range m {
			metric[k*m+j] *= scale
			metric[j*m+k] *= scale
		}
		return
	}
	// With s = width·direction and y the fall of the slopes, H ← (I − syᵀ/sᵀy)H(I − ysᵀ/sᵀy) + ssᵀ/sᵀy.
	y, image := a.change, a.slopes
	for k, step := range a.direction {
		y[k] = 0
		if step != 0 {
			y[k] = from.values[k] - to.values[k]
		}
	}
	for k := range image {
		image[k] = floats.Dot(metric[k*m:][:m], y) / fall
	}
	factor := (floats.Dot(image, y) + width) / fall
	for k, s := range a.direction {
		for j, t := range a.direction {
			metric[k*m+j] += factor*s*t - s*image[j] - image[k]*t
		}
		metric[k*m+k] = max(metric[k*m+k], leastMetric)
	}
}
