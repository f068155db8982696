package viz

import (
	"cmp"
	"errors"
	"fmt"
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
	return ofProblem(p, func(s subject) View { return s.lineSearch(step, samples) })
}

func (s subject) lineSearch(step fwpr.Step, samples []fwpr.Trial) View {
	if step.Ending == "" && len(step.Trials) == 0 {
		return failed(errors.New("the step has no line search; that of iteration 0 is only the start"))
	}
	err := cmp.Or(s.checkStep(step), checkNumbers("step.Relaxation.Bound", step.Relaxation.Bound),
		checkNumbers("samples", samples))
	if err != nil {
		return failed(err)
	}
	facts := append(page.Facts{
		fact("step α", brief(step.Alpha)), fact("gain", brief(step.Relaxation.Bound-step.Start.Bound)),
		fact("ending", spoken(step.Ending)),
	}, s.boundFacts(step.Relaxation.Bound)...)
	charts := page.Charts{segment("φ along the segment", step, samples, 1, 0)}
	if closeUp(step) < 0.5 {
		charts = append(charts, gain("Close-up: the gain near the start", step, samples))
	} else {
		charts[0].Width = chart.Whole
	}
	blocks := []page.Block{facts, charts}
	if len(step.Trials) == 0 && step.Ending != fwpr.ByRule {
		blocks = append(blocks, page.Note("φ does not rise at the start of the segment, so no point was tried."))
	}
	t := newTable("The start and "+plural.Count(len(step.Trials), "trial"),
		"trial", "α", "φ", "gain", "slope", "verdict")
	t.Folded = len(step.Trials) == 0
	for k, trial := range append([]fwpr.Trial{step.Start}, step.Trials...) {
		t.Add(countCell(k), briefCell(trial.Alpha), preciseCell(trial.Bound), briefCell(trial.Bound-step.Start.Bound),
			briefCell(trial.Slope), textCell(spoken(trial.Verdict)))
	}
	return s.boundView(s.heading("Line search"), append(blocks, t)...).endedBy(step.Relaxation.Solver.Status)
}

// closeUp returns the part of the segment that holds the step and what is near it.
func closeUp(step fwpr.Step) float64 {
	near := step.Alpha
	if near <= 0 {
		near = 1
		for _, t := range step.Trials {
			if t.Alpha > 0 {
				near = min(near, t.Alpha)
			}
		}
	}
	return min(1, max(2.5*near, 1e-12))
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
		inSight := func(p chart.Point) bool { return p.Y >= c.Y.Min }
		c.Series = slices.DeleteFunc(c.Series, func(s chart.Series) bool {
			return s.Kind == chart.Points && !slices.ContainsFunc(s.Points, inSight)
		})
	}
	return c
}

// segment draws φ − offset over α in [0, reach].
func segment(title string, step fwpr.Step, samples []fwpr.Trial, reach, offset float64) chart.Chart {
	c := newChart(title, "step α", "bound φ")
	c.X.Min, c.X.Max, c.Y.Room = -0.03*reach, 1.04*reach, 0.15
	c.Alt = fmt.Sprintf("From φ = %s, %s led to the step %s.", precise(step.Start.Bound),
		plural.Count(len(step.Trials), "trial"), brief(step.Alpha))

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
		s := chart.Series{Name: name, Kind: chart.Line, Color: color, Dash: dash, Width: 1.25, Loose: true}
		s.At(0, step.Start.Bound-offset)
		s.At(reach, step.Start.Bound+slope*reach-offset)
		return s
	}
	c.Add(phi, ray("tangent", chart.Dashed, chart.Grey, step.Start.Slope))
	if step.Ending != fwpr.ByRule {
		c.Add(ray("Armijo line", chart.Dotted, chart.Ink, step.Options.Armijo*step.Start.Slope))
	}

	for _, look := range []struct {
		verdict fwpr.Verdict
		color   chart.Color
	}{
		{fwpr.TooLong, chart.Red}, {fwpr.Overshot, chart.Purple}, {fwpr.TooShort, chart.Grey},
		{fwpr.Accepted, chart.Green},
	} {
		series := dots(spoken(look.verdict), look.color)
		series.Size = 8
		for k, t := range step.Trials {
			if t.Verdict == look.verdict && t.Alpha <= reach {
				series.Labelled(t.Alpha, t.Bound-offset, strconv.Itoa(k+1))
			}
		}
		c.Add(series)
	}
	return c
}
