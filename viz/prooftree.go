package viz

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/page"
)

const (
	// longestList is the most lines in one list of a tree, openLines the most in sight
	// at first, and mostLines the most that can be unfolded.
	longestList, openLines, mostLines = 16, 32, 700
	// shortestRun is the fewest leaves of one reason that a long list folds into a line.
	shortestRun = 3
)

// ProofTree checks a certificate, and shows its tree as lists of cases, each with the
// bound that closes it and the reason. Long runs of fixings and large subtrees are folded.
//
// In this view and the other views of a proof, the bounds are the checker's and never
// the certificate's claim. It is an error if the checker refuses the certificate, or if
// its weights are no portfolio.
func ProofTree(p *fwpr.Problem, c *certificate.Certificate) View {
	return about(p, c, subject.checkCertificate, proved(proof.tree))
}

// item is a line of a tree. It stands for whole subtrees of one part, and knows the items below it.
type item struct {
	title string
	part  *proofPart
	roots []int
	below func() []item // nil for a leaf
}

func (p proof) tree() View {
	var items []item
	var steps, leaves int
	for k, part := range p.parts {
		items = append(items, p.subtree(p.returnsOf(k), part, 0))
		steps, leaves = steps+len(part.Steps), leaves+len(p.Leaves[k])
	}
	facts := append(p.facts(), tally("steps", steps), tally("leaves", leaves))
	note := "Each case in a list excludes those above it, and together they cover all portfolios. " +
		"The checker proved the bounds. The reasons beside them are the solver's labels, and are not checked."
	if len(items) > 1 {
		facts = append(facts, tally("parts", len(items)))
		note = "Each part bounds the " + p.objective + " over a range of returns, " +
			"and together they bound the goal. " + note
	}
	if p.hasOutside {
		note += " The tree covers Σ|x| ≤ " + brief(p.gross) + ". Beyond that, Q's least eigenvalue gives the bound."
	}
	if p.Portfolio != nil {
		note += " ★ marks the cases that contain the portfolio. A figure in brackets compares a bound with its value."
	}
	listed := evenly(items, mostLines)
	outline, whole := p.outline(listed)
	if !whole || len(listed) < len(items) {
		note += " Every step was checked, but there are too many to list them all."
	}
	return p.view("Tree of the proof", facts, outline, page.Note(note))
}

// returnsOf names the portfolios that part k serves.
func (p proof) returnsOf(k int) string {
	name := "returns"
	if k > 0 {
		name += " from " + precise(*p.parts[k].MinReturn)
	}
	if k+1 < len(p.parts) {
		return name + " up to " + precise(*p.parts[k+1].MinReturn)
	} else if k == 0 {
		return "all portfolios"
	}
	return name
}

// outline writes the items, and level by level what is below them, while there is room.
// It reports whether there was room for all.
func (p proof) outline(items []item) (top page.Outline, whole bool) {
	type list struct {
		items []item
		into  *page.Outline
		open  bool
	}
	written, open, whole := len(items), len(items), true
	for queue := []list{{items, &top, true}}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		*l.into = make(page.Outline, len(l.items))
		for k, it := range l.items {
			line := &(*l.into)[k]
			*line = p.line(it)
			if it.below == nil {
				continue
			}
			if written+longestList > mostLines {
				whole = false
				continue
			}
			below := it.below()
			line.Open = l.open && len(it.roots) == 1 && open+len(below) <= openLines
			if line.Open {
				open += len(below)
			}
			written, queue = written+len(below), append(queue, list{below, &line.Below, line.Open})
		}
	}
	return top, whole
}

// subtree returns the item for a step and all below it.
func (p proof) subtree(title string, part *proofPart, step int) item {
	it := item{title: title, part: part, roots: []int{step}}
	if !part.isLeaf(step) {
		it.below = func() []item { return shortened(foldRuns(p.cases(part, step))) }
	}
	return it
}

// cases lists the smaller child of a split, and goes on with the larger. A chain of
// fixings is then one list, and lists nest only as deep as the logarithm of the steps.
func (p proof) cases(part *proofPart, step int) (items []item) {
	var rest string
	for !part.isLeaf(step) {
		small, large := part.children(step)
		this, other := p.conditions(part, part.Steps[step])
		if large-small > part.nodes[large].end-large {
			small, large, this, other = large, small, other, this
		}
		items, step, rest = append(items, p.subtree(this, part, small)), large, other
	}
	return append(items, p.subtree(rest, part, step))
}

