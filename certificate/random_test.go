package certificate

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

const tiny = 3 // the assets of a random problem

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

// generalise adds any of short positions, a budget, cash and further terms of V. It returns a gross and a unit.
func generalise(r *rand.Rand, p *Problem) (gross, unit float64) {
	p.Budget = pick(r, nil, &Budget{}, &Budget{1.5, 1.5}, &Budget{0, 1}, &Budget{0.5, inf}, &Budget{-inf, inf})
	p.MaxShort, p.CashReturn, p.BorrowCost = pick(r, 0, 0.5, inf), pick(r, 0, 0.1), pick(r, 0, 0.05)
	p.MinShortWeight = draw(tiny, func() float64 { return pick(r, 0, 0.1, 0.25) })
	p.MaxShortWeight = draw(tiny, func() float64 { return pick(r, 0, 0.5, inf) })
	p.Counts[0].Side = r.IntN(3) - 1
	if p.Current != nil {
		p.Current[r.IntN(tiny)], p.MinTrade = pick(r, -0.25, -0.1, 0.75), pick(r, p.MinTrade, 0.4)
	}
	if p.leastVariance() {
		p.Linear, p.FixedCost, p.Constant = draw(tiny, r.NormFloat64), draw(tiny, r.Float64), r.NormFloat64()
	}
	switch {
	case p.fullyInvested():
		return 1, 1
	case p.hasSlack():
		return pick(r, 0.75, 1.5, 2, 3), pick(r, 0.5, 1, 4)
	}
	return p.Budget.Max, pick(r, 0.5, 1, 4)
}

// withFactors gives p two factors, and their product as its covariance, which is exact. F may be singular or
// indefinite, and the shift that is returned makes it definite.
func withFactors(r *rand.Rand, p *Problem) (shift []float64) {
	cross := pick(r, 0, 0.25, 0.5, 0.5625)
	f := &Factors{Covariance: pick(r, nil, [][]float64{{0.5, cross + 0.125}, {cross - 0.125, 0.5}})}
	own := [][]float64{{1, 0}, {0, 1}}
	if f.Covariance != nil {
		own, shift = [][]float64{{0.5, cross}, {cross, 0.5}}, []float64{0.125, 0.0625}
	}
	for range tiny {
		f.Exposures = append(f.Exposures, draw(2, func() float64 { return float64(r.IntN(9)-3) / 8 }))
		f.Specific = append(f.Specific, pick(r, 0.25, 0.5))
	}
	for i, a := range f.Exposures {
		for j, b := range f.Exposures {
			p.Covariance[i][j] = a[0]*(own[0][0]*b[0]+own[0][1]*b[1]) + a[1]*(own[1][0]*b[0]+own[1][1]*b[1])
		}
		p.Covariance[i][i] += f.Specific[i]
	}
	p.Factors = f
	return shift
}

// exactLeaf is a leaf's node, with a test of the bound that Check gives it.
type exactLeaf struct {
	exactNode
	matches func(bound float64) bool
}

// randomPart gives a valid part, and its leaves. It sets the cuts of e.
func randomPart(r *rand.Rand, e *exact, minReturn *float64) (*Part, []exactLeaf) {
	small := func() float64 { return r.NormFloat64() / 10 }
	p, size := e.Problem, len(e.signs())
	e.cuts = []Cut{{[]int{0, size - 1 - r.IntN(2)}, []int{r.IntN(5) - 1, 3}}}
	part := &Part{MinReturn: minReturn, Slope: pick(r, 0, r.Float64()), Cuts: e.cuts}
	root := e.root(part.minReturn())
	const budgetRow = FirstLimitRow + 2
	var matrices [][][]*big.Rat
	for k := range 2 { // Decomposition 1 leaves out asset 0.
		d := Decomposition{Assets: sequence(size)[k:], Diagonal: make([]float64, size-k), Plane: draw(size-k, small)}
		d.Sides = []Side{{FirstLimitRow, true}, {FirstLimitRow, false}}[:r.IntN(3)]
		if p.TradeCost+p.TradeFee == 0 && finite(root.sides[ReturnRow].lo) {
			d.Sides = append(d.Sides, Side{Row: ReturnRow})
		}
		if p.hasSlack() && finite(p.MaxShort) {
			d.Sides = append(d.Sides, Side{budgetRow + 1, true})
		}
		equation := -1
		if p.hasSlack() && p.budget().lo == p.budget().hi {
			equation, d.Sides = len(d.Sides), append(d.Sides, Side{budgetRow, r.IntN(2) == 0})
		}
		for f := range pick(r, 0, len(d.Sides)+len(d.Assets)) {
			list := draw(f, func() float64 { return r.Float64() / 30 })
			for g := range list {
				legs := p.MaxShort > 0 && g >= len(d.Sides) && f == g+tiny && d.Assets[g-len(d.Sides)] < tiny
				if f == equation || g == equation || legs {
					list[g] = small()
				}
			}
			d.Products = append(d.Products, list)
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
			part.Points = append(part.Points, Point{k, p.Factors != nil && r.IntN(2) == 0, assets, draw(len(assets), func() float64 { return 0.3 + 2*small() })})
		}
	}
	var leaves []exactLeaf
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
			part.Steps, leaves = append(part.Steps, s), append(leaves, exactLeaf{n, func(got float64) bool {
				return l == nil && got == infinity || l != nil && atMost(got, l) && got > float(l)-1e-12*max(1, e.unit*e.unit)
			}})
			return
		}
		first, second, s := n.clone(), n.clone(), Step{Asset: r.IntN(size)}
		switch i := s.Asset; r.IntN(3) {
		case 0:
			s.Rule, s.Ranges = SplitRanges, []Range{pick(r, rangeNames...), pick(r, Out, Kept)}
			first.ranges[i] = slices.DeleteFunc(slices.Clone(n.ranges[i]), func(r Range) bool { return !slices.Contains(s.Ranges, r) })
			second.ranges[i] = slices.DeleteFunc(slices.Clone(n.ranges[i]), func(r Range) bool { return slices.Contains(s.Ranges, r) })
		case 1:
			s.Rule, s.Weight = SplitWeight, pick(r, 0, 0.25, 0.3+0.05, 0.3-0.05, r.Float64())
			first.weights[i].hi, second.weights[i].lo = min(n.weights[i].hi, s.Weight), max(n.weights[i].lo, s.Weight)
		default:
			k := pick(r, HoldingsRow, TradesRow, FirstLimitRow+1, len(n.sides)-1, len(n.sides)-1)
			s.Rule, s.Row, s.Count = SplitCount, k, pick(r, -1, 0, 0, 1, 2)
			first.sides[k].hi, second.sides[k].lo = min(n.sides[k].hi, float64(s.Count)), max(n.sides[k].lo, float64(s.Count+1))
			if cut := e.cuts[0]; k == len(n.sides)-1 && s.Count == 0 && cut.Coefficients[0] > 0 {
				for _, j := range cut.Assets {
					first.ranges[j] = slices.DeleteFunc(slices.Clone(n.ranges[j]), func(r Range) bool { return r != Out })
				}
			}
		}
		part.Steps = append(part.Steps, s)
		grow(first, depth-1)
		grow(second, depth-1)
	}
	grow(root, 3)
	return part, leaves
}

