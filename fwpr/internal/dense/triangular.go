package dense

import "context"

// solveStrip is the number of right-hand sides in one task.
const solveStrip = 96

// SolveTransposed overwrites b with U⁻ᵀb, for U the upper triangle of u.
// BenchmarkSolveTransposed compares it with gonum's.
func SolveTransposed(ctx context.Context, u, b Mat) {
	Bands(u.Rows*u.Rows*b.Cols >= threadWork, b.Cols, solveStrip, func(from, to int) {
		substitute(ctx, u, b.View(0, from, b.Rows, to-from))
	})
}

// substitute is recursive forward substitution on one thread. It forms no
// inverse of a diagonal block, so it stays backward stable.
func substitute(ctx context.Context, u, b Mat) {
	n := u.Rows
	if n <= leafRows {
		var coef [leafRows]float64
		for i := range n {
			for k := range i {
				coef[k] = -u.Data[k*u.Stride+i]
			}
			combine(b.Row(i), b.Data, b.Stride, coef[:i], 1/u.At(i, i))
		}
		return
	}
	h := half(n)
	top, bottom := b.View(0, 0, h, b.Cols), b.View(h, 0, n-h, b.Cols)
	substitute(ctx, u.View(0, 0, h, h), top)
	product{alpha: -1, a: u.View(0, h, h, n-h), transA: true, b: top, c: bottom}.do(ctx, false)
	substitute(ctx, u.View(h, h, n-h, n-h), bottom)
}

// Inverse sets inv = (UᵀU)⁻¹, both triangles, and overwrites work. All three
// matrices have one size. BenchmarkInverse compares it with gonum's.
func Inverse(ctx context.Context, inv, u, work Mat) {
	n := u.Rows
	work.Zero()
	work.AddDiagonal(1)
	// work = U⁻ᵀ is lower triangular, so a strip starts at its diagonal.
	Bands(n*n*n >= 3*threadWork, n, solveStrip/2, func(j, end int) {
		substitute(ctx, u.View(j, j, n-j, n-j), work.View(j, j, n-j, end-j))
	})
	if ctx.Err() != nil {
		return
	}
	inv.Zero()
	for k := 0; k < n; k += panelDepth / 2 {
		end := min(n, k+panelDepth/2)
		RankUpdate(ctx, inv.View(0, 0, end, end), 1, work.View(k, 0, end-k, end))
	}
	inv.MirrorUpper()
}

// substitutionBand is the number of rows that Forward and Backward solve between
// calls to the vector kernels.
const substitutionBand = 8

// Forward overwrites x with U⁻ᵀx, by forward substitution. BenchmarkSubstitution
// compares it with gonum's.
func Forward(u Mat, x []float64) {
	var coef [substitutionBand]float64
	n := u.Rows
	for i0 := 0; i0 < n; i0 += substitutionBand {
		end := min(n, i0+substitutionBand)
		for i := i0; i < end; i++ {
			row := u.Row(i)[:end]
			x[i] /= row[i]
			coef[i-i0] = -x[i]
			for j := i + 1; j < end; j++ {
				x[j] -= x[i] * row[j]
			}
		}
		if end < n {
			combine(x[end:n], u.Data[i0*u.Stride+end:], u.Stride, coef[:], 1)
		}
	}
}

// Backward overwrites x with U⁻¹x, by back substitution. BenchmarkSubstitution
// compares it with gonum's.
func Backward(u Mat, x []float64) {
	n := u.Rows
	for end := n; end > 0; end -= substitutionBand {
		i0 := max(0, end-substitutionBand)
		// These products are independent, so the processor can overlap them.
		for i := i0; i < end; i++ {
			x[i] -= Dot(u.Row(i)[end:], x[end:n])
		}
		for i := end - 1; i >= i0; i-- {
			row := u.Row(i)[:end]
			sum := x[i]
			for j := i + 1; j < end; j++ {
				sum -= row[j] * x[j]
			}
			x[i] = sum / row[i]
		}
	}
}
