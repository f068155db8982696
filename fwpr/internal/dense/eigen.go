package dense

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// This file has the symmetric eigenproblem. The eigenvectors that are wanted come from inverse iteration on the
// tridiagonal form (Golub and Van Loan, Matrix Computations, §8.4). gonum's EigenSym computes all of
// them, cannot be cancelled, and takes many times as long: see BenchmarkPositivePart.

// Eigenvalues returns the eigenvalues of the finite symmetric a in ascending
// order. It reads the upper triangle. The error is the context's.
func Eigenvalues(ctx context.Context, a Mat) ([]float64, error) {
	var t tridiagonal
	t.reduce(ctx, a)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	gonum.Implementation{}.Dsterf(t.n, t.diagonal, t.offDiagonal)
	return t.diagonal, nil
}

// PSDProjector projects symmetric matrices on the cone of positive semidefinite
// ones. The zero value is ready, and keeps its storage from call to call.
type PSDProjector struct {
	form             tridiagonal
	vectors, columns Mat       // the eigenvectors, as rows and as columns
	starts           []float64 // random numbers, for the starts of inverse iteration
}

// Relative to the norm of the matrix:
const (
	// zeroEigenvalue is the size of an eigenvalue that does not count. A singular matrix has many, which would be
	// a costly cluster.
	zeroEigenvalue = 1e-10
	// leastPivot is that of inverse iteration.
	leastPivot = 1e-15
	// shiftGap is the least distance between its shifts. Equal ones would all draw out the same vector of a cluster.
	shiftGap = 1e-14
	// clusterGap is the distance within which eigenvalues form a cluster, whose vectors
	// must be made orthogonal. Beyond it they are, to about 1e-16/clusterGap.
	clusterGap = 1e-8
)

// Project overwrites the upper triangle of the symmetric a with that of its positive
// part, the sum of λvvᵀ over its eigenvalues λ > 0, to about eight digits of a's norm,
// which must be 0 or from 1e-100 to 1e100.
// It computes the eigenvectors of whichever sign has fewer.
func (p *PSDProjector) Project(ctx context.Context, a Mat) {
	t, n := &p.form, a.Rows
	t.reduce(ctx, a)
	if ctx.Err() != nil {
		return
	}
	s, below := t.sturm(), [shiftLanes]int64{}
	s.countBelow(&[shiftLanes]float64{-zeroEigenvalue, zeroEigenvalue}, &below)
	negative, positive := int(below[0]), n-int(below[1])
	values := make([]float64, min(negative, positive))
	if positive <= negative {
		s.bisect(values, n-positive, 0)
		a.Zero()
	} else {
		s.bisect(values, 0, -1)
	}
	if len(p.starts) != 2*n {
		p.vectors, p.columns, p.starts = New(n/2, n), New(n, n/2), make([]float64, 2*n)
		rng := rand.New(rand.NewPCG(1, 1))
		for i := range p.starts {
			p.starts[i] = rng.NormFloat64()
		}
	}
	if len(values) == 0 {
		return
	}
	z, columns := p.vectors.View(0, 0, len(values), n), p.columns.View(0, 0, n, len(values))
	p.inverseIteration(z, values, s.norm)
	for k, value := range values {
		floats.Scale(math.Sqrt(math.Abs(value)), z.Row(k))
	}
	columns.TransposeFrom(z)
	t.backTransform(ctx, columns)
	z.TransposeFrom(columns)
	RankUpdate(ctx, a, 1, z)
}

// inverseIteration sets the rows of z to the unit eigenvectors of T for the given
// ascending eigenvalues. Those are accurate, so two steps suffice.
func (p *PSDProjector) inverseIteration(z Mat, values []float64, norm float64) {
	ends := []int{0} // of the clusters
	for k := range values {
		if k+1 == len(values) || values[k+1]-values[k] > clusterGap*norm {
			ends = append(ends, k+1)
		}
	}
	parts := 1 + min(1, z.Rows*z.Cols/(threadWork/100))
	Parallel(parts, func(part int) {
		lu := make(shiftedLU, z.Cols)
		for cluster := part; cluster+1 < len(ends); cluster += parts {
			shift := math.Inf(-1)
			for k := ends[cluster]; k < ends[cluster+1]; k++ {
				shift = max(values[k], shift+shiftGap*norm)
				lu.factor(&p.form, shift, leastPivot*norm)
				v := z.Row(k)
				copy(v, p.starts[k:])
				for range 2 {
					lu.solve(v)
					for range min(2, k-ends[cluster]) {
						for other := ends[cluster]; other < k; other++ {
							Axpy(v, -Dot(v, z.Row(other)), z.Row(other))
						}
					}
					floats.Scale(1/math.Sqrt(Dot(v, v)), v)
				}
			}
		}
	})
}

// shiftedLU is the LU factorisation, with partial pivoting, of T − λI.
type shiftedLU []struct {
	// inverse, next and last are a row of U divided by its pivot, which is inverted.
	inverse, next, last float64
	multiplier          float64
	swapped             bool
}

func (lu shiftedLU) factor(t *tridiagonal, shift, least float64) {
	pivot, next := t.diagonal[0]-shift, t.offDiagonal[0]
	for i := range lu {
		var below, belowNext, belowLast, last float64
		if i+1 < len(lu) {
			below, belowNext, belowLast = t.offDiagonal[i], t.diagonal[i+1]-shift, t.offDiagonal[i+1]
		}
		row := &lu[i]
		row.swapped = math.Abs(below) > max(math.Abs(pivot), least)
		if row.swapped {
			pivot, next, last, below, belowNext, belowLast = below, belowNext, belowLast, pivot, next, 0
		} else if math.Abs(pivot) < least {
			pivot = least
		}
		row.inverse = 1 / pivot
		row.next, row.last, row.multiplier = next*row.inverse, last*row.inverse, below*row.inverse
		pivot, next = belowNext-below*row.next, belowLast-below*row.last
	}
}

func (lu shiftedLU) solve(x []float64) {
	carried := x[0]
	for i := range lu {
		var below float64
		if i+1 < len(x) {
			below = x[i+1]
		}
		if lu[i].swapped {
			carried, below = below, carried
		}
		x[i], carried = carried*lu[i].inverse, below-lu[i].multiplier*carried
	}
	var next, last float64
	for i := len(lu) - 1; i >= 0; i-- {
		next, last = x[i]-lu[i].last*last-lu[i].next*next, next
		x[i] = next
	}
}
