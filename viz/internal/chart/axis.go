package chart

import (
	"math"
	"regexp"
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
	// Zero makes the range of a linear axis include 0, and Whole keeps the ticks to integers.
	Log, Zero, Whole bool
	// Room widens the upper end by this share of the range, for labels.
	Room     float64
	Reversed bool
}

type interval struct{ Lo, Hi float64 }

func (r *interval) cover(v float64) { r.Lo, r.Hi = min(r.Lo, v), max(r.Hi, v) }

func (r interval) span() float64 { return r.Hi - r.Lo }

// at returns the value that is a share t of the way from Lo to Hi.
func (r interval) at(t float64) float64 { return r.Lo + t*r.span() }

func (r interval) clamp(v float64) float64 { return max(r.Lo, min(v, r.Hi)) }

// misses reports whether r has values, and none of them is in other.
func (r interval) misses(other interval) bool {
	return r.Lo <= r.Hi && (r.Hi < other.Lo || r.Lo > other.Hi)
}

// size returns the greatest magnitude in the range.
func (r interval) size() float64 { return max(math.Abs(r.Lo), math.Abs(r.Hi)) }

type tick struct {
	At    float64
	Label string
}

// ruler is an axis with its range, its place and its ticks. On a logarithmic axis the range and the ticks are in
// decades.
type ruler struct {
	Axis
	interval
	Pixels     interval
	Ticks      []tick
	Slanted    bool
	horizontal bool
	// room is the most width that a category's label may take.
	room float64
}

// takes reports whether the axis can show the transformed values in a range.
func (a Axis) takes(r interval) bool {
	return -a.transform(Largest) <= r.Lo && r.Hi <= a.transform(Largest)
}

func (a Axis) transform(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// pixel returns where a transformed value stands.
func (r ruler) pixel(v float64) float64 {
	t := (v - r.Lo) / r.span()
	if r.Reversed {
		t = 1 - t
	}
	return r.Pixels.at(t)
}

// flat reports whether the values in a range differ only by a solver's noise.
func (a Axis) flat(r interval) bool {
	const noise = 1e-7
	if a.Log {
		return r.span() <= noise
	}
	return r.span() <= max(noise*r.size(), 1/Largest)
}

// extent returns the axis' range, for data that cover the given one.
func (a Axis) extent(data interval) interval {
	switch given := (interval{a.transform(a.Min), a.transform(a.Max)}); {
	case a.Names != nil:
		return interval{-0.5, float64(max(1, len(a.Names))) - 0.5}
	case a.Min < a.Max && !a.flat(given):
		return given
	case data.Lo > data.Hi:
		return interval{0, 1}
	}
	fromZero := a.Zero && data.Lo >= 0
	if a.Zero {
		data.cover(0)
	}
	pad := 0.05 * data.span()
	if a.flat(data) {
		pad = 0.01 * data.size()
		if a.Log || data.size() <= 1/Largest || a.Whole && pad < 1 {
			pad = 1
		}
	}
	out := interval{data.Lo - pad, data.Hi + pad + a.Room*data.span()}
	if fromZero && (data.Hi > 0 || a.Whole) {
		out.Lo = 0
	} else if fromZero {
		out.Lo = -0.05 * out.Hi // so that zeros show above the axis
	}
	return out
}

// settle chooses the ticks.
func (r *ruler) settle() {
	length := max(1, r.Pixels.span()) // Paper that is too small can leave an axis no length.
	if r.Names != nil {
		r.nameTicks(length / float64(max(1, len(r.Names))))
		return
	}
	spacing := 28.0
	if r.horizontal {
		spacing = 48
	}
	for count := max(2, length/spacing); ; count *= 0.8 {
		if r.Log {
			r.Ticks = logTicks(r.interval, count)
		} else {
			r.Ticks = linearTicks(r.interval, count, r.Whole)
		}
		if !r.horizontal || count < 2 || (r.widestTick()+22)*float64(len(r.Ticks)) <= length {
			return
		}
	}
}

func (r ruler) widestTick() (widest float64) {
	for _, t := range r.Ticks {
		widest = max(widest, tickFont.width(t.Label))
	}
	return widest
}

// nameTicks labels as many categories as fit, where each has a slot of pixels, and slants long names.
func (r *ruler) nameTicks(slot float64) {
	room := r.room
	if r.horizontal {
		room = max(slot-8, min(room, 2*r.Pixels.Lo+slot-8)) // The first label must not slant off the chart.
	}
	apart := func(pixels float64) {
		r.Ticks = nil
		for i := 0; i < len(r.Names); i += int(niceStep(max(1, pixels/slot))) {
			r.Ticks = append(r.Ticks, tick{float64(i), tickFont.shorten(Identifiable(i, r.Names[i]), room)})
		}
	}
	apart(13)
	need := r.widestTick() + 3
	crowded := r.horizontal && need > slot
	// Short labels thin out, unless slanting lets every one of them show.
	r.Slanted = crowded && (need > 24 || need > 17 && slot >= 13)
	if crowded && !r.Slanted {
		apart(need + 5)
	} else if crowded && slot < 13 {
		apart(22)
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

func linearTicks(r interval, count float64, whole bool) (ticks []tick) {
	step := niceStep(r.span() / (count + 1))
	if whole {
		step = max(1, step)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for k := math.Ceil(r.Lo/step - 1e-9); k*step <= r.Hi+1e-9*step; k++ {
		v := k * step
		label := typeset(strconv.FormatFloat(v, 'f', decimals, 64))
		if k == 0 {
			label = "0"
		} else if r.size() < 1e-4 || r.size() >= 1e6 {
			label = scientific(v)
		}
		ticks = append(ticks, tick{r.clamp(v), label})
	}
	return ticks
}

func logTicks(r interval, count float64) (ticks []tick) {
	if r.span() < 0.8 {
		for _, t := range linearTicks(interval{math.Pow(10, r.Lo), math.Pow(10, r.Hi)}, count-1, false) {
			ticks = append(ticks, tick{math.Log10(t.At), t.Label})
		}
		return ticks
	}
	multiples := []float64{1}
	if 3*r.span() <= count+2 || r.span() < 2 {
		multiples = []float64{1, 2, 5}
	}
	step := math.Ceil(r.span() / (count + 1))
	for e := step * math.Floor(r.Lo/step); e <= r.Hi; e += step {
		for _, m := range multiples {
			if at := e + math.Log10(m); math.Abs(r.clamp(at)-at) <= 1e-9 {
				ticks = append(ticks, tick{r.clamp(at), Number(m*math.Pow(10, e), 5)})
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

var trailingZeros = regexp.MustCompile(`\.?0*e`)

// scientific writes a round number with an exponent.
func scientific(v float64) string {
	return typeset(trailingZeros.ReplaceAllString(strconv.FormatFloat(v, 'e', 11, 64), "e"))
}
