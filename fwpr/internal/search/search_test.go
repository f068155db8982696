package search

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/bruteforce"
)

// sample is a random problem with its optimum.
type sample struct {
	*problem.Problem
	stated  certificate.Problem
	optimum float64
}

// newSample draws a covariance from about as many observations as assets, or fewer, so
// that the perspective bound is weak and many supports are close. Some are rounded
// coarsely, and some have rows or a least count.
func newSample(rng *rand.Rand, n int) sample {
	l, u := []float64{0, 0.02, 0.1, 0.2, 0.3}[rng.IntN(5)], []float64{0.45, 0.6, 1}[rng.IntN(3)]
	q := dense.New(n, n)
	exact := certificate.Problem{
		MaxAssets: 3 + rng.IntN(3), MinWeight: make([]float64, n), MaxWeight: slices.Repeat([]float64{u}, n),
	}
	returns, market := make([]float64, n), float64(rng.IntN(2))
	for i := range n {
		exact.MinWeight[i] = l * (0.5 + rng.Float64())
	}
	for range 2 + rng.IntN(n+2) {
		common := market * rng.NormFloat64()
		for i := range returns {
			returns[i] = common + rng.NormFloat64()
		}
		for i, v := range returns {
			dense.Axpy(q.Row(i), v, returns)
		}
	}
	if grid := 2e-7 * problem.Unconstrained(problem.Stored(q)).Scale(); rng.IntN(2) == 0 {
		for i, v := range q.Data {
			q.Data[i] = grid * math.Round(v/grid)
		}
	}
	if rng.IntN(4) == 0 && l > 0 {
		exact.MinAssets = exact.MaxAssets - rng.IntN(2)
	}
	for range rng.IntN(4) {
		row := certificate.Limit{Coefficients: make([]float64, n), Min: 0.4 * rng.Float64(), Max: math.Inf(1)}
		for i := range n {
			row.Coefficients[i] = rng.NormFloat64()
		}
		if rng.IntN(2) == 0 { // a group, with a least or a greatest weight
			for i := range n {
				row.Coefficients[i] = float64(rng.IntN(3) / 2)
			}
			row.Min = 0.05 * float64(1+rng.IntN(10))
			if rng.IntN(2) == 0 {
				row.Min, row.Max = math.Inf(-1), row.Min
			}
		}
		if rng.IntN(3) == 0 && row.Min > 0 {
			row.Max = row.Min + 0.1*float64(rng.IntN(2))
		}
		exact.Limits = append(exact.Limits, row)
	}
	for i := range n {
		exact.Covariance = append(exact.Covariance, q.Row(i))
	}
	return sample{compile(exact, 1), exact, bruteForce(exact)}
}

// compile writes a problem as the search takes it, with the weights and the rows' sides scaled to a budget.
func compile(p certificate.Problem, budget float64) *problem.Problem {
	n := len(p.Covariance)
	q := dense.Square(n, slices.Concat(p.Covariance...))
	lower, upper := floats.ScaleTo(make([]float64, n), budget, p.MinWeight),
		floats.ScaleTo(make([]float64, n), budget, p.MaxWeight)
	d := problem.New(problem.Stored(q), lower, upper).WithHoldings(p.MinAssets, p.MaxAssets)
	d.Budget, d.Choices.Tallies[problem.Holdings].Origin = budget,
		problem.Origin{Source: certificate.HoldingsRow, Scale: 1}
	d.Shift, _ = model.Shift(context.Background(), q, problem.RoundingLevel*d.Scale())
	for k, row := range p.Limits {
		d = d.WithRow(certificate.FirstLimitRow+k, row.Coefficients,
			problem.Interval{Min: budget * row.Min, Max: budget * row.Max})
	}
	return d
}

// statement returns the sample as a checker takes it, and the format of its certificates.
func (s sample) statement() (*certificate.Problem, *Format) {
	return leastVariance(s.stated), &Format{
		RangeNames: []certificate.Range{certificate.Bought}, FirstCut: certificate.FirstLimitRow + len(s.stated.Limits),
	}
}

// leastVariance returns p with no least return and no limit on trades.
func leastVariance(p certificate.Problem) *certificate.Problem {
	p.Mean = make([]float64, len(p.Covariance))
	p.MinReturn, p.MaxTurnover, p.MaxTrades = math.Inf(-1), math.Inf(1), math.Inf(1)
	return &p
}

// bruteForce returns the optimum of that problem, or +Inf if there is no portfolio.
func bruteForce(p certificate.Problem) float64 {
	optimum, _ := bruteforce.Best(leastVariance(p))
	return optimum
}

// newTree returns the tree of the least variance.
func (s sample) newTree(settings Settings) *tree {
	p := newSubproblem(s.Problem, math.Inf(-1), settings.Record)
	return newTree(p, settings, withinGap(settings.Gap))
}

