package certificate

import (
	"context"
	"errors"
	"math"
)

var errIndefinite = errors.New("its matrix P is not proved positive semidefinite")

// provePSD proves that every symmetric matrix within entry(i, j), j ≤ i < n, is positive
// semidefinite, after S. M. Rump, "Verification of positive definiteness" (2006).
//
// If Cholesky's method succeeds on A in floating point, then A + Δ = RᵀR, where
// |Δᵢⱼ| ≤ α√(aᵢᵢaⱼⱼ) + 3(2n + max aᵢᵢ)·2⁻¹⁰⁷⁴ and α = γₙ₊₁/(1 − γₙ₊₁). So by Cauchy–Schwarz,
// Δ is at most the diagonal of nα·aᵢᵢ plus n times the underflow term. A is the midpoint
// with its diagonal lowered by that and, for Gershgorin, by the row sums of the radii.
func provePSD(ctx context.Context, n int, entry func(i, j int) interval) error {
	a, radii, largest := make([][]float64, n), make([]float64, n), 0.0
	for i := 0; i < n && ctx.Err() == nil; i++ {
		a[i] = make([]float64, i+1)
		for j := range i {
			p := entry(i, j)
			a[i][j] = p.mid()
			radius := max(addUp(p.hi, -a[i][j]), addUp(a[i][j], -p.lo))
			radii[i], radii[j] = addUp(radii[i], radius), addUp(radii[j], radius)
		}
		a[i][i] = entry(i, i).lo
		largest = max(largest, a[i][i])
	}
	size := float64(n)
	share := above(size * (size + 1) * unitRoundoff / (1 - 2*(size+1)*unitRoundoff)) // nα
	underflow := mulUp(addUp(2*size, largest), 3*size*math.SmallestNonzeroFloat64)
	for i, row := range a {
		if err := ctx.Err(); err != nil {
			return err
		}
		for j, earlier := range a[:i] {
			row[j] = (row[j] - floatDot(row[:j], earlier)) / earlier[j]
		}
		shift := addUp(mulUp(share, math.Abs(row[i])), addUp(radii[i], underflow))
		pivot := addDown(row[i], -shift) - floatDot(row[:i], row)
		if !(pivot > 0) { // Any overflow in the row ends here, as −∞ or NaN.
			return errIndefinite
		}
		row[i] = math.Sqrt(pivot)
	}
	return nil
}

// floatDot is Σ xⱼyⱼ over x. The bound on Δ holds for any order of the sum, fused or not.
func floatDot(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	j, y := 0, y[:len(x)]
	for ; j+4 <= len(x); j += 4 {
		u, v := x[j:j+4:j+4], y[j:j+4:j+4]
		s0, s1, s2, s3 = s0+u[0]*v[0], s1+u[1]*v[1], s2+u[2]*v[2], s3+u[3]*v[3]
	}
	for ; j < len(x); j++ {
		s0 += x[j] * y[j]
	}
	return (s0 + s1) + (s2 + s3)
}
