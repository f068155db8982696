package export_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
)

// evaluate returns a file's objective at a point, which must meet its rows.
func (at point) evaluate(t *testing.T, file string) float64 {
	t.Helper()
	objective, err := readModel(file).evaluate(at)
	if err != nil {
		t.Error(err)
	}
	return objective
}

func pointOf(x, y []float64, splits []fwpr.Split) point {
	at := point{"one": 1}
	for i := range x {
		at[fmt.Sprint("x", i)], at[fmt.Sprint("y", i)] = x[i], y[i]
	}
	for _, s := range splits {
		at[fmt.Sprintf("y_%d_%d", s.H, s.K)] = s.Both.Y
		for i, v := range map[int][3]float64{s.H: {s.Both.XH, s.OnlyH.XH, s.OnlyH.Y}, s.K: {s.Both.XK, s.OnlyK.XK, s.OnlyK.Y}} {
			stem := fmt.Sprintf("%d_%d_%d_", i, s.H, s.K)
			at["x"+stem+"both"], at["x"+stem+"alone"], at["y"+stem+"alone"] = v[0], v[1], v[2]
		}
	}
	return at
}

func TestLPHasTheObjectiveAndTheBound(t *testing.T) {
	ctx, p := t.Context(), fwpr.Must(datasets.Open("gen:12-o-a"))
	p.MaxAssets = 7
	s := fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{}))
	integer := fwpr.Relaxation{X: s.X, Y: make([]float64, p.N())}
	for _, h := range s.Holdings {
		integer.Y[h.Asset] = 1
	}
	for _, pair := range (fwpr.IndexSet{Members: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}}).Pairs() {
		integer.Splits = append(integer.Splits, fwpr.Must(integer.MinNormSplit(pair)))
	}
	check := func(what string, d *fwpr.Decomposition, r fwpr.Relaxation, want float64) {
		var file strings.Builder
		if err := export.LP(ctx, &file, p, d); err != nil {
			t.Fatal(err)
		}
		if got := pointOf(r.X, r.Y, r.Splits).evaluate(t, file.String()); math.Abs(got-want) > 1e-6*want {
			t.Errorf("%s: the file's objective is %.9g, want %.9g", what, got, want)
		}
	}
	check("plain", nil, integer, s.Objective)
	for _, opts := range []fwpr.BestOptions{{}, {Plane: true}, {Nonnegative: true}, {Nonnegative: true, DiagonalOnly: true}} {
		r := fwpr.Must(p.Best(ctx, opts)).Relaxation
		check("at the optimum", &r.Decomposition, integer, s.Objective)
		check("at the relaxation", &r.Decomposition, r, max(r.Bound, variance(p, r.X)))
	}
}

func variance(p *fwpr.Problem, x []float64) (sum float64) {
	for i, row := range p.Covariance {
		sum += x[i] * floats.Dot(row, x)
	}
	return sum
}

// withLargeTerm has Q = D + N, and the optimum 3 at x = (½, ½), where xᵀNx is 1.
func withLargeTerm() (*fwpr.Problem, *fwpr.Decomposition) {
	p := &fwpr.Problem{Covariance: fwpr.Matrix{{4, 2}, {2, 4}}, Mean: []float64{0, 0}, MinWeight: []float64{0.1, 0.1}, MaxWeight: []float64{1, 1}}
	return p, &fwpr.Decomposition{Diagonal: []float64{4, 4}, Nonnegative: fwpr.Matrix{{0, 2}, {2, 0}}}
}

func TestLPKeepsTheNonnegativeTerm(t *testing.T) {
	p, d := withLargeTerm()
	var file strings.Builder
	if err := export.LP(t.Context(), &file, p, d); err != nil {
		t.Fatal(err)
	}
	// With y = (½, ½) the perspectives come to 4, and with both assets held to 2.
	for y, want := range map[float64]float64{1: 3, 0.5: 4} {
		if got := pointOf([]float64{0.5, 0.5}, []float64{y, y}, nil).evaluate(t, file.String()); math.Abs(got-want) > 1e-9 {
			t.Errorf("at y = %g the objective is %.12g, want %g in:\n%s", y, got, want, &file)
		}
	}
}

