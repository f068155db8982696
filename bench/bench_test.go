package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/perspective/perspective/fwpr"
)

// printed returns what a quick run of a section writes, and whether it fails.
func printed(t *testing.T, run func()) (text string, failed bool) {
	file := fwpr.Must(os.Create(filepath.Join(t.TempDir(), "out")))
	defer file.Close()
	stdout, stderr := os.Stdout, os.Stderr
	defer func() { os.Stdout, os.Stderr, *quick = stdout, stderr, false }()
	os.Stdout, os.Stderr, *quick = file, file, true
	failed = section{"name", "Title", run}.fails()
	return string(fwpr.Must(os.ReadFile(file.Name()))), failed
}

func TestSections(t *testing.T) {
	for _, test := range []struct {
		run   func()
		want  string
		fails bool
	}{
		{steps, "| `gen:25-o-b` | 300 |", false},
		{func() { need(false, "a program") }, "Skipped from here on: this needs a program.", false},
		{func() { open("gen:none") }, "The section name failed", true},
		{func() {
			sizes := []string{"gen:9-n-a", "gen:4-n-a", "gen:5-n-a"}
			summarise("sizes", sizes, func(p *fwpr.Problem) figures { return figures{"n": float64(p.N())} })
		}, "| n | 3 | 4 | 5 | 6 | 9 |", false},
	} {
		if text, failed := printed(t, test.run); failed != test.fails || !strings.Contains(text, test.want) {
			t.Errorf("want %q; failed is %v after:\n%s", test.want, failed, text)
		}
	}
}

func TestSectorsCutOffTheOptimum(t *testing.T) {
	p := open("gen:30-n-a")
	free := solve(p, proofLimit)
	cutOff(p, free.X)
	if s := solve(p, proofLimit); len(p.Limits) != 10 || s.Objective <= free.Objective {
		t.Errorf("with %d limits the optimum goes from %g to %v", len(p.Limits), free.Objective, s)
	}
}

func TestFigures(t *testing.T) {
	var s proof
	s.Objective, s.History = 2, []fwpr.Snapshot{
		{},
		{Elapsed: time.Second, Found: true, Objective: 3},
		{Elapsed: 2 * time.Second, Found: true, Objective: 2.0001},
		{Elapsed: 3 * time.Second, Found: true, Objective: 2},
	}
	q := fwpr.Matrix{{1, 1}, {1, 3}}
	shrink(q, 0.5)
	got := []string{figure(2345), figure(0.00002), s.foundAfter(), figure(s.objectiveAfter(time.Second)), figure(q[0][0]), figure(q[0][1])}
	if want := []string{"2340", "0.00002", "2", "3", "1.5", "0.5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// With Q = I and μ = (0.1, 0.3), equal weights have the variance 0.5 and the return 0.2.
func TestWorth(t *testing.T) {
	var equal proof
	equal.X = []float64{0.5, 0.5}
	for goal, want := range map[fwpr.Goal]float64{
		{}: -0.5, {RiskAversion: 2}: -0.3, {MaxVolatility: 1}: 0.2, {MaxVolatility: 0.7}: math.Inf(-1),
		{MaxSharpe: true}: 0.2 / math.Sqrt(0.5),
	} {
		p := &fwpr.Problem{
			Covariance: fwpr.Matrix{{1, 0}, {0, 1}}, Mean: []float64{0.1, 0.3},
			MinWeight: []float64{0.1, 0.1}, MaxWeight: []float64{1, 1}, Goal: goal,
		}
		if got := worth(p, equal); !scalar.EqualWithinRel(got, want, 1e-12) || !math.IsInf(worth(p, proof{}), -1) {
			t.Errorf("for the goal %+v, got %g, want %g, and %g without weights", goal, got, want, worth(p, proof{}))
		}
	}
}