// freeze gives a search an incumbent of the given value, which it keeps.
func (f *findings) freeze(p *subproblem, value float64) {
	f.best, f.cutoff, f.frozen = portfolio{value: value / p.unit, variance: math.Abs(value)}, value/p.unit, true
}

// eachSample runs a property on random problems, many more in the long suite.
func eachSample(t *testing.T, count int, property func(*testing.T, sample)) {
	if os.Getenv("PERSPECTIVE_LONG") != "" {
		count *= 30
	} else if testing.Short() {
		count /= 10
	}
	for seed := range uint64(count) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(seed, 5))
			property(t, newSample(rng, 6+rng.IntN(6)))
		})
	}
}

// checkBound allows only for the rounding of one evaluation.
func (s sample) checkBound(t *testing.T, bound float64) {
	t.Helper()
	if !(bound <= s.optimum+1e-14*s.Scale()) {
		t.Errorf("the bound %.12g is above the optimum %.12g", bound, s.optimum)
	}
}

// With the heuristic off, a wrongly pruned node loses the optimum. Every state on the
// way must be a bound too.
func TestEachMethodEqualsBruteForce(t *testing.T) {
	const gap = 1e-7
	eachSample(t, 150, func(t *testing.T, p sample) {
		for name, settings := range map[string]Settings{
			"best first":            {NodeBytes: 1 << 30, noHeuristic: true},
			"depth first":           {NodeBytes: 1, noHeuristic: true},
			"enumeration":           {NodeBytes: 1 << 30, noHeuristic: true, enumerate: true},
			"first order":           {NodeBytes: 1 << 30, noHeuristic: true, firstOrder: true},
			"first order, rounding": {NodeBytes: 1 << 30, firstOrder: true},
		} {
			last := math.Inf(-1)
			settings.Gap, settings.Report = gap, func(s State) {
				p.checkBound(t, s.Bound)
				if s.Bound < last-1e-14*p.Scale() {
					t.Errorf("%s: the bound fell from %g to %g", name, last, s.Bound)
				}
				last = s.Bound
			}
			s := Solve(t.Context(), t.Context(), p.Problem, settings)
			p.checkBound(t, s.Bound)
			unproved := s.X == nil || s.Value-s.Bound > max(gap*math.Abs(s.Value), problem.ZeroLevel*p.Scale())
			if s.Infeasible != math.IsInf(p.optimum, 1) || !s.Infeasible && unproved {
				t.Errorf("%s: got %+v, want the optimum %g", name, s, p.optimum)
			}
		}
	})
}

// Scaling the budget, the weights and the rows' sides by B scales every variance by B².
func TestEachMethodTakesAnotherBudget(t *testing.T) {
	const gap = 1e-7
	eachSample(t, 40, func(t *testing.T, p sample) {
		ctx := t.Context()
		for _, budget := range []float64{0.4, 2.6} {
			d, want := compile(p.stated, budget), budget*budget*p.optimum
			tolerance := 2*gap*math.Abs(want) + 1e-10*p.Scale()
			for _, settings := range []Settings{
				{}, {noHeuristic: true, enumerate: true}, {noHeuristic: true, firstOrder: true},
			} {
				settings.Gap, settings.NodeBytes = gap, 1<<30
				s := Solve(ctx, ctx, d, settings)
				wrong := math.Abs(s.Value-want) > tolerance || math.Abs(s.Bound-want) > tolerance
				if s.Infeasible != math.IsInf(want, 1) || !s.Infeasible && wrong {
					t.Errorf("with the budget %g and %+v: got %+v, want %g", budget, settings, s, want)
				}
			}
			if !math.IsInf(want, 1) {
				best := model.BestSettings{Plane: true, Tolerance: 1e-8}
				got, unit := model.SolveBest(ctx, ctx, d, best).Value, model.SolveBest(ctx, ctx, p.Problem, best).Value
				if math.Abs(got-budget*budget*unit) > 1e-4*p.Scale() {
					t.Errorf("the best diagonal gives %g with the budget %g, and %g with 1", got, budget, unit)
				}
			}
		}
	})
}

// A loose gap prunes parts that hold better portfolios, and the bound must cover them.
func TestBoundCoversWhatALooseGapPrunes(t *testing.T) {
	eachSample(t, 100, func(t *testing.T, p sample) {
		for _, gap := range []float64{0.02, 0.3} {
			p.checkBound(t, Solve(t.Context(), t.Context(), p.Problem,
				Settings{Gap: gap, NodeBytes: 1 << 30, noHeuristic: true}).Bound)
		}
	})
}

