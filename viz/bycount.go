package viz

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// ByCount shows a bound by the number of holdings: the bound of each range, of
// which the least holds for the problem, and the y of that range's relaxation.
func ByCount(p *fwpr.Problem, b fwpr.ByCount) View {
	return about(p, b, subject.checkByCount, subject.byCount)
}

func (s subject) checkByCount(b fwpr.ByCount) error {
	for k, part := range b.Parts {
		if part.MinAssets < 0 || part.MaxAssets < part.MinAssets || part.MaxAssets == 0 && s.FullyInvested() {
			return fmt.Errorf("part %d is for %d to %d holdings, which is no range of counts",
				k, part.MinAssets, part.MaxAssets)
		}
		if err := s.checkRelaxation(part.Relaxation); err != nil && !part.Infeasible {
			return fmt.Errorf("part %d (%s): %w", k, holdings(part), err)
		}
	}
	if !slices.ContainsFunc(b.Parts, func(part fwpr.CountPart) bool { return !part.Infeasible }) {
		return errors.New("the bound by count has no feasible part")
	}
	return s.checkStamp("bound by count", b.Stamp)
}

// counts writes a part's range, and holdings the same with its noun.
func counts(part fwpr.CountPart) string {
	if part.MinAssets == part.MaxAssets {
		return strconv.Itoa(part.MinAssets)
	}
	return fmt.Sprintf("%d to %d", part.MinAssets, part.MaxAssets)
}

func holdings(part fwpr.CountPart) string {
	if part.MinAssets == part.MaxAssets {
		return plural.Count(part.MinAssets, "holding")
	}
	return counts(part) + " holdings"
}

func (s subject) byCount(b fwpr.ByCount) View {
	least := b.Least()
	facts := append(s.boundFacts(b.Bound()), fact("least at", holdings(least)))
	if b.Status != "" {
		scope := "pairs among the assets of highest y"
		if b.Status == fwpr.Optimal {
			scope = "all pairs"
		}
		facts = append(facts, fact("searched", searched(b.Options, scope)), provedBest(b.Status))
	}
	parts := sortedBy(b.Parts, func(part fwpr.CountPart) float64 { return float64(part.MinAssets) })
	table := newTable(plural.Count(len(parts), "range"),
		"holdings", "bound for the range", "Σy", "fractional y", "blocks")
	for _, part := range parts {
		if r := part.Relaxation; part.Infeasible {
			table.Add(textCell(counts(part)), textCell("infeasible"), blank, blank, blank)
		} else {
			table.Add(textCell(counts(part)), preciseCell(r.Bound), briefCell(floats.Sum(r.Y)),
				countCell(len(r.Fractional())), countCell(len(r.Decomposition.Blocks)))
		}
	}
	charts := page.Charts{s.partBounds(parts, b.Bound())}
	if !s.onPage {
		y := s.indicators(least.Relaxation, s.heldIn(least.Relaxation))
		y.Title += " with " + holdings(least)
		y.Height = max(charts[0].Height, chart.DefaultHeight)
		charts[0].Width, charts[0].Height = chart.Half, y.Height
		charts = append(charts, y)
	}
	return s.boundView("Bound by count", facts, charts, table,
		page.Note("Each bound holds only for portfolios with that many holdings, so it may exceed the optimum. "+
			"The least of them holds for all."),
	).endedBy(b.Status)
}

// partBounds draws a row for each range, against the least bound and the optimum.
func (s subject) partBounds(parts []fwpr.CountPart, least float64) chart.Chart {
	c := rowChart("The bound of each range", "lower bound", len(parts))
	c.X.Room, c.Y.Label = 0.3, "holdings"
	lowest, others := dots("the least", chart.Red), dots("another", chart.Blue)
	excess := boxes("above the least", chart.Sky)
	lowest.Size, others.Size, excess.Fade = 11, 10, 0.6
	for _, part := range parts {
		if part.Infeasible {
			addRow(&c, counts(part), "infeasible", least)
			continue
		}
		x := part.Relaxation.Bound
		if y := addRow(&c, counts(part), "  "+precise(x), x); x > least {
			others.At(x, y)
			excess.Box(least, y-0.08, x, y+0.08, "")
		} else {
			lowest.At(x, y)
		}
	}
	c.Add(excess)
	if s.knowsUpper() {
		c.Add(upright(upperName(s.upper), s.upper.Value))
	}
	c.Add(lowest, others)
	return c
}
