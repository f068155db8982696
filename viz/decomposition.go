package viz

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Decomposition shows Q = R + D + ΣX + N as heat maps on one scale, the eigenvalues of R, how
// much of each variance is taken out, the feasibility margin, and tables of D and of the
// blocks. With neither blocks nor N, the empty map of the blocks is not drawn, but is still
// chart 3. A decomposition that is not feasible is shown too, and said to be so, but an N
// that is negative or not symmetric is an error.
//
// A diagonal within the specific variances of a factor model is feasible at any size, so only that
// diagonal is shown. Any other decomposition of such a model needs [fwpr.Problem.Dense].
func Decomposition(p *fwpr.Problem, d fwpr.Decomposition) View {
	return about(p, d, subject.checkDecomposition, subject.decomposition)
}

func (s subject) decomposition(d fwpr.Decomposition) View {
	// paired is the diagonal of ΣX, and least the least eigenvalue of D and of the blocks.
	paired, least := make([]float64, s.N()), floats.Min(d.Diagonal)
	for _, b := range d.Blocks {
		paired[b.H] += b.HH
		paired[b.K] += b.KK
		least = min(least, (b.HH+b.KK)/2-math.Hypot((b.HH-b.KK)/2, b.HK))
	}
	title, all := s.heading("Decomposition"), s.everyAsset()
	facts := page.Facts{figure("trace of D", floats.Sum(d.Diagonal)), tally("blocks", len(d.Blocks)),
		figure("trace of ΣX", floats.Sum(paired))}
	taken := all.dots("D", chart.Blue, d.Diagonal)
	taken.Shape = chart.Diamond // It may stand on the variance.
	diagonal := all.chart("Diagonals of Q and of its terms", "diagonal entry",
		all.dots("Q", chart.Grey, s.variances), taken,
		all.marks(dots("blocks ΣX", chart.Green), paired, func(i int) bool { return paired[i] != 0 }))
	residual := s.each(func(i int) float64 { return s.variances[i] - d.Diagonal[i] - paired[i] })
	for i, row := range d.Nonnegative {
		residual[i] -= row[i]
	}
	numbers := s.assetTable("The diagonals",
		Series{"d", d.Diagonal}, Series{"Q(i, i)", s.variances}, Series{"R(i, i)", residual})
	if s.isSpecific(d) {
		facts.Add("feasible", "yes")
		return newView(title, facts, filling(diagonal),
			page.Note("D is within the model's specific variances, so R = Q − D is positive semidefinite."),
			numbers)
	}

	m, err := s.Matrices(d)
	values, errSpectrum := s.Spectrum(d)
	if err := cmp.Or(err, errSpectrum); err != nil {
		return failed(err)
	}
	name := "R"
	if d.Plane {
		name += " on the budget plane"
	}
	verdict, margin := "yes", 0.0
	if len(values) > 0 {
		margin = values[0]
	}
	if slack := -rounding * s.largestVariance(); margin < slack {
		verdict = "no: R is not positive semidefinite"
	} else if least < slack {
		verdict = "no: D or a block is not positive semidefinite"
	}
	if len(d.Nonnegative) > 0 {
		facts = append(facts, figure("largest entry of N", slices.Max(slices.Concat(d.Nonnegative...))))
	}
	facts.Add("margin: least eigenvalue of "+name, chart.Number(margin, 3))
	facts.Add("feasible", verdict)
	maps, omitted := s.termMaps(d, m)
	return newView(title, facts, maps, omitted, heatNote(s.N(), maps[0].Scale),
		page.Charts{s.spectrum("Eigenvalues of "+name, values), diagonal},
		numbers, s.blockTable("The blocks", d.Blocks))
}

// isSpecific reports whether d is only a diagonal, from 0 to the specific variances of a factor model.
func (s subject) isSpecific(d fwpr.Decomposition) bool {
	outside := func(i int) bool {
		return d.Diagonal[i] < 0 || d.Diagonal[i] > s.Factors.SpecificVariance[i]+rounding*s.variances[i]
	}
	return s.Factors != nil && len(d.Blocks)+len(d.Nonnegative) == 0 && where(s.N(), outside) == nil
}

// termMaps draws Q and its terms in one row. Where there are no blocks, N takes their place,
// or else their map is omitted.
func (s subject) termMaps(d fwpr.Decomposition, m fwpr.Matrices) (maps page.Charts, _ page.Omitted) {
	titles := []string{"Q", "= residual R", "+ diagonal D", "+ blocks ΣX", "+ nonnegative N"}
	q := s.excess.CovarianceOf(every(s.N()))
	var cells [][][]float64
	for _, term := range []fwpr.Matrix{q, m.Residual, m.Diagonal, m.Blocks, m.Nonnegative} {
		cells = append(cells, tiles(term, every(s.N())))
	}
	terms, drawn := every(4), 4
	switch hasN, hasBlocks := len(d.Nonnegative) > 0, len(d.Blocks) > 0; {
	case hasN && hasBlocks:
		terms, drawn = every(5), 5
	case hasN:
		terms[3] = 4
	case !hasBlocks:
		drawn = 3
	}
	scale, width := scaleOf(cells...), (chart.Whole-chart.BarWidth)/len(terms)
	for k, term := range terms {
		maps = append(maps, s.everyAsset().heatMap(titles[term], cells[term], scale, width, k >= drawn-1))
	}
	return maps[:drawn], page.Omitted(maps[drawn:])
}
