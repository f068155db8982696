package conic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

func checkOptimum(t *testing.T, m *Model, want float64) *Solution {
	t.Helper()
	s := Solve(t.Context(), m, Settings{Tolerance: 1e-8, Floor: 1})
	if s.Status != Optimal || math.Abs(s.Objective-want) > 1e-7 || math.Abs(s.Bound-want) > 1e-7 {
		t.Errorf("got status %d, objective %.9g and bound %.9g, want %.9g", s.Status, s.Objective, s.Bound, want)
	}
	return s
}

// harmonic is min Σ xᵢ²/i over Σx = 1 with i from 1 to 4, whose optimum is 1/10.
// Each term is written in another way.
func harmonic() (*Model, []Expr) {
	m := new(Model)
	x := []Expr{m.Shared(1, 0, 1)}
	m.Quadratic = dense.Square(1, []float64{2})
	for i := 2; i <= 4; i++ {
		m.Block()
		v := m.Local(1, 0, 1)
		m.NonNegative(v)
		x = append(x, v)
		if i == 2 {
			m.Square(0.5, v)
			continue
		}
		square := m.Local(2, 0, 1)
		m.Cost(1/float64(i), square)
		if i == 3 {
			m.Rotated(square, Const(0.5), v)
		} else {
			m.PSD3(Const(1), v, Const(0), square, Const(0), Const(1))
		}
	}
	budget := m.Row(1)
	for _, v := range x {
		m.Add(budget, 1, v)
	}
	return m, x
}

func TestEveryConeInOneModel(t *testing.T) {
	m, x := harmonic()
	s := checkOptimum(t, m, 0.1)
	for i, v := range x {
		if got := s.Value(v); math.Abs(got-float64(i+1)/10) > 1e-4 {
			t.Errorf("x%d is %g", i+1, got)
		}
	}
}

func TestBoundHoldsAtEveryIteration(t *testing.T) {
	for stop := range 6 {
		ctx, cancel := context.WithCancel(t.Context())
		m, _ := harmonic()
		s := Solve(ctx, m, Settings{Tolerance: 1e-12, Floor: 1, Progress: func(iteration int, _ float64) {
			if iteration == stop {
				cancel()
			}
		}})
		cancel()
		if s.Status != Interrupted || !(s.Bound <= 0.1) {
			t.Errorf("stopped at %d: status %d, bound %g", stop, s.Status, s.Bound)
		}
	}
}

func TestInfeasibleModelIsNotOptimal(t *testing.T) {
	m, x := harmonic()
	m.Add(m.Row(-1), 1, x[1])
	if s := Solve(t.Context(), m, Settings{Tolerance: 1e-8, Floor: 1}); s.Status == Optimal || math.IsNaN(s.Objective) {
		t.Errorf("got status %d and objective %g", s.Status, s.Objective)
	}
}

// The least ⟨C, Y⟩ is λmin(C) over trace 1, and 1/(aᵀC⁻¹a) over aᵀYa = 1.
func TestLargeMatrix(t *testing.T) {
	const n = 70
	rng := rand.New(rand.NewPCG(1, 1))
	factors, lift := mat.NewDense(n, 2*n, nil), make([]float64, n)
	factors.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, factors)
	var c mat.SymDense
	c.SymOuterK(0.5/n, factors)
	cost := dense.New(n, n)
	for i := range n {
		mat.Row(cost.Row(i), i, &c)
		lift[i] = rng.Float64()
	}
	var eigen mat.EigenSym
	var solved mat.VecDense
	if err := solved.SolveVec(&c, mat.NewVecDense(n, lift)); err != nil || !eigen.Factorize(&c, false) {
		t.Fatal(err)
	}

	m := new(Model)
	m.Matrix = cost
	trace := m.Row(1)
	for i := range n {
		m.Block()
		v := m.Local(1, 0, 1)
		m.NonNegative(v)
		m.Link(i, i, v)
		m.Add(trace, 1, v)
	}
	checkOptimum(t, m, eigen.Values(nil)[0])

	m = new(Model)
	m.Matrix, m.Lifts = cost, [][]float64{lift}
	m.Link(n, n, Const(1))
	checkOptimum(t, m, 1/floats.Dot(lift, solved.RawVector().Data))
}

// Each cone's scaling must map s to z, and its matrix must be its triple product.
func TestConeAlgebra(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, c := range []placedCone{
		{nonNegative{}, 0, 1}, {rotated(3), 0, 3}, {rotated(4), 0, 4}, {rotated(5), 0, 5}, {psd3{}, 0, 6},
	} {
		k, dim, degree := c.cone, c.dim, c.degree()
		vector := func(size, centre float64) table {
			v := column(make([]float64, dim)...)
			for i := range v.data {
				v.data[i] = size * (2*rng.Float64() - 1)
				if i < degree {
					v.data[i] += centre
				}
			}
			return v
		}
		s, z, ds := vector(0.4, 2), vector(0.4, 2), vector(1, -3)
		inv, a, b, rest := vector(0, 0), vector(0, 0), vector(0, 0), column(slices.Clone(z.data)...)
		if !k.invert(inv, s) || !k.scale(a, b, s, z, inv) {
			t.Fatalf("%#v: the points are not interior", k)
		}
		k.subTriple(rest, a, s, b)
		theta := column(make([]float64, dim*dim)...)
		k.addHessian(theta, a, b)
		for i := range dim {
			if math.Abs(rest.data[i]) > 1e-13 || math.Abs(dense.Dot(s.data, theta.data[i*dim:])-z.data[i]) > 1e-13 {
				t.Errorf("%#v: Θs differs from z in entry %d", k, i)
			}
		}
		step := k.maxStep(s, ds, 10)
		inside := func(share float64) bool {
			floats.AddScaledTo(rest.data, s.data, share*step, ds.data)
			return k.invert(inv, rest)
		}
		if !inside(0.999) || inside(1.001) {
			t.Errorf("%#v: the step %g does not end on the boundary", k, step)
		}
	}
}

// column returns a cone's vector in a batch of one block.
func column(v ...float64) table { return table{v, 1} }
