package model

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/golden"
)

// This file bounds a linear function g of the decompositions from above. Take any
// V ⪰ 0 with Vᵢᵢ ≥ gᵢ, whose block on each pair covers g's, and with V·Aᵀ = 0 on the
// budget plane A·x = b. Then g·Z ≤ ⟨D + ΣX, V⟩ ≤ ⟨Q, V⟩ for every decomposition Z. The dual solution
// of a direction is such a V for its own pairs, and a larger diagonal makes it one
// for all pairs.

// Ceiling is what a linear function exceeds at no decomposition of Q + Shift·I. With
// a further shift δ it grows by δ·Trace.
type Ceiling struct {
	// OnPairs is for blocks on the function's own pairs. Everywhere is for blocks on
	// any: another pair has the diagonal's slopes, and none off it. Either may be +Inf.
	OnPairs, Everywhere float64
	Shift, Trace        float64
}

// NoCeiling claims nothing.
func NoCeiling() Ceiling { return Ceiling{OnPairs: math.Inf(1), Everywhere: math.Inf(1)} }

// The slack that each asset is given before the pairs are covered lies between these
// powers of ten times its slope, and is found in slackTrials trials.
const leastSlack, mostSlack, slackTrials = -12, 0, 12

// complete extends the ceiling that the solver proved for its own constraints to
// every asset and every pair, given its dual solution v.
func (c Ceiling) complete(
	ctx context.Context, d *problem.Problem, g Terms, plane []problem.Equation, v dense.Mat, eliminated bool,
) Ceiling {
	n := d.N()
	if v.Rows == 0 || ctx.Err() != nil {
		return NoCeiling()
	}
	slack, raise, trace := make([]float64, n), make([]float64, n), 0.0
	for i := range n {
		slack[i], trace = v.At(i, i)-g.Diagonal[i], trace+v.At(i, i)
		if eliminated {
			raise[i] = max(0, -slack[i])
		}
	}
	solved := c.OnPairs
	c.OnPairs, c.Trace = solved+raiseCost(d, raise, plane), trace
	c.Everywhere = c.OnPairs
	if len(g.Blocks) == n*(n-1)/2 {
		return c
	}

	covered := make([]bool, n*n)
	for _, b := range g.Blocks {
		covered[b.H*n+b.K], covered[b.K*n+b.H] = true, true
	}
	order := problem.Indices(n)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(g.Diagonal[j], g.Diagonal[i]) })
	// A pair is covered if the product of its slacks reaches Vₕₖ². The assets of
	// steepest slope get a share of it as their slack, and each later one what it lacks.
	inverse := make([]float64, n)
	_, cost := golden.Minimise(leastSlack, mostSlack, slackTrials, func(power float64) float64 {
		share := math.Pow(10, power)
		for at, k := range order {
			needed, row, skip := max(slack[k], share*g.Diagonal[k], share*v.At(k, k), tinyY), v.Row(k), covered[k*n:]
			for _, h := range order[:at] {
				if s := row[h] * row[h] * inverse[h]; s > needed && !skip[h] {
					needed = s
				}
			}
			inverse[k], raise[k] = 1/needed, needed-slack[k]
		}
		return raiseCost(d, raise, plane)
	})
	c.Everywhere = max(c.OnPairs, solved+cost)
	if math.IsNaN(c.Everywhere) {
		c.Everywhere = math.Inf(1)
	}
	return c
}

// raiseCost returns ⟨Q + δI, L⟩ for a matrix L ⪰ 0 whose block on every pair covers
// that of diag(a), and the largest shift δ that a decomposition can have.
//
// On the budget plane L must have L·Aᵀ = 0. It is then √B·(I − UᵀU)·√B, for B = diag(b) and the orthonormal rows U of
// A·√B. Its blocks cover (1 − θ)·B, where θ is the sum of the two largest diagonal entries of UᵀU.
func raiseCost(d *problem.Problem, a []float64, plane []problem.Equation) (cost float64) {
	n, most := len(a), floats.Max(a)
	shift := (problem.RoundingLevel + problem.ShiftAllowance) * d.Scale()
	if most == 0 {
		return 0
	}
	floor, root := 2*float64(len(plane))*most/float64(n), make([]float64, n) // the floor keeps θ away from 1
	for i, v := range a {
		cost += (v + floor) * (d.Q.Diagonal(i) + shift)
		root[i] = math.Sqrt(v + floor)
	}
	var weighted []problem.Equation
	for _, e := range plane {
		weighted = append(weighted, problem.Equation{Coef: floats.MulTo(make([]float64, n), e.Coef, root)})
	}
	leverage := make([]float64, n+1)
	for _, u := range problem.Orthonormal(weighted) {
		for i, v := range u.Coef {
			leverage[i] += v * v
		}
		floats.Mul(u.Coef, root)
		cost -= d.Q.Value(problem.Indices(n), u.Coef)
	}
	slices.Sort(leverage)
	if covered := 1 - leverage[n] - leverage[n-1]; covered > vanishingMinor {
		return cost / covered
	}
	return math.Inf(1)
}
