package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file opens the root. It gets a bound and a good portfolio before any
// semidefinite problem is solved. Reduced costs then often fix most assets, and
// where they do not, that says that a diagonal alone will not do.

const (
	// The root's gap is wide if it exceeds wideGap, and reduced costs leave more than
	// wideShare of the assets.
	wideGap, wideShare = 0.03, 0.7
	// Where the count does not bind, branching on it closes much of the best diagonal's
	// gap, which is then wide only from wideCountGap on.
	wideCountGap = 0.15
	// Up to comparedAssets the best diagonal is quick enough to try first. The
	// nonnegative term is then kept only if it leaves at most usefulShare of that gap.
	comparedAssets, usefulShare = 150, 0.5
)

// openRoot puts the root in the queue, or closes it.
func (t *tree) openRoot(ctx, grace context.Context) {
	root := t.newRoot(t.firstDiagonal(grace))
	root.plan.enumerable = root.plan.enumerable || t.settings.enumerate
	if t.settings.firstOrder {
		root.plan.needs = nonnegativeTerm
	}
	t.root = &root
	if grace.Err() != nil || t.planRoot(ctx, grace) {
		t.queue.push(root)
	}
	t.root = nil
}

// firstDiagonal returns the reformulation by the diagonal of the settings, or else by a quick one.
func (t *tree) firstDiagonal(ctx context.Context) *reformulation {
	all := slices.DeleteFunc(problem.Indices(t.N()), func(i int) bool { return !live(t.Choices.Allowed[i]) })
	if len(all) == 0 {
		all = problem.Indices(t.N())
	}
	if given := t.settings.Diagonal; given != nil && t.fitsDense(len(all)) {
		d := t.on(all, t.region(all))
		if f := t.reformulate(ctx, all, d, withVanishing(d, problem.Pick(given, all))); f != nil {
			return f
		}
	}
	return t.quickDiagonal(ctx, all)
}

// planRoot finds a portfolio, and decides what the root needs. It reports whether the root stays open.
func (t *tree) planRoot(ctx, grace context.Context) bool {
	root := t.root
	if t.convex() {
		return t.solveRoot(grace)
	}
	if !t.firstPortfolio(ctx, grace) {
		return false
	}
	if closed := t.searchSubsets(ctx, firstSubsetWork); closed || ctx.Err() != nil || !t.wide() {
		return !closed
	}
	compared := t.N() <= comparedAssets || t.violatesCuts(root, t.guide.y)
	if !compared && t.shared != nil {
		return t.adoptShared(ctx, grace)
	} else if compared {
		t.setBestDiagonal(ctx, grace, root, t.settings.Root)
		if alive := t.solveRoot(grace); !alive || ctx.Err() != nil || !t.wide() {
			return alive
		}
		if root.start.prices.At[problem.Holdings] == 0 && t.gap(t.root.bound.value) < wideCountGap {
			return true
		}
	}
	t.searchFirst(ctx, grace)
	if !t.solveRoot(grace) {
		return false
	}
	alive := true
	root.plan.needs = nonnegativeTerm
	if compared {
		s := t.newSubtree()
		alive = s.tryNonnegative(ctx, grace, root)
		t.merge(s)
		t.report()
	}
	root.plan.enumerable = root.plan.enumerable || root.plan.needs == nonnegativeTerm
	return alive
}

// adoptShared gives the root the split with a nonnegative term that several trees share, and makes it if this
// tree is the first. A split serves at any slope. It reports whether the root stays open.
func (t *tree) adoptShared(ctx, grace context.Context) bool {
	all := t.root.assets
	d := t.on(all, t.region(all))
	t.root.plan.needs = nonnegativeTerm
	if t.shared.Diagonal == nil {
		solver := admm.New(d, true)
		solver.Iterate(ctx, grace, stageIterations)
		s, ok := t.certify(grace, d, solver)
		if !ok {
			return true
		}
		*t.shared = s
	}
	s := *t.shared
	s.form.P, s.form.Linear, s.Diagonal = s.form.P.Clone(), slices.Clone(s.form.Linear), slices.Clone(s.Diagonal)
	t.root.adopt(t.newReformulation(all, d, s), problem.Indices(len(all)))
	return t.solveRoot(grace)
}

