package fwpr_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestBoundsAreOrderedBelowTheOptimum(t *testing.T) {
	eachSeed(t, sized(80, 1500), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), randomProblem(rng, 1+rng.IntN(10))
		optimum := bruteForce(p)
		run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 5}))
		planeRun := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 3, Plane: true}))
		diagonal := fwpr.Must(p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true}))
		best := fwpr.Must(p.Best(ctx, fwpr.BestOptions{}))
		plane := fwpr.Must(p.Best(ctx, fwpr.BestOptions{Plane: true}))

		// A valid bound gets no tolerance beyond rounding.
		for _, bound := range []float64{run.Bound(), planeRun.Bound(), diagonal.Bound(), best.Bound(), plane.Bound()} {
			checkAtMost(t, "bound ≤ optimum", bound, optimum, 1e-13*scaleOf(p))
		}
		for i, it := range run.Iterations[1:] {
			checkAtMost(t, "the bound never falls", run.Iterations[i].Bound(), it.Bound(), 0)
		}
		if math.IsInf(optimum, 1) {
			return // on the plane the best bound may be infinite too
		}
		tolerance := 1e-5*optimum + 1e-6*scaleOf(p)
		checkAtMost(t, "first ≤ best diagonal", run.Summary().First, diagonal.Bound(), tolerance)
		checkAtMost(t, "best diagonal ≤ best", diagonal.Bound(), best.Bound(), 0)
		checkAtMost(t, "Frank-Wolfe ≤ best", run.Bound(), best.Bound(), tolerance)
		checkAtMost(t, "best ≤ best on the plane", best.Bound(), plane.Bound(), tolerance)
		checkAtMost(t, "Frank-Wolfe on the plane ≤ best on the plane", planeRun.Bound(), plane.Bound(), tolerance)
		checkClose(
			t,
			"the bound afresh",
			fwpr.Must(p.Relax(ctx, plane.Relaxation.Decomposition)).Bound,
			plane.Bound(),
			1e-9*scaleOf(p),
		)
	})
}

func TestSupergradientInequalityAndConcavity(t *testing.T) {
	eachSeed(t, sized(60, 600), func(t *testing.T, rng *rand.Rand) {
		ctx, p, plane := t.Context(), randomProblem(rng, 3+rng.IntN(8)), rng.IntN(2) == 0
		set := allAssets(p.N())
		// Half the pairs have no block at the start, and get the rule (16).
		pairs := set.Pairs()
		from := randomDecomposition(t, rng, p, pairs[:len(pairs)/2], plane)
		to := randomDecomposition(t, rng, p, pairs, plane)
		r := fwpr.Must(p.Relax(ctx, from))
		g := fwpr.Must(p.Supergradient(r, set))
		tolerance := 1e-6 * scaleOf(p)
		checkClose(t, "the sum of the shares", r.Shares.Total(), r.Bound, tolerance)

		segment := fwpr.Direction{From: from, To: to}
		at := fwpr.Must(p.Sample(ctx, segment, 0, 0.01, 0.25, 0.5, 1))
		for i, point := range at {
			checkAtMost(t, "φ ≤ its tangent", point.Bound, r.Bound+g.Slope(from, segment.At(point.Alpha)), tolerance)
			for _, other := range at {
				checkAtMost(
					t,
					"φ ≤ a trial's tangent",
					other.Bound,
					point.Bound+point.Slope*(other.Alpha-point.Alpha),
					tolerance,
				)
			}
			if i >= 2 {
				left, middle := at[i-2], at[i-1]
				share := (middle.Alpha - left.Alpha) / (point.Alpha - left.Alpha)
				checkAtMost(t, "chord ≤ φ", (1-share)*left.Bound+share*point.Bound, middle.Bound, tolerance)
			}
		}
		exact := fwpr.Must(p.LineSearch(ctx, r, segment, fwpr.SearchOptions{Method: fwpr.NearExact}))
		for _, point := range at {
			checkAtMost(t, "a sample ≤ the near-exact step", point.Bound, exact.Relaxation.Bound, tolerance)
		}
	})
}

func TestDirectionIsTheMaximiser(t *testing.T) {
	eachSeed(t, sized(30, 300), func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), randomProblem(rng, 3+rng.IntN(6))
		r, set := first(t, p), allAssets(p.N())
		g := fwpr.Must(p.Supergradient(r, set))
		var meanVariance float64
		for i, row := range p.Covariance {
			meanVariance += row[i] / float64(p.N())
		}
		weight := 0.1 * g.Norm()
		options := []fwpr.DirectionOptions{{}, {Stabilize: weight}, {Stabilize: weight, Squared: true}}
		rivals := []fwpr.Decomposition{r.Decomposition, randomDecomposition(t, rng, p, set.Pairs(), false)}
		for _, o := range options {
			rivals = append(rivals, fwpr.Must(p.Direction(ctx, r.Decomposition, g, o)).To)
		}
		for i, o := range options {
			objective := func(to fwpr.Decomposition) float64 {
				distance := fwpr.Direction{From: r.Decomposition, To: to}.Length()
				if o.Squared {
					distance *= distance / meanVariance
				}
				return g.Slope(r.Decomposition, to) - o.Stabilize*distance
			}
			own := rivals[2+i]
			for _, rival := range rivals {
				for _, share := range []float64{0.05, 1} {
					nearby := fwpr.Direction{From: own, To: rival}.At(share)
					checkAtMost(t, "a rival ≤ the direction", objective(nearby), objective(own), 1e-6*scaleOf(p))
				}
			}
			checkAtMost(t, "the residual is PSD", 0, fwpr.Must(p.Margin(own)), 1e-7*scaleOf(p))
		}
	})
}

