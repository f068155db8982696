package chart

import (
	"fmt"
	"math"
	"slices"
)

// inch is the number of CSS pixels in an inch.
const inch = 96

// leastPlot is the shortest side of a plotting area that can still be read.
const leastPlot = 40

// Extent is a width and a height.
type Extent struct{ Width, Height float64 }

func (c Chart) onPaper() bool { return c.Paper != Extent{} }

// OnPaper returns the charts laid out to fill a size in inches. Each keeps its share of its
// row, and each row its share of the height.
func (s Sheet) OnPaper(width, height float64) (Sheet, error) {
	charts, _, tall := s.arrange()
	var out Sheet
	for len(charts) > 0 {
		var row []Chart
		var natural Extent
		for _, c := range charts {
			if c.y != charts[0].y {
				break
			}
			row, natural = append(row, c.Chart), Extent{natural.Width + c.width, max(natural.Height, c.height)}
		}
		for i := range row {
			row[i].Paper = Extent{width * inch * charts[i].width / natural.Width, height * inch * natural.Height / tall}
			if err := row[i].checkRoom(); err != nil {
				return nil, err
			}
		}
		out, charts = append(out, row), charts[len(row):]
	}
	return out, nil
}

func (c Chart) checkRoom() error {
	if !c.onPaper() {
		return nil
	}
	if l := c.layout(); min(l.plotWidth(), l.plotHeight()) < leastPlot {
		return fmt.Errorf("the legend and the labels leave the chart %q no room", c.Title)
	}
	return nil
}

// inSight returns the series without those that lie wholly beyond an end of an axis.
func (c Chart) inSight() []Series {
	xs, ys := c.extents()
	xs, ys = c.X.extent(xs), c.Y.extent(ys)
	return slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool {
		s.Loose = false
		x, y := Chart{X: c.X, Y: c.Y, Series: []Series{s}}.extents()
		return s.Kind != Level && (x.hi < xs.lo || x.lo > xs.hi) || s.Kind != Upright && (y.hi < ys.lo || y.lo > ys.hi)
	})
}

// Limit sets the range of one of the chart's axes.
func (c *Chart) Limit(a *Axis, low, high float64) error {
	var fault string
	switch {
	case c.Heat != nil:
		fault = "a heat map fills its axes"
	case a.Names != nil:
		fault = "the axis has no numbers"
	case !(math.Abs(low) <= Largest && math.Abs(high) <= Largest):
		fault = fmt.Sprintf("both ends must be numbers of at most %g", Largest)
	case low >= high:
		fault = "the first end must be below the second"
	case a.check(low) != nil:
		fault = "a logarithmic axis needs positive ends"
	case a.flat(interval{a.transform(low), a.transform(high)}):
		fault = "the ends are too close to tell apart"
	default:
		a.Min, a.Max, a.Whole = low, high, a.Whole && high-low >= 2
		return nil
	}
	return fmt.Errorf("the chart %q cannot have the range %g to %g: %s", c.Title, low, high, fault)
}
