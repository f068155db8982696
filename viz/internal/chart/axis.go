package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Largest is the greatest magnitude that a chart takes, so that sums and
// squares stay finite.
const Largest = 1e150

// Axis describes one axis. Its range comes from the data unless Min < Max.
type Axis struct {
	Label    string
	Min, Max float64
	// Names makes an axis of categories, which stand at 0, 1, 2 and so on.
	Names []string
	// Zero makes the range include 0, and Whole keeps the ticks to integers.
	Log, Zero, Whole bool
	// Room widens the upper end by this share of the range, for labels.
	Room     float64
	Reversed bool
}

type interval struct{ lo, hi float64 }

func (r *interval) cover(v float64) { r.lo, r.hi = min(r.lo, v), max(r.hi, v) }

func (r interval) span() float64 { return r.hi - r.lo }

// size returns the greatest magnitude in the range.
func (r interval) size() float64 { return max(math.Abs(r.lo), math.Abs(r.hi)) }

type tick struct {
	At    float64 `json:"at"`
	Label string  `json:"label"`
}

// ruler is an axis with its range and ticks settled. On a logarithmic axis both
// are in decades.
type ruler struct {
	Axis
	interval
	ticks   []tick
	slanted bool
}

func (a Axis) check(v float64) error {
	switch {
	case !(math.Abs(v) <= Largest):
		return fmt.Errorf("%g cannot be drawn", v)
	case a.Log && v < 1/Largest:
		return fmt.Errorf("%g cannot be drawn on a logarithmic axis", v)
	}
	return nil
}

