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

// Split shows the lifted variables of one pair: its relaxed weights as a
// mixture of a point in each scenario, and the scenarios' probabilities.
func Split(p *fwpr.Problem, split fwpr.Split) View {
	return about(p, split, subject.checkSplit, subject.split)
}

func (s subject) checkSplit(split fwpr.Split) error {
	_, err := s.SplitGradient(split)
	return cmp.Or(checkNumbers("split", split), err)
}

func (s subject) split(split fwpr.Split) View {
	names := s.names([]int{split.H, split.K})
	labels := []string{"neither", "only " + names[0], "only " + names[1], "both"}
	colors := []chart.Color{chart.Purple, chart.Blue, chart.Orange, chart.Green}
	neither := fwpr.Scenario{Y: max(0, 1-split.OnlyH.Y-split.OnlyK.Y-split.Both.Y)}
	xh, xk := split.OnlyH.XH+split.Both.XH, split.OnlyK.XK+split.Both.XK

	odds := newChart("Their probabilities", "scenario", "probability")
	odds.X.Names, odds.Y.Max = labels, 1.08
	odds.Alt = split.String() + "."
	values := captions(chart.Above)
	spokes := chart.Series{Kind: chart.Segments, Color: chart.Ink, Dash: chart.Dotted}
	parts, mixture := dots("scenario's weights", chart.Ink), dots("their mixture x", chart.Red)
	parts.Hollow, mixture.Size = true, 10
	mixture.At(xh, xk)
	var weights []float64
	for k, sc := range []fwpr.Scenario{neither, split.OnlyH, split.OnlyK, split.Both} {
		bar, text := boxes("", colors[k]), fmt.Sprintf("%.3f", max(0, sc.Y))
		bar.Box(float64(k)-0.3, 0, float64(k)+0.3, sc.Y, labels[k]+": "+brief(sc.Y))
		odds.Add(bar)
		values.Labelled(float64(k), sc.Y, text)
		if sc.Y > fwpr.FractionalTolerance {
			spokes.Box(xh, xk, sc.XH/sc.Y, sc.XK/sc.Y, "")
			parts.At(sc.XH/sc.Y, sc.XK/sc.Y)
			weights = append(weights, sc.XH/sc.Y, sc.XK/sc.Y)
		}
	}
	odds.Add(values)
	scenarios := s.scenarios(split.Pair, weights...)
	scenarios.Add(spokes, parts, mixture)
	return newView(s.heading("Split of the pair "+s.pairName(split.Pair)), page.Charts{scenarios, odds},
		s.splitTable("Its probabilities and parts", split))
}

// SplitNorm shows §6: the norm of (13) over the splits of a pair at a
// relaxation, with its least value at p = yₕyₖ. Both of the pair's y must
// be fractional, or there is only one split. Only r's X and Y are used, so they
// may be chosen by hand. Where the first asset's x/y is strictly between l and u,
// a second chart also varies its weight.
func SplitNorm(p *fwpr.Problem, r fwpr.Relaxation, pair fwpr.Pair) View {
	return ofProblem(p, func(s subject) View { return s.splitNorm(r, pair) })
}

// checkSplittable checks that a pair has many splits at r.
func (s subject) checkSplittable(r fwpr.Relaxation, pair fwpr.Pair) error {
	if err := cmp.Or(s.checkPoint(r), s.checkPair("pair", pair)); err != nil {
		return err
	}
	const weightTolerance = 1e-5
	for _, i := range []int{pair.H, pair.K} {
		if !slices.Contains(r.Fractional(), i) {
			return fmt.Errorf("asset %d has y = %.4g, so the pair has only one split: "+
				"choose both from the fractional assets %v", i, r.Y[i], r.Fractional())
		}
		if w := r.X[i] / r.Y[i]; w < s.span(i).Min-weightTolerance || w > s.maxWeight(i)+weightTolerance {
			return fmt.Errorf("asset %d has x = %.4g and y = %.4g, which break l·y ≤ x ≤ u·y", i, r.X[i], r.Y[i])
		}
	}
	return nil
}

// splitComponents returns (13) where the scenario "both" has probability both,
// and in it the assets have the weights w.
func splitComponents(x, y [2]float64, both float64, w [2]float64) (hh, kk, hk float64) {
	own := func(i int) float64 {
		alone := x[i] - both*w[i]
		return over(alone*alone, y[i]-both) + both*w[i]*w[i] - x[i]*x[i]
	}
	return own(0), own(1), 2 * (both*w[0]*w[1] - x[0]*x[1])
}

