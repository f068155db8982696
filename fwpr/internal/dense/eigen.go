package dense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Eigenvalues returns the eigenvalues of the finite symmetric a in ascending
// order. It reads the upper triangle and overwrites it. The error is the
// context's.
func Eigenvalues(ctx context.Context, a Mat) ([]float64, error) {
	n := a.Rows
	d, e := make([]float64, n), make([]float64, n)
	p := make([]float64, n)
	// Householder reduction to tridiagonal form, a row at a time.
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		d[k] = a.At(k, k)
		v := a.Row(k)[k+1:]
		norm := floats.Norm(v, 2)
		if norm < 0x1p-1000 {
			continue
		}
		e[k] = -math.Copysign(norm, v[0])
		v[0] -= e[k]
		floats.Scale(1/floats.Norm(v, 2), v)
		reflect(a.View(k+1, k+1, len(v), len(v)), v, p[:len(v)])
	}
	gonum.Implementation{}.Dsterf(n, d, e)
	return d, nil
}

// reflect overwrites the upper triangle of a with that of HaH, where
// H = I − 2vvᵀ and ‖v‖ = 1.
func reflect(a Mat, v, p []float64) {
	clear(p)
	for i := range v {
		row := a.Row(i)
		p[i] += Dot(row[i:], v[i:])
		Axpy(p[i+1:], v[i], row[i+1:])
	}
	Axpy(p, -Dot(p, v), v)
	for i := range v {
		row := a.Row(i)[i:]
		Axpy(row, -2*v[i], p[i:])
		Axpy(row, -2*p[i], v[i:])
	}
}
