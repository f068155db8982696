package problem

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// The linear program has the weights, their slacks below u, and the slack of Σ xᵢ/uᵢ ≤ K.
func TestHighestEqualsTheSimplexMethod(t *testing.T) {
	const n, k = 8, 3
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		mean, upper := make([]float64, n), make([]float64, n)
		a, cost := mat.NewDense(n+2, 2*n+1, nil), make([]float64, 2*n+1)
		for i := range n {
			mean[i], upper[i] = rng.NormFloat64(), 0.05+0.3*rng.Float64()+0.3*float64(i/(n-k))
			cost[i] = -mean[i]
			a.Set(i, i, 1)
			a.Set(i, n+i, 1)
			a.Set(n, i, 1)
			a.Set(n+1, i, 1/upper[i])
		}
		a.Set(n+1, 2*n, 1)
		least, _, err := lp.Simplex(cost, a, slices.Concat(upper, []float64{1, k}), 1e-12, nil)
		got := New(Stored(dense.New(n, n)), make([]float64, n), upper).WithHoldings(0, k).Highest(mean)
		if err != nil || math.Abs(got+least) > 1e-10 {
			t.Fatalf("got %g, want %g (%v)", got, -least, err)
		}
	}
}
