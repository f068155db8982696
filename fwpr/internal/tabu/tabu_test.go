package tabu

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// plain returns a problem of n assets with a sample covariance, weights from lower to upper, and at most k holdings.
func plain(rng *rand.Rand, n, periods, k int, lower, upper float64) *problem.Problem {
	q, returns := dense.New(n, n), make([]float64, n)
	for range periods {
		for i := range returns {
			returns[i] = rng.NormFloat64()
		}
		for i, r := range returns {
			dense.Axpy(q.Row(i), r/float64(periods), returns)
		}
	}
	d := problem.New(problem.Stored(q), slices.Repeat([]float64{lower}, n), slices.Repeat([]float64{upper}, n))
	return d.WithHoldings(0, k)
}

func nothingHeld(n int) []int { return slices.Repeat([]int{None}, n) }

// rebalancing returns a problem with two rows, costs, a turnover with jumps and a count of trades. Its first
// five assets have a fifth each at rest.
func rebalancing(rng *rand.Rand, n int) (d *problem.Problem, rest []int) {
	d, rest = plain(rng, n, 2*n, n, 0, 1), nothingHeld(n)
	c := &problem.Choices{Ranges: problem.Ranges{Per: 3}}
	var held, trades, turnover problem.Affine
	for i := range n {
		c.Lower, c.Upper = append(c.Lower, 0.04, 0.2, 0.22), append(c.Upper, 0.18, 0.2, 0.4)
		if i < 5 {
			c.Allowed, rest[i] = append(c.Allowed, problem.Out|problem.Only(0)|problem.Only(1)|problem.Only(2)), 3*i+1
			trades.Fixed, trades.Constant = append(trades.Fixed, 0, -1, 0), trades.Constant+1
			turnover.Fixed, turnover.Constant = append(turnover.Fixed, 0, -0.2, -0.4), turnover.Constant+0.2
		} else {
			c.Allowed, c.Lower[3*i+2] = append(c.Allowed, problem.Out|problem.Only(2)), 0.04
			trades.Fixed, turnover.Fixed = append(trades.Fixed, 1, 1, 1), append(turnover.Fixed, 0, 0, 0.01)
		}
		held.Fixed, turnover.Slope = append(held.Fixed, 1, 1, 1), append(turnover.Slope, -1, 0, 1)
		for range 3 {
			c.Cost.Slope, c.Cost.Fixed = append(c.Cost.Slope, 0.05*rng.NormFloat64()),
				append(c.Cost.Fixed, 0.002*rng.Float64())
		}
	}
	c.Tallies = []problem.Tally{{Affine: held}, {Affine: turnover}, {Affine: trades}}
	c.Sides = []problem.Interval{{Min: 4, Max: 8}, {Min: math.Inf(-1), Max: 0.7}, {Min: math.Inf(-1), Max: 7}}
	for k := range 2 {
		member := make([]float64, n)
		for i := k; i < n; i += 3 {
			member[i] = 1
		}
		d = d.WithRow(k, member, problem.Interval{Min: 0.25, Max: 0.35})
	}
	return d.WithChoices(c), rest
}

// weights returns each asset's range and weight in a search.
func (s *Search) weights() (ranges []int, x []float64) {
	ranges = slices.Clone(s.rest)
	for i := range ranges {
		x = append(x, s.restWeight(i))
	}
	for at := s.head(); at < len(s.lines); at++ {
		t, _ := s.variable(at)
		o := s.options[s.lines[at].column]
		ranges[o.asset], x[o.asset] = o.to, x[o.asset]+t
	}
	return ranges, x
}

// penalised returns the objective with the penalties, straight from the problem.
func penalised(d *problem.Problem, ranges []int, x []float64) float64 {
	sum := func(a *problem.Affine) float64 {
		value := a.Constant
		for i, r := range ranges {
			value += a.At(r, x[i])
		}
		return value
	}
	violations, image := []float64{floats.Sum(x) - 1}, make([]float64, len(x))
	for _, row := range d.Rows {
		violations = append(violations, row.Violation(floats.Dot(row.Coef, x)))
	}
	for k, t := range d.Choices.Tallies {
		violations = append(violations, d.Choices.Sides[k].Excess(sum(&t.Affine)))
	}
	d.Q.Dense().MulVec(image, x)
	return floats.Dot(x, image) + sum(&d.Choices.Cost) +
		floats.Dot(violations, violations)/softness + violations[0]*violations[0]
}

