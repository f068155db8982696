package lab

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/perspective/perspective/viz"
)

const (
	// relativeSlack is the solver's five digits.
	relativeSlack = 1e-5
	// zeroSlack is the share of a list's largest number within which one that should
	// be 0 is computed.
	zeroSlack = 1e-9
)

// afterInterrupt is a reason for which a statement is not judged.
const afterInterrupt = "the cell was interrupted"

// Ordered reports whether v[0] ≤ v[1] ≤ …, where each may exceed the next by 1e-5 of
// that, plus 1e-9 of the largest finite magnitude in v. So the units do not matter, and
// to compare a number with 0 needs a third that gives the scale: Ordered(0, bound, optimum).
// NaN is in order with nothing.
func Ordered(v ...float64) bool {
	var scale float64
	for _, x := range v {
		if !math.IsInf(x, 0) {
			scale = max(scale, math.Abs(x))
		}
	}
	for i := 1; i < len(v); i++ {
		if a, b := v[i-1], v[i]; !(a <= b || a <= b+relativeSlack*math.Abs(b)+zeroSlack*scale) {
			return false
		}
	}
	return true
}

// Near reports whether a = b to five digits. Only 0 is near 0.
func Near(a, b float64) bool { return Ordered(a, b, a) }

// OrNaN returns v, or NaN if it is missing, as in OrNaN(run.Ceiling()). Views leave
// NaN out, and [Check] does not judge it.
func OrNaN(v float64, known bool) float64 {
	if !known {
		return math.NaN()
	}
	return v
}

// Check shows a statement and whether it holds, as a [viz.Claim]. The numbers take
// the places of %v in the text, to six digits. One that fails does not end the cell.
//
// If a number is NaN, or the cell was interrupted, the statement is not judged, and is
// shown without its numbers.
func Check(holds bool, text string, numbers ...float64) {
	parts := strings.Split(text, "%v")
	if places := len(parts) - 1; places != len(numbers) {
		stopOn(fmt.Errorf("the statement %q has places for %d numbers, and was given %d", text, places, len(numbers)))
	}
	open := viz.Claim(strings.Join(parts, "…"), false)
	switch {
	case interrupted():
		current.out.show(Must(open.Unjudged(afterInterrupt).HTML()))
	case slices.ContainsFunc(numbers, math.IsNaN):
		Show(open.Unjudged("a result is missing"))
	default:
		for i, v := range numbers {
			parts[i] += strings.ReplaceAll(strconv.FormatFloat(v, 'g', 6, 64), "-", "−")
		}
		Show(viz.Claim(strings.Join(parts, ""), holds))
	}
}

// CheckOrder is [Check] for the statement that the numbers are [Ordered].
func CheckOrder(text string, numbers ...float64) { Check(Ordered(numbers...), text, numbers...) }