func (a Axis) transform(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// share returns how far along the axis a value stands, from 0 to 1.
func (r ruler) share(transformed float64) float64 {
	t := (transformed - r.lo) / r.span()
	if r.Reversed {
		return 1 - t
	}
	return t
}

// flat reports whether the values in a range differ only by a solver's noise.
func (a Axis) flat(r interval) bool {
	const noise = 1e-7
	if a.Log {
		return r.span() <= noise
	}
	return r.span() <= max(noise*r.size(), 1/Largest)
}

func (a Axis) extent(data interval) interval {
	switch {
	case a.Names != nil:
		return interval{-0.5, float64(max(1, len(a.Names))) - 0.5}
	case a.Min < a.Max && !a.flat(interval{a.transform(a.Min), a.transform(a.Max)}):
		return interval{a.transform(a.Min), a.transform(a.Max)}
	case data.lo > data.hi:
		return interval{0, 1}
	}
	fromZero := a.Zero && !a.Log && data.lo >= 0
	if a.Zero && !a.Log {
		data.cover(0)
	}
	pad := 0.05 * data.span()
	if a.flat(data) {
		pad = 0.01 * data.size()
		if a.Log || data.size() <= 1/Largest || a.Whole && pad < 1 {
			pad = 1
		}
	}
	out := interval{data.lo - pad, data.hi + pad + a.Room*data.span()}
	if fromZero && (data.hi > 0 || a.Whole) {
		out.lo = 0
	} else if fromZero {
		out.lo = -0.05 * out.hi // so that zeros show above the axis
	}
	return out
}

// settle chooses the range and the ticks of an axis of the given length.
// room is the most width that a category's label may take.
func (a Axis) settle(data interval, length, room float64, horizontal bool) ruler {
	r := ruler{Axis: a, interval: a.extent(data)}
	if length < 1 { // Paper that is too small can leave an axis no length.
		return r
	}
	if a.Names != nil {
		r.nameTicks(length, room, horizontal)
		return r
	}
	spacing := 28.0
	if horizontal {
		spacing = 48
	}
	for count := max(2, length/spacing); ; count *= 0.8 {
		if a.Log {
			r.ticks = logTicks(r.interval, count)
		} else {
			r.ticks = linearTicks(r.interval, count, a.Whole)
		}
		if !horizontal || count < 2 || (r.widestTick()+22)*float64(len(r.ticks)) <= length {
			return r
		}
	}
}

func (r ruler) widestTick() float64 {
	var widest float64
	for _, t := range r.ticks {
		widest = max(widest, tickFont.width(t.Label))
	}
	return widest
}

// nameTicks labels as many categories as fit, and slants long names.
func (r *ruler) nameTicks(length, room float64, horizontal bool) {
	slot := length / float64(max(1, len(r.Names)))
	if horizontal {
		room = max(room, slot-8)
	}
	every := func(step int) {
		r.ticks = nil
		for i := 0; i < len(r.Names); i += step {
			name := Legible(r.Names[i])
			if name == "" && r.Names[i] != "" {
				name = "#" + strconv.Itoa(i)
			}
			r.ticks = append(r.ticks, tick{float64(i), tickFont.shorten(name, room)})
		}
	}
	stepFor := func(need float64) int { return int(niceStep(max(1, need/slot))) }
	every(stepFor(13))
	if need := r.widestTick() + 3; horizontal && need > slot {
		// Short labels thin out, unless slanting lets every one of them show.
		r.slanted = need > 24 || need > 17 && slot >= 13
		if !r.slanted {
			every(stepFor(need + 5))
		} else if slot < 13 {
			every(stepFor(22))
		}
	}
}

// niceStep returns the least of 1, 2 and 5 times a power of ten that is ≥ v.
func niceStep(v float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(v)))
	for _, m := range []float64{1, 2, 5} {
		if m*unit >= v*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

func linearTicks(r interval, count float64, whole bool) []tick {
	step := niceStep(r.span() / (count + 1))
	if whole {
		step = max(1, step)
	}
	last := int(math.Floor(math.Log10(step) + 1e-9)) // the place of the last digit
	var ticks []tick
	for k := math.Ceil(r.lo/step - 1e-9); k*step <= r.hi+1e-9*step; k++ {
		v := k * step
		label := strconv.FormatFloat(v, 'f', max(0, -last), 64)
		if k == 0 {
			v, label = 0, "0"
		} else if r.size() < 1e-4 || r.size() >= 1e6 {
			label = strconv.FormatFloat(v, 'e', max(0, int(math.Floor(math.Log10(math.Abs(v))+1e-9))-last), 64)
			label = strings.Replace(label, ".0e", "e", 1)
		}
		ticks = append(ticks, tick{min(max(v, r.lo), r.hi), typeset(label)})
	}
	return ticks
}

func logTicks(r interval, count float64) []tick {
	var ticks []tick
	if r.span() < 0.8 {
		for _, t := range linearTicks(interval{math.Pow(10, r.lo), math.Pow(10, r.hi)}, count-1, false) {
			ticks = append(ticks, tick{math.Log10(t.At), t.Label})
		}
		return ticks
	}
	multiples := []float64{1}
	if 3*r.span() <= count+2 || r.span() < 2 {
		multiples = []float64{1, 2, 5}
	}
	step := math.Ceil(r.span() / (count + 1))
	for e := step * math.Floor(r.lo/step); e <= r.hi; e += step {
		for _, m := range multiples {
			if at := e + math.Log10(m); at >= r.lo-1e-9 && at <= r.hi+1e-9 {
				ticks = append(ticks, tick{min(max(at, r.lo), r.hi), Number(m*math.Pow(10, e), 5)})
			}
		}
	}
	return ticks
}

// Number writes v with at most the given number of significant digits.
func Number(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	if size := math.Abs(v); size >= math.Pow(10, float64(digits))-0.5 && size < 1e7 {
		return typeset(strconv.FormatFloat(v, 'f', 0, 64))
	}
	return typeset(strconv.FormatFloat(v, 'g', digits, 64))
}

// typeset gives a formatted number true minus signs and a short exponent.
var typeset = strings.NewReplacer("e-0", "e−", "e+0", "e", "e+", "e", "-", "−").Replace
