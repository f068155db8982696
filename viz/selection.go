package viz

import (
	"fmt"

	"github.com/perspective/perspective/viz/internal/chart"
)

// allAssets is the most assets that a chart names one by one. Of a larger problem it shows those that
// matter, and of more than mostDrawn a sample.
const allAssets, mostDrawn = 30, 2500

// selection is the assets of a chart, and their axis.
type selection struct {
	assets []int
	axis   chart.Axis
}

// selected puts at most so many of some assets on an axis with this name.
func (s subject) selected(label string, assets []int, most int) selection {
	drawn := evenly(assets, most)
	return selection{drawn, chart.Axis{Label: label + sampled(len(drawn), len(assets)), Names: s.names(drawn...)}}
}

// sampled says that only some of all the items are drawn, or is empty.
func sampled(some, all int) string {
	if some == all {
		return ""
	}
	return fmt.Sprintf(" (%d of %d, evenly spaced)", some, all)
}

func (s subject) everyAsset() selection { return s.selected("asset", every(s.N()), mostDrawn) }

// shown selects all the assets of a small problem, and of a large one those that matter. The axis says
// how many others there are, and what they have.
func (s subject) shown(othersHave string, matters func(int) bool) selection {
	if few := where(s.N(), matters); s.N() > allAssets && len(few) > 0 && len(few) < s.N() {
		return s.selected(fmt.Sprintf("asset (not shown: %d with %s)", s.N()-len(few), othersHave), few, mostDrawn)
	}
	return s.everyAsset()
}

// chart returns a chart by asset, with a title and the name of its y axis, which has 0 on it.
func (s selection) chart(title, y string, series ...chart.Series) chart.Chart {
	c := newChart(title, "", y, series...)
	c.X, c.Y.Zero = s.axis, true
	return c
}

// marks returns a series with a dot or a column at values[i], for each asset i that keep accepts.
func (s selection) marks(series chart.Series, values []float64, keep func(int) bool) chart.Series {
	for k, i := range s.assets {
		if keep(i) && series.Kind == chart.Boxes {
			column(&series, k, len(s.assets), 0, values[i])
		} else if keep(i) {
			series.At(float64(k), values[i])
		}
	}
	return series
}

// dots returns a dot for each asset, or none if there are no values.
func (s selection) dots(name string, color chart.Color, values []float64) chart.Series {
	return s.marks(dots(name, color), values, func(i int) bool { return i < len(values) })
}
