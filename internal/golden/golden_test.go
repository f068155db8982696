package golden

import (
	"math"
	"testing"
)

func TestMinimiseFindsAKinkOrAnEnd(t *testing.T) {
	for kink, want := range map[float64]float64{0.3: 0.3, -1: 0, 2: 1} {
		at, least := Minimise(0, 1, 40, func(x float64) float64 { return math.Abs(x - kink) })
		if math.Abs(at-want) > 1e-8 || math.Abs(least-math.Abs(want-kink)) > 1e-8 {
			t.Errorf("|x − %g| is least at %g with %g, want %g", kink, at, least, want)
		}
	}
}