func norm(hh, kk, hk float64) float64 { return math.Hypot(math.Hypot(hh, kk), hk) }

func (s subject) splitNorm(r fwpr.Relaxation, pair fwpr.Pair) View {
	if err := s.checkSplittable(r, pair); err != nil {
		return failed(err)
	}
	x, y := [2]float64{r.X[pair.H], r.X[pair.K]}, [2]float64{r.Y[pair.H], r.Y[pair.K]}
	even := [2]float64{x[0] / y[0], x[1] / y[1]} // (14) and (15)
	lo, hi, best := max(0, y[0]+y[1]-1), min(y[0], y[1]), y[0]*y[1]
	least := norm(splitComponents(x, y, best, even))

	along := newChart("With the weights of (14) and (15)", "probability that both are held", "value")
	type figure = func(hh, kk, hk float64) float64
	component := func(name string, color chart.Color, dash chart.Dash, pick figure) chart.Series {
		series := curve(line(name, color), lo, hi,
			func(both float64) float64 { return pick(splitComponents(x, y, both, even)) })
		series.Dash = dash
		return series
	}
	minimum := dots("least, (16)", chart.Red)
	minimum.Size = 9
	minimum.At(best, least)
	along.Add(baseline(), component("norm", chart.Blue, "", norm),
		component("entry (h, h)", chart.Orange, chart.Dotted, func(hh, _, _ float64) float64 { return hh }),
		component("entry (k, k)", chart.Purple, chart.Dotted, func(_, kk, _ float64) float64 { return kk }),
		component("entry (h, k)", chart.Green, chart.Dashed, func(_, _, hk float64) float64 { return hk }), minimum)
	along.Alt = fmt.Sprintf("The norm is least, %s, where both are held with probability %s.", brief(least),
		brief(best))

	charts, blocks := page.Charts{along}, []page.Block{page.Facts{
		fact("y of the pair", brief(y[0])+", "+brief(y[1])), fact("their product", brief(best)),
		fact("least norm", brief(least)),
	}}
	if heat, ok := s.splitHeat(pair, x, y, lo, hi); ok {
		minimum.Points = []chart.Point{{X: best, Y: even[0]}}
		heat.X.Label, heat.Alt = along.X.Label, along.Alt
		heat.Add(minimum)
		blocks = append(blocks, append(charts, heat))
	} else {
		charts[0].Width = chart.Whole
		const note = "The first asset has x/y at a bound of its range, so (8) and (9) allow only the weights of (14)."
		blocks = append(blocks, charts, page.Note(note))
	}
	return newView(s.heading("Norm of (13) over the splits of "+s.pairName(pair)), blocks...)
}

// splitHeat draws the norm as the first asset's weight in the scenario "both"
// also varies. It reports whether that weight has room to.
func (s subject) splitHeat(pair fwpr.Pair, x, y [2]float64, lo, hi float64) (chart.Chart, bool) {
	f := s.pairObjective(pair, x[0]/y[0])
	l, u, even := f.l[0], f.u[0], x[0]/y[0]
	room := min(even-l, u-even)
	if room <= 1e-4*u {
		return chart.Chart{}, false
	}
	from, to := max(l, even-3*room), min(u, even+3*room)
	l, u = s.span(pair.H).Min, s.span(pair.H).Max // which may be open
	const side = 72
	cells, scale := make([][]float64, side), chart.Scale{Levels: 16}
	for i := range cells {
		w := from + (to-from)*(float64(i)+0.5)/side
		for j := range side {
			both, v := lo+(hi-lo)*(float64(j)+0.5)/side, math.NaN()
			if alone := x[0] - both*w; alone >= l*(y[0]-both) && alone <= u*(y[0]-both) {
				v = norm(splitComponents(x, y, both, [2]float64{w, x[1] / y[1]}))
				scale.Max = max(scale.Max, v)
			}
			cells[i] = append(cells[i], v)
		}
	}
	return chart.Chart{
		Title: "The norm at other weights; blank is infeasible",
		X:     chart.Axis{Min: lo, Max: hi},
		Y:     chart.Axis{Label: "weight of " + s.Asset(pair.H) + " if both are held", Min: from, Max: to},
		Heat:  &chart.Heat{Cells: cells, Scale: scale}, Bar: &scale,
	}, scale.Max > 0
}
