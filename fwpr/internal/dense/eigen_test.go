package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// lowRank returns a symmetric matrix with n − rank equal eigenvalues.
func lowRank(rng *rand.Rand, n, rank int) Mat {
	a, v := Square(n, make([]float64, n*n)), make([]float64, n)
	for range rank {
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		weight := rng.NormFloat64()
		for i := range v {
			Axpy(a.Row(i), weight*v[i], v)
		}
	}
	return a
}

// positivePart is the projection by gonum's eigenvectors.
func positivePart(a Mat) Mat {
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(mat.NewSymDense(a.Rows, a.Data), true)
	eigen.VectorsTo(&vectors)
	part := New(a.Rows, a.Rows)
	for k, value := range eigen.Values(nil) {
		for i, v := 0, mat.Col(nil, k, &vectors); i < len(v) && value > 0; i++ {
			Axpy(part.Row(i), value*v[i], v)
		}
	}
	return part
}

func TestPositivePart(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	var projector PSDProjector
	check := func(n, rank int, shift float64) {
		a := lowRank(rng, n, rank)
		a.AddDiagonal(shift)
		got := a.Clone()
		projector.Project(t.Context(), got)
		want, tolerance := positivePart(a), 1e-9*math.Sqrt(Inner(a, a))
		for i := range n {
			for j := i; j < n; j++ {
				if !(math.Abs(got.At(i, j)-want.At(i, j)) <= tolerance) {
					t.Fatalf("n = %d, rank %d, shift %g: entry (%d, %d) is %g, want %g",
						n, rank, shift, i, j, got.At(i, j), want.At(i, j))
				}
			}
		}
	}
	for _, n := range []int{1, 2, 3, 4, 5, 8, 30, 61} {
		for _, rank := range []int{0, 1, n / 2, 2 * n} {
			for _, shift := range []float64{0, 1, -1} { // a positive shift makes a cluster
				check(n, rank, shift)
			}
		}
	}
	check(threadRows+11, 150, 0.5)
}

// A nearly diagonal matrix splits the tridiagonal form. Its entries here repeat, and are shifts that bisection tries.
func TestPositivePartOfADiagonal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 400 {
		n, coupling := 2+rng.IntN(60), [...]float64{0, 1e-15, 1e-14, 1e-13}[trial%4]
		a, entries := New(n, n), make([]float64, n)
		for i := range n {
			entries[i] = [...]float64{1, -1, 0.5, 0, 1e-10, -1e-10}[rng.IntN(6)]
			a.Set(i, min(n-1, i+1), coupling*rng.Float64())
			a.Set(i, i, entries[i])
		}
		new(PSDProjector).Project(t.Context(), a)
		for i, v := range entries {
			a.Add(i, i, -max(0, v))
			if !(floats.Norm(a.Row(i)[i:], 2) < 1e-9) {
				t.Fatalf("trial %d: row %d is off by %v", trial, i, a.Row(i)[i:])
			}
		}
	}
}

// A fifth of the eigenvalues are positive, as in the first-order solver.
func BenchmarkPositivePart(b *testing.B) {
	for _, n := range []int{200, 480} {
		a, out := lowRank(rand.New(rand.NewPCG(7, 7)), n, 2*n/5), New(n, n)
		a.AddDiagonal(-1)
		b.Run(fmt.Sprint("ours/n=", n), func(b *testing.B) {
			var projector PSDProjector
			for b.Loop() {
				out.CopyFrom(a)
				projector.Project(b.Context(), out)
			}
		})
		b.Run(fmt.Sprint("gonum/n=", n), func(b *testing.B) {
			for b.Loop() {
				positivePart(a)
			}
		})
	}
}
