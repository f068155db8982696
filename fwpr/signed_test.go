package fwpr_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
	"github.com/perspective/perspective/internal/reference"
)

// boundedOptimum returns the least value of what the steps bound, by enumeration.
func boundedOptimum(p *fwpr.Problem) (optimum float64, feasible bool) {
	optimum, feasible = bruteforce.Best(p.Bounded().Statement())
	if gamma := p.Goal.RiskAversion; gamma > 0 {
		optimum *= -2 / gamma
	}
	return optimum, feasible
}

// withEquations adds up to two equations that small weights can meet.
func withEquations(rng *rand.Rand, p *fwpr.Problem) {
	for range max(0, rng.IntN(6)-3) {
		l := fwpr.Limit{Min: 0.1, Max: 0.1}
		for range p.N() {
			l.Coefficients = append(l.Coefficients, rng.NormFloat64()*float64(min(1, rng.IntN(5))))
		}
		p.Limits = append(p.Limits, l)
	}
}

func TestStepsBoundSignedProblems(t *testing.T) {
	eachSeed(t, sized(120, 5000), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), signedProblem(rng, 2+rng.IntN(4))
		withEquations(rng, p)
		if err := p.Validate(); err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
			t.Skip(err) // the weights have no limit
		}
		optimum, feasible := boundedOptimum(p)
		if err := p.Validate(); errors.Is(err, fwpr.ErrInfeasible) {
			if _, reached := bruteforce.Best(p.Statement()); reached {
				t.Fatalf("%v has a portfolio, but: %v", p, err)
			}
			return
		} else if !feasible {
			optimum = math.Inf(1)
		}
		plane := rng.IntN(2) == 0
		run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 3, Plane: plane}))
		best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{Plane: plane}))
		byCount := fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{Plane: plane, Nonnegative: rng.IntN(2) == 0}))
		size := scaleOf(p) + math.Abs(best.Bound())
		checkAtMost(t, "the bounds ≤ the optimum", max(run.Bound(), best.Bound(), byCount.Bound()), optimum, 1e-10*size)
		checkClose(t, "the bound by count again", fwpr.Must(p.RelaxByCount(ctx, byCount.Parts)).Bound(),
			byCount.Bound(), 1e-7*size)
		if best.Status == fwpr.Optimal {
			checkAtMost(t, "Frank-Wolfe ≤ Best", run.Bound(), best.Bound(), 1e-5*size)
		} else if feasible && !plane && !singular(p) {
			checkAtMost(t, "Frank-Wolfe ≤ a Best that is not proved", run.Bound(), best.Bound(), 1e-4*size)
		}
		if ceiling, proved := run.Ceiling(); proved {
			checkAtMost(t, "Best ≤ the ceiling", best.Bound(), ceiling, 1e-8*size)
		}

		r, all := run.Last().Step.Relaxation, allAssets(p.N())
		g := fwpr.Must(p.Supergradient(r, all))
		other := fwpr.Must(p.Relax(ctx, randomDecomposition(t, rng, p, all.Pairs(), plane)))
		if r.Solver.Status == fwpr.Optimal {
			checkAtMost(t, "φ ≤ its supporting plane", other.Bound,
				r.Bound+r.Repair.Penalty+g.Slope(r.Decomposition, other.Decomposition), 1e-6*size)
			checkClose(t, "the shares", r.Shares.Total(), r.Bound, 1e-6*size+r.Repair.Penalty)
		}
		if s := fwpr.Must(p.Round(ctx, r)); s.X != nil {
			checkAtMost(t, "the optimum ≤ the rounded portfolio's value", optimum, s.Upper().Value, 1e-8*size)
		}

		least := math.Inf(1)
		held, out := fwpr.Fixed{}.Branch(rng.IntN(p.N()))
		for _, node := range []fwpr.Fixed{held, out} {
			if child, err := p.RelaxFixed(ctx, r.Decomposition, node); !errors.Is(err, fwpr.ErrInfeasible) {
				least = min(least, fwpr.Must(child, err).Bound)
			}
		}
		checkAtMost(t, "the lesser child ≤ the optimum", least, optimum, 1e-10*size)
	})
}

// generalCase reads a small problem, and gives it a budget and a greatest total of short positions.
func generalCase(name string, budget *fwpr.Range, short float64, most int) *fwpr.Problem {
	p := new(fwpr.Problem)
	if err := json.Unmarshal(fwpr.Must(os.ReadFile("../internal/bruteforce/testdata/"+name+".json")), p); err != nil {
		panic(err)
	}
	p.Budget, p.MaxShort, p.MaxAssets = budget, short, most
	return p.WithDefaults()
}

// inUnits returns the same problem for the weights times unit, with its objective times value.
func inUnits(p *fwpr.Problem, unit, value float64) *fwpr.Problem {
	p = p.Clone()
	for _, row := range p.Covariance {
		floats.Scale(value/(unit*unit), row)
	}
	floats.Scale(value/unit, p.Linear)
	floats.Scale(value, p.FixedCost)
	floats.Scale(unit, p.MinWeight)
	floats.Scale(unit, p.MaxWeight)
	p.Constant, p.Budget = value*p.Constant, &fwpr.Range{Min: unit * p.Budget.Min, Max: unit * p.Budget.Max}
	return p
}

