package fwpr_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// A tree on RelaxFixed alone must find the optimum, with bounds that never fall on the way down.
func TestBranchingOnFixedRelaxationsFindsTheOptimum(t *testing.T) {
	eachSeed(t, sized(200, 2000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 2+rng.IntN(4))
		d := randomDecomposition(t, rng, p, allAssets(p.N()).Pairs(), false)
		tolerance := 1e-5 * scaleOf(p)
		var least func(node fwpr.Fixed, asset int, parent float64) float64
		least = func(node fwpr.Fixed, asset int, parent float64) float64 {
			r, err := p.RelaxFixed(t.Context(), d, node)
			if errors.Is(err, fwpr.ErrInfeasible) {
				return math.Inf(1)
			}
			checkAtMost(t, "the parent's bound ≤ the child's", parent, fwpr.Must(r, err).Bound, tolerance)
			for _, i := range node.Held {
				checkClose(t, "the y of an asset that is held", r.Y[i], 1, 1e-6)
			}
			for _, i := range node.Out {
				checkClose(t, "the y of an asset that is out", r.Y[i], 0, 0)
			}
			if asset == p.N() {
				return r.Bound
			}
			held, out := node.Branch(asset)
			return min(least(held, asset+1, r.Bound), least(out, asset+1, r.Bound))
		}
		if got, want := least(fwpr.Fixed{}, 0, math.Inf(-1)), bruteForce(p); got != want {
			checkClose(t, "the least bound of a leaf", got, want, tolerance)
		}
	})
}

func TestFixingAnUnknownAssetIsAnError(t *testing.T) {
	p := open("gen:6-o-a")
	_, err := p.RelaxFixed(t.Context(), first(t, p).Decomposition, fwpr.Fixed{Out: []int{6}})
	checkError(t, err, "the node lists asset 6")
}

func TestSolveStartsFromAGivenDiagonal(t *testing.T) {
	p := open("gen:25-o-b")
	best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true, Plane: true}))
	diagonal := best.Relaxation.Decomposition.Diagonal
	plain := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	given := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Diagonal: diagonal, Certificate: true}))
	if given.Status != fwpr.Optimal {
		t.Errorf("the search ended as %s", given.Status)
	}
	checkClose(t, "the optimum", given.Objective, plain.Objective, 1e-4*plain.Objective)
	checkClose(t, "the root's bound", given.History[0].Bound, best.Bound(), 1e-6*best.Bound())

	_, err := p.Solve(t.Context(), fwpr.SolveOptions{Diagonal: slices.Repeat([]float64{1e6}, p.N())})
	checkError(t, err, "not positive semidefinite")
}