// After each move the weights are in their ranges, the counts hold, the objective is that of the problem, and no
// shift of weight between two assets lowers it.
func TestTableauFollowsTheProblem(t *testing.T) {
	// An infeasible support leaves errors of about 1e-16/δ² in the weights, which the penalties magnify.
	const shift, rounding = 1e-4, 1e-4
	for seed := range uint64(20) {
		d, rest := rebalancing(rand.New(rand.NewPCG(seed, 1)), 14)
		s, c := NewSearch(NewModel(d, 1, rest), seed), d.Choices
		s.start(t.Context(), nil, s.exact)
		for step := range 200 {
			if step%10 == 0 {
				s.kick()
			} else {
				s.apply(s.bestMove(true))
			}
			ranges, x := s.weights()
			value := penalised(d, ranges, x)
			if !(math.Abs(s.objective()-value) <= rounding*(1+value)) {
				t.Fatalf("seed %d, step %d: the objective is %g, and the tableau's %g",
					seed, step, value, s.objective())
			}
			inside := func(i int, weight, slack float64) bool {
				return ranges[i] == None && math.Abs(weight) <= slack ||
					ranges[i] != None && c.Lower[ranges[i]]-slack <= weight && weight <= c.Upper[ranges[i]]+slack
			}
			for i := range x {
				if !inside(i, x[i], 1e-4) {
					t.Fatalf("seed %d, step %d: asset %d has %g in range %d", seed, step, i, x[i], ranges[i])
				}
				for j := range x {
					moved := slices.Clone(x)
					moved[i], moved[j] = moved[i]+shift, moved[j]-shift
					if i != j && inside(i, moved[i], 0) && inside(j, moved[j], 0) &&
						penalised(d, ranges, moved) < value-1e-3*shift*(1+value) {
						t.Fatalf("seed %d, step %d: weight should go from asset %d to %d", seed, step, j, i)
					}
				}
			}
		}
	}
}

// leastVariance is 1/(1ᵀQ⁻¹1) on some assets.
func leastVariance(t *testing.T, q dense.Mat, assets []int) float64 {
	t.Helper()
	k := len(assets)
	part, u := mat.NewDense(k, k, nil), new(mat.VecDense)
	part.Apply(func(i, j int, _ float64) float64 { return q.At(assets[i], assets[j]) }, part)
	if err := u.SolveVec(part, mat.NewVecDense(k, slices.Repeat([]float64{1}, k))); err != nil {
		t.Fatal(err)
	}
	return 1 / mat.Sum(u)
}

// Without bounds on the weights the estimates are exact, and stay so for many moves on a singular Q.
func TestBestMoveIsTheBestSwap(t *testing.T) {
	const n, k = 30, 6
	d := plain(rand.New(rand.NewPCG(2, 2)), n, 12, k, -100, 100)
	s := NewSearch(NewModel(d, 1, nothingHeld(n)), 0)
	s.start(t.Context(), s.columns(problem.Indices(k)), s.exact)
	for step := range 5000 {
		if step%500 != 499 {
			s.apply(s.bestMove(true))
			continue
		}
		clear(s.until)
		from, want := s.ranges(s.taken()), math.Inf(1)
		for out := range from {
			for in := range n {
				if !slices.Contains(from, in) {
					want = min(want, leastVariance(t, d.Q.Dense(), slices.Replace(slices.Clone(from), out, out+1, in)))
				}
			}
		}
		before, m := s.objective(), s.bestMove(true)
		s.apply(m)
		if got := leastVariance(t, d.Q.Dense(), s.ranges(s.taken())); math.Abs(got-want) > 1e-8 ||
			math.Abs(before+m.cost-want) > 1e-8 {
			t.Fatalf("step %d: the best swap gives %g; ours gives %g, estimated at %g", step, want, got, before+m.cost)
		}
	}
}

func TestRestartsFindTheBestSupport(t *testing.T) {
	const n = 24
	for seed := range uint64(10) {
		d := plain(rand.New(rand.NewPCG(seed, 3)), n, 10, 3, -100, 100)
		want, got := math.Inf(1), math.Inf(1)
		for i := range n {
			for j := range i {
				for k := range j {
					want = min(want, leastVariance(t, d.Q.Dense(), []int{i, j, k}))
				}
			}
		}
		s, ranges := NewSearch(NewModel(d, 1, nothingHeld(n)), seed), []int{0}
		for range 10 {
			ranges = s.Restart(t.Context(), ranges, true, math.MaxInt32)
			got = min(got, leastVariance(t, d.Q.Dense(), ranges))
		}
		if got > want*(1+1e-9) {
			t.Errorf("seed %d: found %g, and the best is %g", seed, got, want)
		}
	}
}

func TestRestartStopsWithItsContext(t *testing.T) {
	d := plain(rand.New(rand.NewPCG(4, 4)), 50, 20, 5, 0.01, 1)
	s := NewSearch(NewModel(d, 1, nothingHeld(50)), 0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if ranges := s.Restart(ctx, problem.Indices(5), true, math.MaxInt32); len(ranges) > 5 || s.moves != 0 {
		t.Errorf("it took %d moves, and returned %v", s.moves, ranges)
	}
}

// The sizes are those of OR-Library's indtrack7.
func BenchmarkMove(b *testing.B) {
	const n, k = 1319, 70
	d := plain(rand.New(rand.NewPCG(5, 5)), n, 290, k, 0.005, 1)
	s := NewSearch(NewModel(d, d.Unit(), nothingHeld(n)), 0)
	s.start(b.Context(), s.columns(problem.Indices(k)), s.exact)
	for b.Loop() {
		s.apply(s.bestMove(true))
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "moves/s")
	b.ReportMetric(float64(s.Work())/float64(b.N), "work/op")
}
