package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Split shows the lifted variables of one pair: its relaxed weights as a
// mixture of a point in each scenario, and the scenarios' probabilities.
func Split(p *fwpr.Problem, split fwpr.Split) View {
	s, err := newSubject(p)
	_, infeasible := p.SplitGradient(split)
	if err := cmp.Or(err, checkNumbers("split", split), infeasible); err != nil {
		return failed(err)
	}
	xh, xk := split.OnlyH.XH+split.Both.XH, split.OnlyK.XK+split.Both.XK
	neither := fwpr.Scenario{Y: max(0, 1-split.OnlyH.Y-split.OnlyK.Y-split.Both.Y)}
	odds, names := newChart("Their probabilities", "probability", ""), s.names(split.H, split.K)
	odds.X.Room = 0.12
	labels := []string{"neither", "only " + names[0], "only " + names[1], "both"}
	colors := []chart.Color{chart.Purple, chart.Blue, chart.Orange, chart.Green}
	spokes, parts := segments("", chart.Ink, chart.Dotted, 0), dots("weights in a scenario", chart.Ink)
	parts.Hollow = true
	var weights []float64
	for k, sc := range []fwpr.Scenario{neither, split.OnlyH, split.OnlyK, split.Both} {
		addBar(&odds, labels[k], colors[k], 0, sc.Y, fmt.Sprintf("%.3f", max(0, sc.Y)))
		if wh, wk := sc.XH/sc.Y, sc.XK/sc.Y; sc.Y > fwpr.FractionalTolerance {
			spokes, weights = through(spokes, xh, xk, wh, wk), append(weights, wh, wk)
		}
	}
	scenarios := s.pairObjective(split.Pair, weights...).
		scenarios(spokes, through(parts, weights...), spot("their mean, x", chart.Red, xh, xk))
	return s.view("Scenarios of the pair "+s.pairName(split.Pair), page.Charts{scenarios, odds},
		s.splitTable("Probabilities and parts of the weights", split))
}

// SplitNorm shows the norm of the supergradient over the splits of a pair at a
// relaxation, with its least value at p = yₕyₖ. Both of the pair's y must
// be fractional, or there is only one split. Only r's X and Y are used, so they
// may be chosen by hand. Where the first asset's x/y is strictly between l and u,
// a second chart also varies its weight.
func SplitNorm(p *fwpr.Problem, r fwpr.Relaxation, pair fwpr.Pair) View {
	s, err := newSubject(p)
	split, noPair := r.MinNormSplit(pair)
	if err := cmp.Or(err, s.checkPoint(r), noPair); err != nil {
		return failed(err)
	}
	if f := r.Fractional(); !slices.Contains(f, pair.H) || !slices.Contains(f, pair.K) {
		return failure("the pair's probabilities cannot vary: choose both from the assets whose y is fractional, %v", f)
	}
	if _, err := p.SplitGradient(split); err != nil {
		return failed(err)
	}
	x, y := twoValues{r.X[pair.H], r.X[pair.K]}, twoValues{r.Y[pair.H], r.Y[pair.K]}
	even := twoValues{x[0] / y[0], x[1] / y[1]} // each asset's weight wherever it is held
	norm := func(both, first float64) float64 {
		return floats.Norm(splitComponents(x, y, both, twoValues{first, even[1]}), 2)
	}
	lo, hi, best := max(0, y[0]+y[1]-1), min(y[0], y[1]), y[0]*y[1]
	least := norm(best, even[0])
	entry := func(name string, color chart.Color, dash chart.Dash, k int) chart.Series {
		return curve(name, color, dash, lo, hi, func(p float64) float64 { return splitComponents(x, y, p, even)[k] })
	}
	const xLabel = "probability that both are held"
	along := newChart("With the weights x/y in every scenario", xLabel, "value", baseline(),
		curve("norm", chart.Blue, "", lo, hi, func(p float64) float64 { return norm(p, even[0]) }),
		entry("entry (h, h)", chart.Orange, chart.Dotted, 0), entry("entry (k, k)", chart.Purple, chart.Dotted, 1),
		entry("entry (h, k)", chart.Green, chart.Dashed, 2), spot("least", chart.Red, best, least))
	title := s.heading("Norm of the supergradient for the pair " + s.pairName(pair))
	facts := page.Facts{fact("y of the pair", brief(y[0])+", "+brief(y[1])), figure("their product", best),
		figure("least norm", least)}

	// The heat map also varies the first asset's weight in the scenario "both".
	const side = 72
	allowed := s.span(pair.H) // which may be open
	span := drawn(allowed, even[0])
	room := min(even[0]-span.Min, span.Max-even[0])
	from, to := max(span.Min, even[0]-3*room), min(span.Max, even[0]+3*room)
	cells, scale := fwpr.NewMatrix(side), chart.Scale{Levels: 16}
	for i, row := range cells {
		w := from + (to-from)*(float64(i)+0.5)/side
		for j := range row {
			both := lo + (hi-lo)*(float64(j)+0.5)/side
			row[j] = math.NaN()
			if alone := (x[0] - both*w) / (y[0] - both); alone >= allowed.Min && alone <= allowed.Max {
				row[j] = norm(both, w)
				scale.Max = max(scale.Max, row[j])
			}
		}
	}
	if room <= 1e-4*span.Max || scale.Max == 0 {
		const note = "The first asset's x/y is at an end of its range, so it can have no other weight when it is held."
		return newView(title, facts, filling(along), page.Note(note))
	}
	heat := newChart("The norm at other weights; blank is infeasible", xLabel,
		"weight of "+s.Asset(pair.H)+" if both are held", spot("least", chart.Red, best, even[0]))
	heat.X.Min, heat.X.Max, heat.Y.Min, heat.Y.Max = lo, hi, from, to
	heat.Heat, heat.Scale, heat.Bar = cells, scale, true
	return newView(title, facts, page.Charts{along, heat})
}

// splitComponents returns the supergradient's entries (h, h), (k, k) and (h, k), where the
// scenario "both" has probability both, and in it the assets have the weights w.
func splitComponents(x, y twoValues, both float64, w twoValues) []float64 {
	own := func(i int) float64 {
		alone := x[i] - both*w[i]
		return over(alone*alone, y[i]-both) + both*w[i]*w[i] - x[i]*x[i]
	}
	return []float64{own(0), own(1), 2 * (both*w[0]*w[1] - x[0]*x[1])}
}
