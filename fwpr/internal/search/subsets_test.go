package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// regression returns the least squares of y on at most k columns of x, in legs whose sizes sum to at most 1.
func regression(x *mat.Dense, y *mat.VecDense, k int) *problem.Problem {
	_, n := x.Dims()
	column := func(j int) (mat.Vector, float64) { return x.ColView(j % n), float64(1 - 2*(j/n)) }
	q, linear, owners := dense.New(2*n+1, 2*n+1), make([]float64, 2*n+1), slices.Repeat([]int{problem.Slack}, 2*n+1)
	for i := range 2 * n {
		a, sign := column(i)
		linear[i], owners[i] = -2*sign*mat.Dot(a, y), i%n
		for j := range 2 * n {
			b, other := column(j)
			q.Set(i, j, sign*other*mat.Dot(a, b))
		}
	}
	p := problem.Unconstrained(problem.Stored(q))
	p.Owners, p.Shift, p.Choices.Allowed[2*n] = owners, 1e-15*p.Scale(), problem.Only(0)
	p.Choices.Cost = problem.Affine{Slope: linear, Constant: mat.Dot(y, y)}
	return p.WithHoldings(1, k+1)
}

// With no first portfolio, the search must come upon the best subset itself. Every subset is fitted by QR.
func TestSubsetsEqualEveryFit(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 11))
		n, k, rows := 7+rng.IntN(6), 2+rng.IntN(5), 20
		x, y := mat.NewDense(rows, n, nil), mat.NewVecDense(rows, nil)
		for r := range rows {
			common := rng.NormFloat64()
			y.SetVec(r, 0.01*(common+rng.NormFloat64()))
			for j := range n {
				x.Set(r, j, 2*common+rng.NormFloat64())
			}
		}
		want := math.Inf(1)
		for _, subset := range combin.Combinations(n, k) {
			chosen := mat.NewDense(rows, k, nil)
			for at, j := range subset {
				chosen.SetCol(at, mat.Col(nil, j, x))
			}
			var beta, fit mat.VecDense
			if err := beta.SolveVec(chosen, y); err != nil {
				t.Fatal(err)
			}
			fit.MulVec(chosen, &beta)
			want = min(want, math.Pow(floats.Distance(fit.RawVector().Data, y.RawVector().Data, 2), 2))
		}
		for _, deferring := range []bool{false, true} {
			p := newSubproblem(regression(x, y, k), math.Inf(-1), nil)
			s := newTree(p, Settings{}, withinGap(1e-6))
			s.subsets = p.newSubsets()
			if deferring { // every node that has children is a task of its own
				s.subsets.taskSize = 0
			}
			closed, got := s.searchSubsets(t.Context(), math.MaxInt), s.best.variance
			if !closed || math.Abs(got-want) > 1e-9*want || s.bound() > want {
				t.Errorf("seed %d: got %g with the bound %g (closed: %v), want %g", seed, got, s.bound(), closed, want)
			}
		}
	}
}
