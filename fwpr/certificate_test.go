package fwpr_test

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// checkCertificate writes a solution's certificate, reads it, and checks that it claims what the solution does.
func checkCertificate(t *testing.T, p *fwpr.Problem, s fwpr.Solution) {
	t.Helper()
	c := fwpr.Must(certificate.Read(bytes.NewReader(fwpr.Must(json.Marshal(s.Certificate)))))
	r, err := certificate.Check(t.Context(), p.Statement(), c)
	if err != nil {
		t.Fatal(err)
	}
	value, bound := goalOf(s)
	if proved := r.Bound; p.Goal.Name() != "" && bound > -proved ||
		p.Goal.Name() == "" && !r.Infeasible && bound > max(0, proved) {
		t.Errorf("the certificate proves %g: %v", proved, s)
	}
	if c.Infeasible != (s.Status == fwpr.Infeasible) ||
		s.X != nil &&
			(r.Portfolio.Relative > certificate.Tolerance ||
				max(value, -value) != max(r.Portfolio.Value, -r.Portfolio.Value)) {
		t.Errorf("the certificate has %+v: %v", r.Portfolio, s)
	}
}

func TestRandomProblemsAreCertified(t *testing.T) {
	eachSeed(t, sized(2000, 30000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 1+rng.IntN(12))
		if rng.IntN(2) == 0 {
			p = randomProblem(rng, 2+rng.IntN(7))
			addRandomLimits(rng, p)
		}
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-6, Certificate: true}))
		checkSolve(t, p, s, 1e-6, bruteForce(p))
		if s.Status != fwpr.Optimal && s.Status != fwpr.Infeasible {
			t.Errorf("%v is not proved: %v", p, s)
		}
		checkCertificate(t, p, s)
	})
}

// Rounding may keep such a proof from closing, and the solution then claims less.
func TestSavedCovariancesAreCertified(t *testing.T) {
	eachSeed(t, sized(300, 10000), func(t *testing.T, rng *rand.Rand) {
		p := sampleProblem(rng, 2+rng.IntN(8))
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
		checkSolve(t, p, s, 1e-4, bruteForce(p))
		checkCertificate(t, p, s)
		if s.X != nil && s.Objective-s.Bound > 1e-4*s.Objective+1e-6*scaleOf(p) {
			t.Errorf("more than the rounding in Q is open: %v", s)
		}
	})
}

func TestStoppedSearchProvesItsBound(t *testing.T) {
	for _, goal := range []fwpr.Goal{{}, {RiskAversion: 0.001}, {MaxVolatility: 8}, {MaxSharpe: true}} {
		p := open("gen:40-n-a")
		p.Goal = goal
		optimum, _ := goalOf(fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})))
		for _, reports := range []int{0, 1, 3, 6} {
			ctx, stop := context.WithCancel(t.Context())
			if reports == 0 {
				stop()
			}
			var seen atomic.Int64
			s := fwpr.Must(p.Solve(fwpr.WithProgress(ctx, func(fwpr.Progress) {
				if seen.Add(1) >= int64(reports) {
					stop()
				}
			}), fwpr.SolveOptions{Certificate: true}))
			stop()
			checkCertificate(t, p, s)
			if _, bound := goalOf(s); bound > optimum || reports == 0 && s.Status != fwpr.Interrupted {
				t.Errorf("%v has the optimum %g, and after %d reports: %v", goal, optimum, reports, s)
			}
		}
	}
}

// tamper changes one number of a certificate, or drops or repeats a step.
func tamper(rng *rand.Rand, c *certificate.Certificate) {
	part := &c.Parts[rng.IntN(len(c.Parts))]
	numbers, wholes := []*float64{&part.Slope}, []*int{new(int)}
	add := func(values []float64, indices []int) {
		for k := range values {
			numbers = append(numbers, &values[k])
		}
		for k := range indices {
			wholes = append(wholes, &indices[k])
		}
	}
	if part.MinReturn != nil {
		numbers = append(numbers, part.MinReturn)
	}
	if c.Gross != 0 {
		numbers = append(numbers, &c.Gross, &c.Unit)
	}
	if c.Outside != nil {
		numbers = append(numbers, &c.Outside.Eigenvalue)
		add(c.Outside.Centre, nil)
	}
	for _, d := range part.Decompositions {
		add(d.Diagonal, d.Assets)
		add(d.Plane, nil)
		for _, products := range d.Products {
			add(products, nil)
		}
	}
	for _, at := range part.Points {
		add(at.Weights, at.Assets)
	}
	for k := range part.Steps {
		s := &part.Steps[k]
		add(s.Multipliers, s.Rows)
		numbers, wholes = append(numbers, &s.Weight), append(wholes, &s.Asset, &s.Point, &s.Count, &s.Row)
	}
	switch at := rng.IntN(len(part.Steps) + 1); rng.IntN(6) {
	case 0: // often a split with its leaf, which leaves a well-formed tree
		part.Steps = slices.Delete(part.Steps, at, min(len(part.Steps), at+1+rng.IntN(2)))
	case 1:
		if at < len(part.Steps) {
			part.Steps[at].Rule = []certificate.Rule{
				certificate.Empty, certificate.Bound, certificate.SplitCount, certificate.SplitWeight,
			}[rng.IntN(4)]
		}
	case 2:
		*wholes[rng.IntN(len(wholes))] += 2*rng.IntN(2) - 1
	default:
		v := numbers[rng.IntN(len(numbers))]
		*v = []float64{
			-*v, 0, *v * (1 + 1e-3*rng.NormFloat64()), *v + rng.NormFloat64(), *v * 1e8, *v + 1e-300,
		}[rng.IntN(6)]
	}
}

