package main

import (
	"math"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// statuses holds rounded and singular problems, on which a status is easily overstated.
const statuses = "../../fwpr/testdata/statuses/"

func boundOf(t *testing.T, arguments string) result.Bound {
	t.Helper()
	out, _ := call(t, 0, "bound --json "+arguments)
	return decode[result.Bound](t, out)
}

func solutionOf(t *testing.T, arguments string) result.Solve {
	t.Helper()
	out, _ := call(t, 0, "solve --json "+arguments)
	return decode[result.Solve](t, out)
}

func TestOptimalIsProved(t *testing.T) {
	t.Chdir(statuses)
	if s := solutionOf(t, "optimal-with-open-gap.json --gap 1e-6"); s.Status != fwpr.Optimal || *s.Objective-*s.Bound > 1e-6**s.Objective {
		t.Errorf("%s with the objective %g and the bound %g", s.Status, *s.Objective, *s.Bound)
	}
	// Enumeration finds 9.1e-10.
	if s := solutionOf(t, "optimal-but-beaten.json"); s.Status != fwpr.Optimal || math.Abs(*s.Objective-9.1e-10) > 0.05e-10 {
		t.Errorf("%s at %g", s.Status, *s.Objective)
	}
}

func TestRoundedCovariancesGetValidBounds(t *testing.T) {
	t.Chdir(statuses)
	for name, flags := range map[string]string{"rounded-bound-fails.json": "", "rounded-plane-fails.json": " --plane"} {
		optimum := *solutionOf(t, name).Objective
		for _, method := range []string{"", " --method best"} {
			out, _ := call(t, 0, "bound --json "+name+flags+method)
			if call(t, 0, "verify "+name, save(t, "result.json", out)); decode[result.Bound](t, out).Bound > optimum {
				t.Errorf("%s%s%s is above the optimum %g: %.200s", name, flags, method, optimum, out)
			}
		}
	}
}

func TestConvergedAndBestAreNotBeaten(t *testing.T) {
	t.Chdir(statuses)
	p := fwpr.Must(datasets.Open("converged-early.json"))
	run := boundOf(t, "converged-early.json")
	pairs := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{})).Last().Set.Pairs()
	if best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Pairs: pairs})); run.Status == fwpr.Converged && run.Bound < best.Bound()*(1-1e-5) {
		t.Errorf("converged at %g, and Best has %g on the same pairs", run.Bound, best.Bound())
	}
	best, rival := boundOf(t, "best-but-beaten.json --method best --plane"), boundOf(t, "best-but-beaten.json --plane")
	if best.Status == fwpr.Optimal && best.Bound < rival.Bound*(1-1e-5) {
		t.Errorf("proved best at %g, and Frank-Wolfe reaches %g", best.Bound, rival.Bound)
	}
}

func TestHugeDiagonalGivesNoFalseBound(t *testing.T) {
	t.Chdir(statuses)
	out, _ := call(t, 0, "verify one-asset.json one-asset-decomposition.json --json")
	if bound := decode[result.Bound](t, out).Bound; bound > 0.009 {
		t.Errorf("the bound is %g, and the optimum 0.009", bound)
	}
}

func TestEqualMeansHaveOnePoint(t *testing.T) {
	out, _ := call(t, 0, "frontier --json "+statuses+"equal-means.json")
	if f := decode[result.Frontier](t, out); len(f.Points) != 1 || f.Status != result.Complete || f.Points[0].Status != fwpr.Optimal {
		t.Errorf("got %s", out)
	}
}

func TestAdviceGivesTheTrueReason(t *testing.T) {
	const rank, plane = "the rank of Q", "the budget plane would help"
	// Three factors explain twelve assets. The second problem adds specific risk
	// and cash, which makes its rank full and its least eigenvalue tiny.
	low := &fwpr.Problem{Covariance: fwpr.NewMatrix(12), MinReturn: math.Inf(-1), MaxAssets: 2}
	for i, row := range low.Covariance {
		for j := range row {
			row[j] = 0.1 + math.Cos(float64(i-j))
		}
		low.Mean, low.MinWeight, low.MaxWeight = append(low.Mean, 0), append(low.MinWeight, 0.1), append(low.MaxWeight, 0.6)
	}
	cash := low.Clone()
	for i, row := range cash.Covariance {
		row[i] += 0.05
		row[0], cash.Covariance[0][i] = 0, 0
	}
	cash.Covariance[0][0] = 1e-9
	lowPath, cashPath := save(t, "low.json", ""), save(t, "cash.json", "")
	fwpr.Must(0, datasets.WriteJSON(lowPath, low))
	fwpr.Must(0, datasets.WriteJSON(cashPath, cash))
	for _, flags := range []string{"", "--json", "--plane", "--method first", "--method best --json", "--method best-diagonal --plane", "--method best --by-count"} {
		_, log := call(t, 0, "bound "+flags, lowPath)
		contains(t, log, rank, "--nonnegative")
		for _, name := range []string{cashPath, statuses + "converged-early.json", "gen:12-m-b"} {
			if _, log := call(t, 0, "bound "+flags, name); strings.Contains(log, rank) {
				t.Errorf("%s %s gets the note %q", name, flags, log)
			}
		}
	}
	_, log := call(t, 0, "bound gen:25-m-b")
	contains(t, log, plane)
	if _, log := call(t, 0, "bound --method best-diagonal --nonnegative", lowPath); strings.Contains(log, "poor") {
		t.Errorf("the advice was followed, and the note is %q", log)
	}
}
