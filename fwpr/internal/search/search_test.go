package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// hardProblem has a few strong factors and little risk of the assets' own, which
// makes the perspective bound weak.
func hardProblem(n int) *model.Data {
	rng := rand.New(rand.NewPCG(3, 3))
	d := &model.Data{
		Q: dense.New(n, n), Mean: make([]float64, n), MinReturn: math.Inf(-1), MaxCount: 5,
		Lower: slices.Repeat([]float64{0.1}, n), Upper: slices.Repeat([]float64{0.5}, n),
	}
	loading := make([]float64, n)
	for range 12 {
		for i := range loading {
			loading[i] = rng.NormFloat64()
		}
		for i, v := range loading {
			dense.Axpy(d.Q.Row(i), v, loading)
		}
	}
	d.Q.AddDiagonal(0.05)
	return d
}

func TestDepthFirstProvesTheSameOptimum(t *testing.T) {
	d := hardProblem(30)
	solve := func(nodeBytes int) State {
		last := math.Inf(-1)
		return Solve(t.Context(), d, Settings{Gap: 1e-8, NodeBytes: nodeBytes, Report: func(s State) {
			if s.Bound < last {
				t.Errorf("the bound fell from %g to %g", last, s.Bound)
			}
			last = s.Bound
		}})
	}
	roomy, tight := solve(1<<30), solve(1)
	if !roomy.Proved || !tight.Proved || math.Abs(roomy.Objective-tight.Objective) > 1e-8*roomy.Objective || roomy.Nodes < 500 {
		t.Errorf("with memory: %+v\nwithout: %+v", roomy, tight)
	}
}

func TestPartition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 500 {
		v := make([]float64, 2+rng.IntN(20))
		for i := range v {
			v[i] = float64(rng.IntN(8))
		}
		sorted, k := slices.Sorted(slices.Values(v)), 1+rng.IntN(len(v)-1)
		if last, next := partition(v, k); last != sorted[k-1] || next != sorted[k] {
			t.Fatalf("splitting %v at %d gives %g and %g", sorted, k, last, next)
		}
	}
}