// foldRuns joins the leaves that follow each other for one reason, if the list is long.
func foldRuns(items []item) (folded []item) {
	if len(items) <= longestList {
		return items
	}
	why := func(it item) string { return it.part.nodes[it.roots[0]].reason }
	for len(items) > 0 {
		n := 0
		for n < len(items) && items[n].below == nil && why(items[n]) == why(items[0]) {
			n++
		}
		if n < shortestRun {
			n = 1
		}
		folded, items = append(folded, joined(items[:n])), items[n:]
	}
	return folded
}

// shortened joins neighbours, so that the list is not long.
func shortened(items []item) (short []item) {
	for chunk := range slices.Chunk(items, (len(items)+longestList-1)/longestList) {
		short = append(short, joined(chunk))
	}
	return short
}

// joined returns one item for several.
func joined(items []item) item {
	if len(items) == 1 {
		return items[0]
	}
	all := item{part: items[0].part, below: func() []item { return shortened(items) }}
	for _, it := range items {
		all.roots = append(all.roots, it.roots...)
	}
	all.title = plural.Count(len(all.roots), "case")
	return all
}

// conditions gives the two children of a split in words.
func (p proof) conditions(part *proofPart, s certificate.Step) (first, second string) {
	name, weight := p.variable(s.Asset), precise(s.Weight*p.unit)
	switch s.Rule {
	case certificate.SplitWeight:
		return name + " at most " + weight, name + " at least " + weight
	case certificate.SplitCount:
		row, _ := p.wholeRow(part, s.Row)
		return fmt.Sprint(row, " ≤ ", s.Count), fmt.Sprint(row, " ≥ ", s.Count+1)
	}
	words := []string{"out", "", "", "held"}
	if s.Asset < p.legs() && p.size(s.Asset, p.Trading.Current) > 0 {
		words = []string{"sold out", "reduced", "unchanged", "increased"}
	}
	say := func(listed bool) string {
		var side []string
		for k, r := range allRanges {
			if words[k] != "" && slices.Contains(s.Ranges, r) == listed {
				side = append(side, words[k])
			}
		}
		return name + " " + cmp.Or(strings.Join(side, " or "), "in no range")
	}
	return say(true), say(false)
}

// line gives an item's least bound, and the reasons of its leaves.
func (p proof) line(it item) page.Line {
	bound, leaves, home := math.Inf(1), map[string]int{}, ""
	for _, root := range it.roots {
		if root <= it.part.home && it.part.home < it.part.nodes[root].end {
			home = " ★"
		}
		bound = min(bound, it.part.nodes[root].bound)
		for step := root; step < it.part.nodes[root].end; step++ {
			if it.part.isLeaf(step) {
				leaves[it.part.nodes[step].reason]++
			}
		}
	}
	line := page.Line{Title: it.title + home, Text: p.claim(it.part, bound)}
	var remarks []string
	for _, r := range slices.Sorted(maps.Keys(leaves)) {
		line.Colors, remarks = append(line.Colors, reasonColor(r)), append(remarks, fmt.Sprintf("%s: %d", r, leaves[r]))
		if it.below == nil {
			remarks[0] = fmt.Sprintf("%s, step %d", r, it.roots[0])
		}
	}
	line.Remark = strings.Join(remarks, ", ")
	return line
}

// claim says what a bound of a part proves, and for the least variance how far it is above the portfolio.
func (p proof) claim(part *proofPart, bound float64) string {
	switch {
	case math.IsInf(bound, 1):
		return "impossible"
	case math.IsInf(bound, -1):
		return "no bound"
	case part.Slope != 0:
		return fmt.Sprintf("%s − %s·return ≥ %s", p.objective, brief(part.Slope), precise(bound))
	}
	text := p.objective + " ≥ " + precise(bound)
	if p.Portfolio == nil || p.Goal.Name() != "" {
		return text
	}
	return text + " (" + signed(against(p.worse(bound), p.Portfolio.Value)).Text + ")"
}