// With a cutoff below the optimum, fixing often excludes the optimal portfolio. The
// bound of what was closed must then cover it.
func TestFixingKeepsTheBoundOfWhatItExcludes(t *testing.T) {
	eachSample(t, 100, func(t *testing.T, p sample) {
		ctx := t.Context()
		best := Solve(ctx, ctx, p.Problem, Settings{Gap: 1e-9, NodeBytes: 1 << 30}).X
		for _, share := range []float64{0.02, 0.1, 0.3, 0.6} {
			s := p.newTree(Settings{}).newSubtree()
			n := s.newRoot(s.quickDiagonal(ctx, problem.Indices(p.N())))
			if best == nil || !s.solve(ctx, &n) {
				return
			}
			excluded := func() bool {
				return slices.ContainsFunc(n.with(problem.Mask.Decided), func(i int) bool {
					return n.Allowed[i].Held() != (best[i] > 0)
				})
			}
			s.freeze(s.subproblem, (1-share)*s.unit*n.bound.value+share*p.optimum)
			alive := s.solve(ctx, &n)
			if alive && !excluded() {
				s.closed = math.Inf(1)
				_, alive = s.strongBranching(ctx, &n)
			}
			if !alive || excluded() {
				p.checkBound(t, s.unit*s.closed)
			}
		}
	})
}

// The optimum lies in every node that holds some of its assets, or all of them.
func TestEnumerationBelowHeldAssets(t *testing.T) {
	eachSample(t, 60, func(t *testing.T, p sample) {
		ctx := t.Context()
		best := Solve(ctx, ctx, p.Problem, Settings{Gap: 1e-9, NodeBytes: 1 << 30}).X
		for last := range best {
			if last > 0 && best[last-1] == 0 {
				continue
			}
			s := p.newTree(Settings{Gap: 1e-9}).newSubtree()
			n := s.newRoot(s.quickDiagonal(ctx, problem.Indices(p.N())))
			for i, x := range best[:last] {
				if x > 0 {
					n.Allowed[i] &^= problem.Out
				}
			}
			// An incumbent just above the optimum lets the bounds prune all that they can.
			s.offer(portfolio{value: (p.optimum + 1e-5*p.Scale()) / s.unit})
			if s.enumerate(ctx, &n) && !(s.unit*s.best.value <= p.optimum+1e-8*p.Scale()) {
				t.Errorf("with %v, enumeration finds %g and the optimum is %g",
					n.Allowed, s.unit*s.best.value, p.optimum)
			}
		}
	})
}

// An early iterate's residual is far from PSD, and a tangent bounds only a convex
// function.
func TestEarlyIteratesAreMadeConvex(t *testing.T) {
	eachSample(t, 20, func(t *testing.T, p sample) {
		d := asItStands(p.Problem)
		solver := admm.New(d.Problem, true)
		for range 5 {
			solver.Iterate(t.Context(), t.Context(), 3)
			s, ok := d.certify(t.Context(), d.Problem, solver)
			if !ok {
				continue
			}
			if values, _ := dense.Eigenvalues(t.Context(), s.form.P); values[0] < -1e-14*values[len(values)-1] {
				t.Errorf("the Hessian has the eigenvalue %g", values[0])
			}
		}
	})
}

// With Q = I, each of four sectors has room for one holding, so the optimum is 1/4. The
// relaxation alone holds more than six assets.
func TestCutsCloseTheGapOfFullSectors(t *testing.T) {
	const n = 8
	q := dense.New(n, n)
	q.AddDiagonal(1)
	d := problem.New(problem.Stored(q), slices.Repeat([]float64{0.15}, n), slices.Repeat([]float64{1}, n))
	for sector := range n / 2 {
		member := make([]float64, n)
		member[2*sector], member[2*sector+1] = 1, 1
		d = d.WithRow(sector, member, problem.Interval{Min: math.Inf(-1), Max: 0.28})
	}
	p := newSubproblem(d, math.Inf(-1), nil)
	root := p.newRoot(p.quickDiagonal(t.Context(), problem.Indices(n)))
	p.setBestDiagonal(t.Context(), t.Context(), &root, nil)
	if bound := p.relaxRoot(t.Context(), root.reformulation).Bound; bound > 0.25 || bound < 0.249 {
		t.Errorf("the root's bound is %g", bound)
	}
}

// The interior-point method solves the same relaxation, with a row for each entry of N.
func TestFirstOrderReachesTheBestBound(t *testing.T) {
	eachSample(t, 60, func(t *testing.T, p sample) {
		got := BestNonnegative(t.Context(), t.Context(), p.Problem, nil)
		p.checkBound(t, got.Bound)
		if slices.Min(got.Diagonal) < 0 || len(got.Nonnegative.Data) > 0 && slices.Min(got.Nonnegative.Data) < 0 {
			t.Errorf("a term is negative: %+v", got.Terms)
		}
		if math.IsInf(p.optimum, 1) {
			return
		}
		want := model.SolveBest(t.Context(), t.Context(), p.Problem,
			model.BestSettings{Plane: true, Nonnegative: true, Tolerance: 1e-8}).Value
		if got.Bound < want-0.01*want-1e-4*p.Scale() {
			t.Errorf("the bound is %g, and the best is %g", got.Bound, want)
		}
	})
}

