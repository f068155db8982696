package viz_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// search returns the small solution with a made-up history: states at the root, and
// then in the tree, of which the last closes the gap.
func search(atRoot, inTree int) fwpr.Solution {
	sol := small().solution
	sol.History = nil
	for k := range atRoot + inTree {
		h := fwpr.Snapshot{Elapsed: time.Duration(k+1) * time.Millisecond, Nodes: max(0, 10*(k-atRoot+1)), Found: true}
		gap := math.Pow(0.3, float64(min(k, atRoot))) * (1 - float64(h.Nodes)/float64(max(1, 10*inTree)))
		h.Bound, h.Objective = sol.Objective*(1-gap), sol.Objective*(1+0.01*float64(2-min(2, 4*k/(atRoot+inTree))))
		sol.History = append(sol.History, h)
	}
	return sol
}

func checkCharts(t *testing.T, what string, v viz.View, want int, parts ...string) {
	t.Helper()
	html := fwpr.Must(v.HTML())
	if got := strings.Count(html, "<img "); got != want {
		t.Errorf("%s has %d charts, want %d", what, got, want)
	}
	for _, part := range parts {
		if !strings.Contains(html, part) {
			t.Errorf("%s lacks %q", what, part)
		}
	}
}

func TestSearchIsChartedOnlyWhereItMoves(t *testing.T) {
	p := small().p
	checkCharts(t, "three states", viz.Closing(p, search(3, 0)), 0, "How the bounds moved")
	checkCharts(t, "a search that ends at the root", viz.Closing(p, search(6, 0)), 1, "Gap by time")
	checkCharts(t, "a long search", viz.Closing(p, search(3, 2000)), 2, "Gap by time", "by number of nodes")
	settled := search(3, 2000)
	for k := range settled.History {
		settled.History[k].Objective = settled.Objective
	}
	checkCharts(t, "a search whose first portfolio is optimal", viz.Closing(p, settled), 1, "Gap by time")
	still, none := search(3, 50), search(3, 50)
	for k := range still.History {
		still.History[k].Bound, still.History[k].Objective, none.History[k].Found = 1, 2, false
	}
	checkCharts(t, "bounds that stand still", viz.Closing(p, still), 0, "50%")
	checkCharts(t, "a search with no portfolio", viz.Closing(p, none), 1, "by number of nodes")
}

func TestVariantsAreShownByNameAndBestBound(t *testing.T) {
	r := small()
	down := fwpr.Must(fwpr.Variant{Name: "downhill", Options: fwpr.Options{MaxIterations: 2},
		Direction: always(fwpr.Decomposition{Diagonal: make([]float64, 25)}), Step: always(0.5)}.Run(t.Context(), r.p))
	start := fmt.Sprintf("%.7g", down.Iterations[0].Bound())
	checkCharts(t, "the runs", viz.Runs(r.plain, down), 2, "<td>downhill</td><td>"+start+"</td>")
	checkCharts(t, "the run", viz.Run(down), 2, "loss")
	checkCharts(t, "the curves",
		viz.Curves(viz.Plot{}, viz.Of("long", r.plain.Bounds()...), viz.Of("short", down.Bounds()...)), 1, "short")
	if err := viz.Stack(viz.RunPage(down), viz.LineSearch(r.p, down.Last().Step)).Err(); err != nil {
		t.Error(err)
	}
}

func always[T any](v T) fwpr.Rule[T] {
	return func(context.Context, fwpr.State) (T, error) { return v, nil }
}
