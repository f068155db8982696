package viz

import (
	"cmp"
	"slices"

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

// assetTable has a row of numbers for each asset. Where those are too many to list, it lists
// the ones whose first number is largest.
func (s subject) assetTable(caption string, header []string, numbers func(i int) []float64) page.Table {
	first := make([]float64, s.N())
	t := stepTable(caption, append([]string{"asset"}, header...), s.N(), func(i int) []cell {
		row := numbers(i)
		first[i] = row[0]
		return briefRow([]cell{textCell(s.Asset(i))}, row...)
	})
	largest := slices.SortedStableFunc(slices.Values(every(s.N())), func(a, b int) int { return cmp.Compare(first[b], first[a]) })
	t.Listed = distinct(largest[:len(t.Listed)])
	return t
}

// pairTable has a row of numbers for each of some pairs. It is nothing if there are none.
func (s subject) pairTable(caption string, header []string, pairs int, numbers func(j int) (fwpr.Pair, []float64)) []page.Block {
	if pairs == 0 {
		return nil
	}
	return []page.Block{stepTable(caption, append([]string{"h", "k"}, header...), pairs, func(j int) []cell {
		pair, row := numbers(j)
		return briefRow([]cell{textCell(s.Asset(pair.H)), textCell(s.Asset(pair.K))}, row...)
	})}
}

// blockTable lists blocks, the largest first.
func (s subject) blockTable(caption string, blocks []fwpr.Block) []page.Block {
	blocks = slices.SortedStableFunc(slices.Values(blocks), func(a, b fwpr.Block) int { return cmp.Compare(b.Norm(), a.Norm()) })
	return s.pairTable(caption+", the largest first", []string{"X(h, h)", "X(h, k)", "X(k, k)", "norm"}, len(blocks), func(j int) (fwpr.Pair, []float64) {
		b := blocks[j]
		return b.Pair(), []float64{b.HH, b.HK, b.KK, b.Norm()}
	})
}

// splitTable lists the probabilities and the parts of the weights in some splits.
func (s subject) splitTable(caption string, splits ...fwpr.Split) []page.Block {
	return s.pairTable(caption, []string{"pₕ", "pₖ", "p", "aₕ", "aₖ", "bₕ", "bₖ"}, len(splits), func(j int) (fwpr.Pair, []float64) {
		at := splits[j]
		return at.Pair, []float64{at.OnlyH.Y, at.OnlyK.Y, at.Both.Y, at.OnlyH.XH, at.OnlyK.XK, at.Both.XH, at.Both.XK}
	})
}
