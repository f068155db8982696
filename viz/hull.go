package viz

import (
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/golden"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Hull shows, for a problem of two assets, the four scenarios with their
// convex hull, and the objective along two segments between scenarios, as the plain
// relaxation, the best diagonal at each point, and one block make it.
func Hull(p *fwpr.Problem) View {
	s, err := newSubject(p)
	if err != nil {
		return failed(err)
	}
	if s.N() != 2 {
		return failure("the hull is drawn for two assets, and the problem has %d", s.N())
	}
	if s.MaxShort > 0 || math.IsInf(s.span(0).Max+s.span(1).Max, 1) {
		return failure("the hull is drawn for long positions that have a greatest weight")
	}
	f := s.pairObjective(fwpr.Pair{K: 1})
	a, b := (f.l[0]+f.u[0])/2, (f.l[1]+f.u[1])/2
	scenarios := f.scenarios(through(segments("segments", chart.Ink, chart.Dashed, 0), a, 0, 0, b, 0, 0, a, b))
	scenarios.Width = 300
	// Along a segment the second asset's y goes from 0 to 1, and the first one's from start to 1 − start.
	profile := func(title string, start float64) chart.Chart {
		along := func(name string, color chart.Color, dash chart.Dash, form func(x, y twoValues) float64) chart.Series {
			return curve(name, color, dash, 0, 1, func(t float64) float64 {
				y := math.Abs(start - t)
				return form(twoValues{y * a, t * b}, twoValues{y, t})
			})
		}
		c := newChart(title, "position along the segment", "objective", along("block", chart.Blue, "", f.hull),
			along("best diagonal", chart.Orange, chart.Dashed, f.diagonal),
			along("plain", chart.Grey, chart.Dotted, func(x, _ twoValues) float64 { return f.plain(x) }))
		c.Width = 290
		return c
	}
	return s.view("The hull of two assets", page.Charts{
		scenarios, profile("From one asset to the other", 1), profile("From neither to both", 0),
	}, page.Note("Each segment joins two points where every y is 0 or 1, and the three relaxations agree there. "+
		"In between, a higher curve is a tighter relaxation. The block gives the convex envelope."))
}

// scenarios draws the four ways to hold the pair, in the plane of its weights, and then further series.
func (f pairObjective) scenarios(further ...chart.Series) chart.Chart {
	l, u := f.l, f.u
	hull, both := boxes("hull", chart.Grey), boxes("both", chart.Green)
	hull.Fade, both.Fade = 0.85, 0.6
	c := newChart("The four scenarios", "weight of asset "+f.names[0], "weight of asset "+f.names[1],
		through(hull, min(0, l[0]), min(0, l[1]), u[0], u[1]), through(both, l[0], l[1], u[0], u[1]),
		through(segments("only "+f.names[0], chart.Blue, "", 4), l[0], 0, u[0], 0),
		through(segments("only "+f.names[1], chart.Orange, "", 4), 0, l[1], 0, u[1]),
		spot("neither", chart.Purple, 0, 0))
	c.Add(further...)
	return c
}

// twoValues has a value for each asset of a pair.
type twoValues [2]float64

// pairObjective is xᵀQx on two assets, with their bounds.
type pairObjective struct {
	names   []string
	q, l, u twoValues
	cross   float64
}

// pairObjective takes one range for both sides of an asset, and ends an open one beyond the weights x.
func (s subject) pairObjective(pair fwpr.Pair, x ...float64) pairObjective {
	assets := []int{pair.H, pair.K}
	f := pairObjective{names: s.names(assets...), cross: s.excess.CovarianceOf(assets)[0][1]}
	for k, i := range assets {
		r := drawn(s.span(i), x...)
		f.q[k], f.l[k], f.u[k] = max(0, s.variances[i]), r.Min, r.Max
	}
	return f
}

func (f pairObjective) plain(x twoValues) float64 {
	return f.q[0]*x[0]*x[0] + 2*f.cross*x[0]*x[1] + f.q[1]*x[1]*x[1]
}

// over returns a/y, and 0 at y = 0, as the perspective does.
func over(a, y float64) float64 {
	if y <= 1e-12 {
		return 0
	}
	return a / y
}

// diagonal returns the perspective objective under the diagonal that is best
// for this very point. The residual's diagonal r has r₀·r₁ = cross².
func (f pairObjective) diagonal(x, y twoValues) float64 {
	// Taking dᵢ gains dᵢ·gᵢ, so r₀ minimises g₀·r₀ + g₁·cross²/r₀.
	g0, g1 := over(x[0]*x[0], y[0])-x[0]*x[0], over(x[1]*x[1], y[1])-x[1]*x[1]
	square, lost := f.cross*f.cross, 0.0
	if square > 0 && f.q[0]*f.q[1] > 0 {
		lost = leastOn(min(square/f.q[1], f.q[0]), f.q[0], func(r float64) float64 { return g0*r + g1*square/r })
	}
	return f.plain(x) + g0*f.q[0] + g1*f.q[1] - lost
}

// hull returns the convex envelope: the least expected objective over the splits
// of (x, y), which is convex in the probability and the weights of the scenario "both".
func (f pairObjective) hull(x, y twoValues) float64 {
	return leastOn(max(0, y[0]+y[1]-1), min(y[0], y[1]), func(both float64) float64 {
		var lo, hi twoValues
		for i := range 2 {
			lo[i], hi[i] = max(f.l[i]*both, x[i]-f.u[i]*(y[i]-both)), min(f.u[i]*both, x[i]-f.l[i]*(y[i]-both))
		}
		alone := func(i int, part float64) float64 { return over(f.q[i]*(x[i]-part)*(x[i]-part), y[i]-both) }
		return leastOn(lo[0], hi[0], func(first float64) float64 {
			// The objective is a parabola in the second weight.
			vertex := (f.q[1]*x[1]*both - f.cross*first*(y[1]-both)) / max(f.q[1]*y[1], 1/largest)
			second := min(hi[1], max(lo[1], vertex))
			return alone(0, first) + alone(1, second) + over(f.plain(twoValues{first, second}), both)
		})
	})
}

// leastOn returns the least value of a convex function on [a, b].
func leastOn(a, b float64, f func(float64) float64) float64 {
	_, least := golden.Minimise(a, b, 36, f)
	return least
}
