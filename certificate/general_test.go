package certificate

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// regression is the least (x₀ − 3)² + (x₁ + 2)² with one weight that is not 0, of any sign and size. That is 4.
//
// Its proof takes the legs' products out of Q̃, which leaves a diagonal, and prices a holding at 5.
// Beyond the gross, x is at least 8 − √13 from (3, −2).
func regression() (*Problem, *Certificate) {
	p := identity(2)
	p.Linear, p.Constant, p.MaxAssets = []float64{-6, 4}, 13, 1
	p.Budget, p.MaxShort, p.MaxWeight = &Budget{-inf, inf}, inf, []float64{inf, inf}
	p.MinShortWeight, p.MaxShortWeight = p.MinWeight, p.MaxWeight
	const square, room = 16, 1e-12 // of the unit
	return p, &Certificate{
		Version: Version, Gross: 8, Unit: 4, Outside: &Outside{1 - room, []float64{3, -2}},
		Parts: []Part{{
			Decompositions: []Decomposition{{
				Assets: sequence(5), Plane: make([]float64, 5),
				Diagonal: append(slices.Repeat([]float64{square - room}, 4), -room),
				Products: [][]float64{{}, {0}, {-square, 0}, {0, -square, 0}, {0, 0, 0, 0}},
			}},
			Points: []Point{{}},
			Steps:  []Step{leaf(Bound, 0, 0, -5)},
		}},
	}
}

func TestGeneralProofs(t *testing.T) {
	// Without the linear term, and with μ = (3, −2) and γ = 2, the utility is μᵀx − ‖x‖², at most 9/4 with one holding.
	portfolio := func(p *Problem) { p.Linear, p.Constant, p.Mean = nil, 0, []float64{3, -2} }
	utility := func(p *Problem, c *Certificate) {
		portfolio(p)
		p.RiskAversion, c.Parts[0].Slope, c.Parts[0].Steps[0] = 2, 1, leaf(Bound, 0, 0, -2)
		c.Outside.Centre = []float64{1.5, -1}
	}
	volatility := func(p *Problem, c *Certificate) { // V ≥ r − 9/4 touches at V = 9/4.
		utility(p, c)
		p.RiskAversion, p.MaxVolatility, c.Outside.Centre = 0, 1.5, nil
	}
	held := func(j int) Step { return Step{Rule: SplitRanges, Asset: j, Ranges: []Range{Bought}} }
	for name, c := range map[string]struct {
		want float64
		edit func(p *Problem, c *Certificate)
	}{
		"regression":    {4, func(*Problem, *Certificate) {}},
		"a fixed cost":  {4.5, func(p *Problem, _ *Certificate) { p.FixedCost = []float64{0.5, 0} }},
		"a small gross": {math.Pow(4-math.Sqrt(13), 2), func(_ *Problem, c *Certificate) { c.Gross = 4 }},
		"a poor centre": {0, func(_ *Problem, c *Certificate) { c.Gross, c.Outside.Centre = 3.5, nil }},
		"no outside":    {-inf, func(_ *Problem, c *Certificate) { c.Outside = nil }},
		"the K greatest sizes": {4, func(p *Problem, c *Certificate) {
			p.MaxWeight, p.MaxShortWeight, c.Outside = []float64{8, 8}, []float64{8, 1}, nil
		}},
		"a size beyond the gross": {-inf, func(p *Problem, c *Certificate) {
			p.MaxWeight, p.MaxShortWeight, c.Outside = []float64{8, 8}, []float64{above(8), 1}, nil
		}},
		"the budget and the shorts": {4, func(p *Problem, c *Certificate) { p.Budget.Max, p.MaxShort, c.Outside = 4, 2, nil }},
		"shorts beyond the gross": {-inf, func(p *Problem, c *Certificate) {
			p.Budget.Max, p.MaxShort, c.Outside = 4, above(2), nil
		}},
		"the long weights": {4, func(p *Problem, c *Certificate) {
			p.MaxWeight, p.Budget.Min, c.Outside = []float64{3, 1}, 0, nil
		}},
		"crossed sides": {inf, func(p *Problem, c *Certificate) { p.MinAssets, c.Outside = 2, nil }},
		"both legs": {4, func(_ *Problem, c *Certificate) {
			bound := c.Parts[0].Steps[0]
			c.Parts[0].Steps = []Step{held(0), held(2), leaf(Empty), bound, bound}
		}},
		"legs of two assets": {-inf, func(_ *Problem, c *Certificate) {
			bound := c.Parts[0].Steps[0]
			c.Parts[0].Steps = []Step{held(0), held(3), leaf(Empty), bound, bound}
		}},
		"a slack of 0 is no empty node": {-inf, func(_ *Problem, c *Certificate) {
			c.Parts[0].Steps = []Step{{Rule: SplitWeight, Asset: 4}, leaf(Empty), c.Parts[0].Steps[0]}
		}},
		"utility": {2.25, utility},
		"utility with a small gross": {3.25 - math.Pow(2-math.Sqrt(3.25), 2), func(p *Problem, c *Certificate) {
			utility(p, c)
			c.Gross = 2
		}},
		"utility with cash": {2.25 + 1, func(p *Problem, c *Certificate) {
			utility(p, c)
			p.Mean, p.CashReturn = []float64{4, -1}, 1
		}},
		"volatility": {4.5, volatility},
		"volatility beyond the gross": {inf, func(p *Problem, c *Certificate) {
			volatility(p, c)
			c.Gross = 1.4
		}},
		"Sharpe beyond the gross": {inf, func(p *Problem, _ *Certificate) {
			portfolio(p)
			p.MaxSharpe = true
		}},
	} {
		t.Run(name, func(t *testing.T) {
			p, proof := regression()
			c.edit(p, proof)
			if r := check(t, p, proof); !near(r.Bound, c.want) {
				t.Errorf("got %+v, want the bound %v", r, c.want)
			}
		})
	}
}

