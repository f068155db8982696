package chart

import (
	"fmt"
)

// inch is the number of CSS pixels in an inch.
const inch = 96

// Extent is a width and a height.
type Extent struct{ Width, Height float64 }

func (c Chart) onPaper() bool { return c.Paper != Extent{} }

// OnPaper returns the charts laid out to fill a size in inches. Each keeps its share of its
// row, and each row its share of the height.
func (s Sheet) OnPaper(width, height float64) Sheet {
	rows, size := s.arrange()
	out := make(Sheet, len(rows))
	for i, r := range rows {
		for _, l := range r.charts {
			l.chart.Paper = Extent{width * inch * l.Width / r.Width, height * inch * r.Height / size.Height}
			out[i] = append(out[i], l.chart)
		}
	}
	return out
}

// Limit sets the range of one of the chart's axes.
func (c *Chart) Limit(a *Axis, low, high float64) error {
	var fault string
	switch ends := (interval{a.transform(low), a.transform(high)}); {
	case c.Heat != nil:
		fault = "a heat map fills its axes"
	case a.Names != nil:
		fault = "the axis has no numbers"
	case low >= high:
		fault = "the first end must be below the second"
	case !a.takes(ends):
		fault = "the ends must be numbers of at most 1e150 in size, and positive on a logarithmic axis"
	case a.flat(ends):
		fault = "the ends are too close to tell apart"
	default:
		a.Min, a.Max, a.Whole = low, high, a.Whole && high-low >= 2
		return nil
	}
	return fmt.Errorf("the chart %q cannot have the range %g to %g: %s", c.Title, low, high, fault)
}
