package viz

import (
	"math"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/page"
)

// listedRows is the most rows that a step's view lists. A saved table has them all.
const listedRows = 60

// stepTable returns a folded table of a step's numbers, with the given number of rows.
func stepTable(caption string, header []string, rows int, row func(int) []cell) page.Table {
	t := newTable(caption, header...)
	t.Folded, t.Listed = true, every(min(rows, listedRows))
	for i := range rows {
		t.Add(row(i)...)
	}
	return t
}

// assetTable has a row for each asset, and a column for each series. Where the assets are too many
// to list, it lists those whose first number is largest.
func (s subject) assetTable(caption string, columns ...Series) page.Table {
	header := []string{"asset"}
	for _, c := range columns {
		header = append(header, c.Name)
	}
	t := stepTable(caption, header, s.N(), func(i int) []cell {
		row := []cell{textCell(s.Asset(i))}
		for _, c := range columns {
			row = append(row, briefCell(c.Y[i]))
		}
		return row
	})
	bySize := sortedBy(every(s.N()), func(i int) float64 { return -math.Abs(columns[0].Y[i]) })
	t.Listed = distinct(bySize[:len(t.Listed)])
	return t
}

// pairTable has a row of numbers for each of some items on pairs. It is nil if there are none.
func pairTable[T any](s subject, caption string, header []string, items []T, row func(T) pairRow) page.Block {
	if len(items) == 0 {
		return nil
	}
	return stepTable(caption, append([]string{"h", "k"}, header...), len(items), func(j int) []cell {
		r := row(items[j])
		return briefRow([]cell{textCell(s.Asset(r.H)), textCell(s.Asset(r.K))}, r.numbers...)
	})
}

type pairRow struct {
	fwpr.Pair
	numbers []float64
}

// blockTable lists blocks, the largest first.
func (s subject) blockTable(caption string, blocks []fwpr.Block) page.Block {
	return pairTable(s, caption+", the largest first", []string{"X(h, h)", "X(h, k)", "X(k, k)", "norm"},
		sortedBy(blocks, func(b fwpr.Block) float64 { return -b.Norm() }),
		func(b fwpr.Block) pairRow { return pairRow{b.Pair(), []float64{b.HH, b.HK, b.KK, b.Norm()}} })
}

// splitTable lists the probabilities and the parts of the weights in some splits.
func (s subject) splitTable(caption string, splits ...fwpr.Split) page.Block {
	return pairTable(s, caption, []string{"pₕ", "pₖ", "p", "aₕ", "aₖ", "bₕ", "bₖ"}, splits,
		func(at fwpr.Split) pairRow {
			h, k, both := at.OnlyH, at.OnlyK, at.Both
			return pairRow{at.Pair, []float64{h.Y, k.Y, both.Y, h.XH, k.XK, both.XH, both.XK}}
		})
}
