package variant

import (
	"context"
	"math"

	"github.com/perspective/perspective/fwpr"
)

// Bundle is fully corrective on both sides. It keeps every supporting plane and every
// atom, which are the start and the directions' far ends, with the value of each plane at
// each atom. That table is a matrix game. Its solution gives the mean of the supporting planes that
// the next direction maximises, and the mean of the atoms that is the next iterate.
//
// An exact solution would jump about, as in Kelley's cutting-plane method. So the game is
// solved only as closely as the run's ceiling is known, at a well-centred point, as in
// primal-dual column generation (Gondzio, González-Brevis and Munari, 2013).
func Bundle() fwpr.Variant {
	return withMeans("bundle", func(v *fwpr.Variant) {
		var atoms []fwpr.Decomposition
		var values [][]float64 // by plane and atom

		solve := func(ctx context.Context, s fwpr.State) (planeWeights, atomWeights []float64) {
			values = append(values, make([][]float64, len(s.Planes)-len(values))...)
			for k, plane := range s.Planes {
				for _, atom := range atoms[len(values[k]):] {
					values[k] = append(values[k], plane.At(atom))
				}
			}
			accuracy := math.Inf(1)
			if ceiling := s.Run.Last().PairCeiling; ceiling != 0 {
				accuracy = ceiling - s.Run.Bound()
			}
			return solveGame(ctx, values, s.Run.Bound(), accuracy)
		}
		v.Planes = func(ctx context.Context, s fwpr.State) ([]float64, error) {
			if atoms == nil {
				atoms = []fwpr.Decomposition{s.Relaxation.Decomposition}
			}
			weights, _ := solve(ctx, s)
			return weights, nil
		}
		v.Correction = func(ctx context.Context, s fwpr.State) (fwpr.Decomposition, error) {
			atoms = append(atoms, s.Direction.To)
			_, weights := solve(ctx, s)
			return fwpr.Combine(weights, atoms...)
		}
	})
}
