package viz

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Direction shows where a direction starts and ends, their difference and the
// Frank-Wolfe gap. Given several, such as a plain and a stabilised one, it
// shows them on the same scales.
func Direction(p *fwpr.Problem, directions ...fwpr.Direction) View {
	return about(p, directions, subject.checkDirections, subject.direction)
}

func (s subject) checkDirections(directions []fwpr.Direction) (err error) {
	if len(directions) == 0 {
		return errors.New("there is no direction to show")
	}
	for _, d := range directions {
		err = cmp.Or(err, checkResult(s, "direction", d.Stamp, d), s.checkDecomposition(d.From),
			s.checkDecomposition(d.To))
	}
	return err
}

func directionName(opts fwpr.DirectionOptions) string {
	switch {
	case opts.Stabilize == 0:
		return "plain"
	case opts.Squared:
		return "stabilised, squared, t = " + chart.Number(opts.Stabilize, 3)
	}
	return "stabilised, t = " + chart.Number(opts.Stabilize, 3)
}

func (s subject) direction(directions []fwpr.Direction) View {
	var paired []int // the assets that have a block
	var names []string
	for _, d := range directions {
		names = append(names, flagged(directionName(d.Options), d.Solver.Status))
		for _, b := range slices.Concat(d.From.Blocks, d.To.Blocks) {
			paired = append(paired, b.H, b.K)
		}
	}
	assets := every(s.N())
	if s.N() > allAssets && len(paired) > 0 {
		assets = distinct(paired)
	}

	var ends, changes [][][]float64
	for _, d := range directions {
		from, to := extracted(d.From), extracted(d.To)
		ends = append(ends, tiles(from, assets), tiles(to, assets))
		for i := range to {
			floats.Sub(to[i], from[i])
		}
		changes = append(changes, tiles(to, assets))
	}
	endScale, changeScale := chart.SignedScale(ends...), chart.SignedScale(changes...)

	diagonal := s.assetChart("Change of the diagonal D", "to − from")
	diagonal.Width = chart.Whole
	diagonal.Add(baseline())
	var blocks, tables []page.Block
	for k, name := range numbered(names) {
		const width = (chart.Whole - 2*barRoom) / 3
		d := directions[k]
		blocks = append(blocks,
			page.Facts{fact("direction", name), fact("Frank-Wolfe gap", brief(d.Gap)),
				fact("length", brief(d.Length()))},
			page.Charts{
				s.heatMap("From: D + ΣX", ends[2*k], assets, endScale, width, false),
				s.heatMap("To: "+name, ends[2*k+1], assets, endScale, width, true),
				s.heatMap("To − from", changes[k], assets, changeScale, width, true),
			})
		change := floats.SubTo(make([]float64, s.N()), d.To.Diagonal, d.From.Diagonal)
		series := chart.Style(k, name)
		series.Kind = chart.Points
		diagonal.Add(byIndex(series, change))
		tables = append(tables,
			s.assetTable("The diagonal at both ends: "+name, Series{"d from", d.From.Diagonal},
				Series{"d to", d.To.Diagonal}),
			s.blockTable("The blocks at the far end: "+name, d.To.Blocks))
		diagonal.Alt += name + ": " + spread(change) + ". "
	}
	hasN := func(d fwpr.Direction) bool { return len(d.From.Nonnegative)+len(d.To.Nonnegative) > 0 }
	if slices.ContainsFunc(directions, hasN) {
		const note = "The heat maps leave out the nonnegative term N, which the method's own directions keep fixed."
		blocks = append(blocks, page.Note(note))
	}
	if len(assets) < s.N() {
		blocks = append(blocks,
			page.Note("The heat maps show the "+plural.Count(len(assets), "asset")+" that have blocks."))
	}
	blocks = append(blocks, heatNote(len(assets), endScale), page.Charts{diagonal})
	return newView(s.heading("Direction"), append(blocks, tables...)...)
}
