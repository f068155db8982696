package fwpr_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/bruteforce"
)

// withFactors gives p a model of k factors. F may be absent or singular, and specific variances may be 0.
func withFactors(rng *rand.Rand, p *fwpr.Problem, k int) *fwpr.Problem {
	draw := func(size int) (v []float64) {
		for range size {
			v = append(v, 0.3+rng.NormFloat64()/2)
		}
		return v
	}
	f, zeros := new(fwpr.Factors), rng.IntN(4) == 0
	for range p.N() {
		specific := math.Exp(rng.NormFloat64() - 1)
		if zeros && rng.IntN(2) == 0 {
			specific = 0
		}
		f.Exposures, f.SpecificVariance = append(f.Exposures, draw(k)), append(f.SpecificVariance, specific)
	}
	if rng.IntN(2) == 0 {
		f.Covariance = fwpr.NewMatrix(k)
		for range 1 + rng.IntN(k+1) {
			v := draw(k)
			for i, row := range f.Covariance {
				for j := range row {
					row[j] += v[i] * v[j]
				}
			}
		}
	}
	p.Covariance, p.Factors = nil, f
	return p
}

// checkFactorModel solves a random model, and holds the result to brute force on the Q multiplied out.
func checkFactorModel(t *testing.T, rng *rand.Rand, k int) {
	draw := generalProblem
	if rng.IntN(2) == 0 {
		draw = signedProblem
	}
	p := withFactors(rng, draw(rng, 3+rng.IntN(3)), k)
	full := fwpr.Must(p.Dense())
	if err := p.Validate(); err != nil && strings.Contains(err.Error(), "the weights have no limit") {
		checkError(t, full.Validate(), "the weights have no limit")
		return
	}
	skipIfUnlimited(t, full)
	sizes := slices.Concat(p.WithDefaults().MaxWeight, p.MaxShortWeight)
	unlimited := math.IsInf(slices.Max(sizes), 1) && errors.Is(p.Validate(), fwpr.ErrInfeasible)
	opts := fwpr.SolveOptions{Gap: 1e-4, Certificate: rng.IntN(2) == 0 && !unlimited}
	if s, solved := checkAgainstEnumeration(t, p, opts); solved && opts.Certificate {
		checkCertificate(t, p, s)
	}
}

func TestFactorModelsEqualEnumeration(t *testing.T) {
	eachSeed(t, sized(150, 10000), func(t *testing.T, rng *rand.Rand) { checkFactorModel(t, rng, 1+rng.IntN(4)) })
}

// This keeps even three assets as factors, so it runs while no other test does.
func TestTheSearchOnFactorsEqualsEnumeration(t *testing.T) {
	skipIfRaced(t)
	defer func(before int) { problem.DenseAssets = before }(problem.DenseAssets)
	problem.DenseAssets = 0
	for seed := range uint64(sized(100, 10000)) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { checkFactorModel(t, rand.New(rand.NewPCG(seed, 1)), 1) })
	}
}

