package viz

import (
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/page"
)

// listedRows is the most rows that a step's view lists. A saved table has them all.
const listedRows = 60

// stepTable returns a folded table for a step's numbers.
func stepTable(caption string, header ...string) page.Table {
	t := newTable(caption, header...)
	t.Folded, t.Listed = true, every(listedRows)
	return t
}

// assetTable has a row for each asset, and a column for each series. Where the assets are too many
// to list, it lists those whose first number is largest.
func (s subject) assetTable(caption string, columns ...Series) page.Table {
	t := stepTable(caption, "asset")
	for _, c := range columns {
		t.Columns = append(t.Columns, c.Name)
	}
	for i := range s.N() {
		row := []cell{textCell(s.Asset(i))}
		for _, c := range columns {
			row = append(row, briefCell(c.Y[i]))
		}
		t.Add(row...)
	}
	bySize := sortedBy(every(s.N()), func(i int) float64 { return -math.Abs(columns[0].Y[i]) })
	t.Listed = distinct(bySize[:min(s.N(), listedRows)])
	return t
}

// pairRow returns the names of a pair, and then some numbers.
func (s subject) pairRow(pair fwpr.Pair, values ...float64) []cell {
	return append([]cell{textCell(s.Asset(pair.H))}, numberRow(s.Asset(pair.K), briefDigits, values...)...)
}

// unlessEmpty returns a table, or nil if it has no rows.
func unlessEmpty(t page.Table) page.Block {
	if len(t.Rows) == 0 {
		return nil
	}
	return t
}

// blockTable lists blocks, the largest first.
func (s subject) blockTable(caption string, blocks []fwpr.Block) page.Block {
	t := stepTable(caption+", the largest first", "h", "k", "X(h, h)", "X(h, k)", "X(k, k)", "norm")
	for _, b := range sortedBy(blocks, func(b fwpr.Block) float64 { return -b.Norm() }) {
		t.Add(s.pairRow(b.Pair(), b.HH, b.HK, b.KK, b.Norm())...)
	}
	return unlessEmpty(t)
}

// splitTable lists the probabilities and the parts of the weights in some splits.
func (s subject) splitTable(caption string, splits ...fwpr.Split) page.Block {
	t := stepTable(caption, "h", "k", "pₕ", "pₖ", "p", "aₕ", "aₖ", "bₕ", "bₖ")
	t.Note = "pₕ, pₖ and p are the probabilities that only h, only k or both are held. " +
		"A weight is a + b, where a comes from the scenario with that asset alone, and b from the one with both."
	for _, at := range splits {
		h, k, both := at.OnlyH, at.OnlyK, at.Both
		t.Add(s.pairRow(at.Pair, h.Y, k.Y, both.Y, h.XH, k.XK, both.XH, both.XK)...)
	}
	return unlessEmpty(t)
}
