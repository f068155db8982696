package viz

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// stayed is the event of a member to which nothing happened.
const stayed fwpr.IndexEvent = "stayed"

// eventColors has the events in the legend's order.
var eventColors = [...]struct {
	event fwpr.IndexEvent
	color chart.Color
}{{stayed, chart.Blue}, {fwpr.Entered, chart.Green}, {fwpr.Left, chart.Red}, {fwpr.KeptOut, chart.Purple}}

var eventReasons = map[fwpr.IndexEvent]string{
	fwpr.Entered: "y is fractional", fwpr.Left: "its blocks vanished and y is 0 or 1",
	fwpr.KeptOut: "the set already has the most pairs allowed",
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

// IndexSet shows who is in the index set I, whose pairs may have blocks, who entered and left,
// and why, against the y of the relaxation r from which the set was made.
func IndexSet(p *fwpr.Problem, r fwpr.Relaxation, set fwpr.IndexSet) View {
	s, err := newSubject(p)
	if err := cmp.Or(err, s.checkPoint(r), checkResult(s, "index set", set)); err != nil {
		return failed(err)
	}
	events := eventsOf(set)
	shown := s.shown("y = 0, outside I", func(i int) bool { return events[i] != "" || r.Y[i] > negligible })
	stems := segments("", chart.Grey, "", 1)
	stems.Fade = 0.5
	for k, i := range shown.assets {
		if events[i] != "" {
			stems = through(stems, float64(k), 0, float64(k), r.Y[i])
		}
	}
	c := shown.chart("The index set I, whose pairs may have blocks", "indicator y", stems)
	c.Y.Min, c.Y.Max = -0.07, 1.07
	for _, e := range eventColors {
		c.Add(shown.marks(dots(spoken(e.event), e.color), r.Y, func(i int) bool { return events[i] == e.event }))
	}
	outside := shown.marks(dots("outside I", chart.Grey), r.Y, func(i int) bool { return events[i] == "" })
	outside.Hollow = true
	c.Add(outside)

	facts := page.Facts{tally("members", len(set.Members)), tally("pairs", len(set.Pairs()))}
	for _, e := range eventColors[1:] {
		facts = append(facts, tally(spoken(e.event), len(set.Assets(e.event))))
	}
	members := stepTable("The members' y", "asset", "y")
	for _, i := range set.Members {
		members.Add(textCell(s.Asset(i)), briefCell(r.Y[i]))
	}
	changes := newTable(plural.Count(len(set.Changes), "change"), "asset", "event", "y", "largest block", "why")
	for _, change := range set.Changes {
		changes.Add(textCell(s.Asset(change.Asset)), spokenCell(change.Event), briefCell(change.Y),
			briefCell(change.BlockNorm), textCell(eventReasons[change.Event]))
	}
	return s.view("Index set", facts, filling(c), members, unlessEmpty(changes))
}

// Membership shows which assets were in the set I at each iteration of a run.
func Membership(t fwpr.Trace) View { return aboutRun(t, subject.membership) }

func (s subject) membership(t fwpr.Trace) View {
	c := newChart("The index set I, whose pairs may have blocks", "asset", "iteration")
	var assets []int
	var events []map[int]fwpr.IndexEvent
	for _, it := range t.Iterations {
		if it.Number > 0 {
			events, c.Y.Names = append(events, eventsOf(it.Set)), append(c.Y.Names, strconv.Itoa(it.Number))
			assets = slices.AppendSeq(assets, maps.Keys(eventsOf(it.Set)))
		}
	}
	title, assets := s.heading("Index set over the run"), distinct(assets)
	if len(assets) == 0 {
		return newView(title, page.Note("The index set stayed empty."))
	}
	c.X.Names, c.Y.Reversed, c.Height = s.names(assets...), true, 130+min(260, 14*len(events))
	for _, e := range eventColors {
		series := boxes(spoken(e.event), e.color)
		if e.event == stayed {
			series.Fade = 0.6
		}
		for k, i := range assets {
			for row, event := range events {
				if y := float64(row); event[i] == e.event && row > 0 && events[row-1][i] == e.event {
					series.Points[len(series.Points)-1].Y++ // One box covers a spell of the same event.
				} else if event[i] == e.event {
					column(&series, k, len(assets), y-0.5, y+0.5)
				}
			}
		}
		c.Add(series)
	}
	return newView(title, filling(c))
}
