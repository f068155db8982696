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
	"github.com/perspective/perspective/internal/reference"
)

// addRandomLimits gives a problem sector weights, betas, equations, repeated rows and a
// least number of holdings. The result may be infeasible.
func addRandomLimits(rng *rand.Rand, p *fwpr.Problem) {
	for k := range 1 + rng.IntN(3) {
		l, centre := fwpr.Limit{Name: fmt.Sprint("limit ", k)}, 0.1*float64(1+rng.IntN(7))
		sector := rng.IntN(3) > 0
		for range p.N() {
			if sector {
				l.Coefficients = append(l.Coefficients, float64(rng.IntN(2)))
			} else {
				l.Coefficients = append(l.Coefficients, 0.4+0.5*rng.NormFloat64())
			}
		}
		sides := [][2]float64{
			{centre, math.Inf(1)}, {math.Inf(-1), centre}, {centre, centre + 0.2}, {centre, centre},
		}[rng.IntN(4)]
		l.Min, l.Max = sides[0], sides[1]
		p.Limits = append(p.Limits, l)
		if rng.IntN(6) == 0 {
			p.Limits = append(p.Limits, l)
		}
	}
	if slices.Min(p.MinWeight) > 0 && rng.IntN(2) == 0 {
		p.MinAssets = 1 + rng.IntN(p.N())
		if p.MaxAssets > 0 {
			p.MinAssets = min(p.MinAssets, p.MaxAssets)
		}
	}
}

func TestSolveWithLimitsEqualsBruteForce(t *testing.T) {
	eachSeed(t, sized(400, 10000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 2+rng.IntN(7))
		addRandomLimits(rng, p)
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8}))
		checkSolve(t, p, s, 1e-8, bruteForce(p))
		if s.Status != fwpr.Optimal && s.Status != fwpr.Infeasible {
			t.Errorf("not proved: %v", s)
		}
	})
}

func TestBoundsWithLimits(t *testing.T) {
	eachSeed(t, sized(60, 2000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 2+rng.IntN(7))
		addRandomLimits(rng, p)
		optimum := bruteForce(p)
		if err := p.Validate(); err != nil {
			if !errors.Is(err, fwpr.ErrInfeasible) || !math.IsInf(optimum, 1) {
				t.Errorf("the optimum is %g, but: %v", optimum, err)
			}
			return
		}
		checkEveryBound(t, p, optimum)
		if rounded := fwpr.Must(p.Round(t.Context(), first(t, p))); rounded.X != nil {
			checkPortfolio(t, p, rounded)
		} else if !math.IsInf(optimum, 1) {
			t.Errorf("Round finds no portfolio, and the optimum is %g", optimum)
		}
	})
}

func TestLimitsMatchReferenceOptima(t *testing.T) {
	for _, row := range reference.Table(t, "limits-values.csv") {
		p, want := open(reference.Path(t, "limits/"+row.Text["instance"]+".json")), row.Value["optimum"]
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-7}))
		checkPortfolio(t, p, s)
		checkClose(t, row.Text["instance"], s.Objective, want, 2e-6*want)
		checkAtMost(
			t,
			"by count ≤ optimum",
			fwpr.Must(p.BestByCount(t.Context(), fwpr.BestOptions{Plane: true, DiagonalOnly: true})).Bound(),
			s.Objective,
			0,
		)
	}
}

// Limits on single assets are maximum weights by another name.
func TestFiftyLimits(t *testing.T) {
	skipIfRaced(t)
	capped := open("gen:50-n-a")
	limited := capped.Clone()
	for i := range capped.MaxWeight {
		capped.MaxWeight[i] = capped.MinWeight[i] + 0.03
		limit := fwpr.Limit{
			Name:         fmt.Sprint(i),
			Coefficients: make([]float64, capped.N()),
			Min:          math.Inf(-1),
			Max:          capped.MaxWeight[i],
		}
		limit.Coefficients[i] = 1
		limited.Limits = append(limited.Limits, limit)
	}
	capped.MinReturn, limited.MinReturn = math.Inf(-1), math.Inf(-1)
	want := fwpr.Must(capped.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8})).Objective
	checkClose(
		t,
		"the optimum",
		fwpr.Must(limited.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8})).Objective,
		want,
		2e-8*want,
	)
	best := fwpr.Must(limited.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true, Plane: true}))
	checkAtMost(t, "bound ≤ optimum", best.Bound(), want, 0)
	if best.Status != fwpr.Optimal {
		t.Errorf("got %v", best)
	}
}

