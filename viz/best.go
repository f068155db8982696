package viz

import (
	"cmp"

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
	return cmp.Or(checkResult(s, "best", b), s.checkRelaxation(b.Relaxation))
}

// searchFacts says which decompositions the options allow, and whether a bound is proved the best of those. scope
// names the pairs that are searched where the options leave them open.
func searchFacts(opts fwpr.BestOptions, scope string, status fwpr.Status) page.Facts {
	if opts.DiagonalOnly {
		scope = "the diagonal alone"
	} else if len(opts.Pairs) > 0 {
		scope = plural.Count(len(opts.Pairs), "given pair")
	}
	if opts.Nonnegative {
		scope += ", with a nonnegative term"
	}
	if opts.Plane || opts.Nonnegative {
		scope += ", on the budget plane"
	}
	proved := "yes"
	if status != fwpr.Optimal {
		proved = "no (" + spoken(status) + "), but the bound is valid"
	}
	return page.Facts{fact("searched over", scope), fact("proved best", proved)}
}

func (s subject) best(b fwpr.Best) View {
	facts := s.boundFacts(b.Bound())
	if b.Ceiling != 0 {
		facts.Add("ceiling on the best bound", precise(b.Ceiling))
	}
	facts = append(facts, tally("blocks", len(b.Relaxation.Decomposition.Blocks)))
	facts = append(facts, searchFacts(b.Options, "all pairs", b.Status)...)

	bounds, ceilings := chart.Style(0, "bound"), line("ceiling", chart.Green)
	ceilings.Loose = b.Status != fwpr.Optimal && b.Status != fwpr.GapLimit // it may then be far above
	used, violated := chart.Style(0, "allowed a block"), chart.Style(1, "others that might raise the bound")
	table := s.boundTable(plural.Count(len(b.Rounds), "round"), []string{"round", "pairs", "violated"},
		"solver", "its iterations", "time (s)", "ceiling")
	for k, r := range b.Rounds {
		round := float64(k + 1)
		bounds.At(round, r.Bound)
		if r.Ceiling != 0 {
			ceilings.At(round, r.Ceiling)
		}
		used.At(round, float64(r.Pairs))
		others := blank
		if r.Priced || r.Violated > 0 { // An earlier release did not store Priced.
			others = countCell(r.Violated)
			violated.At(round, float64(r.Violated))
		}
		table.Add(s.boundRow([]cell{countCell(k + 1), countCell(r.Pairs), others}, r.Bound,
			spokenCell(r.Solver.Status), countCell(r.Solver.Iterations), timeCell(r.Elapsed),
			ceilingCell(r.Ceiling))...)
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
