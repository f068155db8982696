package viz

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Decomposition shows Q = R + D + ΣX + N as heat maps on one scale, the spectrum of R, how
// much of each variance is taken out, the feasibility margin, and tables of D and of the
// blocks. With neither blocks nor N, the empty map of the blocks is not drawn, but is still
// chart 3. A decomposition that is not feasible is shown too, and said to be so, but an N
// that is negative or not symmetric is an error.
func Decomposition(p *fwpr.Problem, d fwpr.Decomposition) View {
	return about(p, d, subject.checkDecomposition, subject.decomposition)
}

func (s subject) decomposition(d fwpr.Decomposition) View {
	m, err := s.Matrices(d)
	if err != nil {
		return failed(err)
	}
	form, name := m.Residual, "R"
	if d.Plane {
		form, name = s.onPlane(m.Residual), "R on the budget plane"
	}
	var values []float64
	if len(form) > 0 {
		values, err = form.Eigenvalues()
		if err != nil {
			return failed(err)
		}
	}

	maps, omitted, scale := s.termMaps(d, m)
	numbers := s.assetTable("The diagonal",
		Series{"d", d.Diagonal}, Series{"Q(i, i)", diagonalOf(s.Covariance)},
		Series{"R(i, i)", diagonalOf(m.Residual)})
	return newView(s.heading("Decomposition"), s.decompositionFacts(d, values), maps, omitted, heatNote(s.N(), scale),
		page.Charts{spectrum("Spectrum of "+name, values, s.largestVariance()), s.diagonalShare(d, m.Blocks)},
		numbers, s.blockTable("The blocks", d.Blocks))
}

// termMaps draws Q and its terms in one row. Where there are no blocks, N takes their place,
// or else their map is omitted.
func (s subject) termMaps(d fwpr.Decomposition, terms fwpr.Matrices) (page.Charts, page.Block, chart.Scale) {
	assets := every(s.N())
	var titles []string
	var cells [][][]float64
	add := func(title string, m fwpr.Matrix) {
		titles, cells = append(titles, title), append(cells, tiles(m, assets))
	}
	add("Q", s.Covariance)
	add("= residual R", terms.Residual)
	add("+ diagonal D", terms.Diagonal)
	if len(d.Blocks) > 0 || len(d.Nonnegative) == 0 {
		add("+ blocks ΣX", terms.Blocks)
	}
	if len(d.Nonnegative) > 0 {
		add("+ nonnegative N", d.Nonnegative)
	}
	drawn, scale := len(titles), chart.SignedScale(cells...)
	if len(d.Blocks)+len(d.Nonnegative) == 0 {
		drawn--
	}
	var maps page.Charts
	for k, title := range titles {
		maps = append(maps, s.heatMap(title, cells[k], assets, scale, (chart.Whole-barRoom)/len(titles), k >= drawn-1))
	}
	return maps[:drawn], page.Omitted(maps[drawn:]), scale
}

func (s subject) decompositionFacts(d fwpr.Decomposition, eigenvalues []float64) page.Facts {
	var blockTrace, margin float64
	if len(eigenvalues) > 0 {
		margin = eigenvalues[0]
	}
	least := floats.Min(d.Diagonal)
	for _, b := range d.Blocks {
		blockTrace += b.HH + b.KK
		least = min(least, (b.HH+b.KK)/2-math.Hypot((b.HH-b.KK)/2, b.HK))
	}
	verdict := "yes"
	if slack := -rounding * s.largestVariance(); margin < slack {
		verdict = "no: R is not PSD"
	} else if least < slack {
		verdict = "no: D or a block is not PSD"
	}
	label := "margin λmin(R)"
	if d.Plane {
		label += " on the budget plane"
	}
	facts := page.Facts{fact("trace of D", brief(floats.Sum(d.Diagonal))), tally("blocks", len(d.Blocks)),
		fact("trace of ΣX", brief(blockTrace))}
	if len(d.Nonnegative) > 0 {
		facts = append(facts, fact("largest entry of N", brief(slices.Max(slices.Concat(d.Nonnegative...)))))
	}
	return append(facts, fact(label, chart.Number(margin, 3)), fact("feasible", verdict))
}

// diagonalShare compares each variance with what D takes of it, and what the sum of the blocks does.
func (s subject) diagonalShare(d fwpr.Decomposition, paired fwpr.Matrix) chart.Chart {
	taken, inBlocks := dots("taken into D", chart.Blue), dots("taken into blocks", chart.Green)
	taken.Shape = chart.Diamond // It may stand on the variance.
	for i, v := range diagonalOf(paired) {
		if v != 0 {
			inBlocks.At(float64(i), v)
		}
	}
	c := s.assetChart("The diagonal", "diagonal entry")
	c.Y.Zero = true
	c.Alt = "Entries of D, " + spread(d.Diagonal) + ", beside those of Q."
	c.Add(byIndex(dots("diagonal of Q", chart.Grey), diagonalOf(s.Covariance)), byIndex(taken, d.Diagonal), inBlocks)
	return c
}
