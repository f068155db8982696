package lab

import (
	"cmp"
	"context"
	"encoding/json"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

func TestWatchSharesItsRun(t *testing.T) {
	k := newKernel(t)
	current.out.quiet = 0
	p, opts := open("gen:8-o-a"), fwpr.Options{MaxIterations: 2, Plane: true}
	run := Watch(p, opts)
	if !k.awaitDrawn("running") {
		t.Error("the run was not drawn live")
	}
	k.wantShown(t, "Frank-Wolfe run")
	if computes(func() { Must(p.FrankWolfe(Context(), opts)) }) {
		t.Error("FrankWolfe repeated the run of Watch")
	}
	direct := fwpr.Must(p.FrankWolfe(t.Context(), opts))
	if !reflect.DeepEqual(run.Bounds(), direct.Bounds()) {
		t.Errorf("Watch has the bounds %v, and FrankWolfe %v", run.Bounds(), direct.Bounds())
	}
	run.Iterations, direct.Iterations = nil, nil
	if !reflect.DeepEqual(run, direct) {
		t.Errorf("Watch returns %#v, and FrankWolfe %#v", run, direct)
	}
}

func TestInterruptedWatchKeepsItsRun(t *testing.T) {
	k := newKernel(t)
	current.out.quiet = 0
	update := current.out.kernel.update
	current.out.kernel.update = func(id, html string) {
		if update(id, html); strings.Contains(html, "running") {
			k.interrupt()
		}
	}
	p := open("gen:10-o-a")
	run := Watch(p, fwpr.Options{})
	if run.Last().Stop != fwpr.Interrupted || run.Bound() <= 0 {
		t.Errorf("got the run %v", run.Summary())
	}
	k.wantShown(t, "interrupted", "is not cached", "Cut short")
	wantExit(t, "rest of the cell", func() { Must(p.Best(Context(), fwpr.BestOptions{Plane: true})) })
	wantExit(t, "rest of the cell", func() { Watch(p, fwpr.Options{}) })
	Must(json.Marshal(run)) // It can still be saved.

	nextCell(t).connect()
	if whole := Watch(p, fwpr.Options{}); whole.Last().Stop == fwpr.Interrupted || whole.Bound() <= run.Bound() {
		t.Errorf("the next cell got the run %v", whole.Summary())
	}
}

func TestCompare(t *testing.T) {
	k := newKernel(t)
	p := open("gen:8-o-a")
	stay := fwpr.Variant{Name: "stay", Step: func(context.Context, fwpr.State) (float64, error) { return 0, nil }}
	runs := Compare(p, stay, fwpr.Variant{Name: "again"})
	k.wantShown(t, "the report", "stay", "again", "Gap to the best bound")
	if want := Must(p.FrankWolfe(Context(), fwpr.Options{})); want.Name != "" || len(runs) != 3 ||
		runs[0].Bound() != want.Bound() || runs[1].Bound() != want.Summary().First || runs[2].Bound() != want.Bound() {
		t.Errorf("got the runs %v, where the report's is %v", runs, want)
	}

	long := fwpr.Variant{Options: fwpr.Options{MaxIterations: 23}, Patience: 99}
	stay.Patience = 99
	for _, run := range Compare(p, long, stay) {
		if run.Options.MaxIterations != 23 || run.Name == "stay" && run.Last().Number != 23 {
			t.Errorf("%q had %d iterations, and took %d", run.Name, run.Options.MaxIterations, run.Last().Number)
		}
	}
	stay.Step = func(context.Context, fwpr.State) (float64, error) { return 2, nil }
	wantExit(t, `the variant "stay": iteration 1`, func() { Compare(p, stay) })

	stay.Step = func(context.Context, fwpr.State) (float64, error) { k.interrupt(); return 0, nil }
	if runs := Compare(p, stay, stay); len(runs) != 2 || runs[1].Last().Stop != fwpr.Interrupted {
		t.Errorf("after an interrupt, got the runs %v", runs)
	}
}

func TestCompareOver(t *testing.T) {
	k := newKernel(t)
	stay := fwpr.Variant{Name: "stay", Step: func(context.Context, fwpr.State) (float64, error) { return 0, nil }}
	rows := CompareOver([]string{"gen:6-o-a", "no-such-file", "gen:7-o-b"}, stay, variant.Pairwise())
	k.wantShown(t, "no-such-file failed", "Performance profile of the gap", "stay")
	for _, row := range rows {
		solved := row.Error == "" && row.Upper.Source == fwpr.Proved
		stayed := row.Settings.FrankWolfe.MaxIterations == 100 && Near(row.Results["stay"].Bound, row.Run.First)
		if row.Instance != "no-such-file" && (!solved || !stayed) {
			t.Errorf("got the row %v", row)
		}
	}
	if len(rows) != 3 {
		t.Errorf("got %d rows for 3 instances", len(rows))
	}

	// With one worker, the first instance is finished when the second begins.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var first string
	stay.Step = func(_ context.Context, s fwpr.State) (float64, error) {
		first = cmp.Or(first, s.Run.Fingerprint)
		if first != s.Run.Fingerprint {
			k.interrupt()
		}
		return 0, nil
	}
	CompareOver([]string{"gen:6-o-a", "gen:6-o-b"}, stay)
	k.wantShown(t, "Interrupted after 1 of 2 instances")
}

func TestWatchNeedsAProblem(t *testing.T) {
	newKernel(t)
	wantExit(t, "no assets", func() { Watch(nil, fwpr.Options{}) })
}
