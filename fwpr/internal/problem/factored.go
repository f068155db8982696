package problem

import (
	"context"
	"sync"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Factored is Q = L·Lᵀ + diag(d), for loadings L with few columns and specific variances d ≥ 0.
type Factored struct {
	Loadings dense.Mat
	Specific []float64

	diagonal []float64
	dense    func() dense.Mat
}

// NewFactored returns the Quadratic of a factor model.
func NewFactored(loadings dense.Mat, specific []float64) *Factored {
	q := &Factored{Loadings: loadings, Specific: specific, diagonal: make([]float64, len(specific))}
	for i, d := range specific {
		q.diagonal[i] = d + dense.Dot(loadings.Row(i), loadings.Row(i))
	}
	q.dense = sync.OnceValue(func() dense.Mat { return q.On(Indices(q.N())) })
	return q
}

func (q *Factored) N() int                 { return len(q.Specific) }
func (q *Factored) Diagonal(i int) float64 { return q.diagonal[i] }
func (q *Factored) Dense() dense.Mat       { return q.dense() }

func (q *Factored) Column(i int) []float64 {
	column := make([]float64, q.N())
	q.AddProduct(column, []int{i}, []float64{1})
	return column
}

// Exposure returns Lᵀx, for the x that has the given weights on some assets.
func (q *Factored) Exposure(assets []int, weights []float64) []float64 {
	exposure := make([]float64, q.Loadings.Cols)
	for k, i := range assets {
		dense.Axpy(exposure, weights[k], q.Loadings.Row(i))
	}
	return exposure
}

func (q *Factored) AddProduct(dst []float64, assets []int, weights []float64) {
	image := make([]float64, q.N())
	q.Loadings.MulVec(image, q.Exposure(assets, weights))
	dense.Axpy(dst, 1, image)
	for k, i := range assets {
		dst[i] += q.Specific[i] * weights[k]
	}
}

func (q *Factored) Value(assets []int, weights []float64) float64 {
	exposure := q.Exposure(assets, weights)
	value := dense.Dot(exposure, exposure)
	for k, i := range assets {
		value += q.Specific[i] * weights[k] * weights[k]
	}
	return value
}

func (q *Factored) On(assets []int) dense.Mat {
	n := len(assets)
	rows, columns := dense.New(n, q.Loadings.Cols), dense.New(q.Loadings.Cols, n)
	for k, i := range assets {
		copy(rows.Row(k), q.Loadings.Row(i))
	}
	columns.TransposeFrom(rows)
	on := dense.Square(n, make([]float64, n*n))
	dense.RankUpdate(context.Background(), on, 1, columns)
	on.MirrorUpper()
	for k, i := range assets {
		on.Set(k, k, q.diagonal[i])
	}
	return on
}
