package fwpr_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// randomWeights draws a portfolio of up to the given number of assets, often in round numbers.
func randomWeights(rng *rand.Rand, n, held int) []float64 {
	x, round := make([]float64, n), rng.IntN(2) == 0
	assets := rng.Perm(n)[:1+rng.IntN(min(n, held))]
	for range 20 {
		if i := assets[rng.IntN(len(assets))]; round {
			x[i]++
		} else {
			x[i] += rng.Float64()
		}
	}
	total := floats.Sum(x)
	for i := range x {
		x[i] /= total
	}
	return x
}

// generalProblem draws any combination of limits, counts, a benchmark, trading and a goal. It may be
// infeasible.
func generalProblem(rng *rand.Rand, n int) *fwpr.Problem {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	sometimes := func(times int) bool { return rng.IntN(times) == 0 }
	p := randomProblem(rng, n)
	if sometimes(2) {
		p.MinWeight, p.MaxWeight = slices.Repeat(
			[]float64{pick(0, 0.05, 0.1, 0.2)},
			n,
		), slices.Repeat(
			[]float64{pick(0.5, 0.6, 1)},
			n,
		)
	}
	if sometimes(2) {
		p.MinReturn = math.Inf(-1)
	}
	if sometimes(4) {
		addRandomLimits(rng, p)
		p.Limits = p.Limits[:min(2, len(p.Limits))]
	}
	for sometimes(4) {
		c := fwpr.Count{Name: "group", Assets: rng.Perm(n)[:1+rng.IntN(n)], Max: rng.IntN(4)}
		if slices.Min(p.MinWeight) > 0 {
			c.Min = rng.IntN(c.Max + 1)
		}
		p.Counts = append(p.Counts, c)
	}
	if sometimes(4) {
		p.BenchmarkWeights, p.MinReturn = randomWeights(rng, n, n), p.MinReturn-0.03
	}
	if !sometimes(4) {
		p.Trading = fwpr.Trading{
			Current:  randomWeights(rng, n, 4),
			MinTrade: pick(0, 0, 0.05, 0.1, 0.13),
			Cost:     pick(0, 0, 0.002, 0.02),
			Fee:      pick(0, 0, 0.001, 0.01),
		}
		if sometimes(2) {
			p.Trading.MaxTurnover = fwpr.AtMost(pick(0, 0.2, 0.5, 0.73, 1, 1.4))
		}
		if sometimes(2) {
			p.Trading.MaxTrades = fwpr.AtMost(rng.IntN(6))
		}
		if sometimes(8) {
			floats.Scale(pick(0, 0.8), p.Trading.Current)
		}
	}
	switch rng.IntN(4) {
	case 0:
		p.Goal.RiskAversion = pick(0.001, 0.03, 0.2, 5)
	case 1:
		p.Goal.MaxVolatility = pick(0.3, 0.6, 0.9, 1.3, 4)
	case 2:
		p.Goal = fwpr.Goal{MaxSharpe: true, RiskFree: pick(0, 0.01, -0.02)}
	}
	return p
}

// goalOf returns the goal's value and bound, with the sign that makes both a minimum's.
func goalOf(s fwpr.Solution) (value, bound float64) {
	switch {
	case s.Goal.Name == "":
		return s.Objective, s.Bound
	case s.Goal.Bounded:
		return -s.Goal.Value, -s.Goal.Bound
	}
	return -s.Goal.Value, math.Inf(-1)
}

