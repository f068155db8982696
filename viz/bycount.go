package viz

import (
	"errors"
	"fmt"
	"slices"
	"strings"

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
	return checkResult(s, "bound by count", b.Stamp)
}

// holdings writes a part's range, and counts the same without its noun.
func holdings(part fwpr.CountPart) string {
	most := plural.Count(part.MaxAssets, "holding")
	if part.MinAssets == part.MaxAssets {
		return most
	}
	return fmt.Sprint(part.MinAssets, " to ", most)
}

func counts(part fwpr.CountPart) string { return strings.Split(holdings(part), " holding")[0] }

func (s subject) byCount(b fwpr.ByCount) View {
	least := b.Least()
	facts := append(s.boundFacts(b.Bound()), fact("lowest bound at", holdings(least)))
	if b.Status != "" {
		scope := "pairs among the assets of highest y"
		if b.Status == fwpr.Optimal {
			scope = "all pairs"
		}
		facts = append(facts, searchFacts(b.Options, scope, b.Status)...)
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
		page.Note("Each bound is only for portfolios with that number of holdings, so it may exceed the optimum. "+
			"The lowest one is a bound for the whole problem."),
	).endedBy(b.Status)
}

// partBounds draws a row for each range, against the least bound and the optimum.
func (s subject) partBounds(parts []fwpr.CountPart, least float64) chart.Chart {
	c := rowChart("Bound for each range", "lower bound", len(parts))
	c.X.Room = 0.3
	if s.knowsUpper() {
		c.Add(upright(upperName(s.upper), s.upper.Value))
	}
	for _, part := range parts {
		if part.Infeasible {
			addRow(&c, holdings(part), "infeasible", least)
			continue
		}
		x := part.Relaxation.Bound
		if y := addRow(&c, holdings(part), "  "+precise(x), x); x > least {
			c.Add(band("", least, x, y, 0.08), spot("bound for its range", chart.Blue, x, y))
		} else {
			c.Add(spot("lowest bound", chart.Red, x, y))
		}
	}
	return c
}