func TestLargerFactorModelsEqualTheirProduct(t *testing.T) {
	skipIfRaced(t)
	const n = 250
	index, sector := slices.Repeat([]float64{1.0 / n}, n), make([]float64, n)
	copy(sector, slices.Repeat([]float64{1}, n/3))
	current := append(slices.Repeat([]float64{0.125}, 8), make([]float64, n-8)...)
	for name, edit := range map[string]func(*fwpr.Problem){
		"least variance": func(*fwpr.Problem) {},
		"no thresholds":  func(p *fwpr.Problem) { *p = *p.WithoutThresholds() },
		"an index":       func(p *fwpr.Problem) { p.BenchmarkWeights = index },
		"a limit":        func(p *fwpr.Problem) { p.Limits = []fwpr.Limit{{Coefficients: sector, Min: 0.6, Max: 0.7}} },
		"utility":        func(p *fwpr.Problem) { p.Goal.RiskAversion = 10 },
		"volatility":     func(p *fwpr.Problem) { p.Goal.MaxVolatility = 0.025 },
		"Sharpe ratio":   func(p *fwpr.Problem) { p.Goal.MaxSharpe = true },
		"trades":         func(p *fwpr.Problem) { p.Trading = fwpr.Trading{Current: current, MaxTrades: fwpr.AtMost(4)} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := open(fmt.Sprintf("gen:%d-k3-a", n))
			p.MaxAssets = 8
			edit(p)
			s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
			checkCertificate(t, p, s)
			value, _ := goalOf(s)
			want, _ := goalOf(fwpr.Must(fwpr.Must(p.Dense()).Solve(t.Context(), fwpr.SolveOptions{})))
			checkClose(t, "the optimum", value, want, 2e-4*math.Abs(want))
			if s.Status != fwpr.Optimal {
				t.Errorf("it is not proved: %v", s)
			}
		})
	}
}

// A leaf for each asset that reduced costs put out would make the check far slower than the search.
func TestAFactorModelsProofPutsAssetsOutTogether(t *testing.T) {
	t.Parallel()
	skipIfRaced(t)
	const n = 300
	p := open(fmt.Sprintf("gen:%d-k5-a", n))
	p.MaxAssets, p.BenchmarkWeights = 4, slices.Repeat([]float64{1.0 / n}, n)
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
	checkCertificate(t, p, s)
	checkAtMost(t, "steps ≤ 3 for each node", float64(len(s.Certificate.Parts[0].Steps)), 3*float64(s.Nodes), 0)
}

func TestTheStepsTakeFactorModels(t *testing.T) {
	eachSeed(t, sized(50, 3000), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), withFactors(rng, signedProblem(rng, 3+rng.IntN(3)), 1+rng.IntN(3))
		p.BenchmarkWeights = nil // a covariance would take them in, and so have other decompositions
		optimum, feasible := boundedOptimum(fwpr.Must(p.Dense()))
		if !feasible || p.Validate() != nil {
			return
		}
		d := fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{}))
		if !slices.Equal(d.Diagonal, p.Factors.SpecificVariance) {
			t.Fatalf("the first diagonal is %v", d.Diagonal)
		}
		d.Diagonal[0] /= float64(1 + rng.IntN(2))
		r, full := fwpr.Must(p.Relax(ctx, d)), fwpr.Must(p.Dense())
		want, err := full.Relax(ctx, fwpr.Decomposition{Diagonal: d.Diagonal})
		if err != nil {
			t.Fatal(err)
		}
		tolerance := 1e-6 * (scaleOf(full) + math.Abs(want.Bound))
		checkClose(t, "φ", r.Bound, want.Bound, tolerance)
		checkClose(t, "the sum of the shares", r.Shares.Total(), want.Shares.Total(), tolerance)
		run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 2}))
		best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{}))
		checkAtMost(t, "the bounds ≤ the optimum", max(r.Bound, run.Bound(), best.Bound()), optimum, tolerance/1e3)
		if s := fwpr.Must(p.Round(ctx, r)); s.X != nil && p.Goal.Name() == "" {
			least, _ := bruteforce.Best(full.Statement())
			checkAtMost(t, "the optimum ≤ the rounded portfolio's value", least, s.Objective, 1e-8)
		}
	})
}