// checkAgainstEnumeration solves a problem, and holds all that the result claims to brute force.
func checkAgainstEnumeration(t *testing.T, p *fwpr.Problem, opts fwpr.SolveOptions) (s fwpr.Solution, solved bool) {
	t.Helper()
	want, feasible := bruteforce.Best(fwpr.Must(p.Dense()).Statement())
	s, err := p.Solve(t.Context(), opts)
	const evaluation = 1e-10
	switch {
	case err != nil && strings.Contains(err.Error(), "no portfolio has a return above") && !(want > evaluation):
		return s, false
	case err != nil && strings.Contains(err.Error(), "has no maximum") && singular(p):
		return s, false
	case err != nil:
		t.Fatalf("%v: %v, and the optimum is %g", p, err, want)
	case !feasible && s.Status != fwpr.Infeasible:
		t.Fatalf("%v has no portfolio, but: %v", p, s)
	case !feasible:
		return s, true
	}
	if p.Goal.Name() != "" {
		want = -want
	}
	value, bound := goalOf(s)
	noise := evaluation * (1 + math.Abs(want))
	if s.X == nil || bound > want+noise || value < want-100*noise ||
		s.Status == fwpr.Optimal && value > want+opts.Gap*math.Abs(want)+2*noise {
		t.Fatalf("%v has the optimum %.12g, but: %v", p, want, s)
	}
	// A portfolio without variance at the riskless rate leaves the ratio 0/0, and unproved.
	if s.Status != fwpr.Optimal && (!p.Goal.MaxSharpe || !singular(p)) {
		t.Fatalf("%v is not proved: %v", p, s)
	}
	return s, true
}

// singular reports whether some weights may have no variance.
func singular(p *fwpr.Problem) bool {
	p = fwpr.Must(p.Dense())
	allCash := p.Sum().Min <= 0 && p.Sum().Max >= 0
	return allCash || len(p.BenchmarkWeights) > 0 || fwpr.Must(p.Covariance.LeastEigenvalue()) < 1e-9*scaleOf(p)
}

// Half of the problems are solved with a certificate. A long run solves each both ways.
func TestGoalsAndTradesEqualEnumeration(t *testing.T) {
	eachSeed(t, sized(2000, 30000), func(t *testing.T, rng *rand.Rand) {
		p, heads := generalProblem(rng, 2+rng.IntN(5)), rng.IntN(2) == 0
		for _, certify := range []bool{heads, !heads}[:sized(1, 2)] {
			s, solved := checkAgainstEnumeration(t, p, fwpr.SolveOptions{Gap: 1e-6, Certificate: certify})
			if solved && certify {
				checkCertificate(t, p, s)
			}
		}
	})
}

// The bounds relax trades, and Round keeps them.
func TestOtherStepsTakeGeneralProblems(t *testing.T) {
	eachSeed(t, sized(150, 3000), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), generalProblem(rng, 2+rng.IntN(4))
		optimum, feasible := boundedOptimum(p)
		if !feasible {
			return
		}
		run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 2, Plane: rng.IntN(2) == 0}))
		best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{Plane: true, Nonnegative: rng.IntN(2) == 0}))
		checkAtMost(t, "the bounds ≤ the optimum", max(run.Bound(), best.Bound()), optimum, 1e-11*scaleOf(p))
		if s := fwpr.Must(p.Round(ctx, best.Relaxation)); s.X != nil {
			value, _ := goalOf(s)
			if optimum, _ := bruteforce.Best(p.Statement()); p.Goal.Name() == "" {
				checkAtMost(t, "the optimum ≤ the rounded portfolio's value", optimum, value, 1e-8)
			} else if !p.Goal.MaxSharpe || !singular(p) {
				checkAtMost(t, "the rounded portfolio's value ≤ the optimum", -value, optimum, 1e-8)
			}
		} else if p.Goal.Name() == "" {
			t.Errorf("Round finds no portfolio of %v", p)
		}
	})
}

