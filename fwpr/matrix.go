package fwpr

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// Matrix is a symmetric matrix, given in full by rows. It satisfies gonum's
// [mat.Symmetric], and unlike [mat.SymDense] it survives gob and JSON. [MatrixOf]
// makes one from those.
type Matrix [][]float64

// NewMatrix returns an n×n matrix of zeros.
func NewMatrix(n int) Matrix {
	m, data := make(Matrix, n), make([]float64, n*n)
	for i := range m {
		m[i] = data[i*n : (i+1)*n : (i+1)*n]
	}
	return m
}

// Dims returns the number of rows, twice.
func (m Matrix) Dims() (rows, cols int) { return len(m), len(m) }

// SymmetricDim returns the number of rows.
func (m Matrix) SymmetricDim() int { return len(m) }

// At returns m[i][j].
func (m Matrix) At(i, j int) float64 { return m[i][j] }

// T returns m, which is its own transpose.
func (m Matrix) T() mat.Matrix { return m }

// Eigenvalues returns the eigenvalues of m's symmetric part, in ascending order.
func (m Matrix) Eigenvalues() ([]float64, error) {
	if err := m.checkEntries("the matrix"); err != nil {
		return nil, err
	}
	return dense.Eigenvalues(context.Background(), m.symmetric())
}

// LeastEigenvalue returns the least eigenvalue of m's symmetric part, or 0 if m
// is empty. On a large matrix it is much faster than Eigenvalues.
func (m Matrix) LeastEigenvalue() (float64, error) {
	if err := m.checkEntries("the matrix"); err != nil || len(m) == 0 {
		return 0, err
	}
	return model.LeastEigenvalue(context.Background(), m.symmetric(), 0), nil
}

// IsDefinite reports whether m's symmetric part is positive definite. It takes one Cholesky factorisation, where
// LeastEigenvalue takes about fifty.
func (m Matrix) IsDefinite() bool {
	return m.checkEntries("the matrix") == nil && dense.Cholesky(context.Background(), m.symmetric())
}

// entry returns m[i][j], or 0 if there is none.
func (m Matrix) entry(i, j int) float64 {
	if i < len(m) && j < len(m[i]) {
		return m[i][j]
	}
	return 0
}

// times returns m·x, for rows of the length of x.
func (m Matrix) times(x []float64) []float64 {
	return mapped(m, func(row []float64) float64 { return dense.Dot(x, row) })
}

// largest returns the greatest magnitude of an entry.
func (m Matrix) largest() (size float64) {
	for _, row := range m {
		for _, v := range row {
			if math.Abs(v) > size {
				size = math.Abs(v)
			}
		}
	}
	return size
}

// symmetric returns a copy of the square m, averaged with its transpose.
func (m Matrix) symmetric() dense.Mat {
	d, t := denseOf(m, len(m)), dense.New(len(m), len(m))
	t.TransposeFrom(d)
	floats.Add(d.Data, t.Data)
	floats.Scale(0.5, d.Data)
	return d
}

// denseOf copies rows of the given length.
func denseOf(rows [][]float64, length int) dense.Mat {
	d := dense.New(len(rows), length)
	for i, row := range rows {
		copy(d.Row(i), row)
	}
	return d
}

func matrixOf(d dense.Mat) Matrix {
	m := NewMatrix(d.Rows)
	for i, row := range m {
		copy(row, d.Row(i))
	}
	return m
}
