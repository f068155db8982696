package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// Form is the function xᵀPx + Linear·x + Constant.
type Form struct {
	P        dense.Mat
	Linear   []float64
	Constant float64
}

// Equation is Coef·x = Side.
type Equation struct {
	Coef []float64
	Side float64
	// Source is that of the row or the tally which states it.
	Source int
}

// dependentShare is the share of an equation's norm that must lie outside the span of the earlier ones.
const dependentShare = 1e-5

// Orthonormal returns equations that follow from the given ones and have orthonormal coefficients, by the method
// of Gram and Schmidt. It leaves out those that are nearly dependent.
func Orthonormal(equations []Equation) (basis []Equation) {
	for _, e := range equations {
		coef, side := slices.Clone(e.Coef), e.Side
		for _, earlier := range slices.Concat(basis, basis) { // a second pass removes the rounding of the first
			share := floats.Dot(earlier.Coef, coef)
			floats.AddScaled(coef, -share, earlier.Coef)
			side -= share * earlier.Side
		}
		if norm := floats.Norm(coef, 2); norm > dependentShare*floats.Norm(e.Coef, 2) {
			floats.Scale(1/norm, coef)
			basis = append(basis, Equation{coef, side / norm, e.Source})
		}
	}
	return basis
}

// OnlyBudget reports whether the budget plane is Σx = Budget.
func (p *Problem) OnlyBudget() bool { return p.Gross == 0 && p.Equations == nil }

func (p *Problem) budget() Equation {
	return Equation{Coef: slices.Repeat([]float64{1}, p.N()), Side: p.Budget, Source: -1}
}

// Plane returns the equations of the budget plane, which are fewer than the assets.
func (p *Problem) Plane() []Equation {
	if p.OnlyBudget() && p.N() > 1 {
		return []Equation{p.budget()}
	}
	return p.Equations
}

// Form returns xᵀRx for a residual r of Q, and takes over r's storage.
//
// On the budget plane it returns a form that agrees with xᵀRx wherever the equations hold. The
// eigenvalues of its P are those of R on their null space, and normal > 0. The rounding of a
// variance that is an outlier would drown the others, so the projection on Σx = Budget alone
// leaves that asset out, and only the eigenvalues' signs are then kept.
func (p *Problem) Form(r dense.Mat, budgetPlane bool, normal float64) Form {
	n := r.Rows
	f := Form{P: r, Linear: make([]float64, n)}
	if !budgetPlane {
		return f
	}
	for _, e := range p.Equations {
		f.project(e, e.Coef, normal)
	}
	if p.OnlyBudget() {
		shares, most := make([]float64, n), p.Scale()
		for i := range shares {
			if p.Q.Diagonal(i) <= math.Sqrt(outlierVariance)*most {
				shares[i] = 1
			}
		}
		floats.Scale(1/floats.Sum(shares), shares)
		f.project(p.budget(), shares, normal/float64(n))
	}
	return f
}

// project replaces P by ΠᵀPΠ + weight·aaᵀ, where a is e.Coef, Π = I − along·aᵀ and a·along = 1. It keeps the
// form's value wherever e holds.
func (f *Form) project(e Equation, along []float64, weight float64) {
	image := make([]float64, len(along))
	f.P.MulVec(image, along)
	curvature := dense.Dot(image, along)
	for i, a := range e.Coef {
		row, scaled := f.P.Row(i), (curvature+weight)*a
		for j, b := range e.Coef {
			row[j] += scaled*b - (image[i]*b + a*image[j])
		}
		f.Linear[i] += 2 * (image[i] - curvature*a) * e.Side
	}
	f.Constant += (curvature - weight) * e.Side * e.Side
}