// A block with a negative covariance makes its first Cholesky term negative at the
// optimum, which is the only portfolio.
func TestNegativeTermIsFree(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{4, -3}, {-3, 3}}, Mean: []float64{1, 1}, MinWeight: []float64{0.2, 0.8}, MaxWeight: []float64{0.2, 0.8},
	}
	var file strings.Builder
	d := fwpr.Decomposition{Diagonal: []float64{0, 0}, Blocks: []fwpr.Block{{H: 0, K: 1, HH: 4, HK: -3, KK: 3}}}
	if err := export.LP(t.Context(), &file, p, &d); err != nil {
		t.Fatal(err)
	}
	at := pointOf(p.MinWeight, []float64{1, 1}, []fwpr.Split{{Pair: fwpr.Pair{H: 0, K: 1}, Both: fwpr.Scenario{Y: 1, XH: 0.2, XK: 0.8}}})
	if got := at.evaluate(t, file.String()); math.Abs(got-1.12) > 1e-12 || at["v_0_1"] >= 0 {
		t.Errorf("the objective is %g, want 1.12, at %v", got, at)
	}
}

func TestEveryConstraintAndBinaryHasARow(t *testing.T) {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, Mean: []float64{0, 0, 0}, MinWeight: []float64{0.1, 0.1, 0}, MaxWeight: []float64{1, 1, 0},
		NonnegativeReturn: true, MinAssets: 2, Limits: []fwpr.Limit{
			{Name: "band", Coefficients: []float64{4, 0, 6}, Min: 1, Max: 2},
			{Name: "fixed", Coefficients: []float64{0, 1, 0}, Min: 0.6, Max: 0.6},
			{Name: "cap", Coefficients: []float64{0, 0, 1}, Min: math.Inf(-1), Max: 0.5},
		},
	}
	var file strings.Builder
	if err := export.LP(t.Context(), &file, p, nil); err != nil {
		t.Fatal(err)
	}
	for _, row := range []string{
		"never_y2: 1 y2 = 0", "mean: 0 x0 >= 0", "limit0_min: 1 x0 + 1.5 x2 >= 0.25", "limit0_max: 1 x0 + 1.5 x2 <= 0.5",
		"limit1: 1 x1 = 0.6", "limit2: 1 x2 <= 0.5", "least_holdings: 1 y0 + 1 y1 + 1 y2 >= 2",
	} {
		if !strings.Contains(file.String(), "\n "+row+"\n") {
			t.Errorf("the row %q is missing from:\n%s", row, &file)
		}
	}
}

func TestNamesStayInComments(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:3-p-a"))
	p.Assets = []string{"a\nEnd", "b\rMaximize", strings.Repeat("long ", 200)}
	var file strings.Builder
	if err := export.LP(t.Context(), &file, p, nil); err != nil {
		t.Fatal(err)
	}
	header, _, _ := strings.Cut(file.String(), "\nMinimize\n")
	for _, line := range strings.Split(header, "\n") {
		if !strings.HasPrefix(line, `\ `) || len(line) > 255 || strings.Contains(line, "\r") {
			t.Errorf("not a safe comment: %q", line)
		}
	}
}

func ExampleLP() {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{2, 1}, {1, 3}}, Mean: []float64{1, 1.5}, MinReturn: 1.2,
		MinWeight: []float64{0.3, 0.3}, MaxWeight: []float64{1, 1},
	}
	if err := export.LP(context.Background(), os.Stdout, p, &fwpr.Decomposition{Diagonal: []float64{1, 0}}); err != nil {
		fmt.Println(err)
	}
	// Output:
	// \ 2 assets, minimum weight 0.3, maximum 1, return at least 1.2
	// \ Perspective reformulation; its continuous relaxation is 1.68.
	// Minimize
	//  variance: 1 t_y0
	//     + [ 2 x0 ^2 + 4 x0 * x1 + 6 x1 ^2 ] / 2
	// Subject To
	//  min_x0: 1 x0 - 0.3 y0 >= 0
	//  max_x0: 1 x0 - 1 y0 <= 0
	//  min_x1: 1 x1 - 0.3 y1 >= 0
	//  max_x1: 1 x1 - 1 y1 <= 0
	//  budget: 1 x0 + 1 x1 = 1
	//  mean: 1 x0 + 1.5 x1 >= 1.2
	//  cone_y0: [ 1 x0 ^2 - 1 t_y0 * y0 ] <= 0
	// Binaries
	//  y0
	//  y1
	// End
}

func TestLPScalesOnlyATinyOrAHugeObjective(t *testing.T) {
	for variance, want := range map[float64]string{4e-5: "100000", 4: "", 400: "", 4e3: "0.001", 4e9: "1e-09"} {
		var file strings.Builder
		p := &fwpr.Problem{Covariance: fwpr.Matrix{{variance}}, Mean: []float64{0}, MinWeight: []float64{0.1}}
		fwpr.Must(0, export.LP(t.Context(), &file, p, nil))
		if got := append(factorPattern.FindStringSubmatch(file.String()), "", "")[1]; got != want {
			t.Errorf("a variance of %g has the factor %q, want %q", variance, got, want)
		}
	}
}
