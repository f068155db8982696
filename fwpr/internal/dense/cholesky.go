package dense

import (
	"context"
	"math"
)

const (
	choleskyPanel = 240 // rows eliminated between threaded updates
	leafRows      = 24  // rows handled without the matrix product
	solveStrip    = 96  // right-hand sides in one task
)

// Cholesky overwrites the upper triangle of a with U such that a = UᵀU, and
// reports whether a is positive definite. Only the upper triangle is read; the
// lower one becomes unspecified.
func Cholesky(ctx context.Context, a Mat) bool {
	return factor(ctx, a, nil)
}

// CholeskyMended is Cholesky for a matrix that is positive definite but for
// rounding, as an interior-point method's is near the end. Its pivots go through
// MendPivot, so it fails only on non-finite data.
func CholeskyMended(ctx context.Context, a Mat) bool {
	diagonal := make([]float64, a.Rows)
	for i := range diagonal {
		diagonal[i] = math.Abs(a.At(i, i))
	}
	return factor(ctx, a, diagonal)
}

// MendPivot returns the pivot to use in place of a computed one, given the
// diagonal entry that it started from. It lifts the pivot just clear of the
// rounding noise, whose size a negative pivot betrays. Iterative refinement can
// undo so small a change, which it could not if the unknown were dropped.
func MendPivot(pivot, diagonal float64) float64 {
	if pivot < 0 {
		pivot *= -10
	}
	return pivot + 1e-15*diagonal + 0x1p-500
}

// factor is right-looking by panels, and recursive inside a panel.
func factor(ctx context.Context, a Mat, mend []float64) bool {
	for a.Rows > leafRows {
		h := choleskyPanel
		if a.Rows < 2*choleskyPanel {
			h = half(a.Rows)
		}
		rest := a.Rows - h
		u, panel := a.View(0, 0, h, h), a.View(0, h, h, rest)
		if !factor(ctx, u, mend) || ctx.Err() != nil {
			return false
		}
		SolveTransposed(ctx, u, panel)
		a = a.View(h, h, rest, rest)
		RankUpdate(ctx, a, -1, panel)
		if mend != nil {
			mend = mend[h:]
		}
	}
	return factorLeaf(a, mend)
}

// half splits n > leafRows at a multiple of the tile width.
func half(n int) int { return max(1, n/2/tileCols) * tileCols }

func factorLeaf(a Mat, mend []float64) bool {
	var coef [leafRows]float64
	for i := range a.Rows {
		row := a.Row(i)[i:]
		for k := range i {
			coef[k] = -a.At(k, i)
		}
		combine(row, a.Data[i:], a.Stride, coef[:i], 1)
		if mend != nil {
			row[0] = MendPivot(row[0], mend[i])
		}
		if !(row[0] > 0) || math.IsInf(row[0], 1) {
			return false
		}
		pivot := math.Sqrt(row[0])
		combine(row, nil, 0, nil, 1/pivot)
		row[0] = pivot
	}
	return true
}

// SolveTransposed overwrites b with U⁻ᵀb, for U the upper triangle of u.
func SolveTransposed(ctx context.Context, u, b Mat) {
	run(u.Rows*u.Rows*b.Cols >= threadWork, ceilDiv(b.Cols, solveStrip), func(t int) {
		j := t * solveStrip
		substitute(ctx, u, b.View(0, j, b.Rows, min(solveStrip, b.Cols-j)))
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
				coef[k] = -u.At(k, i)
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
// matrices have one size.
func Inverse(ctx context.Context, inv, u, work Mat) {
	n := u.Rows
	work.Zero()
	work.AddDiagonal(1)
	// work = U⁻ᵀ is lower triangular, so a strip starts at its diagonal.
	run(n*n*n >= 3*threadWork, ceilDiv(n, solveStrip/2), func(t int) {
		j := t * solveStrip / 2
		substitute(ctx, u.View(j, j, n-j, n-j), work.View(j, j, n-j, min(solveStrip/2, n-j)))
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

// Forward overwrites x with U⁻ᵀx.
func Forward(u Mat, x []float64) {
	const band = 8
	var coef [band]float64
	n := u.Rows
	for i0 := 0; i0 < n; i0 += band {
		end := min(n, i0+band)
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

// Backward overwrites x with U⁻¹x.
func Backward(u Mat, x []float64) {
	const band = 8
	n := u.Rows
	for end := n; end > 0; end -= band {
		i0 := max(0, end-band)
		// These products do not wait on one another.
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
