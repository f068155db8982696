package problem

import (
	"math"
	"math/bits"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// This file holds the choices. An asset is out, with the weight 0, or its weight
// lies in one of a few ranges. Each range has a linear and a fixed cost, and counts
// toward some tallies in the same way. Being out costs and counts nothing.
//
// With one range an asset, no costs, and the holdings as the only tally, that is the
// problem with buy-in thresholds.

// Mask is a set of an asset's ranges. Its lowest bit stands for being out.
type Mask uint8

// Out is the set that holds no range.
const Out Mask = 1

// OutSlot stands for being out where an asset's ranges are numbered.
const OutSlot = -1

// NoRange stands for being out where the ranges of all assets are numbered.
const NoRange = -1

// Only returns the set of the range in a slot, which may be OutSlot.
func Only(slot int) Mask { return 1 << (slot + 1) }

// Has reports whether the set holds the range in a slot.
func (m Mask) Has(slot int) bool { return m&Only(slot) != 0 }

// Decided reports whether the set leaves no choice.
func (m Mask) Decided() bool { return m&(m-1) == 0 }

// Held reports whether the asset must be held.
func (m Mask) Held() bool { return m&Out == 0 }

// First returns the slot of the set's lowest range, other than being out.
func (m Mask) First() int { return bits.TrailingZeros8(uint8(m&^Out)) - 1 }

// Last returns the slot of the set's highest range.
func (m Mask) Last() int { return bits.Len8(uint8(m)) - 2 }

// Affine is a sum over the assets: Slope·x + Fixed of each one's range, plus Constant.
// A nil slice is all 0.
type Affine struct {
	Slope, Fixed []float64
	Constant     float64
}

// At returns the term of the range r, which may be NoRange, at the weight x.
func (a *Affine) At(r int, x float64) (value float64) {
	if a.Slope != nil && r != NoRange {
		value = a.Slope[r] * x
	}
	if a.Fixed != nil && r != NoRange {
		value += a.Fixed[r]
	}
	return value
}

// Add adds c·other. Both of a's slices must exist.
func (a *Affine) Add(c float64, other *Affine) {
	if c == 0 {
		return
	}
	if other.Slope != nil {
		dense.Axpy(a.Slope, c, other.Slope)
	}
	if other.Fixed != nil {
		dense.Axpy(a.Fixed, c, other.Fixed)
	}
	a.Constant += c * other.Constant
}

// Times returns c·a on n ranges, with both slices.
func (a *Affine) Times(c float64, n int) Affine {
	product := Affine{Slope: make([]float64, n), Fixed: make([]float64, n)}
	product.Add(c, a)
	return product
}

func (a *Affine) pick(ranges []int) Affine {
	picked := Affine{Constant: a.Constant}
	if a.Slope != nil {
		picked.Slope = Pick(a.Slope, ranges)
	}
	if a.Fixed != nil {
		picked.Fixed = Pick(a.Fixed, ranges)
	}
	return picked
}

// Tally is a constraint that depends on the assets' ranges, such as a count or the turnover.
// One without a Slope is a whole number.
type Tally struct {
	Affine
	Origin
}

// Holdings is the index of the tally that counts the assets held.
const Holdings = 0

// Interval is the sides of a tally. Either may be infinite.
type Interval struct{ Min, Max float64 }

// Excess returns how far a value lies above the interval, or as a negative number below it.
func (s Interval) Excess(value float64) float64 { return value - min(s.Max, max(s.Min, value)) }

// Side returns the side that a multiplier belongs to: the Max if it is positive, and the Min
// if it is negative.
func (s Interval) Side(price float64) float64 {
	if price > 0 {
		return s.Max
	} else if price < 0 {
		return s.Min
	}
	return 0
}

// Ranges lists the assets' ranges. That of asset i in the slot s has the index i·Per + s.
// An asset's ranges ascend, and share at most an end.
type Ranges struct {
	Per          int
	Lower, Upper []float64
	// Cost is added to xᵀQx.
	Cost    Affine
	Tallies []Tally
}

// MaxPer is the most ranges that an asset can have.
const MaxPer = 3

// rangesOf returns the indices of some assets' ranges.
func rangesOf(assets []int, per int) []int {
	indices := make([]int, 0, len(assets)*per)
	for _, i := range assets {
		for slot := range per {
			indices = append(indices, i*per+slot)
		}
	}
	return indices
}

// On returns the sum over some assets, which have so many ranges each.
func (a *Affine) On(assets []int, per int) Affine { return a.pick(rangesOf(assets, per)) }

// On returns the ranges of some assets.
func (r *Ranges) On(assets []int) Ranges {
	on := r.Picked(rangesOf(assets, r.Per))
	on.Per = r.Per
	return on
}

// Picked returns some ranges as those of as many assets.
func (r *Ranges) Picked(indices []int) Ranges {
	picked := Ranges{Per: 1, Lower: Pick(r.Lower, indices), Upper: Pick(r.Upper, indices), Cost: r.Cost.pick(indices)}
	for _, t := range r.Tallies {
		picked.Tallies = append(picked.Tallies, Tally{t.pick(indices), t.Origin})
	}
	return picked
}

// Hull returns the least and the greatest weight of asset i if it is held in a set of ranges.
func (r *Ranges) Hull(i int, allowed Mask) (lower, upper float64) {
	if allowed&^Out == 0 {
		return 0, 0
	}
	return r.Lower[i*r.Per+allowed.First()], r.Upper[i*r.Per+allowed.Last()]
}

// Nearest returns the allowed range of asset i that is nearest to a weight, and the distance.
// Of two it prefers the narrower.
func (r *Ranges) Nearest(i int, allowed Mask, x float64) (slot int, distance float64) {
	slot, distance = OutSlot, math.Inf(1)
	if !allowed.Held() {
		distance = x
	}
	for s := range r.Per {
		lower, upper := r.Lower[i*r.Per+s], r.Upper[i*r.Per+s]
		if d := max(0, lower-x, x-upper); allowed.Has(s) && (d < distance || d == distance && lower == upper) {
			slot, distance = s, d
		}
	}
	return slot, distance
}

// Region is a set of portfolios: the ranges that each asset may take, and each tally's sides.
type Region struct {
	Allowed []Mask
	Sides   []Interval
}

// Choices are a problem's ranges, and the region that it is solved on.
type Choices struct {
	Ranges
	Region
}

// Listed returns the ranges that asset i may take, after NoRange if it may be out.
func (c *Choices) Listed(i int) (ranges []int) {
	if !c.Allowed[i].Held() {
		ranges = append(ranges, NoRange)
	}
	for slot := range c.Per {
		if c.Allowed[i].Has(slot) {
			ranges = append(ranges, i*c.Per+slot)
		}
	}
	return ranges
}
