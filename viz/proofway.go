package viz

import (
	"cmp"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/internal/plural"
)

var allRanges = [...]certificate.Range{certificate.Out, certificate.Sold, certificate.Kept, certificate.Bought}

// way returns the steps of a part from its root to the leaf that has the portfolio, or
// without one to the leaf of least bound.
func (p proof) way(part *proofPart) (steps []int) {
	step := 0
	for !part.isLeaf(step) {
		first, second := part.children(step)
		inFirst := part.nodes[first].bound <= part.nodes[second].bound
		if p.Portfolio != nil {
			inFirst = p.inFirstChild(part, part.Steps[step])
		}
		steps, step = append(steps, step), second
		if inFirst {
			step = first
		}
	}
	return append(steps, step)
}

// mainPart returns the part that serves the portfolio's return, or without one the largest.
func (p proof) mainPart() *proofPart {
	if p.Portfolio == nil {
		return slices.MaxFunc(p.parts, func(a, b *proofPart) int { return cmp.Compare(len(a.nodes), len(b.nodes)) })
	}
	k := len(p.parts) - 1
	for k > 0 && *p.parts[k].MinReturn > p.Portfolio.Return {
		k--
	}
	return p.parts[k]
}

// inFirstChild reports whether the portfolio meets the condition of a split's first child.
func (p proof) inFirstChild(part *proofPart, s certificate.Step) bool {
	switch s.Rule {
	case certificate.SplitWeight:
		return p.size(s.Asset, p.x) <= s.Weight*p.unit
	case certificate.SplitCount:
		_, value := p.wholeRow(part, s.Row)
		return value <= s.Count
	}
	r, current := certificate.Out, p.size(s.Asset, p.Trading.Current)
	if s.Asset >= p.legs() {
		r = certificate.Bought
	} else if x := p.size(s.Asset, p.x); x > 0 {
		r = allRanges[2+cmp.Compare(x, current)]
	}
	return slices.Contains(s.Ranges, r)
}

// wholeRow returns the name of a whole row of a part, and its value at the portfolio.
func (p proof) wholeRow(part *proofPart, row int) (name string, value int) {
	k := row - certificate.FirstLimitRow - len(p.Limits)
	switch {
	case row == certificate.HoldingsRow:
		return "holdings", len(held(p.x))
	case row == certificate.TradesRow && len(p.Trading.Current) == 0: // From cash, each holding is a trade.
		return "trades", len(held(p.x))
	case row == certificate.TradesRow:
		return "trades", len(p.Trades(p.x))
	case k < len(p.Counts):
		return "holdings in " + p.countName(k), p.Counts[k].Value(p.x)
	}
	if sum := p.Sum(); p.MaxShort > 0 || sum.Min < sum.Max || sum.Max <= 0 { // A slack brings two rows.
		k -= 2
	}
	cut := part.Cuts[k-len(p.Counts)]
	for j, i := range cut.Assets {
		if p.size(i, p.x) > 0 {
			value += cut.Coefficients[j]
		}
	}
	if slices.ContainsFunc(cut.Coefficients, func(a int) bool { return a != 1 }) {
		name = "weighted "
	}
	return name + "holdings among " + plural.Count(len(cut.Assets), "asset"), value
}
