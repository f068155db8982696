package viz

import (
	"cmp"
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
	subject
	name, topName string
	bounds        []Value
	byName        map[string]float64
	top           float64
}

func newLadder(k int, r Rungs) (ladder, error) {
	s, err := newSubject(r.Problem)
	if err := cmp.Or(err, checkNumbers("Bounds", r.Bounds)); err != nil {
		return ladder{}, err
	}
	name := cmp.Or(s.Name, fmt.Sprint("instance ", k+1))
	l := ladder{s, name, upperName(s.upper), r.Bounds, map[string]float64{}, s.upper.Value}
	if len(r.Bounds) == 0 {
		return l, fmt.Errorf("there are no bounds for %q", s.Name)
	}
	for j, b := range r.Bounds {
		if _, taken := l.byName[b.Name]; taken {
			return l, fmt.Errorf("two bounds are named %q", b.Name)
		}
		l.byName[b.Name] = b.Value
		if !s.knowsUpper() && (j == 0 || b.Value > l.top) {
			l.top, l.topName = b.Value, "highest bound"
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
			return failure("ladder %d of %d: %w", k+1, len(instances), err)
		}
		ladders[k] = l
	}
	switch len(ladders) {
	case 0:
		return failure("the ladder has no instance")
	case 1:
		return ladders[0].boundView("", page.Charts{ladders[0].chart()})
	}
	return compareLadders(ladders)
}

func (l ladder) chart() chart.Chart {
	c := rowChart("Bounds and their gaps · "+l.name, "objective", len(l.bounds))
	c.X.Room = 0.17
	for _, b := range l.bounds {
		y := addRow(&c, b.Name, "  "+precise(b.Value)+"  ("+gapCell(l.top, b.Value).Text+")", max(b.Value, l.top))
		c.Add(band("gap", b.Value, l.top, y, 0.12), spot("bound", chart.Blue, b.Value, y))
	}
	c.Add(upright(l.topName+" "+precise(l.top), l.top))
	return c
}

func compareLadders(ladders []ladder) View {
	var names, instances []string
	var notes []page.Block
	for _, l := range ladders {
		for _, b := range l.bounds {
			if !slices.Contains(names, b.Name) {
				names = append(names, b.Name)
			}
		}
		if left := l.Relaxes(); left != "" {
			notes = append(notes, page.Note(l.name+": "+left+"."))
		}
	}
	series := make([]Series, len(names))
	table := newTable("Gaps", slices.Concat([]string{"instance"}, names, []string{"measured to", "its value"})...)
	for _, l := range ladders {
		row := []cell{textCell(l.name)}
		for j, name := range names {
			gap, shown := math.NaN(), blank
			if bound, given := l.byName[name]; given {
				shown = gapCell(l.top, bound)
				if l.top != 0 { // Nothing is a share of 0.
					gap = gapPercent(l.top, bound)
				}
			}
			series[j], row = Series{name, append(series[j].Y, gap)}, append(row, shown)
		}
		instances = append(instances, l.name)
		table.Add(append(row, textCell(l.topName), preciseCell(l.top))...)
	}
	bars := filling(barChart("Gap of each bound", "gap (%)", instances, series))
	return newView("", append([]page.Block{bars, table}, notes...)...)
}
