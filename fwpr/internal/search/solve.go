package search

import (
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// Settings tune a search.
type Settings struct {
	// Gap is the relative gap to prove.
	Gap float64
	// NodeBytes is the memory for open nodes, beyond which the search turns to
	// depth first.
	NodeBytes int
	// Record, if not nil, asks for the parts of a certificate.
	Record *Format
	// Diagonal, if not nil, is the root's first.
	Diagonal []float64
	// Root follows the first semidefinite problem.
	Root model.Progress
	// Report, if not nil, is called after each stage and each round of the search.
	Report func(State)

	// The rest is for tests. noHeuristic leaves it to the tree to find portfolios,
	// because a good first one hides a wrongly pruned node. The other two force a method
	// on problems small enough for brute force.
	noHeuristic, firstOrder, enumerate bool
}

// State is what a search knows.
type State struct {
	// X is the best portfolio, or nil, and Value that of the goal there.
	X     []float64
	Value float64
	// Bound is proved for the goal: from below for the least variance, and from above for the others. It
	// may be infinite.
	Bound float64
	// Resolution is the difference between the two that rounding hides.
	Resolution float64
	Nodes      int
	// Infeasible says that there is proved to be no portfolio. NoExcess says that there are some, and that
	// none has a return above the riskless rate. Riskless says that X has one with no variance to speak of.
	Infeasible, NoExcess, Riskless bool
	// Parts prove the bound, in the last state, if they were asked for.
	Parts []certificate.Part
}

// Solve searches until the gap is proved, rounding prevents that, or ctx is done.
func Solve(ctx, grace context.Context, p *problem.Problem, settings Settings) State {
	s := newSolver(p, settings)
	switch p.Goal.Kind {
	case problem.MostReturn:
		s.mostReturn(ctx, grace)
	case problem.BestRatio:
		s.bestRatio(ctx, grace)
	default:
		s.leastObjective(ctx, grace)
	}
	if settings.Record == nil {
		return s.State
	}
	for k, l := range s.lines {
		var part certificate.Part
		if l.proof != nil {
			part = l.proof.part(settings.Record)
		}
		part.Slope = l.slope
		if k > 0 { // the first line serves from the problem's own least return
			part.MinReturn = &l.floor
		}
		s.Parts = append(s.Parts, part)
	}
	return s.State
}

// solver pursues a goal by one tree or several. Each proves that all portfolios lie above a line, in a
// plot of variance against return.
type solver struct {
	*problem.Problem
	settings Settings
	State
	// best is the portfolio of State. It has the best value for the goal at the given slope.
	best  portfolio
	slope float64
	// lines are those that prove the bound, by ascending floor.
	lines []line
	// shared is not nil while the trees differ only in their slopes.
	shared *split
	// watch follows each tree, up to its end.
	watch func(*tree)
}

func newSolver(p *problem.Problem, settings Settings) *solver {
	return &solver{Problem: p, settings: settings, best: noPortfolio(), watch: func(*tree) {}}
}

// line says that variance − slope·return ≥ bound for all portfolios whose return is at least floor.
type line struct {
	slope, floor, bound float64
	proof               *proof
}

// report passes on the state, with the nodes of a tree that still runs.
func (s *solver) report(t *tree) {
	s.watch(t)
	if s.settings.Report != nil {
		state := s.State
		state.Nodes += t.nodes
		s.settings.Report(state)
	}
}

// probe runs a tree at a slope, from the best portfolio so far. It returns the line that the tree proves, and
// the tree's own best portfolio.
func (s *solver) probe(ctx, grace context.Context, slope, floor float64, target target) (line, portfolio) {
	var unit float64
	for {
		p := newSubproblem(s.Problem, floor, s.settings.Record).withSlope(slope)
		p.unit = max(p.unit, unit)
		t := newTree(p, s.settings, target)
		t.shared, t.progress = s.shared, s.report
		if s.best.violation == 0 && p.allows(s.best.ranges) {
			t.offer(p.newLocalSearch().solveSupport(ctx, s.best.ranges, portfolio{}))
		}
		t.run(ctx, grace)
		s.Nodes += t.nodes
		s.watch(t)
		// The unit leaves out variances that are outliers, and is too small if a portfolio needs those.
		unit = problem.CostShare * p.Largest()
		unproved := t.bound() < t.unit*t.cutoff && ctx.Err() == nil
		if tooSmall := max(p.scale, p.unit) < unit; !unproved || !tooSmall {
			return line{slope, floor, t.bound(), t.proof()}, t.best
		}
	}
}

// allows reports whether all of some ranges are allowed.
func (p *subproblem) allows(ranges []int) bool {
	c := p.Choices
	return !slices.ContainsFunc(ranges, func(r int) bool { return !c.Allowed[r/c.Per].Has(r % c.Per) })
}

// utility returns the slope at which the goal is a factor times the objective. For the utility those are 2/γ and
// −γ/2, and otherwise 0 and 1.
func utility(g problem.Goal) (slope, factor float64) {
	if g.Kind == problem.MostUtility {
		return 2 / g.RiskAversion, -g.RiskAversion / 2
	}
	return 0, 1
}

// leastObjective finds the least variance, or the most utility. Either takes one tree.
func (s *solver) leastObjective(ctx, grace context.Context) {
	slope, factor := utility(s.Goal)
	s.watch = func(t *tree) {
		value, bound := t.unit*t.best.value, t.bound()
		if t.best.violation == 0 {
			s.X, s.Value, s.Resolution = t.weightsOf(t.best), factor*value, math.Abs(factor)*t.resolution(t.best)
		}
		s.Bound, s.Infeasible = factor*min(bound, value), s.X == nil && math.IsInf(bound, 1)
	}
	l, _ := s.probe(ctx, grace, slope, s.Return.Required, withinGap(s.settings.Gap))
	s.lines = []line{l}
}
