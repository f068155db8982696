package viz

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// mostStages is the most bars of falling assets. Beyond it, each reason has one.
const mostStages = 12

// ProofAssets checks a certificate as [ProofTree] does, and shows the assets falling away,
// by reason, on the way from the root to the portfolio. Without a portfolio it takes the
// way to the least bound of the largest part.
func ProofAssets(p *fwpr.Problem, c *certificate.Certificate) View {
	return aboutProof(p, c, proof.assets)
}

// stage is some assets that fell for one reason.
type stage struct {
	reason reason
	fallen int
}

func (p proof) assets() View {
	title, part := p.heading("The assets fall away"), p.mainPart()
	if len(part.nodes) == 0 {
		return newView(title, page.Note("The proof has no steps here."))
	}
	var falls []reason
	table, step := page.Table{Folded: true, Header: []string{"asset", "reason", "step", "assets left"}}, 0
	for !part.isLeaf(step) {
		taken, other := part.children(step)
		if p.x != nil && !p.inFirstChild(part, part.Steps[step]) || p.x == nil && part.nodes[other].bound < part.nodes[taken].bound {
			taken, other = other, taken
		}
		if left := part.nodes[taken].assets; left < part.nodes[step].assets {
			why := part.nodes[step].reason
			if part.isLeaf(other) {
				why = part.nodes[other].reason
			}
			falls = append(falls, why)
			table.Rows = append(table.Rows, []string{p.Asset(part.Steps[step].Asset), string(why), strconv.Itoa(step), strconv.Itoa(left)})
		}
		step = taken
	}
	first, left := part.nodes[0].assets, part.nodes[step].assets
	facts, way := page.Facts{tally("assets that can be held", first), tally("left at the last leaf", left)}, "the least bound"
	if p.x != nil {
		facts, way = append(facts, tally("held", len(where(p.N(), func(i int) bool { return p.x[i] > 0 })))), "the portfolio"
	}
	if len(falls) == 0 {
		return newView(title, facts, page.Note("No asset falls on the way to "+way+": one leaf bounds them all."))
	}
	table.Caption = plural.Count(len(falls), "asset") + " in the order in which they fall"
	return newView(title, facts, page.Charts{funnel("Assets left on the way to "+way, first, stages(falls))}, table)
}

// mainPart returns the part that serves the portfolio's return, or without one the largest.
func (p proof) mainPart() proofPart {
	if p.Portfolio == nil {
		return slices.MaxFunc(p.parts, func(a, b proofPart) int { return cmp.Compare(len(a.nodes), len(b.nodes)) })
	}
	k := len(p.parts) - 1
	for k > 0 && *p.parts[k].MinReturn > p.Portfolio.Return {
		k--
	}
	return p.parts[k]
}

// inFirstChild reports whether the portfolio meets the condition of a split's first child.
func (p proof) inFirstChild(part proofPart, s certificate.Step) bool {
	switch s.Rule {
	case certificate.SplitWeight:
		return p.x[s.Asset] <= s.Weight
	case certificate.SplitCount:
		return p.wholeRow(part, s.Row) <= s.Count
	default:
	}
	r, current := certificate.Out, 0.0
	if len(p.Trading.Current) > 0 {
		current = p.Trading.Current[s.Asset]
	}
	if x := p.x[s.Asset]; x > 0 {
		r = [...]certificate.Range{certificate.Sold, certificate.Kept, certificate.Bought}[1+cmp.Compare(x, current)]
	}
	return slices.Contains(s.Ranges, r)
}

// wholeRow returns the value of a whole row at the portfolio.
func (p proof) wholeRow(part proofPart, row int) (value int) {
	k := row - certificate.FirstLimitRow - len(p.Limits)
	switch {
	case row == certificate.TradesRow && len(p.Trading.Current) > 0:
		return len(p.Trades(p.x))
	case k < 0: // From cash, each holding is a trade.
		return fwpr.Count{Assets: every(p.N())}.Value(p.x)
	case k < len(p.Counts):
		return p.Counts[k].Value(p.x)
	}
	cut := part.Cuts[k-len(p.Counts)]
	for j, i := range cut.Assets {
		if p.x[i] > 0 {
			value += cut.Coefficients[j]
		}
	}
	return value
}

// stages counts the runs of one reason, or if those are too many, all the falls of each.
func stages(falls []reason) (list []stage) {
	inOrder := len(slices.Compact(slices.Clone(falls))) <= mostStages
	for _, why := range falls {
		k := slices.IndexFunc(list, func(s stage) bool { return s.reason == why })
		if inOrder {
			k = len(list) - 1
		}
		if k < 0 || list[k].reason != why {
			k, list = len(list), append(list, stage{reason: why})
		}
		list[k].fallen++
	}
	return list
}

// funnel draws a bar for each stage: the assets that it leaves, and those that it takes.
func funnel(title string, left int, stages []stage) chart.Chart {
	c := chart.Chart{
		Title: title, Width: chart.Whole, Height: 100 + 28*len(stages),
		X: chart.Axis{Label: "assets", Whole: true, Zero: true, Room: 0.1}, Y: chart.Axis{Reversed: true},
	}
	stay, labels := boxes("", chart.Grey), captions(chart.Right)
	stay.Fade = 0.65
	for k, s := range stages {
		y, fall, text := float64(k), boxes("", s.reason.color()), fmt.Sprintf("%d → %d", left, left-s.fallen)
		note := string(s.reason) + ": " + text
		labels.Points = append(labels.Points, chart.Point{X: float64(left), Y: y, Label: " " + text})
		fall.Box(float64(left-s.fallen), y-0.34, float64(left), y+0.34, note)
		left -= s.fallen
		stay.Box(0, y-0.34, float64(left), y+0.34, strconv.Itoa(left)+" left")
		c.Y.Names, c.Alt = append(c.Y.Names, string(s.reason)), c.Alt+note+". "
		c.Add(fall)
	}
	c.Add(stay, labels)
	return c
}
