package certificate

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func pointer(x float64) *float64 { return &x }
func near(a, b float64) bool     { return a == b || math.Abs(a-b) < 1e-9 }

// identity has Q = I and no constraint but the budget.
func identity(n int) *Problem {
	p := &Problem{
		Mean: make([]float64, n), MinWeight: make([]float64, n), MaxWeight: slices.Repeat([]float64{1}, n),
		MinReturn: -inf, MaxTurnover: inf, MaxTrades: inf,
	}
	for i := range n {
		p.Covariance = append(p.Covariance, make([]float64, n))
		p.Covariance[i][i] = 1
	}
	return p
}

// example is that of docs/certificates.md, with means of 0 and 1 and with no claim.
func example() (*Problem, *Certificate) {
	p := identity(2)
	p.MinWeight, p.Mean[1] = []float64{0.4, 0.4}, 1
	return p, &Certificate{Version: Version, Parts: []Part{{
		Decompositions: []Decomposition{{Assets: []int{0, 1}, Diagonal: []float64{0.999, 0.999}, Plane: []float64{0, 0}}},
		Points:         []Point{{Assets: []int{0, 1}, Weights: []float64{0.5, 0.5}}},
		Steps:          []Step{{Rule: SplitRanges, Ranges: []Range{Out}}, leaf(Bound, 1), leaf(Bound, 1)},
	}}}
}

// leaf has multipliers for the first rows.
func leaf(rule Rule, multipliers ...float64) Step {
	return Step{Rule: rule, Rows: sequence(len(multipliers)), Multipliers: multipliers}
}

