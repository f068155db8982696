package fwpr_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
)

// The residual is I − 2·11ᵀ − 2·aaᵀ for the limit's a. It is indefinite, and is I on the plane.
func TestResidualFormIsConvexAndAgreesOnThePlane(t *testing.T) {
	a := []float64{1, 1, 0, 0}
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{5, 0, 0, 0}, {0, 5, 0, 0}, {0, 0, 3, 0}, {0, 0, 0, 3}},
		Mean:       make([]float64, 4), MinWeight: make([]float64, 4), MaxWeight: []float64{1, 1, 1, 1},
		Limits: []fwpr.Limit{{Coefficients: a, Min: 0.4, Max: 0.4}},
	}
	d := fwpr.Decomposition{
		Plane: true, Diagonal: []float64{8, 8, 4, 4},
		Nonnegative: fwpr.Matrix{{0, 4, 2, 2}, {4, 0, 2, 2}, {2, 2, 0, 2}, {2, 2, 2, 0}},
	}
	matrix, linear, constant, err := p.ResidualForm(d)
	if err != nil {
		t.Fatal(err)
	}
	if least := fwpr.Must(matrix.Eigenvalues())[0]; math.Abs(least-1) > 1e-12 {
		t.Errorf("the least eigenvalue is %g, want 1", least)
	}
	for _, x := range [][]float64{{0.4, 0, 0.6, 0}, {0.1, 0.3, 0.2, 0.4}} {
		got := constant + floats.Dot(linear, x)
		for i, row := range matrix {
			got += x[i] * floats.Dot(row, x)
		}
		if want := floats.Dot(x, x) - 2 - 2*0.4*0.4; math.Abs(got-want) > 1e-12 {
			t.Errorf("at %v the form is %g, want %g", x, got, want)
		}
	}
}
