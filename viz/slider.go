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
func Slider(t fwpr.Trace) View { return aboutRun(t, func(s subject) View { return s.slider(t) }) }

// SliderAt is [Slider], starting at the iteration with the given number.
func SliderAt(t fwpr.Trace, iteration int) View {
	return aboutRun(t, func(s subject) View {
		k := slices.IndexFunc(t.Iterations, func(it fwpr.Iteration) bool { return it.Number == iteration })
		if k < 0 {
			return failed(fmt.Errorf("there is no iteration %d in a run from %d to %d", iteration, t.Iterations[0].Number, t.Last().Number))
		}
		return s.sliderAt(t, &t.Iterations[k])
	})
}

func (s subject) slider(t fwpr.Trace) View { return s.sliderAt(t, nil) }

// sliderAt starts at the chosen iteration, if that is not nil.
func (s subject) sliderAt(t fwpr.Trace, chosen *fwpr.Iteration) View {
	// Every frame has the same assets, so that the eye can follow one.
	assets, axis := s.shown("have x = 0 throughout", func(i int) bool {
		return slices.ContainsFunc(t.Iterations, func(it fwpr.Iteration) bool { return it.Step.Relaxation.X[i] > negligible })
	})
	bounds := s.boundChart([]fwpr.Trace{t}, byIteration, top{})
	slider := page.Slider{Label: "Iteration"}
	frames := evenly(t.Iterations, max(2, min(maxFrames, frameBudget/len(assets))))
	if chosen != nil {
		if k, held := slices.BinarySearchFunc(frames, chosen.Number, func(it fwpr.Iteration, n int) int { return it.Number - n }); !held {
			frames = slices.Insert(slices.Clone(frames), k, *chosen)
		}
	}
	for _, it := range frames {
		now := dots("this iteration", chart.Red, chart.Circle)
		now.Size = 11
		now.At(float64(it.Number), it.Bound())
		position := bounds
		position.Series = append(slices.Clip(bounds.Series), now)

		search := chart.Chart{Title: "No line search at this iteration", Alt: "Empty.", X: chart.Axis{Label: "step α"}, Y: chart.Axis{Hidden: true}}
		if len(it.Step.Trials) > 0 {
			search = gain("Line search", it.Step, nil)
		}
		if chosen == nil && it.Step.Alpha > 0 || chosen != nil && it.Number == chosen.Number {
			slider.Start = len(slider.Frames)
		}
		search.Height = bounds.Height
		r := it.Step.Relaxation
		frame := page.Frame{
			Caption: s.frameCaption(it, t.Last().Number),
			Charts:  page.Charts{position, search, s.weights(r, assets, axis), s.indicators(r, assets, axis)},
		}
		if v := newView("", frame.Charts); v.err != nil {
			return v
		}
		slider.Frames = append(slider.Frames, frame)
	}
	return newView(s.heading("Iteration by iteration"), slider)
}

func (s subject) frameCaption(it fwpr.Iteration, last int) string {
	caption := fmt.Sprintf("Iteration %d of %d: bound %s", it.Number, last, precise(it.Bound()))
	if s.knowsUpper() {
		caption += fmt.Sprintf(", %s below the %s", percent(s.upper.Gap(it.Bound())), upperName(s.upper))
	}
	if it.Number == 0 {
		return caption + "."
	}
	return fmt.Sprintf("%s. |I| = %d (+%d, −%d), step %s.", caption,
		len(it.Set.Members), len(it.Set.Assets(fwpr.Entered)), len(it.Set.Assets(fwpr.Left)), brief(it.Step.Alpha))
}
