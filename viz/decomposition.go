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
	residual, err := s.Residual(d)
	if err != nil {
		return failed(err)
	}
	form, name := residual, "R"
	if d.Plane {
		form, name = onPlane(residual), "R on the budget plane"
	}
	var values []float64
	if len(form) > 0 {
		values, err = form.Eigenvalues()
		if err != nil {
			return failed(err)
		}
	}

	paired := extracted(s.N(), nil, d.Blocks)
	heat, scale := s.termMaps(d, residual, paired)
	numbers := s.assetTable("The diagonal", []string{"d", "Q(i, i)", "R(i, i)"}, func(i int) []float64 {
		return []float64{d.Diagonal[i], s.Covariance[i][i], residual[i][i]}
	})
	return newView(s.heading("Decomposition"), slices.Concat(
		[]page.Block{s.decompositionFacts(d, values)}, heat, heatNote(s.N(), scale),
		[]page.Block{page.Charts{spectrum("Spectrum of "+name, values, s.largestVariance()), s.diagonalShare(d, paired)}, numbers},
		s.blockTable("The blocks", d.Blocks))...)
}

// termMaps draws Q and its terms in one row. paired is the sum of the blocks, and N takes
// its place where there are none.
func (s subject) termMaps(d fwpr.Decomposition, residual, paired fwpr.Matrix) ([]page.Block, chart.Scale) {
	assets := every(s.N())
	titles := []string{"Q", "= residual R", "+ diagonal D"}
	cells := [][][]float64{tiles(s.Covariance, assets), tiles(residual, assets), tiles(extracted(s.N(), d.Diagonal, nil), assets)}
	if len(d.Blocks) > 0 || len(d.Nonnegative) == 0 {
		titles, cells = append(titles, "+ blocks ΣX"), append(cells, tiles(paired, assets))
	}
	drawn := len(titles)
	if len(d.Nonnegative) > 0 {
		titles, cells, drawn = append(titles, "+ nonnegative N"), append(cells, tiles(d.Nonnegative, assets)), drawn+1
	} else if len(d.Blocks) == 0 {
		drawn--
	}
	scale := chart.SignedScale(cells...)
	var maps page.Charts
	for k, title := range titles {
		maps = append(maps, s.heatMap(title, cells[k], assets, scale, (chart.Whole-barRoom)/len(titles), k >= drawn-1))
	}
	if drawn < len(maps) {
		return []page.Block{maps[:drawn], page.Omitted(maps[drawn])}, scale
	}
	return []page.Block{maps}, scale
}

// largestEntry returns the largest entry of a nonnegative matrix, or 0 if it is empty.
func largestEntry(m fwpr.Matrix) float64 {
	var most float64
	for _, row := range m {
		most = max(most, floats.Max(row))
	}
	return most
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
	facts := page.Facts{fact("trace of D", brief(floats.Sum(d.Diagonal))), tally("blocks", len(d.Blocks)), fact("trace of ΣX", brief(blockTrace))}
	if len(d.Nonnegative) > 0 {
		facts = append(facts, fact("largest entry of N", brief(largestEntry(d.Nonnegative))))
	}
	return append(facts, fact(label, chart.Number(margin, 3)), fact("feasible", verdict))
}

// diagonalShare compares each variance with what D takes of it, and what the sum of the blocks does.
func (s subject) diagonalShare(d fwpr.Decomposition, paired fwpr.Matrix) chart.Chart {
	variance, taken := dots("variance in Q", chart.Grey, chart.Circle), dots("taken into D", chart.Blue, chart.Diamond)
	inBlocks := dots("taken into blocks", chart.Green, chart.Triangle)
	for i, v := range d.Diagonal {
		variance.At(float64(i), s.Covariance[i][i])
		taken.At(float64(i), v)
		if paired[i][i] != 0 {
			inBlocks.At(float64(i), paired[i][i])
		}
	}
	c := chart.Chart{
		Title: "The diagonal", Alt: "Entries of D, " + spread(d.Diagonal) + ", beside the variances.",
		X: chart.Axis{Label: "asset", Names: s.names(every(s.N()))}, Y: chart.Axis{Label: "diagonal entry", Zero: true},
	}
	c.Add(variance, taken, inBlocks)
	return c
}
