package viz

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// LineSearch shows φ on a segment, the tangent at its start, the Armijo line,
// and each trial with its verdict. A short step also gets a close-up.
//
// The samples, from [fwpr.Problem.Sample], trace φ between the trials. Without
// them the view joins the trials by chords, which a concave φ stays above.
func LineSearch(p *fwpr.Problem, step fwpr.Step, samples ...fwpr.Trial) View {
	if step.Ending == "" && len(step.Trials) == 0 {
		return failure("the step has no line search; that of iteration 0 is only the start")
	}
	s, err := newSubject(p)
	if err := cmp.Or(err, checkResult(s, "step", step), checkNumbers("samples", samples)); err != nil {
		return failed(err)
	}
	facts := append(page.Facts{
		figure("step size α", step.Alpha), figure("gain", step.Relaxation.Bound-step.Start.Bound),
		fact("outcome", spoken(step.Ending)),
	}, s.boundFacts(step.Relaxation.Bound)...)
	charts := page.Charts{segment("The bound φ along the direction", step, samples, 1, 0)}
	if closeUp(step) < 0.5 {
		charts = append(charts, gain("Close-up: the gain near the start", step, samples))
	}
	var note page.Note
	if len(step.Trials) == 0 && step.Ending != fwpr.ByRule {
		note = "φ does not rise at the start of the direction, so no step size was tried."
	}
	t := newTable("The start and "+plural.Count(len(step.Trials), "trial"),
		"trial", "α", "φ", "gain", "slope", "verdict")
	t.Folded = len(step.Trials) == 0
	for k, trial := range append([]fwpr.Trial{step.Start}, step.Trials...) {
		t.Add(countCell(k), briefCell(trial.Alpha), preciseCell(trial.Bound), briefCell(trial.Bound-step.Start.Bound),
			briefCell(trial.Slope), spokenCell(trial.Verdict))
	}
	return s.boundView("Line search", facts, filling(charts...), note, t).endedBy(step.Relaxation.Solver.Status)
}

// closeUp returns the part of the segment that holds the step, or if there is none the shortest trial, and what is
// near it.
func closeUp(step fwpr.Step) float64 {
	shortest := 1.0
	for _, t := range step.Trials {
		shortest = min(shortest, cmp.Or(t.Alpha, 1))
	}
	return min(1, max(2.5*cmp.Or(step.Alpha, shortest), 1e-12))
}

// gain draws φ(α) − φ(0) around the step. A steep fall beyond it is cut off, so
// that a small gain still shows.
func gain(title string, step fwpr.Step, samples []fwpr.Trial) chart.Chart {
	c := segment(title, step, samples, closeUp(step), step.Start.Bound)
	c.Y.Label = "φ(α) − φ(0)"
	var lo, hi float64
	for _, p := range c.Series[0].Points {
		lo, hi = min(lo, p.Y), max(hi, p.Y)
	}
	if step.Alpha > 0 && hi > 0 && lo < -1.5*hi {
		c.Y.Min, c.Y.Max = -1.5*hi, 2.5*hi
	}
	return c
}

// segment draws φ − offset over α in [0, reach].
func segment(title string, step fwpr.Step, samples []fwpr.Trial, reach, offset float64) chart.Chart {
	c := newChart(title, "step size α", "bound φ")
	c.X.Min, c.X.Max, c.Y.Room = -0.03*reach, 1.04*reach, 0.15
	known := slices.Concat([]fwpr.Trial{step.Start}, step.Trials, samples)
	known = sortedBy(known, func(t fwpr.Trial) float64 { return t.Alpha })
	phi := line("φ", chart.Blue)
	if len(samples) == 0 {
		phi.Name, phi.Width = "chords of φ", 1.25
	}
	for k, t := range known {
		if t.Alpha > reach && k > 0 { // end on the chord, at the edge
			last := known[k-1]
			phi.At(reach, last.Bound+(t.Bound-last.Bound)*(reach-last.Alpha)/(t.Alpha-last.Alpha)-offset)
			break
		}
		phi.At(t.Alpha, t.Bound-offset)
	}
	ray := func(name string, dash chart.Dash, color chart.Color, slope float64) chart.Series {
		s, start := segments(name, color, dash, 1.25), step.Start.Bound-offset
		s.Kind, s.Loose = chart.Line, true
		return through(s, 0, start, reach, start+slope*reach)
	}
	c.Add(phi, ray("tangent", chart.Dashed, chart.Grey, step.Start.Slope))
	if step.Ending != fwpr.ByRule {
		c.Add(ray("Armijo line", chart.Dotted, chart.Ink, step.Options.Armijo*step.Start.Slope))
	}

	colors := []chart.Color{chart.Red, chart.Purple, chart.Grey, chart.Green}
	for j, verdict := range []fwpr.Verdict{fwpr.TooLong, fwpr.Overshot, fwpr.TooShort, fwpr.Accepted} {
		series := dots(spoken(verdict), colors[j])
		series.Size = 8
		for k, t := range step.Trials {
			if t.Verdict == verdict && t.Alpha <= reach {
				series.Labelled(t.Alpha, t.Bound-offset, strconv.Itoa(k+1))
			}
		}
		c.Add(series)
	}
	return c
}