func TestALargeFactorModelIsNeverMultipliedOut(t *testing.T) {
	t.Parallel()
	skipIfRaced(t)
	ctx, p := t.Context(), open(fmt.Sprintf("gen:%d-k2-a", fwpr.MaxDenseAssets+1))
	r := first(t, p)
	s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Gap: 0.01, Certificate: true}))
	checkCertificate(t, p, s)
	checkAtMost(t, "φ ≤ the value", r.Bound, s.Objective, 0)
	checkClose(t, "the search's bound", s.Bound, r.Bound, 0.01*r.Bound)

	_, frankWolfe := p.FrankWolfe(ctx, fwpr.Options{})
	_, best := p.Best(ctx, fwpr.BestOptions{})
	_, trace := p.Decompose(ctx, fwpr.DecomposeOptions{Rule: fwpr.LargestTrace})
	r.Decomposition.Diagonal[0] *= 1.01
	_, beyond := p.Relax(ctx, r.Decomposition)
	for _, err := range []error{frankWolfe, best, trace, beyond} {
		checkError(t, err, "take the bound of its specific variances")
	}
}

func TestFactorModelsNameTheirFaults(t *testing.T) {
	const stored = `{"version":4,"assets":["A","B"],"min_weight":[0,0],
		"factors":{"exposures":[[1,0],[1,2]],"covariance":[[1,1],[1,1]],"specific_variance":[0,1]}}`
	for want, edit := range map[string]func(p *fwpr.Problem, f *fwpr.Factors){
		`specific variance d of asset 1 ("B") is negative`: func(_ *fwpr.Problem, f *fwpr.Factors) { f.SpecificVariance[1] = -1e-9 },
		"specific variance d has 1 value for 2 assets":     func(_ *fwpr.Problem, f *fwpr.Factors) { f.SpecificVariance = []float64{1} },
		"F is not positive semidefinite":                   func(_ *fwpr.Problem, f *fwpr.Factors) { f.Covariance[0][0] = 0.999 },
		"F is not symmetric":                               func(_ *fwpr.Problem, f *fwpr.Factors) { f.Covariance[0][1] = 0 },
		"F has 1 row for 2 factors":                        func(_ *fwpr.Problem, f *fwpr.Factors) { f.Covariance = fwpr.Matrix{{1}} },
		`asset 1 ("B") has 1 exposure`:                     func(_ *fwpr.Problem, f *fwpr.Factors) { f.Exposures[1] = []float64{1} },
		"to factor 1 is NaN":                               func(_ *fwpr.Problem, f *fwpr.Factors) { f.Exposures[0][1] = math.NaN() },
		"the limits are":                                   func(_ *fwpr.Problem, f *fwpr.Factors) { f.Exposures[0] = make([]float64, fwpr.MaxFactors+1) },
		"both a covariance and factors":                    func(p *fwpr.Problem, _ *fwpr.Factors) { p.Covariance = fwpr.NewMatrix(2) },
	} {
		var p fwpr.Problem
		if err := errors.Join(json.Unmarshal([]byte(stored), &p), p.Validate()); err != nil {
			t.Fatal(err)
		}
		edited := p.Clone()
		edit(edited, edited.Factors)
		checkError(t, edited.Validate(), want)
		if edited.Fingerprint() == p.Fingerprint() {
			t.Errorf("the fingerprint misses the edit for %q", want)
		}
	}
}

// Five observations leave Q − λI the rank 4. An entry that is off by a millionth makes Q no such model.
func TestAShrunkCovarianceIsSolvedAsItsFactors(t *testing.T) {
	t.Parallel()
	skipIfRaced(t)
	p := open("gen:1000-f5-a")
	for i, row := range p.Covariance {
		row[i] += 1e-3
	}
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 0.01}))
	checkPortfolio(t, p, s)
	// Ten holdings have at least a tenth of the variance that was added.
	if s.Status != fwpr.Optimal || s.Objective < 1e-4 || s.Fingerprint != p.Fingerprint() {
		t.Errorf("got %v", s)
	}
	if model := fwpr.AsFactorModel(p, t.Context()); model == nil || model.Factors.K() != 4 {
		t.Errorf("the model is %v", model)
	}
	p.Covariance[998][999] += 1e-9
	p.Covariance[999][998] += 1e-9
	if fwpr.AsFactorModel(p, t.Context()) != nil {
		t.Error("another Q is taken as the model")
	}
}
