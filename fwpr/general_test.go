package fwpr_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// signedProblem adds to a general problem any combination of short positions, a budget, cash and further terms
// of the objective. Its weights may have no limit, and it may be infeasible.
func signedProblem(rng *rand.Rand, n int) *fwpr.Problem {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	sometimes := func(times int) bool { return rng.IntN(times) == 0 }
	inf := math.Inf(1)
	p := generalProblem(rng, n)
	budgets := []*fwpr.Range{
		nil, nil, nil, fwpr.Exactly(0), fwpr.Exactly(0.7), fwpr.Exactly(1.5), {Max: 1}, {Min: 0.8, Max: 1.3},
		{Min: 0.5, Max: inf}, {Min: -inf, Max: 1}, fwpr.Unlimited(),
	}
	p.Budget, p.MaxShort = budgets[rng.IntN(len(budgets))], pick(0, 0.1, 0.3, 1, 50, inf)
	if sometimes(3) {
		p.MaxWeight = nil
	}
	if p.MaxShort > 0 {
		p.BorrowCost = pick(0, 0, 0.01)
		if sometimes(3) {
			p.MinShortWeight = slices.Repeat([]float64{pick(0.02, 0.1)}, n)
			p.MaxShortWeight = slices.Repeat([]float64{pick(0.1, 0.25, inf)}, n)
		}
		for k := range p.Counts {
			p.Counts[k].Side = []fwpr.Side{"", fwpr.Long, fwpr.Short}[rng.IntN(3)]
		}
	}
	if current := p.Trading.Current; current != nil && !p.FullyInvested() && sometimes(2) {
		current[rng.IntN(n)] = -pick(0.05, 0.1, 0.23)
	}
	if p.Budget != nil {
		p.CashReturn = pick(0, 0.01)
	}
	if p.Goal.Name() == "" && !sometimes(3) {
		p.Constant = pick(0, 2, -1)
		for range n {
			p.Linear, p.FixedCost = append(p.Linear, rng.NormFloat64()), append(p.FixedCost, pick(0, 0.02, 0.3))
		}
		if sometimes(2) {
			p.FixedCost = nil
		}
	}
	return p
}

// skipIfUnlimited skips a problem whose weights are rightly said to have no limit that can be proved.
func skipIfUnlimited(t *testing.T, p *fwpr.Problem) {
	err := p.Validate()
	if errors.Is(err, fwpr.ErrInfeasible) {
		_, err = p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true})
	}
	if err == nil || !strings.Contains(err.Error(), "the weights have no limit") {
		return
	}
	limited := p.WithDefaults().Clone()
	limited.Goal = fwpr.Goal{}
	for _, most := range [][]float64{limited.MaxWeight, limited.MaxShortWeight} {
		for i := range most {
			most[i] = min(most[i], 1e3)
		}
	}
	s := fwpr.Must(limited.Solve(t.Context(), fwpr.SolveOptions{}))
	if !p.Goal.MaxSharpe && s.X != nil && fwpr.Must(p.Covariance.LeastEigenvalue()) > 1e-9*scaleOf(p) {
		t.Fatalf("%v has a definite Q and a portfolio, but: %v", p, err)
	}
	t.Skip(err)
}

func TestSignedProblemsEqualEnumeration(t *testing.T) {
	eachSeed(t, sized(1200, 30000), func(t *testing.T, rng *rand.Rand) {
		p := signedProblem(rng, 2+rng.IntN(4))
		skipIfUnlimited(t, p)
		// With cash at the riskless rate, many multiples of a portfolio have its ratio, and each needs a line.
		opts := fwpr.SolveOptions{Gap: 1e-6}
		if p.Goal.MaxSharpe {
			opts.Gap = 1e-4
		}
		// A certificate of infeasibility needs limited weights.
		sizes := slices.Concat(p.WithDefaults().MaxWeight, p.MaxShortWeight)
		unlimited := math.IsInf(slices.Max(sizes), 1) && errors.Is(p.Validate(), fwpr.ErrInfeasible)
		// A checker's rounding grows with the square of the gross weight, which may be 100.
		if rng.IntN(2) == 0 && !unlimited {
			opts = fwpr.SolveOptions{Gap: 1e-4, Certificate: true}
		}
		s, solved := checkAgainstEnumeration(t, p, opts)
		if !solved || !opts.Certificate {
			return
		}
		if _, err := certificate.Check(t.Context(), p.Statement(), s.Certificate); err != nil {
			t.Errorf("the certificate of %v fails: %v", p, err)
		}
	})
}

// Unit commitment and the like have an objective that is nearly or wholly linear, in large units.
func TestCostsOfAnySizeEqualEnumeration(t *testing.T) {
	eachSeed(t, 600, func(t *testing.T, rng *rand.Rand) {
		p := signedProblem(rng, 2+rng.IntN(4))
		if !p.HasCosts() || p.MaxWeight == nil {
			t.Skip()
		}
		p.Trading = fwpr.Trading{}
		size := math.Pow(10, float64(rng.IntN(16)-3))
		for _, row := range p.Covariance {
			floats.Scale(1/size, row)
		}
		if size == 1 {
			p.Covariance = fwpr.MatrixOf(mat.NewSymDense(p.N(), nil))
		}
		skipIfUnlimited(t, p)
		checkAgainstEnumeration(t, p, fwpr.SolveOptions{Gap: 1e-5})
	})
}

// A budget of 0 without short positions leaves only x = 0, which the search reaches to rounding.
func TestHoldingNothingCanBeOptimal(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{7.67, -0.03}, {-0.03, 0.28}}, Mean: []float64{0.035, -0.003},
		MinWeight: []float64{0, 0}, MaxWeight: []float64{0.5, 0.5}, Budget: fwpr.Exactly(0),
		Goal: fwpr.Goal{MaxVolatility: 1.3},
	}
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	if s.Status != fwpr.Optimal || !slices.Equal(s.X, []float64{0, 0}) {
		t.Errorf("x = 0 is the only portfolio, but: %v", s)
	}
}

// With x₀ = x₁ free of variance, the limit of 1e9 is all that bounds the weights.
func TestALooseLimitMakesNoPortfolioOptimal(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{1, -1, 0}, {-1, 1, 0}, {0, 0, 1}}, Linear: []float64{1, 0, -3}, FixedCost: []float64{0, 1, 2},
		MinWeight: make([]float64, 3), MaxWeight: []float64{1e9, 1e9, 1e9}, Budget: fwpr.Unlimited(),
	}
	const optimum = -0.25 // x₂ = 1.5
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	if s.Bound > optimum+1e-9 || s.Status == fwpr.Optimal && s.Objective-s.Bound > 1e-4 {
		t.Errorf("the optimum is %g, but: %v", optimum, s)
	}
}
