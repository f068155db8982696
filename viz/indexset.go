package viz

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// stayed is the event of a member to which nothing happened.
const stayed fwpr.IndexEvent = "stayed"

// indexEvents gives each event its look and its reason, in the legend's order.
var indexEvents = [...]struct {
	event  fwpr.IndexEvent
	color  chart.Color
	reason string
}{
	{stayed, chart.Blue, ""},
	{fwpr.Entered, chart.Green, "y is fractional"},
	{fwpr.Left, chart.Red, "its blocks vanished and y is integral"},
	{fwpr.KeptOut, chart.Purple, "the limit on pairs leaves no room"},
}

// eventsOf returns what happened to each asset that is, was or might be in the set.
func eventsOf(set fwpr.IndexSet) map[int]fwpr.IndexEvent {
	events := map[int]fwpr.IndexEvent{}
	for _, i := range set.Members {
		events[i] = stayed
	}
	for _, c := range set.Changes {
		events[c.Asset] = c.Event
	}
	return events
}

// IndexSet shows who is in §5's set I, who entered and left, and why, against
// the y of the relaxation r from which the set was made.
func IndexSet(p *fwpr.Problem, r fwpr.Relaxation, set fwpr.IndexSet) View {
	return ofProblem(p, func(s subject) View { return s.indexSet(r, set) })
}

func (s subject) indexSet(r fwpr.Relaxation, set fwpr.IndexSet) View {
	if err := cmp.Or(s.checkPoint(r), s.checkIndexSet(set)); err != nil {
		return failed(err)
	}
	events := eventsOf(set)
	shown := s.shown("have y = 0 and stay out", func(i int) bool { return events[i] != "" || r.Y[i] > negligible })
	c := shown.chart("Members of I, by their y", "indicator y")
	c.Width, c.Y.Min, c.Y.Max, c.Alt = chart.Whole, -0.07, 1.07, set.String()+"."
	stems := chart.Series{Kind: chart.Segments, Color: chart.Grey, Fade: 0.5, Width: 1}
	for k, i := range shown.assets {
		if events[i] != "" {
			stems.Box(float64(k), 0, float64(k), r.Y[i], "")
		}
	}
	c.Add(stems)
	add := func(series chart.Series, event fwpr.IndexEvent) {
		for k, i := range shown.assets {
			if events[i] == event {
				series.At(float64(k), r.Y[i])
			}
		}
		c.Add(series)
	}
	reasons := map[fwpr.IndexEvent]string{}
	for _, e := range indexEvents {
		add(dots(spoken(e.event), e.color), e.event)
		reasons[e.event] = e.reason
	}
	outside := dots("outside I", chart.Grey)
	outside.Hollow = true
	add(outside, "")

	m := len(set.Members)
	blocks := []page.Block{page.Facts{
		tally("members", m), tally("pairs", cmp.Or(len(set.Listed), m*(m-1)/2)),
		tally("entered", len(set.Assets(fwpr.Entered))),
		tally("left", len(set.Assets(fwpr.Left))), tally("kept out", len(set.Assets(fwpr.KeptOut))),
	}, page.Charts{c}, stepTable("The members' y", []string{"asset", "y"}, m, func(k int) []cell {
		return briefRow([]cell{textCell(s.Asset(set.Members[k]))}, r.Y[set.Members[k]])
	})}
	if len(set.Changes) > 0 {
		t := newTable(plural.Count(len(set.Changes), "change"), "asset", "event", "y", "largest block", "why")
		for _, change := range set.Changes {
			t.Add(textCell(s.Asset(change.Asset)), textCell(spoken(change.Event)), briefCell(change.Y),
				briefCell(change.BlockNorm), textCell(reasons[change.Event]))
		}
		blocks = append(blocks, t)
	}
	return newView(s.heading("Index set"), blocks...)
}

// Membership shows which assets were in the set I at each iteration of a run.
func Membership(t fwpr.Trace) View { return aboutRun(t, subject.membership) }

func (s subject) membership(t fwpr.Trace) View {
	title := s.heading("Index set over the run")
	iterations := slices.DeleteFunc(slices.Clone(t.Iterations), func(it fwpr.Iteration) bool { return it.Number == 0 })
	var assets []int
	events, numbers := make([]map[int]fwpr.IndexEvent, len(iterations)), make([]string, len(iterations))
	for k, it := range iterations {
		events[k], numbers[k] = eventsOf(it.Set), strconv.Itoa(it.Number)
		for i := range events[k] {
			assets = append(assets, i)
		}
	}
	assets = distinct(assets)
	if len(assets) == 0 {
		return newView(title, page.Note("The set I stayed empty."))
	}
	c := newChart("Members of I", "asset", "iteration")
	c.X.Names = s.names(assets)
	c.Y.Names, c.Y.Reversed = numbers, true
	c.Width, c.Height = chart.Whole, 130+min(260, 14*len(iterations))
	c.Alt = fmt.Sprintf("%s took part over %s.", plural.Count(len(assets), "asset"),
		plural.Count(len(iterations), "iteration"))
	for _, e := range indexEvents {
		series := boxes(spoken(e.event), e.color)
		if e.event == stayed {
			series.Fade = 0.6
		}
		for k, i := range assets {
			// One box covers a spell of iterations with the same event.
			for first := 0; first < len(events); first++ {
				if events[first][i] != e.event {
					continue
				}
				last, when := first, "iteration "+numbers[first]
				for last+1 < len(events) && events[last+1][i] == e.event {
					last++
					when = "iterations " + numbers[first] + " to " + numbers[last]
				}
				column(&series, k, len(assets), float64(first)-0.5, float64(last)+0.5, s.Asset(i)+": "+when)
				first = last
			}
		}
		c.Add(series)
	}
	return newView(title, page.Charts{c})
}
