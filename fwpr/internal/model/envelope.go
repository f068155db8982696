package model

import (
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file finds the convex envelope of an asset's cost, which is d·t² + slope·t + fixed on
// each allowed range and 0 where the asset is out. The envelope follows an arc of some
// ranges, and joins the arcs by lines. A weight on a line stands for a lottery between its
// ends. With one range that is the perspective d·x²/y, minimised over y.

// Arc is the cost on one range, without the term d·t².
type Arc struct{ Lower, Upper, Slope, Fixed float64 }

// Piece is a part of an envelope, from the End of the piece before it. The first piece has
// no length, and only marks the start.
type Piece struct {
	End float64
	// Slope is that of a line, or that of an arc without d·t².
	Slope float64
	// From and To are the slots of the ranges at its ends, which are equal on an arc. At is that
	// of the cheapest range that holds End.
	From, To, At int8
}

// MaxPieces returns the most pieces of an asset with the given number of ranges.
func MaxPieces(per int) int { return 2*per + 1 }

// Curved reports whether the piece is an arc.
func (p *Piece) Curved() bool { return p.From == p.To }

// Rate returns the slope of the piece at a weight.
func (p *Piece) Rate(d, x float64) float64 {
	if p.Curved() {
		return p.Slope + 2*d*x
	}
	return p.Slope
}

// SimpleEnvelope is Envelope for an asset that has one allowed range.
func SimpleEnvelope(pieces []Piece, d float64, a Arc, slot int, held bool) []Piece {
	own, touch := int8(slot), a.Lower
	if !held && a.Fixed > d*touch*touch {
		touch = min(a.Upper, math.Sqrt(a.Fixed/d))
	}
	switch {
	case held || touch == 0 && a.Fixed < 0:
		pieces = append(pieces, Piece{End: touch, At: own})
	case touch == 0:
		pieces = append(pieces, Piece{At: problem.OutSlot})
	default:
		slope := a.Slope + d*touch + a.Fixed/max(touch, leastTouch)
		pieces = append(pieces, Piece{At: problem.OutSlot}, Piece{touch, slope, problem.OutSlot, own, own})
	}
	if touch < a.Upper {
		pieces = append(pieces, Piece{a.Upper, a.Slope, own, own, own})
	}
	return pieces
}

const (
	// leastTouch keeps the slope of a line of no length finite.
	leastTouch = 1e-100
	// pointPreference is taken off the cost of a range that is one point, relative to that cost's
	// terms. It then wins against the ranges that end there, whatever the rounding.
	pointPreference = 1e-14
)

// Envelope appends the pieces of an asset's envelope, for d ≥ 0 and its arcs by slot. It is
// Graham's scan: an arc stays if it is the lowest at some slope.
func Envelope(pieces []Piece, d float64, arcs []Arc, allowed problem.Mask) []Piece {
	type member struct {
		Arc
		slot int8
		from float64 // the slope from which it is the lowest
	}
	hull := make([]member, 0, problem.MaxPer+1)
	for slot := problem.OutSlot; slot < len(arcs); slot++ {
		if !allowed.Has(slot) {
			continue
		}
		next := member{slot: int8(slot), from: math.Inf(-1)}
		if slot != problem.OutSlot {
			next.Arc = arcs[slot]
			if next.Lower == next.Upper {
				next.Fixed -= pointPreference * (math.Abs(next.Fixed) + next.Upper*(math.Abs(next.Slope)+d*next.Upper))
			}
		}
		for len(hull) > 0 {
			last := hull[len(hull)-1]
			next.from = commonTangent(d, last.Arc, next.Arc)
			if next.from > last.from {
				break
			}
			hull, next.from = hull[:len(hull)-1], math.Inf(-1)
		}
		if next.from < math.Inf(1) {
			hull = append(hull, next)
		}
	}
	pieces = append(pieces, Piece{End: hull[0].Lower, At: hull[0].slot})
	for k, m := range hull {
		last := &pieces[len(pieces)-1]
		if k > 0 {
			if start := m.touch(d, m.from, false); start > last.End {
				pieces = append(pieces, Piece{start, m.from, hull[k-1].slot, m.slot, m.slot})
			} else if m.Lower == m.Upper {
				last.At = m.slot
			}
		}
		end := m.Upper
		if k+1 < len(hull) {
			end = m.touch(d, hull[k+1].from, true)
		}
		if end > pieces[len(pieces)-1].End {
			pieces = append(pieces, Piece{end, m.Slope, m.slot, m.slot, m.slot})
		}
	}
	return pieces
}

// touch returns the weight at which a line of slope s supports the arc. Where all weights do,
// it returns the upper end or the lower, as asked.
func (a Arc) touch(d, s float64, upper bool) float64 {
	switch low, high := a.Slope+2*d*a.Lower, a.Slope+2*d*a.Upper; {
	case s >= high && (upper || s > low):
		return a.Upper
	case s <= low:
		return a.Lower
	}
	return min(a.Upper, max(a.Lower, (s-a.Slope)/(2*d)))
}

// Least returns the minimum of the arc's cost less s·t, and where that is.
func (a Arc) Least(d, s float64) (value, t float64) {
	t = a.touch(d, s, false)
	return a.Fixed + t*(a.Slope-s+d*t), t
}

// commonTangent returns the slope above which the arc b, on the right, supports a lower line
// than a does. It is infinite if one of them is always the lower.
func commonTangent(d float64, a, b Arc) float64 {
	// The difference of the two intercepts rises with the slope, and is quadratic between kinks.
	difference := func(s float64) float64 {
		left, _ := a.Least(d, s)
		right, _ := b.Least(d, s)
		return left - right
	}
	kinks := [...]float64{a.Slope + 2*d*a.Lower, a.Slope + 2*d*a.Upper, b.Slope + 2*d*b.Lower, b.Slope + 2*d*b.Upper}
	slices.Sort(kinks[:])
	from, value := kinks[0], difference(kinks[0])
	if value > 0 {
		return from - value/(b.Lower-a.Lower)
	}
	for _, to := range kinks[1:] {
		next := difference(to)
		if next > 0 {
			rate := b.touch(d, from, true) - a.touch(d, from, true)
			bend := (b.touch(d, to, false) - a.touch(d, to, false) - rate) / (to - from)
			if value == 0 {
				return from
			}
			return min(to, from-2*value/(rate+math.Sqrt(max(0, rate*rate-2*bend*value))))
		}
		from, value = to, next
	}
	if b.Upper == a.Upper {
		return math.Inf(1)
	}
	return from - value/(b.Upper-a.Upper)
}

// Lottery is what a weight on an envelope stands for: the weight High in the slot To with the
// probability Share, and otherwise Low in the slot From.
type Lottery struct {
	From, To         int
	Low, High, Share float64
}

// Locate returns the lottery at the weight x.
func Locate(pieces []Piece, x float64) Lottery {
	k := 0
	for k < len(pieces)-1 && x > pieces[k].End {
		k++
	}
	switch p := &pieces[k]; {
	case k == 0 || x >= p.End:
		return Lottery{int(p.At), int(p.At), x, x, 1}
	case p.Curved():
		return Lottery{int(p.To), int(p.To), x, x, 1}
	default:
		low := pieces[k-1].End
		return Lottery{int(p.From), int(p.To), low, p.End, (x - low) / (p.End - low)}
	}
}

// Chance returns the probability that the asset is in one of some ranges.
func (l Lottery) Chance(ranges problem.Mask) (chance float64) {
	if ranges.Has(l.To) {
		chance = l.Share
	}
	if ranges.Has(l.From) {
		chance += 1 - l.Share
	}
	return chance
}

// Mean returns the expected term of an asset whose ranges begin at the index first.
func (l Lottery) Mean(a *problem.Affine, first int) (mean float64) {
	if l.To != problem.OutSlot {
		mean = l.Share * a.At(first+l.To, l.High)
	}
	if l.From != problem.OutSlot && l.Share < 1 {
		mean += (1 - l.Share) * a.At(first+l.From, l.Low)
	}
	return mean
}
