package viz

import (
	"math"

	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Envelope shows x² and its convex envelope x²/y over the relaxed set
// l·y ≤ x ≤ u·y, on one scale, and both along a ray from (0, 0) to y = 1.
func Envelope(l, u float64) View {
	if !(0 <= l && l <= u && u >= 1e-20 && u <= 1e20) {
		return failure("the envelope needs 0 ≤ l ≤ u and u from 1e-20 to 1e20, and has l = %g and u = %g", l, u)
	}
	scale := chart.Scale{Max: u * u, Levels: 12}
	// A point is x = w·y, where w in [l, u] is the weight if the asset is held.
	// Then x² = w²y² and x²/y = w²y, which reach c at these y.
	plain := wedge("Plain: x²", l, u, scale, func(w, c float64) float64 { return math.Sqrt(c) / w })
	envelope := wedge("Perspective: x²/y", l, u, scale, func(w, c float64) float64 { return c / (w * w) })
	envelope.Width, envelope.Scale, envelope.Bar = envelope.Width+chart.BarWidth, scale, true

	w := (l + u) / 2
	ray := newChart("Along the ray x = "+brief(w)+" y", "indicator y", "value",
		curve("x²", chart.Grey, chart.Dashed, 0, 1, func(y float64) float64 { return w * w * y * y }),
		through(line("x²/y", chart.Blue), 0, 0, 1, w*w), through(dots("feasible", chart.Red), 0, 0, 1, w*w))
	ray.Width = chart.Whole - plain.Width - envelope.Width
	return newView("The convex envelope of x²", page.Charts{plain, envelope, ray},
		page.Note("The two agree wherever y is 0 or 1. In between, x²/y is higher: "+
			"it is linear along every ray, so no convex function with the same ends can be higher."))
}

// wedge draws the bands of a function over the relaxed set. reach gives the y
// at which the function is c on the ray of weight w.
func wedge(title string, l, u float64, scale chart.Scale, reach func(w, c float64) float64) chart.Chart {
	c := newChart(title, "weight x", "indicator y")
	c.X.Min, c.X.Max = -0.04*u, 1.04*u
	c.Y.Min, c.Y.Max, c.Width = -0.04, 1.04, 265
	c.Alt = "Bands of equal value over the triangle between (0, 0) and the weights from l to u at y = 1."
	for k, color := range scale.Palette() {
		value := scale.Max * float64(k) / float64(scale.Levels)
		first := max(l, math.Sqrt(value))
		band := curve("", color, "", first, u, func(w float64) float64 { return reach(max(w, 1/largest), value) })
		for i, p := range band.Points {
			band.Points[i].X *= p.Y
		}
		band.Kind = chart.Polygon
		c.Add(through(band, u, 1, first, 1))
	}
	points := through(dots("feasible", chart.Red), 0, 0)
	if l == u {
		points.At(u, 1)
	}
	c.Add(through(segments("feasible", chart.Red, "", 3), l, 1, u, 1), points,
		through(segments("the ray", chart.Grey, chart.Dashed, 0), 0, 0, (l+u)/2, 1))
	return c
}
