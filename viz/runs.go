package viz

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// aboutRuns is about, for runs on one problem. Any of them may know its upper bound.
func aboutRuns(traces []fwpr.Trace, build func(subject) View) View {
	if len(traces) == 0 {
		return failure("there is no run to show")
	}
	return aboutRun(traces[0], func(s subject, _ fwpr.Trace) View {
		for k, t := range traces[1:] {
			if err := s.checkTrace(t); err != nil {
				return failure("run %d of %d: %w", k+2, len(traces), err)
			}
			if t.Problem != nil && !s.knowsUpper() {
				s.upper, _ = t.Problem.KnownUpper()
			}
		}
		return build(s)
	})
}

// Runs compares runs on one problem: their bounds by iteration, their distance by time to a
// level that none can pass, and a row of figures for each, with its gain over the first run and
// the share of the gap that it closes. That level is the least ceiling that they prove, or the
// problem's upper bound if that is lower. A run without a name is named by its settings.
func Runs(traces ...fwpr.Trace) View {
	return aboutRuns(traces, func(s subject) View {
		charts := page.Charts{s.boundChart(traces...), s.distances(traces)}
		return s.boundView("Frank-Wolfe runs", charts, s.runTable(traces))
	})
}

// Gaps shows how runs on one problem approach a reference bound, such as that
// of [fwpr.Problem.Best]. It is the report's figure 1, as one chart.
func Gaps(reference float64, traces ...fwpr.Trace) View {
	if !(reference != 0 && math.Abs(reference) <= largest) {
		return failure("the reference bound is %g: a relative gap needs a finite one, not 0", reference)
	}
	return aboutRuns(traces, func(s subject) View {
		gap := func(it fwpr.Iteration) float64 { return gapPercent(reference, it.Bound()) }
		c := runChart(s.heading("Gap to the bound "+precise(reference)), "gap (%)", traces, byIteration, gap)
		c.Y.Zero = true
		return s.boundView("", page.Charts{c})
	})
}

// commonCeiling returns a ceiling that holds for all the runs, or +Inf. A run's ceiling holds
// for another that has its N, unless only that one is on the budget plane.
func commonCeiling(traces []fwpr.Trace) float64 {
	ceiling := math.Inf(-1)
	for _, run := range traces {
		own := math.Inf(1)
		for _, other := range traces {
			a, b := run.Last().Step.Relaxation.Decomposition, other.Last().Step.Relaxation.Decomposition
			holds := (b.Plane || !a.Plane) && slices.EqualFunc(a.Nonnegative, b.Nonnegative, slices.Equal)
			if c, proved := other.Ceiling(); proved && holds {
				own = min(own, c)
			}
		}
		ceiling = max(ceiling, own)
	}
	return ceiling
}

// distances draws how far each run is below a level that none can pass. On a logarithmic
// scale, that parts runs whose bounds look alike. Without such a level it draws the bounds.
func (s subject) distances(traces []fwpr.Trace) chart.Chart {
	name, top := "ceiling", commonCeiling(traces)
	if s.knowsUpper() && s.upper.Value < top {
		name, top = upperName(s.upper), s.upper.Value
	}
	if math.IsInf(top, 1) {
		return runChart("Bound by time", "lower bound φ", traces, byTime, fwpr.Iteration.Bound)
	}
	floor := s.resolution(top, loopTolerance)
	distance := func(it fwpr.Iteration) float64 { return max(floor, top-it.Bound()) }
	c := runChart("Distance to the "+name+", by time", name+" − φ", traces, byTime, distance)
	c.Y.Log = true
	tolerance := level("tolerance or less", floor)
	tolerance.Loose = true // It shows only if a run comes near it.
	c.Series = slices.Insert(c.Series, 0, tolerance)
	return c
}

func (s subject) runTable(traces []fwpr.Trace) page.Table {
	first, baseline := traces[0].Iterations[0].Bound(), traces[0].Bound()
	name, top := "the ceiling", commonCeiling(traces)
	if s.knowsUpper() {
		name, top = "the "+upperName(s.upper), s.upper.Value
	}
	table := s.boundTable("", []string{"run"},
		"ceiling", "iterations", "final |I|", "time (s)", "status", "gain", "closed")
	table.Note = `"gain" is the percentage by which a bound exceeds the first run's. ` +
		`"closed" is the share that a run closes of the gap from the first run's starting bound to ` + name + "."
	hasGap := !math.IsInf(top, 1) && top-first > s.resolution(top, loopTolerance)
	for k, run := range runNames(traces) {
		bound, last, gain, closed := traces[k].Bound(), traces[k].Last(), blank, blank
		if k > 0 && math.Abs(baseline) > s.resolution(bound, loopTolerance) {
			isCut := last.Stop.CutShort() || traces[0].Last().Stop.CutShort()
			gain = against(bound-baseline, baseline).MarkedIf(isCut)
		}
		if hasGap {
			closed = percentCell((bound - first) / (top - first)).MarkedIf(last.Stop.CutShort())
		}
		table.Add(s.boundRow([]cell{textCell(run)}, bound, ceilingCell(last.Ceiling),
			countCell(last.Number), countCell(len(last.Set.Members)), timeCell(last.Elapsed),
			cmp.Or(spokenCell(last.Stop), blank), gain, closed)...)
	}
	if slices.ContainsFunc(slices.Concat(table.Cells()...), cell.Marked) {
		table.Note += " " + tabular.Mark + " marks a figure that depends on a run that was cut short."
	}
	return table
}
