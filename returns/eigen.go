package returns

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// As in products.go, each sum here has a fixed order and no product is fused, so that a factor model has the same bits
// on every processor. LAPACK's routines, and those of package dense, do not.

// For a matrix of trace 1, epsilon is the size of its rounding, and residual is the most ‖Gv − λv‖ of an eigenvector.
const epsilon, residual = 0x1p-53, 1e-14

// leading returns the k greatest eigenvalues of a semidefinite g of trace 1, from the greatest, and their eigenvectors.
// It is Lanczos's method with full reorthogonalisation, whose basis doubles until they have converged.
func leading(g fwpr.Matrix, k int) (values []float64, vectors [][]float64) {
	var basis [][]float64
	var diagonal, beside []float64
	random := rand.New(rand.NewPCG(1, 1))
	// Noise of the size of rounding starts the basis, and lets it leave an invariant subspace.
	orthonormalise := func(v []float64) (length float64) {
		removeParts(v, basis)
		for i := range v {
			v[i] += float64(epsilon * (random.Float64() - 0.5))
		}
		removeParts(v, basis)
		length = math.Sqrt(Dot(v, v))
		floats.Scale(1/length, v)
		return length
	}
	next := make([]float64, len(g))
	orthonormalise(next)
	for size := 2*k + 64; len(vectors) < k; size *= 2 {
		for len(basis) < min(size, len(g)) {
			v := next
			basis, next = append(basis, v), combination(v, g)
			diagonal = append(diagonal, Dot(v, next))
			beside = append(beside, orthonormalise(next))
		}
		ritz, last := slices.Clone(diagonal), len(basis)-1
		coordinates := diagonalise(ritz, slices.Clone(beside))
		for values, vectors = nil, nil; len(vectors) < k; {
			best := floats.MaxIdx(ritz)
			if math.Abs(beside[last]*coordinates[best][last]) > residual {
				break
			}
			values, vectors = append(values, ritz[best]), append(vectors, combination(coordinates[best], basis))
			ritz[best] = -1
		}
	}
	return values, vectors
}

// diagonalise turns the diagonal d of a tridiagonal matrix, which has e beside it, into its eigenvalues, and returns
// their eigenvectors as rows. It is the QR algorithm with Wilkinson's shift.
func diagonalise(d, e []float64) fwpr.Matrix {
	vectors := fwpr.NewMatrix(len(d))
	for i, row := range vectors {
		row[i] = 1
	}
	for last := len(d) - 1; last > 0; last-- {
		for math.Abs(e[last-1]) > epsilon {
			first := last - 1 // of the block that has no 0 beside its diagonal
			for first > 0 && math.Abs(e[first-1]) > epsilon {
				first--
			}
			half, b := float64((d[last-1]-d[last])/2), e[last-1]
			shift := d[last] - b*b/(half+math.Copysign(hypot(half, b), half))
			c, s, pivot := 1.0, 0.0, d[first]-shift
			for i := first; i < last; i++ {
				r, left, right := hypot(pivot, e[i]), float64(c*pivot), float64(c*e[i])
				if i > first {
					e[i-1] = s * r
				}
				c, s = pivot/r, e[i]/r
				right, pivot = rotate(c, s, right, d[i+1]-shift)
				d[i] = shift + left + float64(s*right)
				for j, v := range vectors[i] {
					vectors[i][j], vectors[i+1][j] = rotate(c, s, v, vectors[i+1][j])
				}
			}
			d[last], e[last-1] = shift+float64(c*pivot), s*pivot
		}
	}
	return vectors
}

// rotate applies a Givens rotation with cosine c and sine s.
func rotate(c, s, x, y float64) (float64, float64) {
	return float64(c*x) + float64(s*y), float64(c*y) - float64(s*x)
}

func hypot(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }

// removeParts makes v orthogonal to some orthonormal vectors.
func removeParts(v []float64, basis [][]float64) {
	for _, b := range basis {
		addScaled(v, -Dot(v, b), b)
	}
}

// combination returns Σ weights[i]·rows[i].
func combination(weights []float64, rows [][]float64) []float64 {
	sum := make([]float64, len(rows[0]))
	for i, row := range rows {
		addScaled(sum, weights[i], row)
	}
	return sum
}

func addScaled(sum []float64, weight float64, x []float64) {
	for i, v := range x {
		sum[i] += float64(weight * v)
	}
}