// The best diagonals are CVXOPT's, and the optima are by enumeration.
func TestGeneralCasesInAnyUnits(t *testing.T) {
	for _, c := range []struct {
		p                 *fwpr.Problem
		diagonal, optimum float64
	}{
		{generalCase("subset", fwpr.Unlimited(), math.Inf(1), 3), 3.165423, 3.57964},
		{generalCase("thresholds", fwpr.Unlimited(), math.Inf(1), 4), 3.287992, 3.670526},
		{generalCase("denoising", fwpr.Unlimited(), 0, 0), 5.273793, 5.288051},
		{generalCase("commitment", fwpr.Exactly(9), 0, 0), 42.80866, 42.80866},
	} {
		for _, units := range [][2]float64{{1, 1}, {1e6, 1e-3}, {1e-6, 1e6}} {
			p, value := inUnits(c.p, units[0], units[1]), units[1]
			best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true}))
			if best.Status != fwpr.Optimal {
				t.Errorf("%v: %v", p, best)
			}
			run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 2}))
			checkAtMost(t, "the listed diagonal ≤ the best", c.diagonal, best.Bound()/value, 1e-6*c.diagonal)
			checkAtMost(t, "the bounds ≤ the optimum", max(best.Bound(), run.Bound())/value, c.optimum, 1e-6*c.optimum)
		}
	}
}

func TestStepsOnTheDiabetesRegression(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	const n, ridge, optimum = 64, 0.05, 0.475253417
	text := fwpr.Must(os.ReadFile(reference.Path(t, "regression/diabetes.csv")))
	p := &fwpr.Problem{
		Covariance: fwpr.NewMatrix(n), MinWeight: make([]float64, n), Linear: make([]float64, n),
		Budget: fwpr.Unlimited(), MaxShort: math.Inf(1), MaxAssets: 8,
	}
	for _, record := range fwpr.Must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:] {
		var values []float64
		for _, cell := range record {
			values = append(values, fwpr.Must(strconv.ParseFloat(cell, 64)))
		}
		for i, row := range p.Covariance {
			floats.AddScaled(row, values[i], values[:n])
		}
		floats.AddScaled(p.Linear, -2*values[n], values[:n])
		p.Constant += values[n] * values[n]
	}
	for i, row := range p.Covariance {
		row[i] += ridge
	}
	run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: sized(2, 20)}))
	best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: !long}))
	if best.Status != fwpr.Optimal || run.Bound() < 1.001*run.Iterations[0].Bound() {
		t.Errorf("Frank-Wolfe gives %v, and Best %v", run.Summary(), best)
	}
	checkAtMost(t, "the bounds ≤ the optimum", max(run.Bound(), best.Bound()), optimum, 1e-9)
}

// For min x² ± 2x + f·y on each asset, φ is the optimum min(0, f − 1), which the ceiling meets from above.
func TestCeilingsOfAnySign(t *testing.T) {
	for _, fixed := range []float64{0.25, 2} {
		p := &fwpr.Problem{
			Covariance: fwpr.Matrix{{1, 0}, {0, 1}}, MinWeight: []float64{0, 0}, Budget: fwpr.Unlimited(),
			MaxShort: math.Inf(1), Linear: []float64{-2, 2}, FixedCost: []float64{fixed, fixed},
		}
		run, want := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{})), 2*min(0, fixed-1)
		ceiling, proved := run.Ceiling()
		checkClose(t, "the bound", run.Bound(), want, 1e-7)
		checkClose(t, "the ceiling", ceiling, want, 1e-5)
		if !proved || want < 0 && run.Last().Stop != fwpr.Converged {
			t.Error(run)
		}
		byCount := fwpr.Must(p.BestByCount(t.Context(), fwpr.BestOptions{}))
		checkClose(t, "the bound by count, from no holding on", byCount.Bound(), want, 1e-7)
	}
	checkClose(t, "a gap below 0", fwpr.UpperBound{Value: -2}.Gap(-3), 0.5, 0)
}

func TestAUtilityIsBounded(t *testing.T) {
	p := open("gen:8-n-a")
	p.Goal.RiskAversion, p.MaxShort, p.BorrowCost = 0.01, 0.3, 0.001
	want, _ := boundedOptimum(p)
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8}))
	checkClose(t, "the upper bound", s.Upper().Value, want, 1e-7*math.Abs(want))
	best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: true}))
	rounded := fwpr.Must(p.Round(t.Context(), best.Relaxation))
	checkClose(t, "the bound on the utility", rounded.Goal.Bound, -0.005*best.Bound(), 1e-6*math.Abs(s.Goal.Value))
	if gap := s.Upper().Gap(best.Bound()); p.Relaxes() != "" || s.Upper().Source != fwpr.Proved || gap > 0.2 {
		t.Errorf("the gap to %v is %g, and %q", s.Upper(), gap, p.Relaxes())
	}

	p.Upper = s.Upper()
	old := strings.Replace(string(fwpr.Must(json.Marshal(p))), `"version":4`, `"version":3`, 1)
	if err := json.Unmarshal([]byte(old), p); err != nil || p.Upper.Value != s.Upper().Value {
		t.Fatal(err, p.Upper)
	}
	if _, known := p.KnownUpper(); known {
		t.Error("a variance of version 3 passes for an upper bound on the utility")
	}
}

