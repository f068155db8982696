package variant

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr"
)

// Pairwise is the pairwise Frank-Wolfe method (Lacoste-Julien and Jaggi, 2015). It keeps
// the iterate as a mean of atoms, which are the start and the directions' far ends. A step
// moves weight from the atom of least slope to the new one, and leaves the others alone.
//
// That cures the zigzag near a face of the feasible set. It does not cure a kink, so this
// variant can stall where the report's method does.
func Pairwise() fwpr.Variant {
	return fwpr.Variant{Name: "pairwise", Options: options(), Patience: 3, Begin: func(v *fwpr.Variant) {
		var atoms []fwpr.Decomposition
		var weights, farWeights []float64 // at the two ends of the last segment

		v.Correction = func(_ context.Context, s fwpr.State) (fwpr.Decomposition, error) {
			if atoms == nil {
				atoms, weights = []fwpr.Decomposition{s.Direction.From}, []float64{1}
			}
			for k, far := range farWeights {
				weights[k] += s.Run.Last().Step.Alpha * (far - weights[k])
			}
			away := -1
			for k, atom := range atoms {
				if weights[k] > 0 && (away < 0 || s.Gradient.Slope(atoms[away], atom) < 0) {
					away = k
				}
			}
			farWeights = append(slices.Clone(weights), weights[away])
			farWeights[away] = 0
			atoms, weights = append(atoms, s.Direction.To), append(weights, 0)
			return fwpr.Combine(farWeights, atoms...)
		}
	}}
}
