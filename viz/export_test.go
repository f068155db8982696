package viz

import (
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// AllCharts lets the tests of the gallery read what its charts say.
func AllCharts(v View) []chart.Chart { return page.AllCharts(v.content) }
