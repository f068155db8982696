package fwpr_test

import (
	"context"
	"fmt"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

var ctx = context.Background()

// start returns a generated problem and its first relaxation.
func start() (*fwpr.Problem, fwpr.Relaxation) {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	return p, fwpr.Must(p.Relax(ctx, fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{}))))
}

// firstDirection goes on to the first direction.
func firstDirection(opts fwpr.DirectionOptions) (*fwpr.Problem, fwpr.Relaxation, fwpr.Direction) {
	p, rel := start()
	g := fwpr.Must(p.Supergradient(rel, fwpr.Must(p.IndexSet(rel, fwpr.IndexOptions{}))))
	return p, rel, fwpr.Must(p.Direction(ctx, rel.Decomposition, g, opts))
}

func Example() {
	p := &fwpr.Problem{
		Assets:     []string{"bonds", "shares", "gold"},
		Covariance: fwpr.Matrix{{1, 0.5, 0}, {0.5, 4, -1}, {0, -1, 9}},
		Mean:       []float64{0.02, 0.06, 0.03},
		MinReturn:  0.03,
		MinWeight:  []float64{0.25, 0.25, 0.25},
		MaxWeight:  []float64{1, 1, 1},
	}
	fmt.Printf("bound %.4f\n", fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{})).Summary().First)
	fmt.Printf("optimum %.4f\n", fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{})).Objective)
	// Output:
	// bound 0.9874
	// optimum 1.0000
}

func ExampleProblem_Validate() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	p.MinReturn = 0.5
	fmt.Println(p.Validate())
	// Output:
	// the problem is infeasible: the minimum return ρ = 0.5 cannot be reached; the highest reachable return is 0.008056239386
}

func ExampleProblem_Decompose() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	for _, rule := range []fwpr.DiagonalRule{fwpr.ZeroDiagonal, fwpr.LeastEigenvalue, fwpr.LargestTrace} {
		dec := fwpr.Must(p.Decompose(ctx, fwpr.DecomposeOptions{Rule: rule}))
		fmt.Printf("%s: %v, bound %.3f\n", rule, dec, fwpr.Must(p.Relax(ctx, dec)).Bound)
	}
	// Output:
	// zero: diagonal of trace 0, bound 18.765
	// least-eigenvalue: diagonal of trace 2394.24, bound 20.948
	// largest-trace: diagonal of trace 2738, bound 21.211
}

func ExampleProblem_Relax() {
	p, rel := start()
	fmt.Printf("%.3f with %d fractional\n", rel.Bound, len(rel.Fractional()))

	// An edited decomposition is checked again.
	dec := rel.Decomposition.Clone()
	dec.Diagonal[0] = -1
	_, err := p.Relax(ctx, dec)
	fmt.Println(err)
	// Output:
	// 21.211 with 4 fractional
	// the decomposition is infeasible: its diagonal entry for asset 0 is negative, -1
}

func ExampleProblem_IndexSet() {
	p, rel := start()
	fmt.Println(fwpr.Must(p.IndexSet(rel, fwpr.IndexOptions{MaxPairs: 6})))
	// Output:
	// 4 indices, 6 pairs; entered with fractional y: [4 8 10 12]
}

func ExampleProblem_SplitGradient() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	rel, pair := fwpr.Relaxation{X: []float64{0.1, 0.1}, Y: []float64{0.5, 0.5}}, fwpr.Pair{H: 0, K: 1}
	independent := fwpr.Must(rel.MinNormSplit(pair))
	together := fwpr.Must(rel.Split(pair, fwpr.Scenario{Y: 0.5, XH: 0.1, XK: 0.1}))
	for _, split := range []fwpr.Split{independent, together} {
		fmt.Printf("%v: norm %.4f\n", split, fwpr.Must(p.SplitGradient(split)).Norm())
	}
	// Output:
	// pair (0, 1): only 0 0.2500, only 1 0.2500, both 0.2500, neither 0.2500: norm 0.0141
	// pair (0, 1): only 0 0.0000, only 1 0.0000, both 0.5000, neither 0.5000: norm 0.0245
}

