package viz

import (
	"fmt"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// A slider has at most maxFrames frames, and fewer where they would hold more
// than frameBudget assets between them.
const (
	maxFrames   = 41
	frameBudget = 3000
)

// Slider steps through a run in the browser, with no kernel: the bound, the line
// search, x and y at each iteration. Of a long run it holds up to 41 iterations,
// evenly spaced. It starts at the last one that took a step, which is all that
// shows where scripts are off. It needs no network.
func Slider(t fwpr.Trace) View { return aboutRun(t, subject.slider) }

// SliderAt is [Slider], starting at the iteration with the given number.
func SliderAt(t fwpr.Trace, iteration int) View {
	return aboutRun(t, func(s subject, t fwpr.Trace) View { return s.sliderAt(t, iteration) })
}

func (s subject) slider(t fwpr.Trace) View {
	start := t.Iterations[0].Number
	for _, it := range t.Iterations {
		if it.Step.Alpha > 0 {
			start = it.Number
		}
	}
	return s.sliderAt(t, start)
}

func (s subject) sliderAt(t fwpr.Trace, iteration int) View {
	start := slices.IndexFunc(t.Iterations, func(it fwpr.Iteration) bool { return it.Number == iteration })
	if start < 0 {
		return failure("there is no iteration %d in a run from %d to %d", iteration, t.Iterations[0].Number,
			t.Last().Number)
	}
	// Every frame has the same assets, so that the eye can follow one.
	shown := s.shown("x = 0 throughout", func(i int) bool {
		holds := func(it fwpr.Iteration) bool { return heldBy(it.Step.Relaxation)(i) }
		return slices.ContainsFunc(t.Iterations, holds)
	})
	bounds := s.boundChart(t)
	room := max(2, min(maxFrames, frameBudget/len(shown.assets)))
	frames := distinct(append(evenly(every(len(t.Iterations)), room), start))
	slider := page.Slider{Start: slices.Index(frames, start)}
	for _, k := range frames {
		it, position := t.Iterations[k], bounds
		position.Series = append(slices.Clip(bounds.Series),
			spot("this iteration", chart.Red, float64(it.Number), it.Bound()))
		search := newChart("No line search at this iteration", "step size α", "")
		search.Y.Names = []string{""}
		if len(it.Step.Trials) > 0 {
			search = gain("Line search", it.Step, nil)
		}
		r := it.Step.Relaxation
		slider.Frames = append(slider.Frames, page.Frame{
			Caption: s.frameCaption(it, t.Last().Number),
			Charts:  page.Charts{position, search, s.weights(r, shown), s.indicators(r, shown)},
		})
	}
	return s.view("Iteration by iteration", slider).endedBy(t.Last().Stop)
}

func (s subject) frameCaption(it fwpr.Iteration, last int) string {
	caption := fmt.Sprintf("Iteration %d of %d: bound %s", it.Number, last, precise(it.Bound()))
	if s.knowsUpper() {
		caption += fmt.Sprintf(", %s below the %s", gapCell(s.upper.Value, it.Bound()).Text, upperName(s.upper))
	}
	if !stepped(it) {
		return caption + "."
	}
	return fmt.Sprintf("%s. The index set has size %d (%d entered, %d left), and the step size is %s.", caption,
		len(it.Set.Members), len(it.Set.Assets(fwpr.Entered)), len(it.Set.Assets(fwpr.Left)), brief(it.Step.Alpha))
}
