package viz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// drawnIterations is the most points of one run's curve.
const drawnIterations = 500

// runHeight is the height of the charts of a run.
const runHeight = 270

// aboutRun is about, for a run and its own problem.
func aboutRun(t fwpr.Trace, build func(subject) View) View {
	if t.Problem == nil {
		return failed(errors.New("the run has no problem"))
	}
	return about(t.Problem, func(s subject) error { return s.checkTrace(t) }, build)
}

// aboutRuns is about, for runs on one problem. Any of them may know its upper bound.
func aboutRuns(traces []fwpr.Trace, build func(subject) View) View {
	if len(traces) == 0 {
		return failed(errors.New("there is no run to show"))
	}
	return aboutRun(traces[0], func(s subject) View {
		for k, t := range traces[1:] {
			if err := s.checkTrace(t); err != nil {
				return failed(fmt.Errorf("run %d of %d: %w", k+2, len(traces), err))
			}
			if t.Problem != nil && !s.knowsUpper() {
				s.upper, _ = t.Problem.KnownUpper()
			}
		}
		return build(s)
	})
}

// Run shows a Frank-Wolfe run: its bound and its ceiling, what each iteration promised
// and gained, and the table of iterations. Gaps are to the upper bound of t.Problem, if it
// knows one.
func Run(t fwpr.Trace) View { return aboutRun(t, func(s subject) View { return s.run(t) }) }

func (s subject) run(t fwpr.Trace) View {
	return s.boundView(s.heading("Frank-Wolfe run"), s.runFacts(t), s.progress(t), s.iterationTable(t))
}

// Runs shows several runs on one problem together: their bounds by iteration, their
// distance by time to a level that none can pass, and a row of figures for each. That
// level is the least ceiling that they prove, or the problem's upper bound if that is lower.
// A run without a name is named by its settings.
func Runs(traces ...fwpr.Trace) View { return RunsToBest(fwpr.Best{}, traces...) }

// RunsToBest is [Runs] with the distance to the best bound. It falls back on the ceiling
// unless best is proved best over all pairs, among decompositions that include the runs'.
func RunsToBest(best fwpr.Best, traces ...fwpr.Trace) View {
	return aboutRuns(traces, func(s subject) View {
		if err := checkResult(s, "best bound", best.Stamp, best.Bound()); err != nil {
			return failed(err)
		}
		top := s.topOf(best, traces)
		return s.boundView(s.heading("Frank-Wolfe runs"), page.Charts{s.boundChart(traces, byIteration, top), s.shortfalls(traces, top)}, s.runTable(traces))
	})
}

// Gaps shows how runs on one problem approach a reference bound, such as that
// of [fwpr.Problem.Best]. It is the report's figure 1, as one chart.
func Gaps(reference float64, traces ...fwpr.Trace) View {
	if !(reference > 0 && reference <= largest) {
		return failed(fmt.Errorf("the reference bound is %g: a relative gap needs a positive, finite one", reference))
	}
	return aboutRuns(traces, func(s subject) View {
		c := runChart(s.heading("Gap to the bound "+precise(reference)), "gap (%)", traces, byIteration, func(it fwpr.Iteration) float64 {
			return inPercent(1 - it.Bound()/reference)
		})
		c.Y.Zero, c.Height = true, 0
		return s.boundView("", page.Charts{c})
	})
}

// clock is an x axis for runs.
type clock struct {
	name string
	axis chart.Axis
	at   func(fwpr.Iteration) float64
}

var (
	byIteration = clock{"iteration", chart.Axis{Label: "iteration", Whole: true}, func(it fwpr.Iteration) float64 { return float64(it.Number) }}
	byTime      = clock{"time", chart.Axis{Label: "time (s)"}, func(it fwpr.Iteration) float64 { return it.Elapsed.Seconds() }}
)

// runNames tells runs apart by their names or settings, and then by number.
func runNames(traces []fwpr.Trace) []string {
	names := make([]string, len(traces))
	for k, t := range traces {
		first := t.Iterations[min(1, len(t.Iterations)-1)]
		name := directionName(first.Direction.Options)
		if first.Step.Relaxation.Decomposition.Plane {
			name += ", on the plane"
		}
		if first.Step.Options.Method == fwpr.NearExact {
			name += ", near-exact search"
		}
		names[k] = cmp.Or(t.Name, name)
	}
	return numbered(names)
}

