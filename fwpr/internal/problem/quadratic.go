package problem

import "github.com/perspective/perspective/fwpr/internal/dense"

// Quadratic is a symmetric matrix Q. Only Dense takes memory of the order n², so [Factored]
// can serve whatever does not call it.
type Quadratic interface {
	// N returns the number of rows.
	N() int
	// Diagonal returns Qᵢᵢ.
	Diagonal(i int) float64
	// Column returns column i, which must not be changed.
	Column(i int) []float64
	// AddProduct adds Qx to dst, for the x that has the given weights on some assets and is 0 elsewhere.
	AddProduct(dst []float64, assets []int, weights []float64)
	// Value returns xᵀQx for such an x.
	Value(assets []int, weights []float64) float64
	// On returns a new matrix, which is Q restricted to some assets.
	On(assets []int) dense.Mat
	// Restricted returns the same in the form that suits so many assets.
	Restricted(assets []int) Quadratic
	// Dense returns all of Q, in storage that it may share.
	Dense() dense.Mat
}

// Stored returns the Quadratic that is stored in a symmetric matrix.
func Stored(m dense.Mat) Quadratic { return &stored{m} }

type stored struct{ m dense.Mat }

func (q *stored) N() int                 { return q.m.Rows }
func (q *stored) Diagonal(i int) float64 { return q.m.At(i, i) }
func (q *stored) Column(i int) []float64 { return q.m.Row(i) }
func (q *stored) Dense() dense.Mat       { return q.m }

func (q *stored) Restricted(assets []int) Quadratic { return Stored(q.On(assets)) }

func (q *stored) AddProduct(dst []float64, assets []int, weights []float64) {
	for k, i := range assets {
		if weights[k] != 0 {
			dense.Axpy(dst, weights[k], q.m.Row(i))
		}
	}
}

func (q *stored) Value(assets []int, weights []float64) (value float64) {
	for k, i := range assets {
		row := q.m.Row(i)
		for l, j := range assets {
			value += weights[k] * weights[l] * row[j]
		}
	}
	return value
}

func (q *stored) On(assets []int) dense.Mat {
	n := len(assets)
	on := dense.Square(n, make([]float64, n*n))
	for k, i := range assets {
		to, from := on.Row(k), q.m.Row(i)
		for l, j := range assets {
			to[l] = from[j]
		}
	}
	return on
}

// twice is Q stored, for quick columns, and in the form that its restrictions take.
type twice struct {
	Quadratic
	own Quadratic
}

func (q twice) Restricted(assets []int) Quadratic {
	if len(assets) <= DenseAssets {
		return q.Quadratic.Restricted(assets)
	}
	return q.own.Restricted(assets)
}
