package viz

import (
	"fmt"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

const (
	// fewestCharted is the fewest states of a search that make a chart. Fewer say
	// more as a table.
	fewestCharted = 6
	// dwarfing is the multiple of the median gap beyond which a first state would
	// flatten the chart of the two bounds.
	dwarfing = 5
)

// Closing shows how a search closed in on the optimum: the gap by time, on a
// logarithmic scale, with each new portfolio marked. Where the tree also found a
// better portfolio, it shows the two bounds over its nodes. A search that passed
// through five states or fewer is shown as a table of them.
func Closing(p *fwpr.Problem, sol fwpr.Solution) View {
	return about(p, sol, subject.checkSolution, subject.closing)
}

func (s subject) closing(sol fwpr.Solution) View {
	title, history := s.heading("Branch and bound"), sol.History
	facts := page.Facts{tally("nodes", sol.Nodes)}
	if !s.onPage { // There the portfolio's figures stand above.
		facts = s.solutionFacts(sol)
	}
	if sol.Goal.Name != "" || len(history) == 0 || sol.Status == fwpr.Infeasible {
		return newView(title, facts, page.Note("There are no bounds to follow. "+
			"They are recorded only while branch and bound minimises the "+s.objective+" of a feasible problem."))
	}
	facts.Add("time", seconds(history[len(history)-1].Elapsed))
	var charts page.Charts
	gaps := withPortfolio(history)
	if len(states(gaps)) >= fewestCharted && gapOf(gaps[0]) > 0 {
		charts = append(charts, s.gapByTime(gaps))
	}
	// Under one portfolio, the lower bound would only mirror the gap.
	if tree := inTree(history); len(states(tree)) >= fewestCharted && (len(gaps) == 0 || improves(tree)) {
		charts = append(charts, s.boundsByNodes(tree))
	}
	course := filling(charts...)
	if course == nil {
		course = stateTable(states(history))
	}
	return newView(title, facts, course).endedBy(sol.Status)
}

// inTree returns the history without its first states: those before the root's
// last, and those whose gap would dwarf the rest.
func inTree(history []fwpr.Snapshot) []fwpr.Snapshot {
	for len(history) > 1 && history[1].Nodes <= 1 {
		history = history[1:]
	}
	gaps := states(withPortfolio(history))
	if len(gaps) < fewestCharted {
		return history
	}
	most := dwarfing * gapOf(gaps[len(gaps)/2])
	return history[slices.IndexFunc(history, func(h fwpr.Snapshot) bool { return h.Found && gapOf(h) <= most }):]
}

// improves reports whether the last portfolio is better than the first.
func improves(history []fwpr.Snapshot) bool {
	found := withPortfolio(history)
	return len(found) > 0 && found[len(found)-1].Objective < found[0].Objective
}

// states returns the snapshots at which a bound changed.
func states(history []fwpr.Snapshot) []fwpr.Snapshot {
	return slices.CompactFunc(slices.Clone(history), func(a, b fwpr.Snapshot) bool {
		return a.Bound == b.Bound && a.Found == b.Found && a.Objective == b.Objective
	})
}

func withPortfolio(history []fwpr.Snapshot) []fwpr.Snapshot {
	return slices.DeleteFunc(slices.Clone(history), func(h fwpr.Snapshot) bool { return !h.Found })
}

// gapOf returns the gap of a snapshot, in percent.
func gapOf(h fwpr.Snapshot) float64 { return max(0, gapPercent(h.Objective, h.Bound)) }

// gapByTime draws snapshots that all have a portfolio. A closed gap is drawn a
// decade below the least open one.
func (s subject) gapByTime(history []fwpr.Snapshot) chart.Chart {
	gap, found := line("gap", chart.Blue), dots("new portfolio", chart.Red)
	for _, h := range evenly(history, drawnIterations) {
		gap.At(h.Elapsed.Seconds(), gapOf(h))
	}
	sameValue := func(a, b fwpr.Snapshot) bool { return a.Objective == b.Objective }
	for _, h := range evenly(slices.CompactFunc(slices.Clone(history), sameValue), drawnIterations) {
		found.Noted(h.Elapsed.Seconds(), gapOf(h), fmt.Sprintf("%s %s after %s and %s",
			s.objective, precise(h.Objective), seconds(h.Elapsed), plural.Count(h.Nodes, "node")))
	}
	c := newChart("Gap by time", "time (s)", "gap (%)", stairs(gap), found)
	c.X.Zero, c.Y.Log = true, true
	floorLogAxis(&c, chart.Level, "gap closed")
	return c
}

func (s subject) boundsByNodes(history []fwpr.Snapshot) chart.Chart {
	lower, upper := line("lower bound", chart.Blue), line("best portfolio", chart.Red)
	between := chart.Series{Name: "contains the optimum", Kind: chart.Polygon, Color: chart.Sky, Fade: 0.75}
	for _, h := range evenly(history, drawnIterations) {
		lower.At(float64(h.Nodes), h.Bound)
		if h.Found {
			upper.At(float64(h.Nodes), h.Objective)
			between.At(float64(h.Nodes), h.Bound)
		}
	}
	upper, between = stairs(upper), stairs(between)
	slices.Reverse(between.Points)
	between.Points = append(between.Points, upper.Points...)
	c := newChart("Bounds by number of nodes", "nodes solved", s.objective, between, upper, stairs(lower))
	c.X.Whole, c.X.Zero = true, true
	return c
}

func stateTable(states []fwpr.Snapshot) page.Table {
	t := newTable("How the bounds moved", "time (s)", "nodes", "lower bound", "best portfolio", "gap")
	t.Listed = evenly(every(len(states)), drawnIterations)
	for _, h := range states {
		objective, gap := blank, blank
		if h.Found {
			objective, gap = preciseCell(h.Objective), against(max(0, h.Objective-h.Bound), h.Objective)
		}
		t.Add(timeCell(h.Elapsed), countCell(h.Nodes), preciseCell(h.Bound), objective, gap)
	}
	return t
}