// The root's relaxation may take firstRootWork before there is a portfolio. Each later turn is longer
// by the factor rootWorkGrowth.
const firstRootWork, rootWorkGrowth = 5e7, 4

// firstPortfolio solves the root's relaxation, and rounds it. A relaxation that holds many assets
// takes long, so it then takes turns with tabu search. It reports whether the root stays open.
func (t *tree) firstPortfolio(ctx, grace context.Context) bool {
	t.subsets = t.newSubsets()
	few := t.subsets != nil && subsetCount(len(t.legs), t.subsets.size) <= taskSubsets
	if few && t.searchSubsets(ctx, firstSubsetWork) {
		return false
	}
	limit := int(firstRootWork)
	if t.root.factored() { // the work does not grow with the assets that are held
		limit = 0
	}
	alive, solved := t.solveRootWithin(grace, limit)
	if alive && solved && t.best.violation == 0 { // a portfolio gives the bound something to aim at
		alive, solved = t.solveRootWithin(grace, limit)
	}
	if !alive {
		return false
	}
	if !t.settings.noHeuristic {
		start := bestOf(t.roundings(ctx, grace, t.guide))
		t.offer(start)
		t.report()
		if t.root.bound.value < t.cutoff {
			t.chains = t.newChains(start, t.guide)
		}
		if t.subsets == nil { // that search may end sooner than tabu search would
			t.searchMore(ctx, grace, t.chains.firstWork())
		}
	}
	for {
		if !solved {
			limit *= rootWorkGrowth
			t.searchMore(ctx, grace, limit/chainCount)
		}
		if ctx.Err() != nil && !solved {
			return true
		}
		alive, solved = t.solveRootWithin(grace, limit)
		if !alive || solved {
			return alive
		}
	}
}

// solveRoot solves the root's relaxation, and reports whether the root stays open.
func (t *tree) solveRoot(ctx context.Context) bool {
	alive, _ := t.solveRootWithin(ctx, 0)
	return alive
}

// solveRootWithin is solveRoot with a limit on the work. It also reports whether that was enough.
func (t *tree) solveRootWithin(ctx context.Context, limit int) (alive, solved bool) {
	s := t.newSubtree()
	s.relaxer.limit = limit
	alive = s.solve(ctx, t.root)
	if alive {
		t.guide = s.relaxer.guide(t.N())
	}
	t.merge(s)
	t.report()
	return alive, !s.relaxer.exhausted()
}

// gap returns the gap that a bound leaves, as a share of the incumbent's variance.
func (t *tree) gap(bound float64) float64 {
	return (t.cutoff - bound) * t.unit / math.Abs(t.best.variance)
}

// Where it pays, the search multiplies a factor model out on denseAssets assets, or on densePerFactor for each factor,
// up to mostDenseAssets.
const denseAssets, densePerFactor, mostDenseAssets = 1000, 10, 3000

// fitsDense reports whether Q may be formed on so many assets.
func (p *subproblem) fitsDense(assets int) bool {
	q, factored := p.Q.(*problem.Factored)
	return !factored || assets <= min(mostDenseAssets, max(denseAssets, densePerFactor*q.K()))
}

// wide reports whether the root's diagonal leaves too much to branch on.
func (t *tree) wide() bool {
	left := len(t.root.with(live))
	if t.best.violation > 0 || left <= diagonalAssets || !t.fitsDense(left) || t.roundingDominates() {
		return false
	}
	noDiagonal := floats.Max(t.root.diagonal) == 0
	mostAreLeft := float64(left) > wideShare*float64(t.N())
	return noDiagonal && left > comparedAssets || mostAreLeft && t.gap(t.root.bound.value) > wideGap
}
