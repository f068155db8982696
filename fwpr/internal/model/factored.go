package model

import (
	"math"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// addFactored adds the assets of a factor model, from whose specific variances a diagonal is taken. Each weight is
// local to its asset's block, and only the exposures w = Lᵀx are shared, so an iteration costs O(nk²).
func (p *constraints) addFactored(q *problem.Factored, diagonal []float64, unit float64) {
	rows, loadings := make([]conic.Row, q.K()), make([]float64, q.K())
	for j := range rows {
		rows[j] = p.Row(0)
	}
	for i, taken := range diagonal {
		p.Block()
		multiple := p.addWeight(i, p.Local)
		a := &p.assets[i]
		own := a.x
		if p.data.Rigid(i) {
			own = a.y
		}
		p.Square((q.Specific(i)-taken)*square(multiple)/unit, own)
		p.addIndicator(i)
		p.addPerspective(i, taken/unit, *a)
		clear(loadings)
		q.AddLoadings(loadings, 1/math.Sqrt(unit), i)
		for j, row := range rows {
			p.Add(row, loadings[j], a.x)
		}
	}
	most := p.data.MostGross() * math.Sqrt(p.data.Largest()/unit)
	for _, row := range rows {
		w := p.Shared(0, -most, most)
		p.Square(1, w)
		p.Add(row, -1, w)
	}
}