func ExampleProblem_Direction() {
	_, _, plain := firstDirection(fwpr.DirectionOptions{})
	_, _, near := firstDirection(fwpr.DirectionOptions{Stabilize: 1, Squared: true})
	fmt.Printf("gaps %.2f and %.2f\n", plain.Gap, near.Gap)
	fmt.Println("the stabilised one is shorter:", near.Length() < plain.Length())
	// Output:
	// gaps 0.64 and 0.01
	// the stabilised one is shorter: true
}

func ExampleProblem_LineSearch() {
	p, rel, dir := firstDirection(fwpr.DirectionOptions{})
	step := fwpr.Must(p.LineSearch(ctx, rel, dir, fwpr.SearchOptions{Method: fwpr.NearExact}))
	fmt.Printf("from %.2f to %.2f\n", step.Start.Bound, step.Relaxation.Bound)
	// Output:
	// from 21.21 to 21.36
}

func ExampleProblem_Sample() {
	p, _, dir := firstDirection(fwpr.DirectionOptions{})
	for _, at := range fwpr.Must(p.Sample(ctx, dir, 0, 0.5, 1)) {
		fmt.Printf("φ(%.1f) = %.2f\n", at.Alpha, at.Bound)
	}
	// Output:
	// φ(0.0) = 21.21
	// φ(0.5) = 21.35
	// φ(1.0) = 21.04
}

func ExampleProblem_Iterate() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	for it, err := range p.Iterate(ctx, fwpr.Options{MaxIterations: 1}) {
		fmt.Printf("%d: %.2f %q %v\n", it.Number, it.Bound(), it.Stop, err)
	}
	// Output:
	// 0: 21.21 "" <nil>
	// 1: 21.34 "iteration-limit" <nil>
}

func ExampleProblem_FrankWolfe() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1}))
	last := run.Last()
	rest := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{Resume: &last}))
	fmt.Printf("%.1f, then %.1f\n", run.Bound(), rest.Bound())
	// Output:
	// 21.3, then 21.6
}

func ExampleProblem_Best() {
	p := fwpr.Must(datasets.Open("gen:25-m-a")) // Q is singular
	for _, plane := range []bool{false, true} {
		fmt.Printf("on the plane %t: %.2f\n", plane, fwpr.Must(p.Best(ctx, fwpr.BestOptions{Plane: plane})).Bound())
	}
	// Output:
	// on the plane false: 6.64
	// on the plane true: 7.89
}

func ExampleProblem_Round() {
	p, rel := start()
	s := fwpr.Must(p.Round(ctx, rel))
	fmt.Printf("%s: %.3f, at most %.1f%% from the optimum\n", s.Status, s.Objective, 100*s.Upper().Gap(s.Bound))
	// Output:
	// feasible: 22.030, at most 3.7% from the optimum
}

func ExampleProblem_Solve() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	p.MaxAssets = 4
	s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{}))
	fmt.Printf("%s: %.3f\n", s.Status, s.Objective)
	for _, h := range s.Holdings {
		fmt.Printf("%.3f in asset %s\n", h.Weight, h.Name)
	}
	// Output:
	// optimal: 45.630
	// 0.291 in asset 2
	// 0.275 in asset 0
	// 0.220 in asset 6
	// 0.214 in asset 15
}

func ExampleProblem_Frontier() {
	p := fwpr.Must(datasets.Open("gen:16-o-a"))
	for _, at := range fwpr.Must(p.Frontier(ctx, fwpr.FrontierOptions{Points: 3})).Points {
		fmt.Printf("ρ = %.4f: %.2f, or %.2f without buy-ins\n", at.MinReturn, at.Solution.Objective, at.Continuous)
	}
	// Output:
	// ρ = 0.0061: 17.86, or 12.69 without buy-ins
	// ρ = 0.0071: 25.48, or 23.41 without buy-ins
	// ρ = 0.0081: 71.17, or 71.17 without buy-ins
}
