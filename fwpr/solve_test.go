package fwpr_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestSolveEqualsBruteForce(t *testing.T) {
	eachSeed(t, sized(300, 5000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 1+rng.IntN(12))
		want := bruteForce(p)
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8}))
		rounded := fwpr.Must(p.Round(t.Context(), first(t, p)))
		if math.IsInf(want, 1) {
			if s.Status != fwpr.Infeasible || rounded.Status != fwpr.NotFound {
				t.Errorf("there is no portfolio, but Solve gives %v and Round gives %v", s, rounded)
			}
			return
		}
		if s.Status != fwpr.Optimal {
			t.Fatalf("got %v, want the optimum %g", s, want)
		}
		noise := 1e-12 * scaleOf(p)
		checkPortfolio(t, p, s)
		checkPortfolio(t, p, rounded)
		checkClose(t, "the objective", s.Objective, want, 1e-8*want+noise)
		checkAtMost(t, "bound ≤ optimum", s.Bound, want, noise)
		checkAtMost(t, "the gap", s.Objective-s.Bound, 1e-8*want, noise)
	})
}

func TestSolveInfeasible(t *testing.T) {
	p := open("gen:3-p-a")
	p.MinReturn, p.MinWeight, p.MaxWeight = 0, slices.Repeat([]float64{0.4}, 3), slices.Repeat([]float64{0.45}, 3)
	if err := p.Validate(); err != nil {
		t.Fatalf("the relaxation should be feasible: %v", err)
	}
	unreachable := open("gen:10-p-a")
	unreachable.MinReturn = 1
	for _, p := range []*fwpr.Problem{p, unreachable} {
		if s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})); s.Status != fwpr.Infeasible || s.X != nil {
			t.Errorf("got %v", s)
		}
	}
}

func TestSolveCancelled(t *testing.T) {
	p := open("gen:50-m-a")
	optimum := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-8})).Objective
	for _, stage := range []string{"best", "branch"} {
		ctx, cancel := context.WithCancel(t.Context())
		s := fwpr.Must(p.Solve(fwpr.WithProgress(ctx, func(at fwpr.Progress) {
			if at.Stage == stage {
				cancel()
			}
		}), fwpr.SolveOptions{}))
		cancel()
		if s.Status != fwpr.Interrupted {
			t.Errorf("cancelled in %q, the status is %q", stage, s.Status)
		}
		checkAtMost(t, "bound ≤ optimum", s.Bound, optimum, 0)
		if s.X != nil {
			checkPortfolio(t, p, s)
		}
	}
}

// With Q = I and no thresholds that bind, the frontier is a known parabola.
func TestFrontier(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{1, 0}, {0, 1}}, Mean: []float64{0, 1},
		MinWeight: []float64{0.3, 0.3}, MaxWeight: []float64{1, 1},
	}
	f := fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 5}))
	if len(f.Points) != 5 {
		t.Fatalf("got %v", f)
	}
	for i, point := range f.Points {
		rho := 0.5 + float64(i)/8
		want := rho*rho + (1-rho)*(1-rho)
		checkClose(t, "ρ", point.MinReturn, rho, 1e-12)
		checkClose(t, "the continuous variance", point.Continuous, want, 1e-10)
		if rho > 0.7 {
			want = 1 // the first asset would fall below its threshold
		}
		checkClose(t, "the variance with buy-ins", point.Solution.Objective, want, 1e-10)
	}
	_, err := p.Frontier(t.Context(), fwpr.FrontierOptions{Returns: []float64{2}})
	checkError(t, err, "highest reachable return is 1")
}

// On the budget plane the variance is 3t² − 4t + 3 for a first weight t, and the return is 0.2 − 1.2t.
func TestAnUnsetMinReturnAsksForNothing(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{2, 1}, {1, 3}},
		Mean:       []float64{-1, 0.2},
		MinWeight:  []float64{0.1, 0.1},
	}
	checkClose(t, "unset", fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Objective, 5.0/3, 1e-9)

	p.SetMinReturn(0)
	var fromJSON, fromGob fwpr.Problem
	var stored bytes.Buffer
	err := errors.Join(
		json.Unmarshal(fwpr.Must(json.Marshal(p)), &fromJSON),
		gob.NewEncoder(&stored).Encode(p),
		gob.NewDecoder(&stored).Decode(&fromGob))
	if err != nil {
		t.Fatal(err)
	}
	for name, q := range map[string]*fwpr.Problem{"set": p, "clone": p.Clone(), "JSON": &fromJSON, "gob": &fromGob} {
		checkClose(t, name, fwpr.Must(q.Solve(t.Context(), fwpr.SolveOptions{})).Objective, 29.0/12, 1e-9)
	}
}

func TestSmallWeightsArePrinted(t *testing.T) {
	s := fwpr.Solution{X: []float64{-2.5e-8}, Holdings: []fwpr.Holding{{Weight: -2.5e-8}}}
	if !strings.Contains(s.String(), "-2.50e-08") {
		t.Error(s)
	}
}

func TestACountOfASideNeedsAssets(t *testing.T) {
	p := &fwpr.Problem{Covariance: fwpr.Matrix{{1}}, MinWeight: []float64{0.1}, MaxShort: 1}
	p.Counts = []fwpr.Count{{Side: fwpr.Short, Max: 3}}
	checkError(t, p.Validate(), "has a side and no assets")
}