// Q = I − 0.9·aaᵀ/‖a‖² is I on the null space of a.
func TestThePlaneHasEveryEquation(t *testing.T) {
	a := []float64{1, -1, 2, 1, -2}
	p := &fwpr.Problem{
		Covariance: fwpr.NewMatrix(5), MinWeight: make([]float64, 5), MaxShort: 1, MaxAssets: 3,
		Limits: []fwpr.Limit{{Coefficients: a, Min: 0.3, Max: 0.3}},
	}
	for i, row := range p.Covariance {
		floats.AddScaled(row, -0.9*a[i]/floats.Dot(a, a), a)
		row[i]++
	}
	for _, budget := range []*fwpr.Range{nil, fwpr.Exactly(0), fwpr.Unlimited()} {
		p.Budget = budget
		d := fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{Plane: true, Rule: fwpr.LeastEigenvalue}))
		checkClose(t, "the least eigenvalue on the plane", d.Diagonal[0], 1, 1e-9)
	}
	p.Limits[0].Max = 0.4
	d := fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{Plane: true, Rule: fwpr.LeastEigenvalue}))
	checkClose(t, "the least eigenvalue without equations", d.Diagonal[0], 0.1, 1e-9)

	d.Nonnegative = fwpr.NewMatrix(5)
	d.Nonnegative[0][1], d.Nonnegative[1][0] = 1e-9, 1e-9
	_, err := p.Relax(t.Context(), d)
	checkError(t, err, "may differ in sign")
}

func TestGeneralConflictsAreNamed(t *testing.T) {
	first, inf := []float64{1, 0, 0}, math.Inf(1)
	for want, edit := range map[string]func(p *fwpr.Problem){
		"the budget (Σx = 9) cannot hold with": func(p *fwpr.Problem) { p.Budget = fwpr.Exactly(9) },
		"the budget (Σx = 3) and at most 1 holding cannot": func(p *fwpr.Problem) {
			p.Budget, p.MaxAssets = fwpr.Exactly(3), 1
		},
		"at most 0.3 short in all and at least 2 holdings short cannot": func(p *fwpr.Problem) {
			p.Counts = []fwpr.Count{{Name: "short", Assets: []int{0, 1, 2}, Min: 2, Max: 3, Side: fwpr.Short}}
		},
		"limit 0 (value ≥ 0.6) and limit 1 (value ≤ 0.4) cannot": func(p *fwpr.Problem) {
			p.MaxWeight, p.MaxShort = nil, inf
			p.Limits = []fwpr.Limit{
				{Coefficients: first, Min: 0.6, Max: inf}, {Coefficients: first, Min: -inf, Max: 0.4},
			}
		},
	} {
		p := &fwpr.Problem{
			Covariance: fwpr.Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, MaxShort: 0.3,
			MinWeight: slices.Repeat([]float64{0.2}, 3), MaxWeight: slices.Repeat([]float64{2}, 3),
		}
		edit(p)
		checkError(t, p.Validate(), want)
		for _, certify := range []bool{false, true} {
			s, err := p.Solve(t.Context(), fwpr.SolveOptions{Certificate: certify})
			if certify && p.MaxWeight == nil {
				checkError(t, err, "no certificate can show that")
			} else if s.Status != fwpr.Infeasible {
				t.Errorf("%v with certificate %v: %v", p, certify, s)
			}
		}
	}
}

// Beyond 40 assets the first-order method finds N, and must mind the costs, the counts and the equations.
func TestNonnegativeTermOnALargerGeneralProblem(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	p := open("gen:42-n-a")
	sector := fwpr.Limit{Coefficients: make([]float64, p.N()), Min: 0.4, Max: 0.4}
	floats.AddConst(1, sector.Coefficients[:12])
	p.Limits, p.Goal.RiskAversion = []fwpr.Limit{sector}, 0.001
	p.Counts = []fwpr.Count{{Name: "few", Assets: allAssets(12).Members, Max: 2}}
	for _, budget := range []*fwpr.Range{nil, {Min: 0.9, Max: 1}} {
		p.Budget = budget
		optimum := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Upper().Value
		plane := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true, Plane: true}))
		best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true}))
		checkAtMost(t, "the bound with N ≤ the optimum", best.Bound(), optimum, 1e-9)
		checkAtMost(t, "the bound without N ≤ that with it", plane.Bound(), best.Bound(), 0.01*math.Abs(optimum))
	}
}