func runChart(title, label string, traces []fwpr.Trace, x clock, y func(fwpr.Iteration) float64) chart.Chart {
	c := chart.Chart{Title: title, X: x.axis, Y: chart.Axis{Label: label}, Height: runHeight}
	for k, name := range runNames(traces) {
		series := chart.Style(k, name)
		for _, it := range evenly(traces[k].Iterations, drawnIterations) {
			series.At(x.at(it), y(it))
		}
		if len(traces) == 1 && name == directionName(fwpr.DirectionOptions{}) {
			series.Name = "Frank-Wolfe"
		}
		c.Add(marked(series))
	}
	return describe(c)
}

// boundChart draws the runs' bounds, under the given level or else each run's ceiling.
func (s subject) boundChart(traces []fwpr.Trace, x clock, top top) chart.Chart {
	c := runChart("Bound by "+x.name, "lower bound φ", traces, x, fwpr.Iteration.Bound)
	if len(traces) == 1 {
		c.Add(ceilingLine(traces[0], x))
	}
	if top.name == bestName {
		mark := level(top.name, top.value)
		mark.Dash = chart.Dotted
		c.Add(mark)
	}
	c.Add(s.upperLevel())
	c.Y.Min, c.Y.Max = s.boundRange(traces, top)
	return describe(c)
}

func (s subject) runFacts(t fwpr.Trace) page.Facts {
	last, facts := t.Last(), s.boundFacts(t.Bound())
	if ceiling, proved := t.Ceiling(); proved {
		name := "ceiling on the best bound"
		if len(last.Step.Relaxation.Decomposition.Nonnegative) > 0 {
			name += " with this N"
		}
		facts = append(facts, fact(name, precise(ceiling)))
	}
	return append(facts, fact("first bound", precise(t.Iterations[0].Bound())), tally("iterations", last.Number),
		fact("time", seconds(last.Elapsed)), fact("status", cmp.Or(spoken(last.Stop), "running")))
}

// ceilingCell returns an iteration's ceiling for a table.
func ceilingCell(it fwpr.Iteration) cell {
	if it.Ceiling > 0 {
		return preciseCell(it.Ceiling)
	}
	return blank
}

// boundCells returns a bound for a table, with its gap if that is known.
func (s subject) boundCells(bound float64) []cell {
	if s.knowsUpper() {
		return []cell{preciseCell(bound), percentCell(s.upper.Gap(bound))}
	}
	return []cell{preciseCell(bound)}
}

// boundHeader heads the columns of boundCells.
func (s subject) boundHeader() []string {
	if s.knowsUpper() {
		return []string{"bound", "gap (" + gapKind(s.upper) + ")"}
	}
	return []string{"bound"}
}

func (s subject) iterationTable(t fwpr.Trace) page.Table {
	table := newTable("Iterations", slices.Concat([]string{"iteration"}, s.boundHeader(),
		[]string{"ceiling", "|I|", "Frank-Wolfe gap", "step α", "trials", "search", "time (s)"})...)
	table.Listed = evenly(every(len(t.Iterations)), drawnIterations)
	for _, it := range t.Iterations {
		step := slices.Repeat([]cell{blank}, 6)
		if it.Number > 0 {
			step = []cell{
				ceilingCell(it), countCell(len(it.Set.Members)), briefCell(it.Direction.Gap), briefCell(it.Step.Alpha),
				countCell(len(it.Step.Trials)), textCell(spoken(it.Step.Ending)),
			}
		}
		table.Add(slices.Concat([]cell{countCell(it.Number)}, s.boundCells(it.Bound()), step, []cell{numberCell(it.Elapsed.Seconds(), 3)})...)
	}
	return table
}

func (s subject) runTable(traces []fwpr.Trace) page.Table {
	table := newTable("", slices.Concat([]string{"run"}, s.boundHeader(),
		[]string{"ceiling", "iterations", "final |I|", "time (s)", "status"})...)
	for k, name := range runNames(traces) {
		last := traces[k].Last()
		table.Add(slices.Concat([]cell{textCell(name)}, s.boundCells(traces[k].Bound()), []cell{
			ceilingCell(last), countCell(last.Number), countCell(len(last.Set.Members)), numberCell(last.Elapsed.Seconds(), 3),
			cmp.Or(textCell(spoken(last.Stop)), blank),
		})...)
	}
	return table
}
