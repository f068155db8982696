package viz

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
)

// These tests hold what the charts plot against the solver or a hand count.

func chartsOf(t *testing.T, v View) []chart.Chart {
	t.Helper()
	if v.err != nil {
		t.Fatal(v.err)
	}
	return AllCharts(v)
}

func randomPair(rng *rand.Rand) *fwpr.Problem {
	a, b := 1+9*rng.Float64(), 1+9*rng.Float64()
	cross := 0.95 * (2*rng.Float64() - 1) * math.Sqrt(a*b)
	return &fwpr.Problem{
		Covariance: fwpr.Matrix{{a, cross}, {cross, b}}, Mean: []float64{1, 1},
		MinWeight: []float64{0.3 + 0.6*rng.Float64(), 0.3 + 0.6*rng.Float64()}, MaxWeight: []float64{1, 1},
	}
}

func TestHullMatchesTheSolver(t *testing.T) {
	rng, ctx, fractional := rand.New(rand.NewPCG(1, 2)), context.Background(), 0
	for range 40 {
		p := randomPair(rng)
		f, q := fwpr.Must(newSubject(p)).pairObjective(fwpr.Pair{K: 1}), p.Covariance
		r := fwpr.Must(p.Relax(ctx, fwpr.Decomposition{Diagonal: []float64{0, 0},
			Blocks: []fwpr.Block{{K: 1, HH: q[0][0], HK: q[0][1], KK: q[1][1]}}}))
		fractional += len(r.Fractional())
		x, y := [2]float64(r.X), [2]float64(r.Y)
		if got := f.hull(x, y); math.Abs(got-r.Bound) > 1e-5*r.Bound {
			t.Errorf("Q = %v: the hull is %v at the solver's optimum of %v", q, got, r.Bound)
		}

		// Unstabilised, the direction is the best diagonal for the point.
		d := fwpr.Must(p.Relax(ctx, fwpr.Decomposition{Diagonal: []float64{0, 0}}))
		g := fwpr.Must(p.Supergradient(d, fwpr.IndexSet{}))
		want := d.Bound + fwpr.Must(p.Direction(ctx, d.Decomposition, g, fwpr.DirectionOptions{})).Gap
		x, y = [2]float64(d.X), [2]float64(d.Y)
		if got := f.diagonal(x, y); math.Abs(got-want) > 1e-5*want || got > f.hull(x, y)*(1+1e-6) {
			t.Errorf("Q = %v: the best diagonal gives %v, the solver %v and the hull %v", q, got, want, f.hull(x, y))
		}
	}
	if fractional < 10 {
		t.Errorf("only %d fractional y were tried", fractional)
	}
}

func TestSplitComponentsMatchTheCore(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:2-o-a"))
	r := fwpr.Relaxation{X: []float64{0.3, 0.2}, Y: []float64{0.6, 0.5}}
	for _, both := range []float64{0.1, 0.25, 0.3, 0.4} {
		w := [2]float64{0.45, 0.42}
		want := fwpr.Must(p.SplitGradient(fwpr.Must(r.Split(fwpr.Pair{K: 1},
			fwpr.Scenario{Y: both, XH: both * w[0], XK: both * w[1]}))))
		got := splitComponents([2]float64(r.X), [2]float64(r.Y), both, w)
		if !floats.EqualApprox(got, []float64{want.HH, want.KK, want.HK}, 1e-12) {
			t.Errorf("at %v: got %v, want %+v", both, got, want)
		}
	}
}

func TestSpectrumStartsAtTheMargin(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:12-y-a"))
	for _, plane := range []bool{false, true} {
		d := fwpr.Decomposition{Plane: plane, Diagonal: slices.Repeat([]float64{3}, p.N()),
			Blocks: []fwpr.Block{{H: 2, K: 5, HH: 2, HK: -1, KK: 1}}}
		var values []float64
		for _, s := range chartsOf(t, Decomposition(p, d))[4].Series {
			for _, point := range s.Points {
				values = append(values, point.Y)
			}
		}
		if want := fwpr.Must(p.Margin(d)); math.Abs(slices.Min(values)-want) > 1e-6 {
			t.Errorf("plane %v: the least eigenvalue is %v and the margin %v", plane, slices.Min(values), want)
		}
	}
}

