package viz_test

import (
	"context"
	"math"
	"sync"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/returns"
	"github.com/perspective/perspective/viz"
)

// results holds one of each object that has a view, for one instance.
type results struct {
	p             *fwpr.Problem
	plain, stable fwpr.Trace
	before        fwpr.Relaxation // where the iteration "it" starts
	it            fwpr.Iteration
	samples       []fwpr.Trial
	best          fwpr.Best
	byCount       fwpr.ByCount
	solution      fwpr.Solution
	frontier      fwpr.Frontier
}

var (
	tiny  = sync.OnceValue(func() results { return compute("gen:2-o-a", 20) })
	small = sync.OnceValue(func() results { return compute("gen:25-o-b", 20) })
	large = sync.OnceValue(func() results { return compute("gen:400-n-a", 2) })
)

var sizes = []struct {
	name    string
	results func() results
}{{"2", tiny}, {"25", small}, {"400", large}}

func compute(name string, iterations int) results {
	ctx := context.Background()
	p := fwpr.Must(datasets.Open(name))
	r := results{p: p}
	opts := fwpr.Options{MaxIterations: iterations}
	r.plain = fwpr.Must(p.FrankWolfe(ctx, opts))
	k := min(2, len(r.plain.Iterations)-1)
	r.before, r.it = r.plain.Iterations[k-1].Step.Relaxation, r.plain.Iterations[k]
	if p.N() > 100 { // the slow solves would add no new shapes
		r.stable = r.plain
		r.best = fwpr.Best{Relaxation: r.it.Step.Relaxation, Status: fwpr.PairLimit}
		r.byCount.Parts = []fwpr.CountPart{{MinAssets: 1, MaxAssets: 2, Infeasible: true},
			{MinAssets: 3, MaxAssets: p.N(), Relaxation: r.before}}
		r.solution = fwpr.Must(p.Round(ctx, r.before))
	} else {
		opts.Direction.Stabilize, opts.MaxIterations = 0.3*r.it.Gradient.Norm(), 8
		r.stable = fwpr.Must(p.FrankWolfe(ctx, opts))
		r.best = fwpr.Must(p.Best(ctx, fwpr.BestOptions{MaxPairs: 60}))
		r.byCount = fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{DiagonalOnly: true, Plane: true}))
		r.solution = fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{Certificate: true}))
		r.frontier = fwpr.Must(p.Frontier(ctx, fwpr.FrontierOptions{}))
		for i := range 16 {
			r.samples = append(r.samples, fwpr.Must(p.Sample(ctx, r.it.Direction, math.Pow(float64(i+1)/16, 2)))...)
		}
	}
	p.Upper = r.solution.Upper()
	r.plain.Problem.Upper = p.Upper
	return r
}

