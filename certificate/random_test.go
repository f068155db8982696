package certificate

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

const tiny, grid = 3, 8 // the assets of a random problem, and the parts of its budget

func draw(n int, f func() float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = f()
	}
	return x
}

func sequence(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func randomProblem(r *rand.Rand) *Problem {
	p := identity(tiny)
	for i := range tiny {
		p.Covariance[i] = draw(tiny, func() float64 { return r.Float64() / 4 })
		p.Covariance[i][i] += 0.5
		p.Mean[i], p.MinWeight[i], p.MaxWeight[i] = r.Float64(), pick(r, 0, 0.1, 0.25), pick(r, 0, 0.7, 0.75, 1, 1, 2, inf)
	}
	p.MinReturn, p.MinAssets, p.MaxAssets = pick(r, -inf, -0.3, 0.2), r.IntN(3), pick(r, 0, 2, 3)
	p.Limits = []Limit{{draw(tiny, r.NormFloat64), -0.9, 1.1}}
	p.Counts = []Count{{[]int{2, 0, 2}, pick(r, -inf, 1), pick(r, 1, 2, inf), 0}}
	if r.IntN(2) == 0 {
		p.Current, p.MinTrade = draw(tiny, func() float64 { return pick(r, 0, 0.25, 0.3, 0.5) }), pick(r, 0, 0.05, 0.125)
		p.TradeCost, p.TradeFee, p.MaxTurnover, p.MaxTrades = pick(r, 0, 0.1), pick(r, 0, 0.01), pick(r, 1.21, inf), pick(r, 2, inf)
	}
	if r.IntN(3) == 0 {
		p.BenchmarkWeights = draw(tiny, r.Float64)
	}
	switch r.IntN(5) {
	case 0:
		p.RiskAversion = 3 * r.Float64()
	case 1:
		p.MaxVolatility = 0.3 + r.Float64()/2
	case 2:
		p.MaxSharpe, p.RiskFree = true, r.Float64()/2
	}
	return p
}

// randomPart gives a valid part, and for each leaf a test of the bound that Check gives it.
func randomPart(r *rand.Rand, p *Problem, minReturn *float64) (*Part, []func(float64) bool) {
	small := func() float64 { return r.NormFloat64() / 10 }
	part := &Part{MinReturn: minReturn, Slope: pick(r, 0, r.Float64()), Cuts: []Cut{{[]int{0, 1}, []int{r.IntN(5) - 2, 3}}}}
	e := exact{p, part.Cuts}
	root := e.root(part.minReturn())
	var matrices [][][]*big.Rat
	for k := range 2 { // Decomposition 1 leaves out asset 0.
		d := Decomposition{Assets: sequence(tiny)[k:], Diagonal: make([]float64, tiny-k), Plane: draw(tiny-k, small)}
		d.Sides = []Side{{FirstLimitRow, true}, {FirstLimitRow, false}}[:r.IntN(3)]
		if p.TradeCost+p.TradeFee == 0 && finite(root.sides[ReturnRow].lo) {
			d.Sides = append(d.Sides, Side{Row: ReturnRow})
		}
		for f := range pick(r, 0, len(d.Sides)+len(d.Assets)) {
			d.Products = append(d.Products, draw(f, func() float64 { return r.Float64() / 30 }))
		}
		for i, row := range e.matrix(d, root) { // P becomes diagonally dominant.
			d.Diagonal[i] = float(row[i]) + math.Abs(float(row[i])) - pick(r, 1e-9, 0.5)
			for _, v := range row {
				d.Diagonal[i] -= math.Abs(float(v))
			}
		}
		part.Decompositions, matrices = append(part.Decompositions, d), append(matrices, e.matrix(d, root))
		for range 2 {
			assets := d.Assets[r.IntN(2):]
			part.Points = append(part.Points, Point{k, assets, draw(len(assets), func() float64 { return 0.3 + 2*small() })})
		}
	}
	var leaves []func(float64) bool
	var grow func(n exactNode, depth int)
	grow = func(n exactNode, depth int) {
		if depth == 0 || r.IntN(6) == 0 {
			s := Step{Rule: Bound, Point: r.IntN(2), Rows: []int{BudgetRow}, Multipliers: []float64{r.Float64()}}
			if slices.Equal(n.ranges[0], []Range{Out}) || p.MaxWeight[0] == 0 {
				s.Point += 2
			}
			if r.IntN(30) == 0 {
				s.Rule = Empty
			}
			for k := 1; k < len(n.sides); k++ {
				if m := pick(r, 0, small()); m >= 0 && finite(n.sides[k].lo) || m <= 0 && finite(n.sides[k].hi) || r.IntN(100) == 0 {
					s.Rows, s.Multipliers = append(s.Rows, k), append(s.Multipliers, m)
				}
			}
			l, infinity := e.bound(part, matrices, n, s)
			part.Steps, leaves = append(part.Steps, s), append(leaves, func(got float64) bool {
				return l == nil && got == infinity || l != nil && atMost(got, l) && got > float(l)-1e-12
			})
			return
		}
		first, second, s := n.clone(), n.clone(), Step{Asset: r.IntN(tiny)}
		switch i := s.Asset; r.IntN(3) {
		case 0:
			s.Rule, s.Ranges = SplitRanges, []Range{pick(r, rangeNames...), pick(r, Out, Kept)}
			first.ranges[i] = slices.DeleteFunc(slices.Clone(n.ranges[i]), func(r Range) bool { return !slices.Contains(s.Ranges, r) })
			second.ranges[i] = slices.DeleteFunc(slices.Clone(n.ranges[i]), func(r Range) bool { return slices.Contains(s.Ranges, r) })
		case 1:
			s.Rule, s.Weight = SplitWeight, pick(r, 0, 0.25, 0.3+0.05, 0.3-0.05, r.Float64())
			first.weights[i].hi, second.weights[i].lo = min(n.weights[i].hi, s.Weight), max(n.weights[i].lo, s.Weight)
		default:
			k := pick(r, HoldingsRow, TradesRow, FirstLimitRow+1, FirstLimitRow+2)
			s.Rule, s.Row, s.Count = SplitCount, k, r.IntN(4)-1
			first.sides[k].hi, second.sides[k].lo = min(n.sides[k].hi, float64(s.Count)), max(n.sides[k].lo, float64(s.Count+1))
		}
		part.Steps = append(part.Steps, s)
		grow(first, depth-1)
		grow(second, depth-1)
	}
	grow(root, 3)
	return part, leaves
}

func TestRandomProofsMatchExactLeavesAndBeatNoPortfolio(t *testing.T) {
	portfolios := 0
	for seed := range 200 {
		r := seeded(seed)
		p, c := randomProblem(r), &Certificate{Version: Version}
		starts, sign := []*float64{nil}, 1.0
		if !p.leastVariance() {
			starts, sign = append(starts, pointer(r.Float64())), -1
		}
		var tests [][]func(float64) bool
		for _, start := range starts {
			part, leaves := randomPart(r, p, start)
			c.Parts, tests = append(c.Parts, *part), append(tests, leaves)
		}
		result := check(t, p, c)
		for k := range tests {
			for j, matches := range tests[k] {
				if leaf := result.Leaves[k][j]; !matches(leaf.Bound) {
					t.Fatalf("seed %d, part %d: %+v is not the exact bound rounded down", seed, k, leaf)
				}
			}
		}
		for k := range (grid + 1) * (grid + 1) {
			a, b := float64(k/(grid+1))/grid, float64(k%(grid+1))/grid
			c.X = []float64{a, b, 1 - a - b}
			variance, ret, feasible := exact{Problem: p}.value(c.X)
			got := check(t, p, c).Portfolio
			if feasible = feasible && (p.MaxVolatility == 0 || float(variance) <= p.MaxVolatility*p.MaxVolatility); !feasible {
				if got.Violation == 0 {
					t.Fatalf("seed %d: no violation at %v of %+v", seed, c.X, p)
				}
				continue
			}
			portfolios++
			v, mean := float(variance), float(ret)
			goal := mean - p.RiskAversion*v/2
			if p.MaxSharpe {
				goal = (mean - p.RiskFree) / math.Sqrt(v)
			} else if p.leastVariance() {
				goal = v
			}
			if !near(got.Value, goal) || !near(got.Variance, v) || !near(got.Return, mean) || got.Violation > 1e-15 {
				t.Fatalf("seed %d: %v has the value %v, not %+v", seed, c.X, goal, got)
			}
			for i, weight := range c.X {
				bound := result.IfOut[i]
				if weight > 0 {
					bound = result.IfHeld[i]
				}
				if !(sign*result.Bound <= sign*bound && sign*bound <= sign*goal+1e-15) {
					t.Fatalf("seed %d: %v has the value %v, against %v and for asset %d %v", seed, c.X, goal, result.Bound, i, bound)
				}
			}
		}
	}
	if portfolios < 500 {
		t.Errorf("only %d portfolios were compared", portfolios)
	}
}

// large is a factor model, with a proof whose leaves can each hold at most 60 assets. Each P
// is singular but for half of the margin that the solver leaves.
func large(n, decompositions, sides, leaves int, products bool) (*Problem, *Certificate) {
	const support, live, rank = 15, 60, 5
	r, p, part := seeded(4), identity(n), Part{}
	f := make([][]float64, n)
	for i := range n {
		f[i] = draw(rank, r.NormFloat64)
	}
	d := Decomposition{Assets: sequence(n), Diagonal: make([]float64, n), Plane: draw(n, r.NormFloat64)}
	for s := range sides {
		p.Limits, d.Sides = append(p.Limits, Limit{draw(n, r.Float64), 0.3, inf}), append(d.Sides, Side{Row: FirstLimitRow + s})
	}
	for k := 0; products && k < sides+n; k++ {
		d.Products = append(d.Products, draw(k, r.Float64))
	}
	for i := range n {
		magnitude := 0.0
		for j := range n {
			terms := []float64{floatDot(f[i], f[j]), -d.Plane[i], -d.Plane[j]}
			if products && i != j {
				terms = append(terms, d.Products[sides+max(i, j)][sides+min(i, j)])
			}
			for s, limit := range p.Limits {
				ei, ej := limit.Coefficients[i]-limit.Min, limit.Coefficients[j]-limit.Min
				terms = append(terms, ei*d.Products[sides+j][s], ej*d.Products[sides+i][s])
				for t, other := range p.Limits[:s] {
					terms = append(terms, d.Products[s][t]*ei*(other.Coefficients[j]-other.Min), d.Products[s][t]*ej*(other.Coefficients[i]-other.Min))
				}
			}
			p.Covariance[i][j] = 0
			for _, v := range terms {
				p.Covariance[i][j], magnitude = p.Covariance[i][j]+v, magnitude+math.Abs(v)
			}
			magnitude += math.Abs(p.Covariance[i][j])
		}
		d.Diagonal[i] = -(4*float64((n+2)*(n+2))*floatDot(f[i], f[i]) + float64(16+4*sides)*magnitude) * unitRoundoff / 2
	}
	part.Decompositions = slices.Repeat([]Decomposition{d}, decompositions)
	for k := range leaves {
		part.Points = append(part.Points, Point{k % decompositions, sequence(support), draw(support, r.Float64)})
		if k < n-live && k < leaves-1 {
			part.Steps = append(part.Steps, Step{Rule: SplitRanges, Asset: n - 1 - k, Ranges: []Range{Bought}})
		} else if k < leaves-1 {
			part.Steps = append(part.Steps, Step{Rule: SplitWeight, Weight: float64(k) / float64(leaves)})
		}
		if k < n-live { // Fixings share the first point.
			k = 0
		}
		part.Steps = append(part.Steps, Step{Rule: Bound, Point: k, Rows: []int{0, 1, 2}, Multipliers: []float64{1, 0.1, -0.1}})
	}
	p.MinReturn, p.MaxAssets = 0, support
	return p, &Certificate{Version: Version, Parts: []Part{part}}
}

func TestHalfOfTheSolversMarginSuffices(t *testing.T) {
	for _, n := range []int{15, 80} {
		for _, sides := range []int{0, 1, 4, 12} {
			if p, c := large(n, 1, sides, 1, sides > 0); !finite(check(t, p, c).Bound) {
				t.Errorf("%d assets and %d sides: no bound", n, sides)
			}
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	run := func(name string, n, decompositions, sides, leaves int) {
		b.Run(name, func(b *testing.B) {
			p, c := large(n, decompositions, sides, leaves, sides > 0)
			for b.Loop() {
				check(b, p, c)
			}
		})
	}
	run("leaves", 400, 2, 0, 1500)
	run("products", 476, 3, 1, 1)
	run("sides", 476, 3, 4, 1)
	run("large", 1319, 1, 0, 1)
}
