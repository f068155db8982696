package conic

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// BenchmarkRows solves for 400 locals that each stand in all rows.
func BenchmarkRows(b *testing.B) {
	for _, rows := range []int{5, 50, 500} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			m, _ := rowsCase{variables: 400, rows: rows, matrix: true}.build(1)
			for b.Loop() {
				s := Solve(b.Context(), m, Settings{Tolerance: 1e-8, Floor: 1})
				b.ReportMetric(float64(s.Iterations), "iterations")
			}
		})
	}
}

// BenchmarkMaxStep finds the step from I along a random direction. gonum is timed
// on the eigenvalues alone, without forming U⁻ᵀDU⁻¹.
func BenchmarkMaxStep(b *testing.B) {
	const n = 400
	rng, u, d := rand.New(rand.NewPCG(4, 4)), dense.New(n, n), dense.Square(n, make([]float64, n*n))
	for i := range d.Data {
		d.Data[i] = rng.NormFloat64()
	}
	d.MirrorUpper()
	u.AddDiagonal(1)
	b.Run("ours", func(b *testing.B) {
		l := newLanczos(n, n)
		for b.Loop() {
			l.maxStep(b.Context(), u, d.MulVec, 1, correctorStepTolerance)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		var eigen mat.EigenSym
		for b.Loop() {
			eigen.Factorize(mat.NewSymDense(n, d.Data), false)
		}
	})
}

func BenchmarkInvertPSD3(b *testing.B) {
	b.Run("ours", func(b *testing.B) {
		s, inv := column(4, 5, 6, 1, 1, 1), column(0, 0, 0, 0, 0, 0)
		for b.Loop() {
			psd3{}.invert(inv, s)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		s, inv := []float64{4, 1, 1, 1, 5, 1, 1, 1, 6}, make([]float64, 9)
		for b.Loop() {
			copy(inv, s)
			gonum.Implementation{}.Dpotrf(blas.Upper, 3, inv, 3)
			gonum.Implementation{}.Dpotri(blas.Upper, 3, inv, 3)
		}
	})
}
