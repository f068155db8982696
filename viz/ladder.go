package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Rungs are named bounds on one problem, for [Ladder].
type Rungs struct {
	Problem *fwpr.Problem
	Bounds  []Value
}

// Bounds returns the rungs of one problem.
func Bounds(p *fwpr.Problem, bounds ...Value) Rungs { return Rungs{p, bounds} }

// ladder is rungs that were checked, with what their gaps are measured to.
type ladder struct {
	name, topName string
	bounds        []Value
	top           fwpr.UpperBound
	subject       subject
}

func newLadder(k int, r Rungs) (ladder, error) {
	s, err := newSubject(r.Problem)
	if err := cmp.Or(err, checkNumbers("Bounds", r.Bounds)); err != nil {
		return ladder{}, err
	}
	if len(r.Bounds) == 0 {
		return ladder{}, fmt.Errorf("there are no bounds for %q", s.Name)
	}
	l := ladder{cmp.Or(s.Name, fmt.Sprintf("instance %d", k+1)), upperName(s.upper), r.Bounds, s.upper, s}
	for j, b := range r.Bounds {
		if slices.ContainsFunc(r.Bounds[:j], func(v Value) bool { return v.Name == b.Name }) {
			return ladder{}, fmt.Errorf("two bounds are named %q", b.Name)
		}
		if !s.knowsUpper() && (j == 0 || b.Value > l.top.Value) {
			l.top.Value, l.topName = b.Value, "highest bound"
		}
	}
	return l, nil
}

// Ladder shows named bounds against the optimum, for one instance or several.
// The optimum is each problem's known upper bound; where there is none, gaps are
// to the highest of its bounds, and the view says so.
func Ladder(instances ...Rungs) View {
	ladders := make([]ladder, len(instances))
	for k, r := range instances {
		l, err := newLadder(k, r)
		if err != nil {
			return failed(fmt.Errorf("ladder %d of %d: %w", k+1, len(instances), err))
		}
		ladders[k] = l
	}
	switch len(ladders) {
	case 0:
		return failed(errors.New("the ladder has no instance"))
	case 1:
		return ladders[0].subject.boundView("", page.Charts{ladders[0].chart()})
	}
	return compareLadders(ladders)
}

func (l ladder) chart() chart.Chart {
	c := rowChart("Bounds and their gaps · "+l.name, "objective", len(l.bounds))
	c.X.Room = 0.17
	gaps, bounds, labels := boxes("gap", chart.Sky), dots("bound", chart.Blue), captions(chart.Right)
	gaps.Fade, bounds.Size = 0.6, 10
	for k, b := range l.bounds {
		y, text := float64(k), precise(b.Value)+"  ("+gapCell(l.top.Value, b.Value).Text+")"
		gaps.Box(b.Value, y-0.12, l.top.Value, y+0.12, "")
		bounds.Noted(b.Value, y, b.Name+": "+text)
		labels.Labelled(max(b.Value, l.top.Value), y, "  "+text)
		c.Row(b.Name, text)
	}
	c.Add(gaps, upright(l.topName+" "+precise(l.top.Value), l.top.Value), bounds, labels)
	return c
}

func compareLadders(ladders []ladder) View {
	var names []string
	for _, l := range ladders {
		for _, b := range l.bounds {
			if !slices.Contains(names, b.Name) {
				names = append(names, b.Name)
			}
		}
	}
	var instances []string
	series := make([]Series, len(names))
	table := newTable("Gaps", slices.Concat([]string{"instance"}, names, []string{"measured to", "its value"})...)
	for _, l := range ladders {
		row := []cell{textCell(l.name)}
		for j, name := range names {
			gap, shown := math.NaN(), blank
			if k := slices.IndexFunc(l.bounds, func(v Value) bool { return v.Name == name }); k >= 0 {
				shown = gapCell(l.top.Value, l.bounds[k].Value)
				if l.top.Value != 0 { // Nothing is a share of 0.
					gap = l.top.Gap(l.bounds[k].Value)
				}
			}
			series[j].Name, series[j].Y, row = name, append(series[j].Y, inPercent(gap)), append(row, shown)
		}
		instances = append(instances, l.name)
		table.Add(append(row, textCell(l.topName), preciseCell(l.top.Value))...)
	}
	c := barChart("Gap of each bound", "gap (%)", instances, series)
	c.Width = chart.Whole
	blocks := []page.Block{page.Charts{c}, table}
	for _, l := range ladders {
		if left := l.subject.Relaxes(); left != "" {
			blocks = append(blocks, page.Note(l.name+": "+left+"."))
		}
	}
	return newView("", blocks...)
}
