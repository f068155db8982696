package conic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// rowsCase describes a model min Σxᵢ² + cᵀx over 0 ≤ x ≤ 1 and dense rows, whose
// optimum is known because c is chosen to meet the optimality conditions there.
type rowsCase struct {
	variables, rows int
	// repeated adds copies and combinations of the equations.
	repeated bool
	// noInterior adds pairs of opposite inequalities, and a row that holds some
	// variables at zero.
	noInterior bool
	// matrix takes xᵢ² from the diagonal of the large matrix [W x; xᵀ 1].
	matrix bool
	// sparsity is the share of the rows' coefficients that are zero.
	sparsity float64
}

// build returns the model and its optimal value.
func (c rowsCase) build(seed uint64) (*Model, float64) {
	rng, n, m := rand.New(rand.NewPCG(seed, 3)), c.variables, new(Model)
	if c.matrix {
		cost := dense.New(n+1, n+1)
		cost.View(0, 0, n, n).AddDiagonal(0.5)
		m.Matrix = cost
		m.Link(n, n, Const(1))
	}
	// gradient is that of the objective at the optimum: the multipliers'
	// combination of the active constraints.
	x, optimum, gradient := make([]Expr, n), make([]float64, n), make([]float64, n)
	for i := range x {
		m.Block()
		x[i] = m.Local(0.5, 0, 1)
		m.NonNegative(x[i])
		m.NonNegative(Const(1).Minus(x[i]))
		square := m.Local(1, 0, 2)
		m.Cost(0.5, square)
		if c.matrix {
			m.NonNegative(Const(2).Minus(square))
			m.Link(i, i, square)
			m.Link(i, n, x[i])
		} else {
			m.Rotated(square, Const(0.5), x[i])
			m.Square(0.5, x[i])
		}
		if i%4 == 0 {
			gradient[i] = rng.Float64()
		} else {
			optimum[i] = 0.1 + 0.8*rng.Float64()
		}
	}
	equation := func(a []float64, surplus float64) Row {
		row := m.Row(floats.Dot(a, optimum) - surplus)
		for i, v := range a {
			if v != 0 {
				m.Add(row, v, x[i])
			}
		}
		return row
	}
	atLeast := func(a []float64, surplus float64) {
		row := equation(a, surplus)
		m.Block()
		slack := m.Local(1, 0, 1)
		m.NonNegative(slack)
		m.Add(row, -1, slack)
	}
	previous := make([]float64, n)
	for r := range c.rows {
		a := make([]float64, n)
		for i := range a {
			if rng.Float64() >= c.sparsity {
				a[i] = rng.NormFloat64() / math.Sqrt(float64(n))
			}
		}
		switch r % 3 {
		case 0:
			floats.AddScaled(gradient, rng.NormFloat64(), a)
			equation(a, 0)
			if c.repeated {
				equation(a, 0)
				equation(floats.AddScaledTo(previous, previous, -0.7, a), 0)
				previous = a
			}
		case 1:
			floats.AddScaled(gradient, rng.Float64(), a)
			atLeast(a, 0)
			if c.repeated {
				atLeast(a, 0)
			}
			if c.noInterior {
				floats.Scale(-1, a)
				atLeast(a, 0)
			}
		default:
			atLeast(a, 0.5*rng.Float64())
		}
	}
	if c.noInterior {
		a := make([]float64, n)
		a[0], a[4], a[8] = -1, -1, -1
		atLeast(a, 0)
	}
	var value float64
	for i, v := range optimum {
		m.Cost(gradient[i]-2*v, x[i])
		value += (gradient[i] - v) * v
	}
	return m, value
}

func TestLocalsInManyRows(t *testing.T) {
	for variant := range 16 {
		c := rowsCase{
			variables: 50, rows: 60, sparsity: 0.3 * float64(variant/8),
			repeated: variant&1 != 0, noInterior: variant&2 != 0, matrix: variant&4 != 0,
		}
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			for seed := range uint64(3) {
				m, want := c.build(seed)
				s := Solve(t.Context(), m, Settings{Tolerance: 1e-8, Floor: 1})
				within := 1e-7 * max(1, math.Abs(want))
				if s.Status != Optimal || math.Abs(s.Objective-want) > within || math.Abs(s.Bound-want) > within {
					t.Errorf("seed %d: got status %d after %d iterations, error %.2g, "+
						"objective %.10g and bound %.10g, want %.10g",
						seed, s.Status, s.Iterations, s.Error, s.Objective, s.Bound, want)
				}
			}
		})
	}
}

// One block has 40 locals and reads 40 shared variables. It minimises
// Σ(tᵢ − 2xᵢ)/40 over tᵢ ≥ (40xᵢ/i)², whose optimum is −Σi²/40³.
func TestLargeBlock(t *testing.T) {
	const n = 40
	m := new(Model)
	m.Block()
	for i := 1.0; i <= n; i++ {
		x, square := m.Shared(0, 0, 2), m.Local(1, 0, 2)
		m.Rotated(square, Const(0.5), x.Times(n/i))
		m.Cost(1.0/n, square.Plus(-2, x))
	}
	checkOptimum(t, m, -float64((n+1)*(2*n+1))/(6*n*n))
}
