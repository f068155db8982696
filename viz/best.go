package viz

import (
	"cmp"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Best shows the result of [fwpr.Problem.Best]: the bound and its ceiling, whether it is
// proved best and over what, and the rounds that led to it. [Relaxation] and
// [Decomposition] show what it found.
func Best(p *fwpr.Problem, b fwpr.Best) View {
	return about(p, b, subject.checkBest, subject.best)
}

func (s subject) checkBest(b fwpr.Best) error {
	return cmp.Or(s.checkStamp("best bound", b.Stamp), checkNumbers("best.Rounds", b.Rounds),
		checkNumbers("best.Ceiling", b.Ceiling), s.checkRelaxation(b.Relaxation))
}

// searched says which decompositions the options allow. scope names the pairs
// that are searched where the options leave them open.
func searched(opts fwpr.BestOptions, scope string) string {
	if opts.DiagonalOnly {
		scope = "diagonals"
	} else if len(opts.Pairs) > 0 {
		scope = plural.Count(len(opts.Pairs), "given pair")
	}
	if opts.Nonnegative {
		scope += " with N"
	}
	if opts.Plane || opts.Nonnegative {
		scope += ", on the budget plane"
	}
	return scope
}

func provedBest(status fwpr.Status) page.Fact {
	if status == fwpr.Optimal {
		return fact("proved best", "yes")
	}
	return fact("proved best", "no ("+spoken(status)+"), but valid")
}

func (s subject) best(b fwpr.Best) View {
	facts := s.boundFacts(b.Bound())
	if b.Ceiling != 0 {
		facts.Add("ceiling on the best bound", precise(b.Ceiling))
	}
	facts = append(facts, fact("searched", searched(b.Options, "all pairs")), provedBest(b.Status),
		tally("blocks", len(b.Relaxation.Decomposition.Blocks)))

	bounds, ceilings := chart.Style(0, "bound"), line("ceiling", chart.Green)
	ceilings.Loose = b.Status != fwpr.Optimal && b.Status != fwpr.GapLimit // it may then be far above
	used, violated := chart.Style(0, "in the problem"), chart.Style(1, "others that might raise the bound")
	table := newTable(plural.Count(len(b.Rounds), "round"), slices.Concat([]string{"round", "pairs", "violated"},
		s.boundHeader(), []string{"ceiling", "solver", "its iterations", "time (s)"})...)
	for k, r := range b.Rounds {
		bounds.At(float64(k+1), r.Bound)
		if r.Ceiling != 0 {
			ceilings.At(float64(k+1), r.Ceiling)
		}
		used.At(float64(k+1), float64(r.Pairs))
		violated.At(float64(k+1), float64(r.Violated))
		row := append([]cell{countCell(k + 1), countCell(r.Pairs), countCell(r.Violated)}, s.boundCells(r.Bound)...)
		table.Add(append(row, ceilingCell(r.Ceiling), textCell(spoken(r.Solver.Status)), countCell(r.Solver.Iterations),
			timeCell(r.Elapsed))...)
	}
	var charts page.Charts
	if len(b.Rounds) > 1 {
		bound := newChart("Bound by round", "round", "lower bound", bounds, ceilings, s.upperLevel())
		pairs := newChart("Pairs by round", "round", "pairs", used, violated)
		bound.X.Whole, pairs.X.Whole, pairs.Y.Whole, pairs.Y.Zero = true, true, true, true
		charts = page.Charts{bound, pairs}
	} else if !s.onPage { // One round makes no curve, so show what the bound is made of.
		charts = page.Charts{shareTotals(b.Relaxation), s.indicators(b.Relaxation, s.heldIn(b.Relaxation))}
	}
	return s.boundView("Best bound", facts, filling(charts...), unlessEmpty(table)).endedBy(b.Status)
}
