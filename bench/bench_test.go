package main

import (
	"strings"
	"testing"
	"time"

	"github.com/perspective/perspective/fwpr"
)

func TestSectionsRunByName(t *testing.T) {
	var out, log strings.Builder
	if status := run(
		t.Context(),
		[]string{"-quick", "steps"},
		&out,
		&log,
	); status != 0 || !strings.Contains(out.String(), "| `gen:25-o-b` | 300 |") ||
		strings.Count(out.String(), "##") != 1 {
		t.Errorf("the status is %d after:\n%s%s", status, &out, &log)
	}
	if status := run(
		t.Context(),
		[]string{"stops"},
		&out,
		&log,
	); status != 2 ||
		!strings.Contains(log.String(), "by-count") {
		t.Errorf("an unknown section gives the status %d and %q", status, &log)
	}
}

func TestSectorsCutOffTheOptimum(t *testing.T) {
	p := open("gen:30-n-a")
	free := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	limited, overfilled := withSectors(p, free.X)
	if s := fwpr.Must(
		limited.Solve(t.Context(), fwpr.SolveOptions{}),
	); overfilled == 0 || len(limited.Limits) != 10 ||
		s.Objective <= free.Objective {
		t.Errorf("with %d sectors overfilled the optimum goes from %g to %v", overfilled, free.Objective, s)
	}
}

func TestFigures(t *testing.T) {
	s := fwpr.Solution{
		History: []fwpr.Snapshot{
			{},
			{Elapsed: time.Second, Found: true, Objective: 3},
			{Elapsed: 2 * time.Second, Found: true, Objective: 2},
		},
	}
	q := shrink(&fwpr.Problem{Covariance: fwpr.Matrix{{1, 1}, {1, 3}}}, 0.5).Covariance
	got := append(
		costs{{9, 1}, {1, 2345}, {0.00002, 1}}.cells(),
		timeToReach(s, 2.5),
		timeToReach(s, 1),
		figure(q[0][0]),
		figure(q[0][1]),
	)
	if want := "1 9 2340 2 never 1.5 0.5"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}