// hostile is a name that would do harm if it were taken for markup or code.
const hostile = `</script><b class="injected">{a}"'&$x$\`

// renamed returns the results with named assets, which take the names in turn.
func (r results) renamed(names ...string) results {
	r.p = r.p.Clone()
	r.p.Name, r.p.Assets = names[0], nil
	for i := range r.p.N() {
		r.p.Assets = append(r.p.Assets, names[i%len(names)])
	}
	r.plain.Problem, r.stable.Problem = r.p, r.p
	return r
}

type namedView struct {
	name  string
	build func() viz.View
}

// views returns every view of the results, except whole pages.
func (r results) views() []namedView {
	p := r.p
	other := r.stable.Iterations[1].Direction
	views := []namedView{
		{"problem", func() viz.View { return viz.Problem(p) }},
		{"decomposition", func() viz.View { return viz.Decomposition(p, r.it.Step.Relaxation.Decomposition) }},
		{"relaxation", func() viz.View { return viz.Relaxation(p, r.it.Step.Relaxation) }},
		{"indexset", func() viz.View { return viz.IndexSet(p, r.before, r.it.Set) }},
		{"membership", func() viz.View { return viz.Membership(r.plain) }},
		{"supergradient", func() viz.View { return viz.Supergradient(p, r.it.Gradient) }},
		{"direction", func() viz.View { return viz.Direction(p, r.plain.Iterations[1].Direction, other) }},
		{"linesearch", func() viz.View { return viz.LineSearch(p, r.it.Step, r.samples...) }},
		{"run", func() viz.View { return viz.Run(r.plain) }},
		{"runs", func() viz.View { return viz.Runs(r.plain, r.stable) }},
		{"slider", func() viz.View { return viz.Slider(r.plain) }},
		{"gaps", func() viz.View { return viz.Gaps(r.best.Bound(), r.plain, r.stable) }},
		{"best", func() viz.View { return viz.Best(p, r.best) }},
		{"bycount", func() viz.View { return viz.ByCount(p, r.byCount) }},
		{"ladder", func() viz.View { return viz.Ladder(r.rungs()) }},
		{"portfolio", func() viz.View { return viz.Portfolio(p, r.solution) }},
		{"closing", func() viz.View { return viz.Closing(p, r.solution) }},
	}
	if len(r.frontier.Points) > 0 {
		views = append(views, namedView{"frontier", func() viz.View { return viz.Frontier(p, r.frontier) }})
	}
	if c := r.solution.Certificate; c != nil {
		views = append(views, namedView{"proof", func() viz.View { return viz.ProofPage(p, c) }})
	}
	if f := r.before.Fractional(); len(f) > 1 {
		pair := fwpr.Pair{H: f[0], K: f[1]}
		views = append(views,
			namedView{"split", func() viz.View { return viz.Split(p, fwpr.Must(r.before.MinNormSplit(pair))) }},
			namedView{"splitnorm", func() viz.View { return viz.SplitNorm(p, r.before, pair) }})
	}
	if p.N() == 2 {
		inside := fwpr.Relaxation{X: []float64{0.3, 0.2}, Y: []float64{0.6, 0.5}}
		views = append(views,
			namedView{"splitnorm", func() viz.View { return viz.SplitNorm(p, inside, fwpr.Pair{K: 1}) }})
		views = append(views, namedView{"hull", func() viz.View { return viz.Hull(p) }})
	}
	return views
}

func (r results) pages() []namedView {
	pages := []namedView{
		{"runpage", func() viz.View { return viz.RunPage(r.plain) }},
		{"relaxationpage", func() viz.View { return viz.RelaxationPage(r.p, r.before) }},
		{"bestpage", func() viz.View { return viz.BestPage(r.p, r.best) }},
		{"solutionpage", func() viz.View { return viz.SolutionPage(r.p, r.solution) }},
		{"bycountpage", func() viz.View { return viz.ByCountPage(r.p, r.byCount) }},
	}
	if len(r.frontier.Points) > 0 {
		pages = append(pages, namedView{"frontierpage", func() viz.View { return viz.FrontierPage(r.p, r.frontier) }})
	}
	return pages
}

func (r results) rungs() viz.Rungs {
	return viz.Bounds(r.p, viz.Named("first", r.plain.Iterations[0].Bound()), viz.Named("Frank-Wolfe", r.plain.Bound()),
		viz.Named("best", r.best.Bound()))
}

// generalViews returns the views that need no problem, with text in every place
// that takes it.
func generalViews(text string) []namedView {
	plot := viz.Plot{
		Title: text, XLabel: text, YLabel: text, X: []float64{1e-4, 1e-3, 1e-2, 0.1, 1}, LogX: true,
		Marks: []viz.Mark{{Name: text, X: 1e-2, Y: 4.2}}, YLines: []viz.Value{viz.Named(text, 5)},
		XLines: []viz.Value{viz.Named("‖g‖", 0.3)},
	}
	a, b := viz.Of(text, 1, 3, 4.2, 3.9, 0.5), viz.Of("other", 2, 2.5, 2.7, 2.1, 1.5)
	groups := []string{text, "z", "n", "o", "y"}
	return []namedView{
		{"envelope", func() viz.View { return viz.Envelope(0.1, 0.4) }},
		{"beside", func() viz.View {
			return viz.Beside(viz.Curves(plot, a, b), viz.Profile(text, a, b, viz.Of("fails", 9, math.Inf(1), 1, 3, 8)))
		}},
		{"paths", func() viz.View {
			path := returns.Path{Name: text, Dates: []string{text, "May", text}, Returns: []float64{0.02, -0.03, 0.05},
				Benchmark: []float64{0.01, -0.01, 0.02}}
			return viz.Paths(path)
		}},
		{"bars", func() viz.View {
			return viz.Beside(viz.Bars(text, text, groups, a, b),
				viz.Table(text, groups, a, b))
		}},
		{"claims", func() viz.View {
			return viz.Stack(viz.Claim(text, true, viz.Named(text, 1.5), viz.Named("bound", 2)), viz.Claim(text, false),
				viz.Overturned(text, viz.Named(text, 1)).Titled(text).Folded())
		}},
	}
}
