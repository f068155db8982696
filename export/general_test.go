package export_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
)

// signedProblem adds short positions, a budget, cash and further terms of the objective to a random problem.
func signedProblem(seed int) *fwpr.Problem {
	r, p, inf := rand.New(rand.NewPCG(uint64(seed), 2)), randomProblem(seed), math.Inf(1)
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	budgets := []*fwpr.Range{nil, fwpr.Exactly(0), fwpr.Exactly(1.5), {Max: 1}, {Min: 0.5, Max: inf}, fwpr.Unlimited()}
	p.Budget, p.MaxShort = budgets[r.IntN(len(budgets))], pick(0, 0.3, 1, inf)
	if r.IntN(2) == 0 && !p.Goal.MaxSharpe {
		p.MaxWeight = nil
	}
	if p.MaxShort > 0 {
		p.BorrowCost, p.MinShortWeight = pick(0, 0.02), slices.Repeat([]float64{pick(0.05, 0.2)}, assets)
		for k := range p.Counts {
			p.Counts[k].Side = []fwpr.Side{"", fwpr.Long, fwpr.Short}[r.IntN(3)]
		}
	}
	if p.Trading.Current != nil && !p.FullyInvested() {
		p.Trading.Current[r.IntN(assets)] = -pick(0.1, 0.25)
	}
	if p.Budget != nil {
		p.CashReturn = pick(0, 0.02)
	}
	if p.Goal.Name() == "" {
		p.Constant = pick(0, 2, -1)
		for range assets {
			p.Linear, p.FixedCost = append(p.Linear, 2*r.NormFloat64()), append(p.FixedCost, pick(0, 0.02, 0.3))
		}
	}
	return p
}

func TestSCIPAgreesOnGeneralProblems(t *testing.T) {
	needSCIP(t)
	for seed := range 24 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := signedProblem(seed)
			want, found := optimumOfFile(p)
			if !found && p.Validate() != nil {
				t.Skip("with no portfolio, no limit on the weights can be proved")
			}
			checkWithSCIP(t, p.String(), p, nil, want)
			if found && !p.Goal.MaxSharpe && !p.FullyInvested() { // Each variance has a specific part of at least 1.
				d := &fwpr.Decomposition{Diagonal: slices.Repeat([]float64{0.9}, assets)}
				checkWithSCIP(t, "the reformulation of "+p.String(), p, d, want)
			}
		})
	}
}

// regression is the least (x₀ − 3)² + (x₁ + 2)², with one weight of any sign and size.
func regression() *fwpr.Problem {
	return &fwpr.Problem{
		Covariance: fwpr.Matrix{{1, 0}, {0, 1}}, Mean: []float64{0, 0}, MinWeight: []float64{0, 0},
		Linear: []float64{-6, 4}, Constant: 13, MaxAssets: 1, Budget: fwpr.Unlimited(), MaxShort: math.Inf(1),
	}
}

func TestAWeightWithNoLimitGetsNoBound(t *testing.T) {
	var file strings.Builder
	fwpr.Must(0, export.LP(t.Context(), &file, regression(), nil))
	m := readModel(file.String())
	value, err := m.evaluate(point{"one": 1, "x1": -1e9, "short1": 1e9, "yshort1": 1, "y1": 1})
	if want := 9 + (1e9-2)*(1e9-2); err != nil || math.Abs(value/want-1) > 1e-15 {
		t.Errorf("a large weight has the value %v (%v) in:\n%s", value, err, &file)
	}
	if _, err := m.evaluate(point{"one": 1, "x1": -1, "short1": 1}); err == nil {
		t.Errorf("a weight needs no binary in:\n%s", &file)
	}
}

// The equations x₀ + x₁ = 2 and x₁ = −1 leave one point, whose value a reformulation must keep.
func TestAReformulationOnThePlaneOfSeveralEquations(t *testing.T) {
	p := regression()
	p.Covariance, p.Budget, p.MaxAssets = fwpr.Matrix{{2, 1}, {1, 3}}, fwpr.Exactly(2), 0
	p.Limits = []fwpr.Limit{{Coefficients: []float64{3, 3}, Min: 6, Max: 6}, {Coefficients: []float64{0, 2}, Min: -2, Max: -2}}
	var file strings.Builder
	fwpr.Must(0, export.LP(t.Context(), &file, p, &fwpr.Decomposition{Diagonal: []float64{1.2, 1.2}, Plane: true}))
	value, err := readModel(file.String()).evaluate(point{
		"one": 1, "x0": 3, "long0": 3, "ylong0": 1, "y0": 1, "x1": -1, "short1": 1, "yshort1": 1, "y1": 1,
	})
	if want := 18.0 - 6 + 3 - 18 - 4 + 13; err != nil || math.Abs(value-want) > 1e-12 {
		t.Errorf("got %v (%v), want %v, in:\n%s", value, err, want, &file)
	}
}

func TestWhatAFileCannotHoldIsAnError(t *testing.T) {
	p, plane := regression(), fwpr.Decomposition{Diagonal: []float64{0, 0}, Plane: true}
	for k, err := range []error{
		export.Best(io.Discard, p, fwpr.BestOptions{}),
		export.Trace(io.Discard, p, true),
		export.Direction(io.Discard, p, plane, fwpr.Supergradient{Diagonal: []float64{1, 1}}),
		export.LP(t.Context(), io.Discard, p, &fwpr.Decomposition{Diagonal: []float64{0, 0}, Blocks: []fwpr.Block{{K: 1}}}),
	} {
		if err == nil || !strings.Contains(err.Error(), "an LP file") {
			t.Errorf("export %d gives %v", k, err)
		}
	}
}

func TestAFactorModelIsWrittenInLinearSize(t *testing.T) {
	const n, k = 600, 2
	p := fwpr.Must(datasets.Generate(n, "k2", 1))
	p.BenchmarkWeights, p.MaxAssets = slices.Repeat([]float64{1.0 / n}, n), 1
	want := fwpr.Must(certificate.Evaluate(p.Statement(), append(make([]float64, n-1), 1))).Variance
	for _, d := range []*fwpr.Decomposition{nil, {Diagonal: p.Factors.SpecificVariance}} {
		var file strings.Builder
		fwpr.Must(0, export.LP(t.Context(), &file, p, d))
		got, err := readModel(file.String()).evaluate(point{"one": 1, "x599": 1, "y599": 1})
		if err != nil || math.Abs(got/want-1) > 1e-9 || file.Len() > 200*n*k {
			t.Errorf("the file has %d bytes, and gives %v (%v), want %v", file.Len(), got, err, want)
		}
	}
}
