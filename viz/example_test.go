package viz_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

func Example() {
	dir := fwpr.Must(os.MkdirTemp("", "viz"))
	defer os.RemoveAll(dir)

	p := fwpr.Must(datasets.Open("gen:10-o-b"))
	run := fwpr.Must(p.FrankWolfe(context.Background(), fwpr.Options{}))

	fmt.Println(viz.RunPage(run).Save(filepath.Join(dir, "run.html")))
	fmt.Println(viz.Run(run).Chart(0).Save(filepath.Join(dir, "bound.pdf")))
	// Output:
	// <nil>
	// <nil>
}

func ExampleCurves() {
	sweep := viz.Curves(
		viz.Plot{Title: "Stabilisation", XLabel: "t", YLabel: "bound", X: []float64{0.001, 0.01, 0.1}, LogX: true,
			YLines: []viz.Value{viz.Named("optimum", 25)}},
		viz.Of("after 3 iterations", 22.1, 23.9, 21.4),
		viz.Of("after 20", 24.4, 24.5, 24.2),
	)
	claim := viz.Claim("A middling t gains most at first.", 23.9 > 22.1, viz.Named("best t", 0.01))
	html, err := viz.Beside(sweep, claim).HTML()
	fmt.Println(len(html) > 0, err)
	// Output: true <nil>
}

// A result of another problem, such as a stale one from a cache, is refused.
func ExampleView_Err() {
	p := fwpr.Must(datasets.Open("gen:10-o-b"))
	d := fwpr.Must(p.Decompose(context.Background(), fwpr.DecomposeOptions{}))
	p.MinReturn /= 2
	fmt.Println(errors.Is(viz.Decomposition(p, d).Err(), fwpr.ErrForeign))
	// Output: true
}
