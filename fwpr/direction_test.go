package fwpr_test

import (
	"reflect"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// However loosely a direction is solved, its far end is feasible and its gap is not below the exact one.
func TestInexactDirectionsKeepAValidGap(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"gen:26-n-a", "gen:26-o-a", "gen:26-z-b"} {
		for _, plane := range []bool{false, true} {
			ctx, p := t.Context(), open(name)
			r := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1, Plane: plane})).Last().Step.Relaxation
			var all fwpr.IndexSet
			for i := range p.N() {
				all.Members = append(all.Members, i)
			}
			g := fwpr.Must(p.Supergradient(r, all))
			solve := func(lastStep, tolerance float64) fwpr.Direction {
				from := r.Decomposition
				from.LastStep = lastStep
				return fwpr.Must(p.Direction(ctx, from, g, fwpr.DirectionOptions{Tolerance: tolerance}))
			}
			exact, zigzag, loose := solve(1, 0), solve(0.01, 0), solve(1, 0.3)
			for _, d := range []fwpr.Direction{zigzag, loose, solve(1, 1)} {
				checkAtMost(t, name+": the exact gap ≤ this one", exact.Gap, d.Gap, 1e-9*r.Bound)
				checkAtMost(t, name+": the gap ≤ three times the slope", d.Gap, 3*g.Slope(d.From, d.To), 1e-12*r.Bound)
				checkAtMost(t, name+": the far end's residual is PSD", 0, fwpr.Must(p.Margin(d.To)), 1e-9*r.Bound)
			}
			checkClose(t, name+": the gap at a tolerance of 1e-6", solve(0.01, 1e-6).Gap, exact.Gap, 1e-4*exact.Gap)
			if !plane && max(zigzag.Solver.Iterations, loose.Solver.Iterations) >= exact.Solver.Iterations {
				t.Errorf("%s: the solves took %v and %v, and the exact one %v", name, zigzag.Solver, loose.Solver, exact.Solver)
			}
		}
	}
}

// A zigzagging run on many pairs is still the public steps, and its ceilings hold.
func TestZigzagRunIsThePublicSteps(t *testing.T) {
	t.Parallel()
	ctx, p := t.Context(), open("gen:50-n-a")
	run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 4}))
	it := run.Last()
	if slope := it.Gradient.Slope(it.Direction.From, it.Direction.To); slope >= it.Direction.Gap {
		t.Fatalf("the direction is exact: slope %g, %v", slope, it.Direction)
	}
	again := fwpr.Must(p.Direction(ctx, it.Direction.From, it.Gradient, fwpr.DirectionOptions{}))
	if !reflect.DeepEqual(again, it.Direction) {
		t.Errorf("the step gives %v, and the run had %v", again, it.Direction)
	}
	diagonal := fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true}))
	checkAtMost(t, "the best diagonal's bound ≤ the ceiling", diagonal.Bound(), it.PairCeiling, 0)
}