func TestMovesAreBoundedFromBelow(t *testing.T) {
	eachSample(t, 40, func(t *testing.T, s sample) {
		if s.N()%2 == 0 { // with linear and fixed costs
			cost := s.Choices.Cost.Times(0, s.N())
			for i := range s.N() {
				cost.Slope[i], cost.Fixed[i] = 0.1*s.Scale()*math.Sin(float64(i)), 0.01*s.Scale()*float64(i%3)
			}
			s.Choices.Cost = cost
		}
		l := asItStands(s.Problem).newLocalSearch()
		from := l.solveSupport(t.Context(), problem.Indices(s.MaxCount-1), portfolio{})
		if from.violation > 0 {
			return
		}
		for _, m := range l.moves(t.Context(), from) {
			exact := l.solveSupport(t.Context(), m.apply(from.ranges), from).value
			if m.estimate > exact+1e-6*(1+math.Abs(exact)) {
				t.Errorf("the move %+v has the value %g", m, exact)
			}
		}
	})
}

func TestBranchOnCountCoversTheRange(t *testing.T) {
	for _, total := range []float64{0.3, 2, 2.5, 5.5, 8.9, 9, 12} {
		var s subtree
		s.branchOnCount(node{
			reformulation: &reformulation{Ranges: problem.Ranges{Tallies: make([]problem.Tally, 1)}},
			Region:        problem.Region{Sides: []problem.Interval{{Min: 2, Max: 9}}},
		}, total)
		var covered []int
		for _, child := range s.open {
			for count := int(child.holdings().Min); count <= int(child.holdings().Max); count++ {
				covered = append(covered, count)
			}
		}
		slices.Sort(covered)
		if !slices.Equal(covered, []int{2, 3, 4, 5, 6, 7, 8, 9}) {
			t.Errorf("at Σy = %g the children cover %v", total, covered)
		}
	}
}

func TestQueueBoundSeesItsOverflow(t *testing.T) {
	f := &reformulation{}
	q := newQueue((&node{reformulation: f}).bytes())
	for _, value := range []float64{3, 1, 2} {
		q.push(node{reformulation: f, bound: bound{value: value}})
	}
	if len(q.overflow) != 2 || q.bound() != 1 {
		t.Errorf("the bound is %g, with %d nodes in the overflow", q.bound(), len(q.overflow))
	}
}

// With fixed weights the Lagrangian has a closed form, here in exact arithmetic. At huge
// multipliers the rounded sum is as often above it as below.
func TestLagrangianAllowsForRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 200 {
		weights := []float64{rng.Float64() / 2, rng.Float64() / 2, 0}
		weights[2] = 1 - weights[0] - weights[1]
		f := &reformulation{
			assets: problem.Indices(3), hessian: dense.New(3, 3),
			linear: []float64{0.3, 0.7, 0.1}, diagonal: make([]float64, 3),
			Ranges: problem.New(problem.Stored(dense.New(3, 3)), weights, weights).Choices.Ranges, budget: 1,
		}
		f.Cost = f.Cost.Times(1, 3)
		var r relaxer
		r.load(f, problem.Region{
			Allowed: slices.Repeat([]problem.Mask{problem.Only(0)}, 3), Sides: []problem.Interval{{Max: 3}},
		}, multipliers{})
		r.minimise(t.Context())
		r.dual.budget = 1e9 * rng.NormFloat64()
		rat := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
		exact := rat(r.dual.budget)
		for i, x := range weights {
			slope := new(big.Rat).Sub(rat(f.linear[i]), rat(r.dual.budget))
			exact.Add(exact, slope.Mul(slope, rat(x)))
		}
		if got := r.lagrangian.evaluate(&r.activeSet); rat(got).Cmp(exact) > 0 {
			t.Fatalf("the bound %.17g is above the exact %s", got, exact.FloatString(17))
		}
	}
}

func TestPartition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 500 {
		v := make([]float64, 2+rng.IntN(20))
		for i := range v {
			v[i] = float64(rng.IntN(8))
		}
		sorted, k := slices.Sorted(slices.Values(v)), 1+rng.IntN(len(v)-1)
		if last, next := partition(v, k); last != sorted[k-1] || next != sorted[k] {
			t.Fatalf("splitting %v at %d gives %g and %g", sorted, k, last, next)
		}
	}
}
