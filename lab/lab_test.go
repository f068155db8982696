package lab

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

func TestMust(t *testing.T) {
	k := newKernel(t)
	if a, b := Must2(1, "b", nil); a != 1 || b != "b" {
		t.Errorf("got %v and %v", a, b)
	}
	wantExit(t, "no luck", func() { Must(0, errors.New("no luck")) })
	wantExit(t, "no curves", func() { Show(viz.Curves(viz.Plot{})) })
	k.interrupt()
	wantExit(t, "Interrupted", func() { Must(open("gen:5-p-a").Decompose(Context(), fwpr.DecomposeOptions{})) })
}

func TestViewsWaitForTheKernel(t *testing.T) {
	k := nextCell(t)
	Check(true, "first")
	k.connect()
	Check(true, "second")
	if len(k.lasting) != 2 || !strings.Contains(k.lasting[0], "first") || !strings.Contains(k.lasting[1], "second") {
		t.Errorf("got the outputs %q", k.lasting)
	}
}

func TestOrdered(t *testing.T) {
	inf := math.Inf(1)
	for want, lists := range map[bool][][]float64{
		true: {nil, {1}, {1, 1, 2}, {1 + 9e-6, 1}, {-1 + 9e-6, -1}, {1e-10, 0, 1}, {-inf, -inf, 0, inf, inf}},
		false: {
			{1 + 2e-5, 1}, {1e-30, 0}, {1.709e-5, 1.70e-5}, {1.709e-5, 1.70e-5, 1}, {2, 1, inf},
			{1, 3, 2}, {math.NaN(), 1}, {1, math.NaN()}, {0, -inf}, {inf, 0},
		},
	} {
		for _, list := range lists {
			for _, unit := range []float64{1, 1e-12, 1e12} {
				if scaled := floats.ScaleTo(slices.Clone(list), unit, list); Ordered(scaled...) != want {
					t.Errorf("Ordered(%v) is not %v", scaled, want)
				}
			}
		}
	}
	if !Near(1, 1+9e-6) || Near(1, 1.001) || Near(1.001, 1) {
		t.Error("Near is not order both ways")
	}
}

func TestCheck(t *testing.T) {
	k := newKernel(t)
	CheckOrder("<b>%v% ≤ %v", -1.23456789, 2)
	k.wantShown(t, `class="pv-holds"`, "&lt;b&gt;−1.23457% ≤ 2")
	CheckOrder("%v ≤ %v", 3, 2)
	k.wantShown(t, `class="pv-fails"`)
	wantExit(t, "places for 1 numbers, and was given 0", func() { Check(true, "%v") })
}

func TestNothingIsJudgedWithoutAResult(t *testing.T) {
	k := newKernel(t)
	CheckOrder("%v ≤ %v", OrNaN(0, false), OrNaN(31.5, true))
	k.wantShown(t, "… ≤ …", "a result is missing")

	k.interrupt()
	best := Must(open("gen:5-p-a").Best(Context(), fwpr.BestOptions{}))
	CheckOrder("best %v ≤ %v", best.Bound(), 31.5)
	Check(false, "plain")
	Show(viz.Stack(viz.Finding("mine", true), viz.Overturned("theirs")))
	k.wantShown(t, "result is cut short", "best … ≤ …", "mine", afterInterrupt)
	shown := strings.Join(k.lasting, "")
	for _, verdict := range []string{"Holds", "Fails", "Confirmed", "Overturned", "31.5"} {
		if strings.Contains(shown, verdict) {
			t.Errorf("the cell shows %q", verdict)
		}
	}
}

func TestProgress(t *testing.T) {
	k := newKernel(t)
	current.out.quiet = 0
	Context()
	current.out.name("<Mine>")
	if !k.awaitDrawn("&lt;Mine&gt;, ") {
		t.Error("work that reports nothing shows no progress")
	}
	current.out.name("")
	Must(open("gen:5-p-a").Decompose(Context(), fwpr.DecomposeOptions{}))
	if !k.awaitDrawn("decompose, solver iteration") {
		t.Error("a step under Context shows no progress")
	}
	Check(true, "done")
	k.wantShown(t, "done")
}