// checkPortfolio holds a portfolio's value against its definition, and against the bounds.
func checkPortfolio(t *testing.T, p *Problem, x []float64, result Result) {
	v, mean, _ := define(p, x)
	goal, sign := mean-p.RiskAversion*v/2, -1.0
	if p.MaxSharpe {
		goal = (mean - p.RiskFree) / math.Sqrt(v)
	} else if p.leastVariance() {
		goal, sign = v, 1
	}
	got, err := Evaluate(p, x)
	if err != nil || !near(got.Value, goal) || !near(got.Variance, v) || !near(got.Return, mean) || got.Violation > 1e-15 {
		t.Fatalf("%v has the value %v, not %+v (%v)", x, goal, got, err)
	}
	for i, weight := range x {
		bound := result.IfOut[i]
		if weight != 0 {
			bound = result.IfHeld[i]
		}
		if !(sign*result.Bound <= sign*bound && sign*bound <= sign*goal+1e-15) {
			t.Fatalf("%v has the value %v, against %v and for asset %d %v", x, goal, result.Bound, i, bound)
		}
	}
}

// checkRandomProof returns the number of portfolios that it held a random proof against.
func checkRandomProof(t *testing.T, r *rand.Rand, general bool) (portfolios int) {
	p := randomProblem(r)
	e := exact{Problem: p, gross: 1, unit: 1}
	if general {
		e.gross, e.unit = generalise(r, p)
	}
	if r.IntN(3) == 0 {
		e.shift = withFactors(r, p)
	}
	c := &Certificate{Version: Version, Gross: e.gross, Unit: e.unit, FactorShift: e.shift, Outside: &Outside{0.1, draw(tiny, r.Float64)}}
	starts := []*float64{nil}
	if !p.leastVariance() {
		starts = append(starts, pointer(r.Float64()))
	}
	var trees [][]exactLeaf
	for _, start := range slices.Backward(starts) { // The first part comes last, and leaves its cuts in e.
		part, leaves := randomPart(r, &e, start)
		c.Parts, trees = slices.Insert(c.Parts, 0, *part), slices.Insert(trees, 0, leaves)
	}
	result := check(t, p, c)
	for k := range trees {
		for j, leaf := range trees[k] {
			if got := result.Leaves[k][j]; !leaf.matches(got.Bound) {
				t.Fatalf("part %d: %+v is not the exact bound rounded down", k, got)
			}
		}
	}
	for range 100 {
		x := draw(tiny, func() float64 { return pick(r, -0.5, -0.25, -0.125, 0, 0, 0.125, 0.25, 0.25, 0.5, 0.75, 1.25) })
		if budget := p.budget(); budget.lo == budget.hi {
			x[0] = budget.lo - x[1] - x[2]
		}
		v, mean, feasible := define(p, x)
		if !feasible || p.MaxVolatility > 0 && v > p.MaxVolatility*p.MaxVolatility {
			if got, _ := Evaluate(p, x); got.Relative <= Tolerance {
				t.Fatalf("no violation at %v of %+v", x, p)
			}
			continue
		}
		if v == p.Constant {
			continue // no Sharpe ratio
		}
		portfolios++
		checkPortfolio(t, p, x, result)
		if absoluteSum(x) > e.gross || portfolios > 5 {
			continue
		}
		j := slices.IndexFunc(trees[0], func(leaf exactLeaf) bool { return e.holds(leaf.exactNode, x) })
		if j < 0 || result.Leaves[0][j].Bound > v-c.Parts[0].Slope*mean {
			t.Fatalf("%v of %+v is in leaf %d of %+v", x, p, j, result.Leaves[0])
		}
	}
	return portfolios
}

func TestRandomProofsMatchExactLeavesAndBeatNoPortfolio(t *testing.T) {
	portfolios := 0
	for seed := range 200 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { portfolios += checkRandomProof(t, seeded(seed), seed%4 > 0) })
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
		part.Points = append(part.Points, Point{k % decompositions, false, sequence(support), draw(support, r.Float64)})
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
