package viz_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

func TestLive(t *testing.T) {
	r := small()
	var shown []viz.View
	show := func(v viz.View) { shown = append(shown, v) }
	run, err := viz.Live(r.p, r.p.Iterate(context.Background(), fwpr.Options{MaxIterations: 2}), show)
	if want := r.plain.Iterations[2].Bound(); err != nil || run.Bound() != want ||
		run.Fingerprint != r.p.Fingerprint() {
		t.Fatalf("got bound %v and error %v, want %v", run.Bound(), err, want)
	}
	if first := fwpr.Must(shown[0].HTML()); !strings.Contains(first, "running") || strings.Contains(first, "<script") {
		t.Error("the first picture should be a still one of a running run")
	}
	if fwpr.Must(shown[len(shown)-1].HTML()) != fwpr.Must(viz.Run(run).HTML()) {
		t.Error("the last picture is not that of the run")
	}

	broken := errors.New("broken")
	run, err = viz.Live(r.p, func(yield func(fwpr.Iteration, error) bool) {
		_ = yield(r.plain.Iterations[0], nil) && yield(fwpr.Iteration{}, broken)
	}, show)
	if !errors.Is(err, broken) || len(run.Iterations) != 1 {
		t.Errorf("after an error: %d iterations and %v", len(run.Iterations), err)
	}
	if _, err := viz.Live(r.p, tiny().p.Iterate(context.Background(), fwpr.Options{}), show); !errors.Is(err,
		fwpr.ErrForeign) {
		t.Errorf("another problem's iterations: got %v", err)
	}
	if _, err := viz.Live(r.p, nil, nil); err == nil {
		t.Error("no iterations gave no error")
	}
}
