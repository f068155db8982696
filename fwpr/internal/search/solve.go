package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
)

// Settings tune a search.
type Settings struct {
	// Gap is the relative gap to prove.
	Gap float64
	// Shift·I must make Q positive definite.
	Shift float64
	// NodeBytes is the memory for open nodes, beyond which the search turns to
	// depth first.
	NodeBytes int
	// Root follows the first semidefinite problem.
	Root model.Progress
	// Report is called after each round of the search.
	Report func(State)
}

// State is what a search knows.
type State struct {
	// X is the best portfolio, or nil, and Objective its variance.
	X         []float64
	Objective float64
	// Bound is a lower bound on the optimum. It may be −Inf.
	Bound float64
	Nodes int
	// Proved says that X is optimal within the gap or, if X is nil, that there
	// is no portfolio.
	Proved bool
}

// goal says which bounds are high enough to close a node.
type goal struct {
	gap, absolute float64
	// zero is the objective that is 0 but for rounding, which nothing can beat.
	zero float64
	// ceiling is above the objective of every portfolio.
	ceiling float64
}

func (g goal) cutoff(best float64) float64 {
	if math.IsInf(best, 1) {
		return g.ceiling
	}
	if best <= g.zero {
		return math.Inf(-1)
	}
	return best - max(g.gap*math.Abs(best), g.absolute)
}

// tasksPerRound is fixed so that the search does not depend on the cores.
const tasksPerRound = 32

// tree is the whole search.
type tree struct {
	*problem
	goal goal
	pool *pool
	incumbent
	nodes  int
	leaves float64 // as in task
	bound  float64 // the highest so far
}

// Solve runs branch and bound until the gap is proved or ctx is done.
func Solve(ctx context.Context, d *model.Data, settings Settings) State {
	t := newTree(newProblem(d, settings.Shift), settings.Gap, settings.NodeBytes)
	x, y := t.plant(ctx, indices(d.N()), settings.Root)
	grace := model.Grace(ctx)
	if grace.Err() == nil {
		t.offer(bestOf(t.localOptima(grace, x, y)))
	}
	for t.pool.len() > 0 && ctx.Err() == nil {
		settings.Report(t.state())
		t.visit(ctx)
	}
	return t.state()
}

func newTree(p *problem, gap float64, nodeBytes int) *tree {
	// Rounding in Q and in the bounds sets the least gap that can be proved.
	scale := p.Scale() / p.unit
	g := goal{gap: 0.999 * gap, absolute: 2 * p.shift / p.unit, zero: 1e-14 * scale, ceiling: 1.01 * scale}
	return &tree{problem: p, goal: g, pool: newPool(nodeBytes), incumbent: incumbent{noPortfolio()}, bound: math.Inf(-1), leaves: math.Inf(1)}
}

// plant opens the root, on the given assets with their best diagonal. It returns
// the root's relaxed x and y, or nil if there was no time.
func (t *tree) plant(ctx context.Context, assets []int, progress model.Progress) (x, y []float64) {
	d := t.restrict(assets)
	d.MaxCount = min(d.MaxCount, t.MaxCount)
	diagonal := make([]float64, len(assets))
	if d.MaxCount < d.N() || slices.Max(d.Lower) > 0 { // otherwise the problem is convex
		diagonal = model.SolveBest(ctx, d, nil, true, diagonalTolerance, progress).Diagonal
	}
	grace := model.Grace(ctx)
	all := counts{0, d.MaxCount}
	root := node{
		frame: t.splitFrame(grace, assets, d, diagonal), choices: make([]choice, len(assets)),
		counts: all, tuned: all, start: warmStart{stiffness: 0.01},
	}
	if root.frame == nil {
		t.leaves = math.Inf(-1) // nothing is open, and nothing is proved
		return nil, nil
	}
	for i, u := range d.Upper {
		if u == 0 {
			root.choices[i] = dropped
		}
	}
	var r relaxer
	r.enter(&root)
	root.bound = max(-t.shift/t.unit, r.relax(grace, t.goal.ceiling))
	root.start = r.save()
	t.nodes++
	t.pool.push(root)
	return r.x, r.indicators()
}

// visit gives the most promising nodes a task each, and merges what they find.
func (t *tree) visit(ctx context.Context) {
	roots := make([]node, min(t.pool.len(), tasksPerRound))
	for i := range roots {
		roots[i] = t.pool.pop()
	}
	tasks := make([]task, len(roots))
	dense.Parallel(len(roots), func(i int) {
		tasks[i] = task{weigher: weigher{problem: t.problem}, goal: t.goal, incumbent: t.incumbent, leaves: math.Inf(1)}
		tasks[i].run(ctx, roots[i])
	})
	before := t.best
	for i := range tasks {
		done := &tasks[i]
		t.nodes, t.leaves = t.nodes+done.nodes, min(t.leaves, done.leaves)
		t.offer(done.best)
		for _, n := range done.open {
			t.pool.push(n)
		}
	}
	if t.best.better(before) {
		t.best = (&weigher{problem: t.problem}).improve(ctx, t.best, true)
	}
}

// state claims no more than the cutoff for what has been closed.
func (t *tree) state() State {
	cutoff := t.goal.cutoff(t.best.value)
	t.bound = max(t.bound, min(t.leaves, t.pool.bound(), cutoff))
	s := State{X: t.spread(t.best), Bound: t.unit * t.bound, Nodes: t.nodes, Proved: t.bound >= cutoff}
	if s.X != nil {
		s.Objective = t.unit * t.best.value
	}
	return s
}
