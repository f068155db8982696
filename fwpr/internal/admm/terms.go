package admm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file reads an iterate back, in the problem's own units.

// Point returns the iterate's x and y.
func (s *Solver) Point() (x, y []float64) {
	for i, point := range s.set.points {
		x, y = append(x, point.x/s.scale[s.head+i]), append(y, point.y)
	}
	return x, y
}

// An asset's share of the shift is leastShare, plus its squared move relative to the largest, to the power
// moveExponent.
const leastShare, moveExponent = 1e-3, 0.6

// Weights returns the metric in which the iterate's residual is nearly PSD: adding a
// small multiple of diag(weights) makes it so. The assets that are out need little of that, and would pay most for it.
func (s *Solver) Weights() []float64 {
	weights, most := make([]float64, len(s.moved)), floats.Max(s.moved)
	for i, scale := range s.scale[s.head:] {
		weights[i] = s.unit * scale * scale
		if most > 0 {
			weights[i] *= leastShare + math.Pow(s.moved[i]/most, moveExponent)
		}
	}
	return weights
}

// Multipliers are an iterate's D and N, which are the entries of β(Z − T).
type Multipliers struct {
	Diagonal []float64
	// Products holds N below its diagonal, by rows. Its factors are the values of the first Rows
	// of the problem's rows, and then the weights.
	Products [][]float64
	Rows     int
}

// NewMultipliers returns a diagonal, with products of 0 for so many rows and the weights.
func NewMultipliers(diagonal []float64, rows int) Multipliers {
	size := rows + len(diagonal)
	m := Multipliers{Diagonal: diagonal, Products: make([][]float64, size), Rows: rows}
	storage := make([]float64, size*(size-1)/2)
	for i := range size {
		m.Products[i], storage = storage[:i:i], storage[i:]
	}
	return m
}

// Multipliers returns the iterate's.
func (s *Solver) Multipliers() Multipliers {
	first := s.head
	if s.products {
		first = 1
	}
	multiplier := func(i, j int) float64 {
		return s.unit * s.penalty * s.scale[i] * s.scale[j] * (s.z(i, j) - s.t.At(i, j))
	}
	m := NewMultipliers(make([]float64, s.data.N()), s.head-first)
	for i, products := range m.Products {
		for j := range products {
			products[j] = multiplier(first+j, first+i)
		}
	}
	for i := range m.Diagonal {
		m.Diagonal[i] = max(0, multiplier(s.head+i, s.head+i))
	}
	return m
}

// Terms returns D, and the products as one matrix N on the weights.
func (m Multipliers) Terms(rows []problem.Row) model.Terms {
	n := len(m.Diagonal)
	if m.Products == nil {
		return model.Terms{Diagonal: m.Diagonal}
	}
	t := model.Terms{Diagonal: slices.Clone(m.Diagonal), Nonnegative: dense.New(n, n)}
	lower := dense.New(n, n)
	for i, row := range m.Products[m.Rows:] {
		copy(lower.Row(i), row[m.Rows:])
	}
	t.Nonnegative.TransposeFrom(lower)
	// A row's value a·x ≥ 0 times a combination b·x ≥ 0 of the later factors.
	b := make([]float64, n)
	for k, row := range rows[:m.Rows] {
		for i := range b {
			b[i] = m.Products[m.Rows+i][k]
		}
		for l := k + 1; l < m.Rows; l++ {
			dense.Axpy(b, m.Products[l][k], rows[l].Coef)
		}
		for i, a := range row.Coef {
			dense.Axpy(t.Nonnegative.Row(i)[i:], a, b[i:])
			dense.Axpy(t.Nonnegative.Row(i)[i:], b[i], row.Coef[i:])
		}
	}
	t.Nonnegative.MirrorUpper()
	return t
}
