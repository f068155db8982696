package experiment_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/viz"
)

func TestMethodsOnRequestWithLimits(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	p := fwpr.Must(datasets.Open("gen:10-n-a"))
	p.SetMinReturn(0)
	free := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{}))
	largest := make([]float64, p.N())
	largest[free.Holdings[0].Asset] = 1
	p.Name, p.MinAssets, p.Limits = "limited", 4, []fwpr.Limit{{Name: "largest", Coefficients: largest, Min: math.Inf(-1), Max: 0.01}}
	path := filepath.Join(dir, "limited.json")
	fwpr.Must(0, datasets.WriteJSON(path, p))

	var reused int
	opts := experiment.Options{Out: filepath.Join(dir, "results.jsonl"), Progress: func(p experiment.Progress) { reused = p.Reused }}
	usual := fwpr.Must(experiment.Run(ctx, plan(path), opts))
	if !slices.Equal(usual[0].Settings.Methods, experiment.Methods()) || len(usual[0].Results) != 7 || usual[0].Upper.Value <= free.Objective {
		t.Errorf("the default methods give %v with the optimum %v", usual[0], usual[0].Upper)
	}
	opts.Settings.Methods = []experiment.Method{experiment.Solve, experiment.ByCount, experiment.Nonnegative}
	rows := fwpr.Must(experiment.Run(ctx, plan(path), opts))
	for m, want := range map[experiment.Method]float64{
		experiment.ByCount:     fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{Plane: true})).Bound(),
		experiment.Nonnegative: fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Nonnegative: true})).Bound(),
	} {
		if got := rows[0].Results[m].Bound; got != want || got > rows[0].Upper.Value {
			t.Errorf("%s gives %g, want %g, under %v", m, got, want, rows[0].Upper)
		}
	}
	if got := experiment.Results(rows).Columns; !slices.Contains(got, "nonnegative") || !slices.Contains(got, "by count") {
		t.Errorf("the columns are %q", got)
	}
	if got := experiment.Costs[viz.Series](rows, experiment.GapCost); len(got) != 2 || got[1].Name != "by-count" || len(got[1].Y) != 1 {
		t.Errorf("the profile has %v", got)
	}
	for _, methods := range [][]experiment.Method{nil, opts.Settings.Methods} {
		opts.Settings.Methods = methods
		if fwpr.Must(experiment.Run(ctx, plan(path), opts)); reused != 1 {
			t.Errorf("the row of the methods %v was computed again", methods)
		}
	}
}