func TestHeatMapsAddUp(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:8-o-a"))
	c := chartsOf(t,
		Decomposition(p, fwpr.Must(p.Best(context.Background(), fwpr.BestOptions{})).Relaxation.Decomposition))
	for i, row := range p.Covariance {
		for j, want := range row {
			if sum := c[1].Heat[i][j] + c[2].Heat[i][j] +
				c[3].Heat[i][j]; c[0].Heat[i][j] != want || math.Abs(sum-want) > 1e-9 {
				t.Fatalf("at (%d, %d) Q is %v and its parts sum to %v", i, j, want, sum)
			}
		}
	}
	if c[0].Scale != c[3].Scale {
		t.Error("the heat maps are not on one scale")
	}
}

func TestTilesKeepLoneEntries(t *testing.T) {
	blocks := []fwpr.Block{{H: 7, K: 399, HK: -2}, {H: 0, K: 1, HK: 1}}
	m := extracted(fwpr.Decomposition{Diagonal: slices.Repeat([]float64{9}, 400), Blocks: blocks})
	cells := tiles(m, every(400))
	if len(cells) != 80 || cells[0][0] != 9 || cells[1][79] != -2 || cells[79][1] != -2 || cells[1][78] != 0 {
		t.Errorf("got %d rows, with %v, %v and %v", len(cells), cells[0][0], cells[1][79], cells[1][78])
	}
}

func TestProfileSteps(t *testing.T) {
	inf := math.Inf(1)
	c := chartsOf(t, Profile("", Of("a", 1, 6, inf, inf), Of("b", 2, 2, 5, inf)))[0]
	end := c.X.Max
	for k, want := range [][]chart.Point{
		{{X: 1, Y: 25}, {X: 3, Y: 25}, {X: 3, Y: 50}, {X: end, Y: 50}},
		{{X: 1, Y: 50}, {X: 2, Y: 50}, {X: 2, Y: 75}, {X: end, Y: 75}},
	} {
		if got := c.Series[k].Points; !reflect.DeepEqual(got, want) {
			t.Errorf("method %d: got %v, want %v", k, got, want)
		}
	}
}

// A run that stalls must not seem to arrive, however it ranks among those shown.
func TestRunsAreMeasuredToWhatNoneCanPass(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:15-n-c"))
	run, best := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{})),
		fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{}))
	left := func(v View) float64 {
		series := chartsOf(t, v)[1].Series
		points := series[len(series)-1].Points
		return points[len(points)-1].Y
	}
	ceiling, _ := run.Ceiling()
	if got := left(Runs(run)); got != ceiling-run.Bound() || ceiling < best.Bound() {
		t.Errorf("the run ends %g from its ceiling, and is drawn %g from it", ceiling-run.Bound(), got)
	}
	// A ceiling off the plane says nothing of a run on it that has none of its own.
	other := fwpr.Must(p.FrankWolfe(t.Context(),
		fwpr.Options{Plane: true, MaxIterations: 1, Direction: fwpr.DirectionOptions{Stabilize: 1e-3}}))
	if title := chartsOf(t, Runs(run, other))[1].Title; title != "Bound by time" {
		t.Errorf("without a common ceiling the chart is %q", title)
	}
}

func TestZeroOnALogarithmicAxis(t *testing.T) {
	v := Curves(Plot{X: []float64{0, 0.5, 2}, LogX: true, LogY: true}, Of("gap", 30, 0, -1e-9))
	c := chartsOf(t, v)[0]
	if want := []chart.Point{{X: 0.01, Y: 30}, {X: 0.5, Y: 1}, {X: 2, Y: 1}}; !slices.Equal(c.Series[0].Points,
		want) || c.Series[len(c.Series)-1].Name != "0 or less" {
		t.Errorf("the chart has %+v", c.Series)
	}
	fwpr.Must(v.HTML())
}

func TestProblemWithoutMeansOrMaxima(t *testing.T) {
	p := &fwpr.Problem{Covariance: fwpr.Matrix{{2, 1, 0}, {1, 3, 0}, {0, 0, 4}}, MinWeight: []float64{0.3, 0.3, 0.3}}
	s, run := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{})), fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{}))
	for _, v := range []View{SolutionPage(p, s), RunPage(run),
		FrontierPage(p, fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{})))} {
		if _, err := v.HTML(); err != nil {
			t.Error(err)
		}
	}
}
