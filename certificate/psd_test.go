package certificate

import (
	"math"
	"math/big"
	"testing"
)

// definite decides exactly, by elimination, whether a lower triangle is positive definite.
func definite(a [][]float64) bool {
	s := make([][]*big.Rat, len(a))
	for i := range a {
		for _, v := range a[i][:i+1] {
			s[i] = append(s[i], rat(v))
		}
	}
	for k := range s {
		if s[k][k].Sign() <= 0 {
			return false
		}
		for i := k + 1; i < len(s); i++ {
			for j := k + 1; j <= i; j++ {
				s[i][j] = minus(s[i][j], new(big.Rat).Quo(times(s[i][k], s[j][k]), s[k][k]))
			}
		}
	}
	return true
}

func TestPSDAgreesWithExactEliminationNearSingularity(t *testing.T) {
	r, indefinite := seeded(3), 0
	for range 600 {
		n := 2 + r.IntN(6)
		margin, exponent := 2*float64((n+2)*(n+2)), pick(r, 0, 0, 0, 480, -400, -530)
		shift := pick(r, -4, -1, 0, 1, 2, 4, 16, margin)
		f, a := make([][]float64, n), make([][]float64, n)
		for i := range n {
			scale := math.Ldexp(1, exponent+r.IntN(20))
			for range n - 1 {
				f[i] = append(f[i], scale*r.NormFloat64())
			}
			for j := range i + 1 {
				a[i] = append(a[i], floatDot(f[i], f[j]))
			}
			a[i][i] += shift * unitRoundoff * a[i][i]
		}
		proved := provePSD(t.Context(), n, func(i, j int) interval { return exactly(a[i][j]) }) == nil
		if !definite(a) {
			if indefinite++; proved {
				t.Fatalf("proved for %v", a)
			}
		}
		if shift == margin && exponent > -500 && !proved {
			t.Fatalf("half of the solver's margin is too little for %v", a)
		}
	}
	if indefinite < 100 {
		t.Errorf("only %d matrices were indefinite", indefinite)
	}
}

func TestPSDCoversTheWholeInterval(t *testing.T) {
	for off, want := range map[interval]bool{{-0.9, 0.9}: true, {-1.1, 1.1}: false, {0, 1.1}: false, {-inf, inf}: false, {1e308, inf}: false} {
		err := provePSD(t.Context(), 2, func(i, j int) interval {
			if i == j {
				return exactly(1)
			}
			return off
		})
		if (err == nil) != want {
			t.Errorf("off the diagonal %v: %v", off, err)
		}
	}
}
