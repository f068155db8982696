package variant

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// Averaged keeps two running means. Each direction maximises the mean of the supporting
// planes so far, which sees all sides of a kink, and each iterate is the mean of the
// directions' far ends, so there is no line search.
//
// That is fictitious play (Brown, 1951) in the game between the decomposition and the
// relaxation, with two changes. A member of a mean fades the faster, the worse it does at
// present. And the newest supporting plane's weight is multiplied by optimism, as a forecast of the next.
func Averaged() fwpr.Variant {
	return withMeans("averaged", func(v *fwpr.Variant) {
		var planeWeights, endWeights []float64
		var ends []fwpr.Decomposition

		v.Planes = func(_ context.Context, s fwpr.State) ([]float64, error) {
			var losses []float64 // how far each earlier supporting plane lies above φ here
			for _, plane := range s.Planes[:len(planeWeights)] {
				losses = append(losses, plane.At(s.Relaxation.Decomposition)-s.Relaxation.Bound)
			}
			planeWeights = extend(planeWeights, losses)
			forecast := slices.Clone(planeWeights)
			forecast[len(forecast)-1] *= optimism
			return forecast, nil
		}
		v.Correction = func(_ context.Context, s fwpr.State) (fwpr.Decomposition, error) {
			var losses []float64 // how far each earlier end falls short of the new one
			for _, end := range ends {
				losses = append(losses, s.Gradient.Slope(end, s.Direction.To))
			}
			endWeights, ends = extend(endWeights, losses), append(ends, s.Direction.To)
			return fwpr.Combine(endWeights, ends...)
		}
	})
}

// The k-th member of a mean joins it with a weight of about newShare/k. That and optimism
// were tuned on the report's families.
const newShare, optimism = 1.4, 2.5

// extend returns the weights of a mean with one more member. The others fade by their
// losses, relative to the mean's.
func extend(weights, losses []float64) []float64 {
	share := newShare / (newShare + float64(len(weights)))
	if typical := floats.Dot(weights, losses); typical > 0 {
		for k, loss := range losses {
			weights[k] *= math.Exp(-share * max(0, loss) / typical)
		}
	}
	if total := floats.Sum(weights); total > 0 {
		floats.Scale((1-share)/total, weights)
	}
	return append(weights, share)
}