func TestConflictingLimitsAreNamed(t *testing.T) {
	limit := func(name string, low, high float64, coefficients ...float64) fwpr.Limit {
		return fwpr.Limit{Name: name, Coefficients: coefficients, Min: low, Max: high}
	}
	for want, edit := range map[string]func(*fwpr.Problem){
		`the limit "ab" (0.8 ≤ value ≤ 1) and the limit "c" (value = 0.3) cannot hold together`: func(p *fwpr.Problem) {
			p.Limits = append(p.Limits, limit("ab", 0.8, 1, 1, 1, 0), limit("c", 0.3, 0.3, 0, 0, 1))
		},
		`the minimum return ρ = 2.5 and the limit "c" (value ≤ 0.2) cannot`: func(p *fwpr.Problem) {
			p.MinReturn, p.Limits = 2.5, append(p.Limits, limit("c", math.Inf(-1), 0.2, 0, 0, 1))
		},
		`the limit "b" (value ≤ 0.3) and the maximum weights u cannot`: func(p *fwpr.Problem) {
			p.MaxWeight = []float64{1, 1, 0.45}
			p.Limits = append(p.Limits, limit("a", math.Inf(-1), 0.2, 1, 0, 0), limit("b", math.Inf(-1), 0.3, 0, 1, 0))
		},
		`the limit "a" (value ≥ 0.7) cannot hold with weights that sum to 1`: func(p *fwpr.Problem) {
			p.Limits = append(p.Limits, limit("a", 0.7, math.Inf(1), 1, 0, 0))
		},
		`the limit "a" (0 ≤ value ≤ 0.1) and at least 3 holdings cannot`: func(p *fwpr.Problem) {
			p.MinAssets, p.MinWeight, p.Limits = 3, []float64{
				0.2, 0.2, 0.2,
			}, append(p.Limits, limit("a", 0, 0.1, 1, 0, 0))
		},
		"at least 3 assets held, the smallest minimum weights l sum to 1.2": func(p *fwpr.Problem) { p.MinAssets = 3 },
	} {
		p := identityProblem()
		p.Limits = []fwpr.Limit{limit("harmless", 0, 0.59, 0, 1, 0)}
		edit(p)
		err := p.Validate()
		checkError(t, err, want)
		if !errors.Is(err, fwpr.ErrInfeasible) || strings.Contains(err.Error(), "harmless") {
			t.Errorf("got %v", err)
		}
		if s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})); s.Status != fwpr.Infeasible {
			t.Errorf("got %v", s)
		}
	}
}

func TestBadLimits(t *testing.T) {
	for want, spoil := range map[string]func(*fwpr.Problem){
		`"tech" has 2 coefficients for 3 assets`: func(p *fwpr.Problem) {
			p.Limits[0].Coefficients = []float64{1, 0}
		},
		`"tech", the coefficient of asset 1 ("b") is NaN`: func(p *fwpr.Problem) {
			p.Limits[0].Coefficients[1] = math.NaN()
		},
		`"tech" has min 0.7 above its max 0.5`: func(p *fwpr.Problem) { p.Limits[0].Min = 0.7 },
		`max of the limit "tech" is -Inf`:      func(p *fwpr.Problem) { p.Limits[0].Max = math.Inf(-1) },
		"3, exceeds the limit K = 2":           func(p *fwpr.Problem) { p.MinAssets, p.MaxAssets = 3, 2 },
		"4, exceeds the 3 assets":              func(p *fwpr.Problem) { p.MinAssets = 4 },
		`that of asset 2 ("c") is 0`:           func(p *fwpr.Problem) { p.MinAssets, p.MinWeight[2] = 2, 0 },
	} {
		p := identityProblem()
		p.Limits = []fwpr.Limit{{Name: "tech", Coefficients: []float64{1, 0, 0}, Max: 0.5}}
		spoil(p)
		checkError(t, p.Validate(), want)
	}
	checkError(t, json.Unmarshal([]byte(`{"name": "tech", "maximum": 1}`), new(fwpr.Limit)), `"maximum"`)
}

// With Q = I and x₀ = 0.2, the other two weights follow a known parabola.
func TestFrontierUnderALimit(t *testing.T) {
	p := identityProblem()
	p.MinWeight, p.Limits = make([]float64, 3), []fwpr.Limit{{Coefficients: []float64{1, 0, 0}, Min: 0.2, Max: 0.2}}
	f := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 3}))
	for i, last := range []float64{0.4, 0.5, 0.6} {
		checkClose(t, "ρ", f.Points[i].MinReturn, 1.8+last, 1e-8)
		checkClose(t, "the variance", f.Points[i].Solution.Objective, 0.04+last*last+(0.8-last)*(0.8-last), 1e-8)
	}
	if at, ok := f.BestRatio(p); at != 1 || !ok { // 2.2/√0.36 < 2.3/√0.38 > 2.4/√0.44
		t.Errorf("the best ratio is at point %d", at)
	}
}
