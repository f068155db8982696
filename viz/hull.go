package viz

import (
	"errors"
	"fmt"
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/golden"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Hull shows §3 for a problem of two assets: the four scenarios with their
// convex hull, and the objective along two cuts between scenarios, as the plain
// relaxation, the best diagonal at each point, and one block make it.
func Hull(p *fwpr.Problem) View { return ofProblem(p, subject.hull) }

func (s subject) hull() View {
	if s.N() != 2 {
		return failed(fmt.Errorf("the hull is drawn for two assets, and the problem has %d", s.N()))
	}
	if s.MaxShort > 0 || math.IsInf(s.maxWeight(0)+s.maxWeight(1), 1) {
		return failed(errors.New("the hull is drawn for long positions that have a greatest weight"))
	}
	pair := fwpr.Pair{K: 1}
	f := s.pairObjective(pair)
	a, b := (f.l[0]+f.u[0])/2, (f.l[1]+f.u[1])/2
	scenarios := s.scenarios(pair)
	cuts := chart.Series{Name: "cuts", Kind: chart.Segments, Color: chart.Ink, Dash: chart.Dashed}
	cuts.Box(a, 0, 0, b, "from one asset to the other")
	cuts.Box(0, 0, a, b, "from neither to both")
	scenarios.Add(cuts)
	scenarios.Width = 300

	cut := func(title string, at func(t float64) (x, y [2]float64)) chart.Chart {
		c := newChart(title, "position along the cut", "objective")
		c.Width = 290
		plain := curve(line("plain", chart.Grey), 0, 1, func(t float64) float64 { x, _ := at(t); return f.plain(x) })
		diagonal := curve(line("best diagonal", chart.Orange), 0, 1,
			func(t float64) float64 { return f.diagonal(at(t)) })
		plain.Dash, diagonal.Dash = chart.Dotted, chart.Dashed
		c.Add(curve(line("block", chart.Blue), 0, 1, func(t float64) float64 { return f.hull(at(t)) }), diagonal, plain)
		return c
	}
	across := func(t float64) (x, y [2]float64) { return [2]float64{(1 - t) * a, t * b}, [2]float64{1 - t, t} }
	outward := func(t float64) (x, y [2]float64) { return [2]float64{t * a, t * b}, [2]float64{t, t} }
	return newView(s.heading("The hull of two assets"), page.Charts{
		scenarios, cut("From one asset to the other", across), cut("From neither to both", outward),
	}, page.Note("Each cut joins two points where y is integral, and all three forms agree there. "+
		"Higher in between is tighter. The block gives the convex envelope."))
}

// scenarios draws the four ways to hold a pair, in the plane of its weights, with room for the weights x.
func (s subject) scenarios(pair fwpr.Pair, x ...float64) chart.Chart {
	f, names := s.pairObjective(pair, x...), s.names([]int{pair.H, pair.K})
	c := newChart("The four scenarios", "weight of asset "+names[0], "weight of asset "+names[1])
	c.Alt = "The origin, a segment on each axis and a box, inside their convex hull."
	hull, both := boxes("hull", chart.Grey), boxes("both", chart.Green)
	hull.Fade, both.Fade = 0.85, 0.6
	hull.Box(min(0, f.l[0]), min(0, f.l[1]), f.u[0], f.u[1], "")
	both.Box(f.l[0], f.l[1], f.u[0], f.u[1], "")
	first := chart.Series{Name: "only " + names[0], Kind: chart.Segments, Color: chart.Blue, Width: 4}
	second := chart.Series{Name: "only " + names[1], Kind: chart.Segments, Color: chart.Orange, Width: 4}
	first.Box(f.l[0], 0, f.u[0], 0, "")
	second.Box(0, f.l[1], 0, f.u[1], "")
	neither := dots("neither", chart.Purple)
	neither.Size = 9
	neither.At(0, 0)
	c.Add(hull, both, first, second, neither)
	return c
}

// pairObjective is xᵀQx on two assets, with their bounds.
type pairObjective struct {
	q, l, u [2]float64
	cross   float64
}

// pairObjective takes one range for both sides of an asset, and ends an open one beyond the weights x.
func (s subject) pairObjective(pair fwpr.Pair, x ...float64) pairObjective {
	f := pairObjective{cross: s.Covariance[pair.H][pair.K]}
	for k, i := range []int{pair.H, pair.K} {
		r := drawn(s.span(i), x...)
		f.q[k], f.l[k], f.u[k] = max(0, s.Covariance[i][i]), r.Min, r.Max
	}
	return f
}

func (f pairObjective) plain(x [2]float64) float64 {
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
func (f pairObjective) diagonal(x, y [2]float64) float64 {
	g0, g1 := over(x[0]*x[0], y[0])-x[0]*x[0], over(x[1]*x[1], y[1])-x[1]*x[1]
	square := f.cross * f.cross
	if square == 0 || f.q[0]*f.q[1] == 0 {
		return f.plain(x) + g0*f.q[0] + g1*f.q[1]
	}
	return f.plain(x) - leastOn(min(square/f.q[1], f.q[0]), f.q[0], func(r float64) float64 {
		return -g0*(f.q[0]-r) - g1*(f.q[1]-square/r)
	})
}

// hull returns the convex envelope: the least of §3's objective over the splits
// of (x, y), which is convex in the probability and the weights of the scenario "both".
func (f pairObjective) hull(x, y [2]float64) float64 {
	return leastOn(max(0, y[0]+y[1]-1), min(y[0], y[1]), func(both float64) float64 {
		var lo, hi [2]float64
		for i := range 2 {
			lo[i], hi[i] = max(f.l[i]*both, x[i]-f.u[i]*(y[i]-both)), min(f.u[i]*both, x[i]-f.l[i]*(y[i]-both))
		}
		alone := func(i int, part float64) float64 { return over(f.q[i]*(x[i]-part)*(x[i]-part), y[i]-both) }
		return leastOn(lo[0], hi[0], func(first float64) float64 {
			// The objective is a parabola in the second weight.
			second := lo[1]
			if rest := y[1] - both; f.q[1] > 0 && y[1] > 0 {
				second = min(hi[1], max(lo[1], (f.q[1]*x[1]*both-f.cross*first*rest)/(f.q[1]*y[1])))
			}
			return alone(0, first) + alone(1, second) + over(f.plain([2]float64{first, second}), both)
		})
	})
}

// leastOn returns the least value of a convex function on [a, b].
func leastOn(a, b float64, f func(float64) float64) float64 {
	_, least := golden.Minimise(a, b, 36, f)
	return least
}
