package viz

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Direction shows where a direction starts and ends, their difference and the
// Frank-Wolfe gap. Given several, such as a plain and a stabilised one, it
// shows them on the same scales.
func Direction(p *fwpr.Problem, directions ...fwpr.Direction) View {
	if len(directions) == 0 {
		return failure("there is no direction to show")
	}
	s, err := newSubject(p)
	paired := map[int]bool{} // the assets that have a block
	var names []string
	var note page.Note
	for _, d := range directions {
		err = cmp.Or(err, checkResult(s, "direction", d), s.checkDecomposition(d.From), s.checkDecomposition(d.To))
		names = append(names, flagged(directionName(d.Options), d.Solver.Status))
		for _, b := range slices.Concat(d.From.Blocks, d.To.Blocks) {
			paired[b.H], paired[b.K] = true, true
		}
		if len(d.From.Nonnegative)+len(d.To.Nonnegative) > 0 {
			note = "The heat maps leave out the nonnegative term N, which the built-in directions keep fixed."
		}
	}
	if err != nil {
		return failed(err)
	}
	shown, all := s.shown("no block", func(i int) bool { return paired[i] }), s.everyAsset()
	var ends, changes [][][]float64
	for _, d := range directions {
		from, to := extracted(d.From), extracted(d.To)
		ends = append(ends, tiles(from, shown.assets), tiles(to, shown.assets))
		for i := range to {
			floats.Sub(to[i], from[i])
		}
		changes = append(changes, tiles(to, shown.assets))
	}
	endScale, diagonal := scaleOf(ends...), all.chart("Change of the diagonal D", "end − start", baseline())
	var blocks, tables []page.Block
	for k, name := range numbered(names) {
		const width = (chart.Whole - 2*chart.BarWidth) / 3
		d := directions[k]
		blocks = append(blocks,
			page.Facts{fact("direction", name), figure("Frank-Wolfe gap", d.Gap), figure("length", d.Length())},
			page.Charts{
				shown.heatMap("Start: D + ΣX", ends[2*k], endScale, width, false),
				shown.heatMap("End: "+name, ends[2*k+1], endScale, width, true),
				shown.heatMap("End − start", changes[k], scaleOf(changes...), width, true),
			})
		from, to, series := d.From.Diagonal, d.To.Diagonal, chart.Style(k, name)
		series.Kind = chart.Points
		diagonal.Add(all.marks(series, floats.SubTo(slices.Clone(to), to, from), always))
		tables = append(tables,
			s.assetTable("The diagonal at both ends: "+name, Series{"d from", from}, Series{"d to", to}),
			s.blockTable("The blocks at the end: "+name, d.To.Blocks))
	}
	blocks = append(blocks, note, heatNote(len(shown.assets), endScale), filling(diagonal))
	return s.view("Direction", append(blocks, tables...)...)
}

func directionName(opts fwpr.DirectionOptions) string {
	switch {
	case opts.Stabilize == 0:
		return "plain Frank-Wolfe"
	case opts.Squared:
		return "stabilised, squared, t = " + chart.Number(opts.Stabilize, 3)
	}
	return "stabilised, t = " + chart.Number(opts.Stabilize, 3)
}