// Only x = 0 has no holding, and nothing else meets the limits.
func TestASharpeBoundLeavesOutTheEmptyPortfolio(t *testing.T) {
	for name, c := range map[string]struct {
		proved bool
		edit   func(p *Problem, c *Certificate)
	}{
		"cash at the riskless rate": {true, func(*Problem, *Certificate) {}},
		"cash above it":             {false, func(p *Problem, _ *Certificate) { p.CashReturn = above(0.1) }},
		"a benchmark that loses":    {false, func(p *Problem, _ *Certificate) { p.BenchmarkWeights = []float64{0, 1} }},
		"the costs of closing": {true, func(p *Problem, _ *Certificate) {
			p.CashReturn, p.Current, p.TradeCost, p.TradeFee = 0.149, []float64{1, -1}, 0.02, 0.005
		}},
		"too small costs": {false, func(p *Problem, _ *Certificate) {
			p.CashReturn, p.Current, p.TradeCost, p.TradeFee = 0.151, []float64{1, -1}, 0.02, 0.005
		}},
		"a claim of no portfolio": {false, func(_ *Problem, c *Certificate) { c.Infeasible = true }},
		"a negative bound":        {false, func(_ *Problem, c *Certificate) { c.Bound = pointer(-1) }},
	} {
		p := identity(2)
		p.Mean, p.MaxSharpe, p.RiskFree, p.CashReturn = []float64{3, -2}, true, 0.1, 0.1
		p.Budget, p.MaxShort, p.MaxWeight = &Budget{}, 0.5, []float64{0, 0}
		p.MinShortWeight, p.MaxShortWeight = p.MinWeight, p.MaxWeight
		proof := &Certificate{Version: Version, Bound: pointer(0), Parts: []Part{{Steps: []Step{leaf(Empty, 0, 0, 1)}}}}
		c.edit(p, proof)
		r, err := Check(t.Context(), p, proof)
		if (err == nil) != c.proved || r.Infeasible || c.proved && r.IfOut[0] != 0 {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
}

func TestBoundsByAssetCoverBothLegs(t *testing.T) {
	p, c := regression()
	r := check(t, p, c)
	if !slices.EqualFunc(r.IfHeld, []float64{4, 5}, near) || !slices.EqualFunc(r.IfOut, []float64{8, 4}, near) {
		t.Errorf("if held %v, if out %v", r.IfHeld, r.IfOut)
	}
	if r.Leaves[0][0].Assets != 2 {
		t.Errorf("leaves %+v", r.Leaves)
	}
}

func TestGeneralErrors(t *testing.T) {
	var p *Problem
	var c *Certificate
	var d *Decomposition
	for want, edit := range map[string]func(){
		"short positions need":            func() { p.MinShortWeight = nil },
		"each side of the budget":         func() { p.Budget.Min = math.NaN() },
		"fixed costs nonnegative":         func() { p.FixedCost = []float64{0, -1} },
		"the costs must be finite":        func() { p.BorrowCost = -1 },
		"least variance allows linear":    func() { p.MaxSharpe = true },
		"a side of -1, 0 or 1":            func() { p.Counts = []Count{{Side: 2}} },
		"takes at most 5000":              func() { p.Mean = make([]float64, maxAssets) },
		"of version 1 is only":            func() { c.Version = 1 },
		"be a power of two":               func() { c.Unit = 3 },
		"must lie from":                   func() { c.Gross = -8 },
		"must be the budget, 9":           func() { p.MaxShort, p.Budget = 0, &Budget{9, 9} },
		"the unit must be 1":              func() { p.MaxShort, p.Budget, c.Gross = 0, nil, 1 },
		"a positive eigenvalue":           func() { c.Outside.Eigenvalue = 0 },
		"its eigenvalue is not proved":    func() { c.Outside.Eigenvalue = above(1) },
		"with Σ|x| ≤ 8, and":              func() { c.Outside, c.Bound = nil, pointer(3) },
		"list 3 of the products: entry 0": func() { d.Products[3][0] = -1e-300 },
		"list 4 of the products: entry 2": func() { d.Products[4][2] = -1e-300 },
		"list 1 of the products: entry 0": func() { // The budget is no equation.
			p.Budget, d.Sides, d.Products = &Budget{1, 2}, []Side{{Row: FirstLimitRow}}, nil
			for f := range 6 {
				d.Products = append(d.Products, slices.Repeat([]float64{-1}, f))
			}
		},
		"asset 4 can be held, but is outside": func() {
			d.Assets, d.Diagonal, d.Plane, d.Products = d.Assets[:4], d.Diagonal[:4], d.Plane[:4], d.Products[:4]
		},
	} {
		p, c = regression()
		d = &c.Parts[0].Decompositions[0]
		edit()
		if _, err := Check(t.Context(), p, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNoTamperingRaisesAGeneralBound(t *testing.T) {
	r, proved := seeded(6), 0
	for range 20_000 {
		p, c := regression()
		part := &c.Parts[0]
		d := &part.Decompositions[0]
		part.Points[0] = Point{Assets: []int{0, 4}, Weights: []float64{0, 0}}
		fields := []*float64{&c.Gross, &c.Unit, &c.Outside.Eigenvalue, &part.Slope}
		lists := [][]float64{c.Outside.Centre, d.Diagonal, d.Plane, part.Points[0].Weights, part.Steps[0].Multipliers}
		for _, list := range append(lists, d.Products...) {
			for k := range list {
				fields = append(fields, &list[k])
			}
		}
		for range 1 + r.IntN(3) {
			field := pick(r, fields...)
			*field = pick(r, awkward(r), *field/2, *field/4, *field*2, *field+r.NormFloat64(), *field-1e-6)
		}
		result, err := Check(t.Context(), p, c)
		if err != nil {
			continue
		}
		proved++
		if !(result.Bound <= 4 && result.IfHeld[0] <= 4 && result.IfHeld[1] <= 9 && result.IfOut[0] <= 9) {
			t.Fatalf("got %+v from %+v and %+v", result, c, c.Outside)
		}
	}
	if proved < 2000 {
		t.Errorf("only %d proofs were valid", proved)
	}
}

// A relative error of 1e-12 is rounding, and one of 1e-6 is not, in megawatts as in tiny coefficients.
func TestEvaluateMeasuresAgainstTheSizesAtHand(t *testing.T) {
	for _, size := range []float64{1e-12, 1, 1e9} {
		p, _ := regression()
		p.MaxAssets, p.Budget, p.MaxShort = 0, &Budget{2 * size, 2 * size}, size
		p.MinWeight = []float64{3 * size, 0}
		for share, feasible := range map[float64]bool{1e-12: true, 1e-6: false} {
			for where, x := range map[string][]float64{
				"budget":          {(3 + share) * size, -size},
				"weight 0":        {(3 - share) * size, (share - 1) * size},
				"short positions": {(3 + share) * size, (-1 - share) * size},
			} {
				if got, _ := Evaluate(p, x); got.Where != where || (got.Relative <= Tolerance) != feasible {
					t.Errorf("%v gives %+v, and should break the %s by %v", x, got, where, share)
				}
			}
		}
	}
}

// BenchmarkLongShort checks one decomposition of the legs and the slack of 476 assets, with two sides.
func BenchmarkLongShort(b *testing.B) {
	const n, size = 476, 2*476 + 1
	p, _ := large(n, 1, 0, 1, false)
	p.MaxShort, p.MinShortWeight, p.MaxShortWeight = 0.3, p.MinWeight, p.MaxWeight
	d := Decomposition{
		Assets: sequence(size), Diagonal: slices.Repeat([]float64{-1e5}, size), Plane: make([]float64, size),
		Sides: []Side{{Row: FirstLimitRow}, {FirstLimitRow + 1, true}},
	}
	r := seeded(7)
	for f := range size + len(d.Sides) {
		d.Products = append(d.Products, draw(f, r.Float64))
	}
	c := &Certificate{Version: Version, Gross: above(1.6), Unit: 2, Parts: []Part{{Decompositions: []Decomposition{d}}}}
	for b.Loop() {
		check(b, p, c)
	}
}
