package viz

import (
	"cmp"
	"slices"

	"github.com/perspective/perspective/certificate"
)

// way returns the steps of a part from its root to the leaf that has the portfolio, or
// without one to the leaf of least bound.
func (p proof) way(part *proofPart) (steps []int) {
	if len(part.nodes) == 0 {
		return nil
	}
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
		return p.wholeRow(part, s.Row) <= s.Count
	}
	r, current := certificate.Out, p.size(s.Asset, p.Trading.Current)
	if s.Asset >= p.legs() {
		r = certificate.Bought
	} else if x := p.size(s.Asset, p.x); x > 0 {
		r = [...]certificate.Range{certificate.Sold, certificate.Kept, certificate.Bought}[1+cmp.Compare(x, current)]
	}
	return slices.Contains(s.Ranges, r)
}

// wholeRow returns the value of a whole row at the portfolio.
func (p proof) wholeRow(part *proofPart, row int) (value int) {
	k := row - certificate.FirstLimitRow - len(p.Limits)
	switch {
	case row == certificate.TradesRow && len(p.Trading.Current) > 0:
		return len(p.Trades(p.x))
	case k < 0: // From cash, each holding is a trade.
		return len(held(p.x))
	case k < len(p.Counts):
		return p.Counts[k].Value(p.x)
	}
	cut := part.Cuts[row-p.firstCut()]
	for j, i := range cut.Assets {
		if p.size(i, p.x) > 0 {
			value += cut.Coefficients[j]
		}
	}
	return value
}
