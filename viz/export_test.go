package viz

import (
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// AllCharts lets the tests of the gallery read what its charts say.
func AllCharts(v View) []chart.Chart { return page.AllCharts(v.content) }

// WithoutCharts spares a test of a view's words the drawing of its images.
func WithoutCharts(v View) View {
	v.content = v.content.Edited(func(b page.Block) page.Block {
		if _, ok := b.(page.Charts); ok {
			return page.Note("")
		}
		return b
	})
	return v
}