func TestAFrontierEndsWhereThePortfoliosDo(t *testing.T) {
	eachSeed(t, sized(250, 5000), func(t *testing.T, rng *rand.Rand) {
		p := generalProblem(rng, 2+rng.IntN(4))
		if rng.IntN(3) == 0 {
			p = signedProblem(rng, 2+rng.IntN(3))
			p.Linear, p.FixedCost, p.Constant, p.MaxShort = nil, nil, 0, min(p.MaxShort, 1)
			p.Budget = []*fwpr.Range{nil, fwpr.Exactly(0), {Max: 1}}[rng.IntN(3)]
			p.Trading.Current = randomWeights(rng, p.N(), 3)
		}
		f, err := p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 3})
		p.Goal, p.MinReturn = fwpr.Goal{MaxVolatility: 1e3}, math.Inf(-1)
		highest, feasible := bruteforce.Best(fwpr.Must(p.Dense()).Statement())
		if !feasible {
			checkError(t, err, fwpr.ErrInfeasible.Error())
			return
		}
		points := fwpr.Must(f, err).Points
		checkClose(t, "the last ρ", points[len(points)-1].MinReturn, highest, 1e-6*math.Abs(highest)+1e-9)
		p.Goal = fwpr.Goal{}
		for k, point := range points {
			if k > 0 { // the first point is the least variance at any return
				p.SetMinReturn(point.MinReturn)
			}
			want, _ := bruteforce.Best(fwpr.Must(p.Dense()).Statement())
			if point.Solution.Status != fwpr.Optimal {
				t.Fatalf("point %d of %v is %v", k, p, point.Solution)
			}
			checkClose(t, "a point of the frontier", point.Solution.Objective, want, 1e-4*want+1e-9)
			checkAtMost(t, "the continuous frontier ≤ the other", point.Continuous, want, 1e-7*scaleOf(p))
		}
	})
}

func TestGeneralProblemsNameTheirFaults(t *testing.T) {
	even := []float64{0.5, 0.5, 0}
	for want, edit := range map[string]func(*fwpr.Problem){
		"two goals at once": func(p *fwpr.Problem) {
			p.Goal = fwpr.Goal{RiskAversion: 1, MaxSharpe: true}
		},
		"risk aversion γ is -1": func(p *fwpr.Problem) { p.Goal.RiskAversion = -1 },
		"serves only the goal":  func(p *fwpr.Problem) { p.Goal.RiskFree = 0.1 },
		"above the riskless rate of 9": func(p *fwpr.Problem) {
			p.Goal = fwpr.Goal{MaxSharpe: true, RiskFree: 9}
		},
		"Sharpe ratio has no maximum": func(p *fwpr.Problem) {
			p.Goal.MaxSharpe, p.Covariance = true, fwpr.NewMatrix(3)
		},
		"(at most 0 trades) need the curren": func(p *fwpr.Problem) { p.Trading.MaxTrades = fwpr.AtMost(0) },
		"current weights sum to 100":         func(p *fwpr.Problem) { p.Trading.Current = []float64{50, 50, 0} },
		"negative, -0.5: short positions":    func(p *fwpr.Problem) { p.Trading.Current = []float64{1, -0.5, 0.5} },
		"(max_turnover) is -1": func(p *fwpr.Problem) {
			p.Trading = fwpr.Trading{Current: even, MaxTurnover: fwpr.AtMost(-1.0)}
		},
		"benchmark's weight has 2 values": func(p *fwpr.Problem) { p.BenchmarkWeights = even[:2] },
		"benchmark's weights sum to 0.5":  func(p *fwpr.Problem) { p.BenchmarkWeights = []float64{0.5, 0, 0} },
		`the count "a" lists asset 3`: func(p *fwpr.Problem) {
			p.Counts = []fwpr.Count{{Name: "a", Assets: []int{3}}}
		},
		"count 0 has min 1 and max 0": func(p *fwpr.Problem) { p.Counts = []fwpr.Count{{Assets: []int{1}, Min: 1}} },
	} {
		p := identityProblem()
		edit(p)
		checkError(t, second(p.Solve(t.Context(), fwpr.SolveOptions{})), want)
	}
	for text, want := range map[string]string{
		`{"goal": {"risk_aversion": 0}}`: "must be positive",
		`{"trading": {"turnover": 1}}`:   "unknown field", `{"counts": [{"most": 1}]}`: "unknown field",
	} {
		checkError(t, json.Unmarshal([]byte(text), new(fwpr.Problem)), want)
	}
}

func TestRoundingIsNoTrade(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		p := generalProblem(rng, 3+rng.IntN(4))
		s, _ := p.Solve(t.Context(), fwpr.SolveOptions{}) // a ratio without a maximum has no trades
		for _, trade := range s.Trades {
			if math.Abs(trade.To-trade.From) < 1e-14 {
				t.Errorf("%v: %+v", p, trade)
			}
		}
	})
}