// loosen changes a problem, mostly so that its optimum gets better.
func loosen(rng *rand.Rand, p *fwpr.Problem) {
	switch i := rng.IntN(p.N()); rng.IntN(10) {
	case 0:
		for j := range p.Covariance {
			p.Covariance[i][j] *= 0.9
			p.Covariance[j][i] *= 0.9
		}
	case 1:
		p.Mean[i] += 0.02
	case 2:
		p.MinWeight[i], p.MaxWeight[i] = p.MinWeight[i]/2, max(1, 2*p.MaxWeight[i])
	case 3:
		p.MaxAssets, p.MinAssets, p.MinReturn = 0, 0, p.MinReturn-0.01
	case 4:
		p.Trading = fwpr.Trading{Current: p.Trading.Current, Cost: p.Trading.Cost / 2, MaxTrades: p.Trading.MaxTrades}
	case 5:
		for k := range p.Limits {
			p.Limits[k].Min, p.Limits[k].Max = p.Limits[k].Min-0.1, p.Limits[k].Max+0.1
		}
	case 6:
		for k := range p.Counts {
			p.Counts[k].Min, p.Counts[k].Max = 0, p.Counts[k].Max+1
		}
	case 7:
		p.MaxShort, p.BorrowCost, p.MaxShortWeight = 3*p.MaxShort, 0, nil
	case 8:
		p.Budget = &fwpr.Range{Min: p.Sum().Min - 0.3*rng.Float64(), Max: p.Sum().Max + 0.3*float64(rng.IntN(2))}
	case 9:
		p.FixedCost, p.CashReturn = nil, p.CashReturn+0.01
	}
}

func TestTamperingProvesNothingFalse(t *testing.T) {
	var accepted, refused atomic.Int64
	t.Cleanup(func() {
		if accepted.Load() < refused.Load()/10 || refused.Load() == 0 {
			t.Errorf("%d were accepted and %d refused, which tests too little", accepted.Load(), refused.Load())
		}
	})
	eachSeed(t, sized(200, 5000), func(t *testing.T, rng *rand.Rand) {
		draw := []func(*rand.Rand, int) *fwpr.Problem{generalProblem, signedProblem}[rng.IntN(2)]
		p := draw(rng, 3+rng.IntN(3)).WithDefaults()
		s, err := p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true})
		if err != nil {
			return // the ratio has no maximum, or the weights no limit
		}
		if rng.IntN(2) == 0 {
			loosen(rng, p)
		}
		optimum, feasible := bruteforce.Best(p.Statement())
		sign, text := 1.0, fwpr.Must(json.Marshal(s.Certificate))
		if p.Goal.Name() != "" {
			sign = -1
		}
		for try := range 40 {
			c := fwpr.Must(certificate.Read(bytes.NewReader(text)))
			weakest := math.Inf(-int(sign))
			c.Bound, c.Infeasible = &weakest, false
			for range try % 4 {
				tamper(rng, c)
			}
			r, err := certificate.Check(t.Context(), p.Statement(), c)
			if err != nil {
				refused.Add(1)
				continue
			}
			accepted.Add(1)
			if feasible && r.Bound != optimum && !(sign*r.Bound <= sign*optimum+1e-10*(1+math.Abs(optimum))) {
				t.Fatalf("%v has the optimum %g, and the checker confirms %g", p, optimum, r.Bound)
			}
		}
	})
}

// These problems have l = 0 and a holding as large as the least trade, whose only sale is all of it.
func TestHoldingOfTheLeastTradeIsCertified(t *testing.T) {
	for _, seed := range []uint64{4042, 28237} {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := generalProblem(rng, 2+rng.IntN(5))
		s, solved := checkAgainstEnumeration(t, p, fwpr.SolveOptions{Gap: 1e-6, Certificate: true})
		checkCertificate(t, p, s)
		if !solved || !slices.Contains(p.Trading.Current, p.Trading.MinTrade) {
			t.Errorf("seed %d gives %v", seed, p)
		}
	}
}