func TestMinimumNormRule(t *testing.T) {
	eachSeed(t, 10, func(t *testing.T, rng *rand.Rand) {
		p := open("gen:3-p-a")
		var r fwpr.Relaxation
		for i := range 2 {
			y := 0.1 + 0.8*rng.Float64()
			r.X, r.Y = append(r.X, y*(p.MinWeight[i]+0.25*rng.Float64())), append(r.Y, y)
		}
		pair := fwpr.Pair{H: 0, K: 1}
		least := fwpr.Must(p.SplitGradient(fwpr.Must(r.MinNormSplit(pair))))
		checkClose(t, "the first component of (16)", least.HH, r.X[0]*r.X[0]*(1/r.Y[0]-1), 1e-15)
		checkClose(t, "the last component of (16)", least.HK, 0, 1e-15)
		var feasible int
		for range 4000 {
			y := rng.Float64()
			both := fwpr.Scenario{Y: y, XH: 0.45 * y * rng.Float64(), XK: 0.45 * y * rng.Float64()}
			if g, err := p.SplitGradient(fwpr.Must(r.Split(pair, both))); err == nil {
				feasible++
				checkAtMost(t, "‖(16)‖ ≤ ‖(13)‖", least.Norm(), g.Norm(), 1e-15)
			}
		}
		if feasible == 0 {
			t.Error("no feasible split was drawn")
		}
	})
}

// maximise returns the maximum of a concave function on [low, high].
func maximise(low, high float64, f func(float64) float64) float64 {
	for range 70 {
		if a, b := (2*low+high)/3, (low+2*high)/3; f(a) < f(b) {
			low = a
		} else {
			high = b
		}
	}
	return f(low)
}

// With all of Q in one block, φ must be the minimum over the convex hull of the
// four scenarios, which is the Lagrangian dual over them.
func TestTwoAssetModelIsTheConvexHull(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, rng *rand.Rand) {
		a, b := 0.5+rng.Float64(), 0.5+rng.Float64()
		c := (1.8*rng.Float64() - 0.9) * math.Sqrt(a*b)
		l, u := []float64{0.2 + 0.6*rng.Float64(), 0.2 + 0.6*rng.Float64()}, []float64{0.85, 0.95}
		p := &fwpr.Problem{
			Covariance: fwpr.Matrix{{a, c}, {c, b}},
			Mean:       []float64{0, 1},
			MinReturn:  0.8 * rng.Float64(),
			MinWeight:  l,
			MaxWeight:  u,
		}
		dual := func(budget, premium float64) float64 {
			s0, s1 := budget, budget+premium
			value := func(x0, x1 float64) float64 { return a*x0*x0 + 2*c*x0*x1 + b*x1*x1 - s0*x0 - s1*x1 }
			best0 := func(x1 float64) float64 { return min(u[0], max(l[0], (s0/2-c*x1)/a)) }
			best1 := func(x0 float64) float64 { return min(u[1], max(l[1], (s1/2-c*x0)/b)) }
			inner := best1((b*s0 - c*s1) / (2 * (a*b - c*c)))
			both := min(value(best0(inner), inner), value(l[0], best1(l[0])), value(u[0], best1(u[0])),
				value(best0(l[1]), l[1]), value(best0(u[1]), u[1]))
			return budget + premium*p.MinReturn + min(0, value(best0(0), 0), value(0, best1(0)), both)
		}
		hull := maximise(0, 20, func(premium float64) float64 {
			return maximise(-20, 20, func(budget float64) float64 { return dual(budget, premium) })
		})
		whole := fwpr.Decomposition{Diagonal: []float64{0, 0}, Blocks: []fwpr.Block{{H: 0, K: 1, HH: a, HK: c, KK: b}}}
		checkClose(t, "φ", fwpr.Must(p.Relax(t.Context(), whole)).Bound, hull, 1e-7)
	})
}

func TestScalingAndPermutingChangeNothingElse(t *testing.T) {
	eachSeed(t, 6, func(t *testing.T, rng *rand.Rand) {
		ctx, p := t.Context(), open("gen:12-"+string("pznopz"[rng.IntN(6)])+"-"+string(rune('a'+rng.IntN(26))))
		bounds := func(p *fwpr.Problem) []float64 {
			run := fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{MaxIterations: 1}))
			return []float64{
				run.Summary().First, run.Bound(), fwpr.Must(p.Best(ctx, fwpr.BestOptions{Plane: true})).Bound(),
				fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Gap: 1e-8})).Objective,
			}
		}
		want, x := bounds(p), first(t, p).X
		for _, factor := range []float64{1e-8, 1, 1e8} {
			order, q := rng.Perm(p.N()), p.Clone()
			for i, from := range order {
				q.Mean[i], q.MinWeight[i], q.MaxWeight[i] = p.Mean[from], p.MinWeight[from], p.MaxWeight[from]
				for j, other := range order {
					q.Covariance[i][j] = factor * p.Covariance[from][other]
				}
			}
			for i, got := range bounds(q) {
				checkClose(t, "a bound", got/factor, want[i], 1e-6*want[i])
			}
			for i, got := range first(t, q).X {
				checkClose(t, "a weight", got, x[order[i]], 1e-6)
			}
		}
	})
}

func TestThreadsChangeNothing(t *testing.T) {
	p := open("gen:70-n-a")
	results := func(threads int) [3]float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
		return [3]float64{
			fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 1})).Bound(),
			s.Bound,
			float64(s.Nodes),
		}
	}
	if one, many := results(1), results(4); one != many {
		t.Errorf("one thread gives %v, and four give %v", one, many)
	}
}
