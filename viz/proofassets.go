package viz

import (
	"fmt"
	"slices"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// mostStages is the most bars of falling assets. Beyond it, each reason has one.
const mostStages = 12

// ProofAssets checks a certificate as [ProofTree] does, and shows how many assets each kind of step
// rules out on the way from the root to the portfolio. Without a portfolio it takes the
// way to the least bound of the largest part.
func ProofAssets(p *fwpr.Problem, c *certificate.Certificate) View {
	return about(p, c, subject.checkCertificate, proved(proof.assets))
}

// stage is some assets that fell for one reason.
type stage struct {
	reason string
	fallen int
}

func (p proof) assets() View {
	title, part := p.heading("How the proof rules assets out"), p.mainPart()
	if len(part.Steps) == 0 {
		return newView(title, page.Note("The proof has no steps here."))
	}
	var falls []stage
	table, step := newTable("", "asset", "reason", "step", "assets left"), 0
	for _, taken := range p.way(part)[1:] {
		other, second := part.children(step)
		if other == taken {
			other = second
		}
		if left := part.nodes[taken].assets; left < part.nodes[step].assets {
			fall := stage{part.nodes[step].reason, part.nodes[step].assets - left}
			if part.isLeaf(other) {
				fall.reason = part.nodes[other].reason
			}
			name := p.Asset(part.Steps[step].Asset % p.N())
			if part.Steps[step].Rule == certificate.SplitCount {
				name = plural.Count(fall.fallen, "asset")
			}
			falls = append(falls, fall)
			table.Add(textCell(name), textCell(fall.reason), countCell(step), countCell(left))
		}
		step = taken
	}
	first, left := part.nodes[0].assets, part.nodes[step].assets
	facts := page.Facts{tally("assets that can be held", first), tally("left at the end", left)}
	way := "the least bound"
	if p.Portfolio != nil {
		facts, way = append(facts, tally("held", len(held(p.x)))), "the portfolio"
	}
	if len(falls) == 0 {
		return newView(title, facts, page.Note("No asset is ruled out on the path to "+way+"."))
	}
	table.Title, table.Folded = plural.Count(first-left, "asset")+" in the order in which they are ruled out", true
	return newView(title, facts, page.Charts{funnel("Assets left on the path to "+way, first, stages(falls))}, table)
}

// stages joins the neighbouring falls of one reason, or if those are still too many, all the falls of each.
func stages(falls []stage) (list []stage) {
	same := func(a, b stage) bool { return a.reason == b.reason }
	inOrder := len(slices.CompactFunc(slices.Clone(falls), same)) <= mostStages
	for _, fall := range falls {
		k := slices.IndexFunc(list, func(s stage) bool { return same(s, fall) })
		if inOrder {
			k = len(list) - 1
		}
		if k < 0 || !same(list[k], fall) {
			list = append(list, fall)
		} else {
			list[k].fallen += fall.fallen
		}
	}
	return list
}

// funnel draws a bar for each stage: the assets that it leaves, and those that it takes.
func funnel(title string, left int, stages []stage) chart.Chart {
	c := rowChart(title, "assets", len(stages))
	c.X.Whole, c.X.Room = true, 0.1
	stay := boxes("", chart.Grey)
	stay.Fade = 0.65
	for k, s := range stages {
		after := left - s.fallen
		addBar(&c, s.reason, reasonColor(s.reason), float64(left), float64(after), fmt.Sprint(left, " → ", after))
		stay, left = through(stay, 0, float64(k)-0.3, float64(after), float64(k)+0.3), after
	}
	c.Add(stay)
	return c
}
