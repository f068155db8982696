package dense

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// rate benchmarks work, which takes flopsPerCube·n³ operations.
func rate(b *testing.B, name string, n int, flopsPerCube float64, work func()) {
	b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
		for b.Loop() {
			work()
		}
		b.ReportMetric(flopsPerCube*float64(n*n*n)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
	})
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{400, 1300} {
		x, y, z := random(n, n), random(n, n), New(n, n)
		rate(b, "ours", n, 2, func() { Mul(b.Context(), z, x, y) })
		rate(b, "gonum", n, 2, func() { asGonum(z).Mul(asGonum(x), asGonum(y)) })
	}
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{400, 1300} {
		a, sym := positiveDefinite(n)
		u := New(n, n)
		rate(b, "ours", n, 1.0/3, func() { u.CopyFrom(a); Cholesky(b.Context(), u) })
		var c mat.Cholesky
		rate(b, "gonum", n, 1.0/3, func() { c.Factorize(sym) })
	}
}
