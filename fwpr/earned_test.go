package fwpr_test

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// These tests check that a result claims what it has earned, no more and no less.

func TestConvergedMeansOverAllPairs(t *testing.T) {
	var p fwpr.Problem
	fwpr.Must(0, json.Unmarshal(fwpr.Must(os.ReadFile("testdata/statuses/converged-on-its-pairs.json")), &p))
	run := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{Plane: true}))
	best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: true}))
	if run.Bound() > 0.9*best.Bound() || run.Last().Stop != fwpr.Stalled {
		t.Errorf("the run is %s at %g, and the best bound is %g", run.Last().Stop, run.Bound(), best.Bound())
	}
}

func TestRulesThatChangeNothingTieWithTheReport(t *testing.T) {
	p := open("gen:12-n-a")
	for name, v := range map[string]fwpr.Variant{
		"pairs": {Pairs: func(_ context.Context, s fwpr.State) ([]fwpr.Pair, error) { return s.Pairs, nil }},
		"planes": {Planes: func(_ context.Context, s fwpr.State) ([]float64, error) {
			return append(make([]float64, len(s.Planes)-1), 1), nil
		}},
		"supergradient": {Supergradient: func(_ context.Context, s fwpr.State) (fwpr.Supergradient, error) {
			return s.Gradient, nil
		}},
		"memory": {Begin: func(*fwpr.Variant) {}},
	} {
		v.Options.Tolerance = 1e-3 // so that the run stalls
		want, got := fwpr.Must(p.FrankWolfe(t.Context(), v.Options)), fwpr.Must(v.Run(t.Context(), p))
		if want.Last().Stop != fwpr.Stalled || len(got.Iterations) != len(want.Iterations) {
			t.Errorf("%s: %v, and the report's method has %v", name, got.Summary(), want.Summary())
		}
		checkClose(t, name, got.Bound(), want.Bound(), 1e-9*want.Bound())
	}
}

// A limit that forces some weights to their greatest leaves the relaxation no interior.
func TestBestIsProvedWithPinnedWeights(t *testing.T) {
	for name, c := range map[string]struct {
		lower, most float64
		pinned      int
	}{
		"l = u and an equation": {0.2, 0.2, 1},
		"a least weight of u":   {0.1, math.Inf(1), 1},
		"a group at its u":      {0.1, 1, 2},
	} {
		p := open("gen:15-n-b")
		limit := fwpr.Limit{Coefficients: make([]float64, p.N()), Min: 0.2 * float64(c.pinned), Max: c.most}
		for i := range c.pinned {
			p.MinWeight[i], p.MaxWeight[i], limit.Coefficients[i] = c.lower, 0.2, 1
		}
		p.Limits = []fwpr.Limit{limit}
		var last float64
		for _, opts := range []fwpr.BestOptions{{DiagonalOnly: true}, {}, {Plane: true}, {Nonnegative: true}} {
			best := fwpr.Must(p.Best(t.Context(), opts))
			if best.Status != fwpr.Optimal {
				t.Errorf("%s: %v", name, best)
			}
			checkAtMost(t, name+": the order of the bounds", last, best.Bound(), 1e-6*last)
			last = best.Bound()
		}
		checkAtMost(
			t,
			name+": the bound ≤ the optimum",
			last,
			fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})).Objective,
			1e-9,
		)
	}
}

func TestSolveGivesTheCauseOfInfeasibility(t *testing.T) {
	p := open("gen:6-o-a")
	p.MinReturn = 1
	for _, proof := range []bool{false, true} {
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: proof}))
		if s.Cause != p.Validate().Error() || !strings.Contains(s.String(), "cannot be reached") {
			t.Errorf("the cause is %q in %v", s.Cause, s)
		}
	}
}

// From 2,500 assets on there is no grace period, so these runs end before Q is checked.
func TestARunThatIsStoppedAtOnceHasAStatus(t *testing.T) {
	skipIfRaced(t)
	t.Parallel()
	const n = 2501
	p := &fwpr.Problem{Covariance: fwpr.NewMatrix(n), MinWeight: make([]float64, n)}
	for i, row := range p.Covariance {
		row[i] = 1
	}
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Certificate: true}))
	run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{}))
	best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{}))
	if s.Status != fwpr.TimeLimit || run.Last().Stop != fwpr.TimeLimit || best.Status != fwpr.TimeLimit {
		t.Errorf("the statuses are %s, %s and %s", s.Status, run.Last().Stop, best.Status)
	}
	checkAtMost(t, "the bounds ≤ the optimum", max(s.Bound, run.Bound(), best.Bound()), 1.0/n, 0)
	if f := fwpr.Must(p.Frontier(ctx, fwpr.FrontierOptions{})); len(f.Points) > 0 {
		t.Errorf("the frontier has points: %v", f)
	}
}
