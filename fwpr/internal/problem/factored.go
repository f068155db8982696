package problem

import (
	"context"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Factored is Q = L·Lᵀ + diag(d), for loadings L with few columns and specific variances d ≥ 0. Its variables may be
// some of the assets, or multiples of them, as legs are.
type Factored struct {
	loadings           dense.Mat
	specific, variance []float64
	// The variable j adds scale[j] times its value to the weight of asset[j].
	asset []int
	scale []float64
}

// NewFactored returns the Quadratic of a factor model.
func NewFactored(loadings dense.Mat, specific []float64) *Factored {
	n := len(specific)
	q := &Factored{loadings, specific, make([]float64, n), Indices(n), slices.Repeat([]float64{1}, n)}
	for i, d := range specific {
		q.variance[i] = d + dense.Dot(loadings.Row(i), loadings.Row(i))
	}
	return q
}

// Mapped returns Q in other variables, each of which is a multiple of one of these.
func (q Factored) Mapped(variables []int, scale []float64) *Factored {
	q.asset, q.scale = Pick(q.asset, variables), Pick(q.scale, variables)
	for j, s := range scale {
		q.scale[j] *= s
	}
	return &q
}

// DenseAssets is the number of assets up to which a factor model is best multiplied out, or twice its factors if that
// is more. Only tests change it.
var DenseAssets = 150

// Restricted implements Quadratic.
func (q *Factored) Restricted(assets []int) Quadratic {
	if len(assets) <= max(DenseAssets, 2*q.K()) {
		return Stored(q.On(assets))
	}
	return q.Mapped(assets, nil)
}

// K returns the number of factors.
func (q *Factored) K() int { return q.loadings.Cols }

// Specific returns the specific variance of a variable.
func (q *Factored) Specific(j int) float64 { return q.scale[j] * q.scale[j] * q.specific[q.asset[j]] }

// AddLoadings adds a multiple of a variable's loadings to the first K entries of dst.
func (q *Factored) AddLoadings(dst []float64, multiple float64, j int) {
	dense.Axpy(dst[:q.K()], multiple*q.scale[j], q.loadings.Row(q.asset[j]))
}

// N implements Quadratic.
func (q *Factored) N() int { return len(q.asset) }

// Diagonal implements Quadratic.
func (q *Factored) Diagonal(j int) float64 { return q.scale[j] * q.scale[j] * q.variance[q.asset[j]] }

// Dense implements Quadratic.
func (q *Factored) Dense() dense.Mat { return q.On(Indices(q.N())) }

// Column implements Quadratic.
func (q *Factored) Column(j int) []float64 {
	column := make([]float64, q.N())
	q.AddProduct(column, []int{j}, []float64{1})
	return column
}

// position returns the exposure Lᵀx and the assets' weights x, at some values of variables.
func (q *Factored) position(variables []int, values []float64) (exposure []float64, x map[int]float64) {
	exposure, x = make([]float64, q.K()), map[int]float64{}
	for k, j := range variables {
		if values[k] != 0 {
			q.AddLoadings(exposure, values[k], j)
			x[q.asset[j]] += q.scale[j] * values[k]
		}
	}
	return exposure, x
}

// AddProduct implements Quadratic.
func (q *Factored) AddProduct(dst []float64, variables []int, values []float64) {
	exposure, x := q.position(variables, values)
	for j, i := range q.asset {
		dst[j] += q.scale[j] * (dense.Dot(exposure, q.loadings.Row(i)) + q.specific[i]*x[i])
	}
}

// Value implements Quadratic.
func (q *Factored) Value(variables []int, values []float64) float64 {
	exposure, x := q.position(variables, values)
	value := dense.Dot(exposure, exposure)
	for k, j := range variables {
		value += q.scale[j] * values[k] * q.specific[q.asset[j]] * x[q.asset[j]]
	}
	return value
}

// On implements Quadratic.
func (q *Factored) On(variables []int) dense.Mat {
	n, own := len(variables), q.Mapped(variables, nil)
	rows, columns := dense.New(n, q.K()), dense.New(q.K(), n)
	for j := range n {
		own.AddLoadings(rows.Row(j), 1, j)
	}
	columns.TransposeFrom(rows)
	on := dense.Square(n, make([]float64, n*n))
	dense.RankUpdate(context.Background(), on, 1, columns)
	for j, i := range own.asset {
		for l := j; l < n; l++ {
			if own.asset[l] == i {
				on.Add(j, l, own.scale[j]*own.scale[l]*q.specific[i])
			}
		}
	}
	on.MirrorUpper()
	return on
}
