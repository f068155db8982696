package viz

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// drawnIterations is the most points of one run's curve.
const drawnIterations = 500

// aboutRun is about, for a run and its own problem.
func aboutRun(t fwpr.Trace, build func(subject, fwpr.Trace) View) View {
	return about(t.Problem, t, subject.checkTrace, build)
}

// Run shows a Frank-Wolfe run: its bound and its ceiling, the predicted and the actual gain of each
// iteration, and the table of iterations. Gaps are to the upper bound of t.Problem, if it knows one.
func Run(t fwpr.Trace) View { return aboutRun(t, subject.run) }

func (s subject) run(t fwpr.Trace) View {
	charts := page.Charts{s.boundChart(t)}
	if slices.ContainsFunc(t.Iterations, stepped) {
		charts = append(charts, s.gains(t))
	}
	return s.boundView("Frank-Wolfe run", s.runFacts(t), charts, s.iterationTable(t)).endedBy(t.Last().Stop)
}

// clock is an x axis for runs.
type clock struct {
	axis chart.Axis
	at   func(fwpr.Iteration) float64
}

var (
	byIteration = clock{chart.Axis{Label: "iteration", Whole: true},
		func(it fwpr.Iteration) float64 { return float64(it.Number) }}
	byTime = clock{chart.Axis{Label: "time (s)"},
		func(it fwpr.Iteration) float64 { return it.Elapsed.Seconds() }}
)

// runNames tells runs apart by their names or settings, and then by number.
func runNames(traces []fwpr.Trace) []string {
	names := make([]string, len(traces))
	for k, t := range traces {
		first := t.Iterations[min(1, len(t.Iterations)-1)]
		name := directionName(first.Direction.Options)
		if first.Step.Relaxation.Decomposition.Plane {
			name += ", on the budget plane"
		}
		if first.Step.Options.Method == fwpr.NearExact {
			name += ", near-exact search"
		}
		names[k] = flagged(cmp.Or(t.Name, name), t.Last().Stop)
	}
	return numbered(names)
}

func runChart(title, label string, traces []fwpr.Trace, x clock, y func(fwpr.Iteration) float64) chart.Chart {
	c := chart.Chart{Title: title, X: x.axis, Y: chart.Axis{Label: label}}
	for k, name := range runNames(traces) {
		series := chart.Style(k, name)
		for _, it := range evenly(traces[k].Iterations, drawnIterations) {
			series.At(x.at(it), y(it))
		}
		c.Add(series)
	}
	return c
}

// boundChart draws the runs' bounds, with a single run's ceiling, on an axis that fits them.
func (s subject) boundChart(traces ...fwpr.Trace) chart.Chart {
	c := runChart("Bound by iteration", "lower bound φ", traces, byIteration, fwpr.Iteration.Bound)
	first, lowest, high := math.Inf(1), math.Inf(1), math.Inf(-1)
	for _, t := range traces {
		bounds := t.Bounds()
		first, lowest, high = min(first, bounds[0]), min(lowest, slices.Min(bounds)), max(high, t.Bound())
	}
	// An upper bound far above would flatten the difference between runs.
	if s.knowsUpper() && (len(traces) == 1 || s.upper.Value-high <= high-first) {
		high = max(high, s.upper.Value)
		c.Add(s.upperLevel())
	}
	if len(traces) == 1 {
		c.Add(ceilingLine(traces[0]))
		if ceiling, proved := traces[0].Ceiling(); proved && ceiling-high < high-first {
			high = max(high, ceiling+(ceiling-first)/4)
		}
	}
	const margin = 0.05
	low := max(lowest, first-(high-first)/2) // So would an iteration that falls far below the start.
	c.Y.Min, c.Y.Max = low-margin*(high-low), high+margin*(high-low)
	return c
}

// ceilingLine draws a run's ceiling. It starts far above the bounds, so it does not widen the axes.
func ceilingLine(t fwpr.Trace) chart.Series {
	ceiling := line("ceiling", chart.Green)
	for _, it := range evenly(t.Iterations, drawnIterations) {
		if it.Ceiling != 0 {
			ceiling.At(float64(it.Number), it.Ceiling)
		}
	}
	ceiling.Loose = true
	return ceiling
}

func (s subject) runFacts(t fwpr.Trace) page.Facts {
	last, facts := t.Last(), s.boundFacts(t.Bound())
	if ceiling, proved := t.Ceiling(); proved {
		name := "ceiling on the best bound"
		if len(last.Step.Relaxation.Decomposition.Nonnegative) > 0 {
			name += " with this N"
		}
		facts.Add(name, precise(ceiling))
	}
	return append(facts, fact("first bound", precise(t.Iterations[0].Bound())), tally("iterations", last.Number),
		fact("time", seconds(last.Elapsed)), fact("status", cmp.Or(spoken(last.Stop), "running")))
}

// stepped reports whether an iteration has a direction and a step: it is not the start, and was not
// cut short before it moved.
func stepped(it fwpr.Iteration) bool {
	return it.Number > 0 && (it.Step.Alpha > 0 || !it.Stop.CutShort())
}

// ceilingCell returns a ceiling for a table, where 0 stands for none.
func ceilingCell(ceiling float64) cell { return preciseCell(cmp.Or(ceiling, math.NaN())) }

// boundTable returns a table whose first columns are followed by a bound, its gap if that is known, and the others.
func (s subject) boundTable(title string, first []string, others ...string) page.Table {
	columns := append(slices.Clip(first), "bound")
	if s.upper.Source == fwpr.Heuristic {
		columns = append(columns, "gap (unproved)")
	} else if s.knowsUpper() {
		columns = append(columns, "gap ("+string(s.upper.Source)+")")
	}
	return newTable(title, append(columns, others...)...)
}

// boundRow returns a row of a boundTable.
func (s subject) boundRow(first []cell, bound float64, others ...cell) []cell {
	row := append(slices.Clip(first), preciseCell(bound))
	if s.knowsUpper() {
		row = append(row, gapCell(s.upper.Value, bound))
	}
	return append(row, others...)
}

func (s subject) iterationTable(t fwpr.Trace) page.Table {
	table := s.boundTable("Iterations", []string{"iteration"},
		"ceiling", "|I|", "Frank-Wolfe gap", "step α", "trials", "search", "time (s)")
	table.Note = `"ceiling" is proved to be at least the best bound. ` +
		`"|I|" is the number of assets whose pairs may have blocks. "search" is how the line search ended.`
	table.Listed = evenly(every(len(t.Iterations)), drawnIterations)
	for _, it := range t.Iterations {
		step := slices.Repeat([]cell{blank}, 6)
		if stepped(it) {
			step = []cell{
				ceilingCell(it.Ceiling), countCell(len(it.Set.Members)), briefCell(it.Direction.Gap),
				briefCell(it.Step.Alpha), countCell(len(it.Step.Trials)), spokenCell(it.Step.Ending),
			}
		}
		table.Add(s.boundRow([]cell{countCell(it.Number)}, it.Bound(), append(step, timeCell(it.Elapsed))...)...)
	}
	return table
}