func check(t testing.TB, p *Problem, c *Certificate) Result {
	t.Helper()
	r, err := Check(t.Context(), p, c)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestHandBuiltProofs(t *testing.T) {
	separable := func(part *Part, steps ...Step) { // P is almost 0.
		part.Decompositions[0].Diagonal, part.Steps = []float64{1 - 1e-12, 1 - 1e-12}, steps
	}
	for name, c := range map[string]struct {
		want float64
		edit func(p *Problem, part *Part)
	}{
		"ranges":       {0.5, func(*Problem, *Part) {}},
		"no steps":     {-inf, func(_ *Problem, part *Part) { part.Steps = nil }},
		"open side":    {-inf, func(_ *Problem, part *Part) { part.Steps[2] = leaf(Bound, 1, 1) }},
		"failed empty": {-inf, func(_ *Problem, part *Part) { part.Steps[1] = leaf(Empty, 1) }},
		"overflow":     {-inf, func(_ *Problem, part *Part) { part.Points[0].Weights = []float64{1e308, -1e308} }},
		"weight": {0.52, func(p *Problem, part *Part) {
			p.MaxWeight[1] = 0.4
			separable(part, Step{Rule: SplitWeight, Weight: 0.55}, leaf(Empty, 1), leaf(Bound, 1.2))
		}},
		"holdings": {1, func(p *Problem, part *Part) { p.MaxAssets = 1; separable(part, leaf(Bound, 2, 0, -1)) }},
		"cut": {1, func(p *Problem, part *Part) { // Two weights of 0.6 do not fit.
			p.MinWeight, part.Cuts = []float64{0.6, 0.6}, []Cut{{[]int{0, 1}, []int{1, 1}}}
			separable(part, Step{Rule: SplitCount, Row: 5, Count: 1}, leaf(Bound, 2, 0, 0, 0, 0, -1), leaf(Empty, -1, 0, 0, 0, 0, 0.6))
		}},
		"infeasible": {inf, func(p *Problem, part *Part) { p.MaxWeight = []float64{0.45, 0.45}; part.Steps = []Step{leaf(Empty, 1)} }},
		"crossed":    {inf, func(p *Problem, _ *Part) { p.MinAssets, p.MaxAssets = 2, 1 }},
		"above Q":    {inf, func(p *Problem, part *Part) { p.MaxWeight = []float64{0.4, 0.4}; separable(part, leaf(Bound, 10)) }},
		"turnover": {0.52, func(p *Problem, part *Part) {
			p.Current, p.MaxTurnover = []float64{1, 0}, 0.8
			separable(part, leaf(Bound, 1, 0, 0, -0.2))
		}},
		"benchmark": {0.02, func(p *Problem, part *Part) { // On the budget, V = Σxᵢ² − 2bᵀx + bᵀb.
			p.BenchmarkWeights, part.Decompositions[0].Plane = []float64{0.7, 0.3}, []float64{0.7 - 0.29, 0.3 - 0.29}
			separable(part, Step{Rule: SplitRanges, Asset: 1, Ranges: []Range{Out}}, leaf(Bound, 1.18), leaf(Bound, 0.38))
		}},
		"products": {0.5, func(p *Problem, part *Part) {
			p.Covariance[0][1], p.Covariance[1][0], part.Decompositions[0].Products = 1, 3, [][]float64{{}, {2}}
		}},
		"an asset with u = 0": {1, func(p *Problem, part *Part) {
			p.MinWeight[1], p.MaxWeight[1] = 0, 0
			part.Decompositions[0] = Decomposition{Assets: []int{0}, Diagonal: []float64{0}, Plane: []float64{0}}
			part.Points[0], part.Steps = Point{0, false, []int{0}, []float64{1}}, []Step{leaf(Bound, 2)}
		}},
		// With a slope of 1, V ≥ r − 1/8, which touches at r = 3/4.
		"risk aversion": {0.125, func(p *Problem, part *Part) { p.RiskAversion = 2; sloped(p, part); separable(part, leaf(Bound, 0.5)) }},
		"volatility": {0.75, func(p *Problem, part *Part) {
			p.MaxVolatility = math.Sqrt(0.625)
			sloped(p, part)
			separable(part, leaf(Bound, 0.5))
		}},
		"flat":      {1, func(p *Problem, _ *Part) { p.MaxVolatility = 0.8 }},
		"too calm":  {-inf, func(p *Problem, _ *Part) { p.MaxVolatility = 0.7 }},
		"Sharpe":    {math.Sqrt(0.5), func(p *Problem, _ *Part) { p.MaxSharpe, p.RiskFree = true, 0.5 }},
		"no excess": {0, func(p *Problem, _ *Part) { p.MaxSharpe, p.RiskFree = true, 1 }},
		"no risk":   {inf, func(p *Problem, part *Part) { p.MaxSharpe = true; sloped(p, part); separable(part, leaf(Bound, 0.5)) }},
	} {
		t.Run(name, func(t *testing.T) {
			p, proof := example()
			c.edit(p, &proof.Parts[0])
			r := check(t, p, proof)
			if none := c.want == inf && p.leastVariance() || c.want == -inf && !p.leastVariance(); !near(r.Bound, c.want) || r.Infeasible != none {
				t.Errorf("got %+v, want the bound %v", r, c.want)
			}
			proof.Bound, proof.Infeasible = &r.Bound, r.Infeasible
			check(t, p, proof)
		})
	}
}

func sloped(p *Problem, part *Part) { part.Slope, p.MinWeight = 1, []float64{0, 0} }

func TestEachPartServesItsOwnReturns(t *testing.T) {
	p, c := example()
	p.MaxSharpe, c.Parts = true, append(c.Parts, c.Parts[0])
	p.MaxWeight[1], c.Parts[1].MinReturn, c.Parts[1].Steps = 0.6, pointer(0.75), []Step{leaf(Empty, 0, 1)}
	if r := check(t, p, c); !near(r.Bound, 0.75/math.Sqrt(0.5)) {
		t.Errorf("got %+v", r)
	}
}

func TestLeavesAndBoundsByAsset(t *testing.T) {
	p, c := example()
	c.Parts[0].Steps[1] = leaf(Bound, 1.999)
	r := check(t, p, c)
	if l := r.Leaves[0]; len(l) != 2 || l[0].Step != 1 || l[0].Assets != 1 || l[1].Assets != 2 || !near(l[0].Bound, 0.9995) {
		t.Errorf("leaves %+v", l)
	}
	if !slices.EqualFunc(r.IfHeld, []float64{0.5, 0.5}, near) || !slices.EqualFunc(r.IfOut, []float64{0.9995, 0.74975}, near) {
		t.Errorf("if held %v, if out %v", r.IfHeld, r.IfOut)
	}
	p.MinWeight[0], p.MaxWeight[0], p.RiskAversion = 0, 0, 1
	if r := check(t, p, c); r.IfHeld[0] != -inf {
		t.Errorf("an asset with u = 0 can be held: %v", r.IfHeld)
	}
}

func TestViolations(t *testing.T) {
	for where, c := range map[string]struct {
		violation, relative float64
		edit                func(p *Problem, x []float64)
	}{
		"":           {0, 0, func(*Problem, []float64) {}},
		"weight 1":   {0.1, 0.1, func(_ *Problem, x []float64) { x[0], x[1] = 0.7, 0.3 }},
		"weight 0":   {0.15, 0.15, func(p *Problem, _ []float64) { p.Current, p.MinTrade = []float64{0.45, 0.5}, 0.2 }},
		"budget":     {0.25, 0.25, func(_ *Problem, x []float64) { x[0] = 0.75 }},
		"return":     {1.5, 0.75, func(p *Problem, _ []float64) { p.MinReturn = 2 }},
		"holdings":   {1, 1, func(p *Problem, _ []float64) { p.MaxAssets = 1 }},
		"turnover":   {0.5, 0.5, func(p *Problem, _ []float64) { p.MaxTurnover = 0.5 }},
		"trades":     {2, 2, func(p *Problem, _ []float64) { p.MaxTrades = 0 }},
		"limit 0":    {10, 0.2, func(p *Problem, _ []float64) { p.Limits = []Limit{{[]float64{60, -40}, -inf, 0}} }},
		"count 0":    {1, 1, func(p *Problem, _ []float64) { p.Counts = []Count{{[]int{1, 1}, 2, inf, 0}} }},
		"volatility": {math.Sqrt(0.125), 0.5, func(p *Problem, _ []float64) { p.MaxVolatility = math.Sqrt(0.125) }},
	} {
		p, proof := example()
		proof.X = []float64{0.5, 0.5}
		c.edit(p, proof.X)
		if got := check(t, p, proof).Portfolio; got.Where != where || !near(got.Violation, c.violation) || !near(got.Relative, c.relative) {
			t.Errorf("%q: got %+v", where, got)
		}
	}
	p, proof := example()
	if proof.X = []float64{1e308, 1e308}; check(t, p, proof).Portfolio.Relative != inf {
		t.Error("an overflow hides a violation")
	}
}

func TestErrorsNameTheCauseAndThePlace(t *testing.T) {
	var p *Problem
	var c *Certificate
	var part *Part
	var d *Decomposition
	nan := math.NaN()
	for want, edit := range map[string]func(){
		"needs a problem":                    func() { p = nil },
		"problem: it has 0 assets":           func() { p.Mean = nil },
		"problem: it has 10001 assets":       func() { p.Mean = make([]float64, maxAssets+1) },
		"problem: the covariance":            func() { p.Covariance[1][0] = nan },
		"problem: each asset needs":          func() { p.MaxWeight = nil },
		"problem: benchmark":                 func() { p.BenchmarkWeights = []float64{1} },
		"problem: the least trade":           func() { p.TradeCost = -1 },
		"problem: the limit on":              func() { p.MaxTrades = nan },
		"problem: the risk aversion":         func() { p.RiskAversion = -1 },
		"problem: it has more than one goal": func() { p.RiskAversion, p.MaxSharpe = 1, true },
		"problem: limit 0":                   func() { p.Limits = []Limit{{}} },
		"problem: count 0":                   func() { p.Counts = []Count{{Assets: []int{2}}} },
		"has version 3":                      func() { c.Version = 3 },
		"has 0 parts":                        func() { c.Parts = nil },
		"has 2 parts":                        func() { c.Parts = append(c.Parts, Part{MinReturn: pointer(0)}) },
		"x needs a finite weight":            func() { c.X = []float64{1, nan} },
		"part 0: min_return":                 func() { part.MinReturn = pointer(0) },
		"part 1: min_return":                 func() { p.MaxSharpe, c.Parts = true, append(c.Parts, Part{}) },
		"part 2: min_return": func() {
			p.MaxSharpe, c.Parts = true, append(c.Parts, Part{MinReturn: pointer(1)}, Part{MinReturn: pointer(0)})
		},
		"part 0: the slope":                                   func() { part.Slope = -1 },
		"part 0: cut 0":                                       func() { part.Cuts = []Cut{{[]int{0}, []int{math.MinInt}}} },
		"part 0: cut 1":                                       func() { part.Cuts = []Cut{{}, {[]int{0, 0}, []int{1, 1}}} },
		"point 0: there is no decomposition -1":               func() { part.Points[0].Decomposition = -1 },
		"point 0: it needs ascending assets":                  func() { part.Points[0].Assets = []int{1, 1} },
		"decomposition 0: it needs ascending assets":          func() { d.Plane[0] = inf },
		"decomposition 0: it has 1 lists":                     func() { d.Products = [][]float64{{}} },
		"decomposition 0: list 1 of the products":             func() { d.Products = [][]float64{{}, {-1e-9}} },
		"side 0: row 0 cannot be used":                        func() { d.Sides = []Side{{}} },
		"side 0: row 1 cannot be used":                        func() { p.MinReturn, p.TradeFee, d.Sides = 0, 1, []Side{{Row: 1}} },
		"side 0: row 2 cannot be used":                        func() { p.MinAssets, d.Sides = 1, []Side{{Row: 2}} },
		"side 0: that side of row 1 is infinite":              func() { d.Sides = []Side{{Row: 1}} },
		"part 0: decomposition 0: its matrix P is not proved": func() { d.Diagonal[1] = above(1) },
		"part 0: step 3: it comes after the tree":             func() { part.Steps = append(part.Steps, leaf(Empty)) },
		"part 0: the steps end at step 1":                     func() { part.Steps = part.Steps[:2] },
		`step 0: unknown rule "trust"`:                        func() { part.Steps[0].Rule = "trust" },
		`step 0: unknown range "in"`:                          func() { part.Steps[0].Ranges[0] = "in" },
		"step 0: there is no asset 2":                         func() { part.Steps[0].Asset = 2 },
		"step 0: the weight is not finite":                    func() { part.Steps[0] = Step{Rule: SplitWeight, Weight: nan} },
		"step 0: row 3 is not an integer row":                 func() { part.Steps[0] = Step{Rule: SplitCount, Row: 3} },
		"the count 9223372036854775807 is beyond":             func() { part.Steps[0] = Step{Rule: SplitCount, Row: 2, Count: math.MaxInt} },
		"step 1: each row needs a finite multiplier":          func() { part.Steps[1].Multipliers[0] = inf },
		"step 1: row 5 does not exist":                        func() { part.Steps[1].Rows[0] = 5 },
		"is listed twice":                                     func() { part.Steps[1].Rows, part.Steps[1].Multipliers = []int{0, 0}, []float64{1, 1} },
		"step 2: there is no point 1":                         func() { part.Steps[2].Point = 1 },
		"step 2: asset 0 can be held, but is outside decomposition 0": func() {
			*d, part.Points[0] = Decomposition{Assets: []int{1}, Diagonal: []float64{0}, Plane: []float64{0}}, Point{}
		},
		"the claim is that there is no portfolio": func() { c.Infeasible = true },
		"the claim is the bound 0.51":             func() { c.Bound = pointer(0.51) },
		"the claim is the bound 0.49":             func() { p.RiskAversion, c.Bound = 2, pointer(0.49) },
		"the claim is the bound NaN":              func() { c.Bound = &nan },
	} {
		p, c = example()
		part, d = &c.Parts[0], &c.Parts[0].Decompositions[0]
		edit()
		if _, err := Check(t.Context(), p, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestADeepTree(t *testing.T) {
	const depth = 100_000
	p, c := example()
	c.Parts[0].Steps = append(slices.Repeat([]Step{{Rule: SplitWeight, Weight: 1}}, depth), slices.Repeat([]Step{leaf(Bound, 1)}, depth+1)...)
	if r := check(t, p, c); !near(r.Bound, 0.5) {
		t.Errorf("got %v", r.Bound)
	}
}

// countdown is cancelled once it has been asked some number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtAnyMoment(t *testing.T) {
	p, c := large(15, 2, 2, 5, true)
	c.X = make([]float64, 15)
	for calls := 0; ; calls++ {
		ctx := &countdown{t.Context(), calls}
		_, err := Check(ctx, p, c)
		if ctx.left >= 0 {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d calls: %v", calls, err)
		}
	}
}

func TestExtremeNumbersNeverRaiseABound(t *testing.T) {
	r, proved := seeded(5), 0
	for range 20_000 {
		p, c := example()
		part := &c.Parts[0]
		d := &part.Decompositions[0]
		d.Products, part.Steps[2] = [][]float64{{}, {0}}, leaf(Bound, 1, 0, 0)
		p.MinReturn, p.MaxAssets = 0.25, 2
		fields := []*float64{&part.Slope, &d.Diagonal[0], &d.Diagonal[1], &d.Plane[0], &d.Products[1][0], &part.Points[0].Weights[0],
			&part.Steps[2].Multipliers[0], &part.Steps[2].Multipliers[1], &part.Steps[2].Multipliers[2]}
		for range 3 {
			*fields[r.IntN(len(fields))] = awkward(r)
		}
		if result, err := Check(t.Context(), p, c); err == nil {
			if proved++; !(result.Bound <= 0.5 && result.IfHeld[0] <= 0.5 && result.IfOut[0] <= 1) {
				t.Fatalf("got %+v from %+v", result, part)
			}
		}
	}
	if proved < 2000 {
		t.Errorf("only %d proofs were valid", proved)
	}
}

// The means differ by 1e-10, so only the second asset has the required return, whatever they have in common.
func TestEvaluateSeesABreachBesideEqualCoefficients(t *testing.T) {
	p := &Problem{
		Covariance: [][]float64{{1, 0, 0}, {0, 100, 0}, {0, 0, 1}}, Mean: []float64{0.1, 0.1000000001, 0},
		MinReturn: 0.1000000001, MinWeight: []float64{0, 0, 0}, MaxWeight: []float64{1, 1, 1},
		MaxTurnover: inf, MaxTrades: inf,
	}
	mirrored := *p
	mirrored.MinReturn, mirrored.Limits = -inf, []Limit{{[]float64{-0.1, -0.1000000001, 0}, -inf, -0.1000000001}}
	for x, feasible := range map[[3]float64]bool{
		{1, 0, 0}: false, {0.5, 0.5, 0}: false, {0.5 + 9e-10, 0.5, 0}: false, {0, 1, 0}: true, {0, 1 - 1e-15, 0}: true,
	} {
		for _, p := range []*Problem{p, &mirrored} {
			if got, err := Evaluate(p, x[:]); err != nil || (got.Relative <= Tolerance) != feasible {
				t.Errorf("%v gives %+v, %v", x, got, err)
			}
		}
	}
}
