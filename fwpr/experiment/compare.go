package experiment

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
)

// credited adds the source of the report's figures to a table that has some.
func credited(t Table) Table {
	if slices.Contains(t.Columns, "report gap") {
		t.Note += ` The columns headed "report" are from ` + datasets.PublishedCredit + "."
	}
	return t
}

const (
	stepsMeaning = "the time that Frank-Wolfe spent on directions and line searches"
	timesMeaning = "the report's time for the same steps, on other hardware"
)

// reportRow is one of the report's.
type reportRow = datasets.PublishedRow

func stepSeconds(r Row) float64 { return (r.Run.DirectionTime + r.Run.SearchTime).Seconds() }

// family is our rows of one size, family and settings.
type family = []Row

// ByFamily returns the mean gaps for each size and family, beside the report's.
// Generated instances are not the report's, so only such means compare.
func ByFamily(rows []Row) Table {
	// A row that could not be read has no size.
	members := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Source == File || r.Size == 0 })
	families := lo.PartitionBy(members, func(r Row) string { return fmt.Sprint(r.Size, r.Family, r.Settings.key()) })
	ours := func(m measure) column[family] {
		return column[family]{m.name, m.meaning, func(f family) tabular.Cell {
			values := known(f, func(r Row) (float64, bool) {
				v, ok := m.value(r)
				return v, ok && r.Finished(m.methods...)
			})
			return mean(values, 2).MarkedIf(len(values) < len(f))
		}}
	}
	printed := datasets.Published()
	theirs := func(name, meaning string, value func(reportRow) (float64, bool)) column[family] {
		return column[family]{"report " + name, meaning, func(f family) tabular.Cell {
			others := func(p reportRow) bool { return !f[0].inFamilyOf(p) }
			return mean(known(slices.DeleteFunc(slices.Clone(printed), others), value), 2)
		}}
	}
	gap := gaps(First, FrankWolfe, Best)
	columns := []column[family]{
		words("family", "", func(f family) string { return fmt.Sprintf("%d-%s", f[0].Size, f[0].Family) }),
		settingsColumn(rows, func(f family) Row { return f[0] }),
		{"instances", "", func(f family) tabular.Cell { return tabular.Count(len(f)) }},
		{"published", "the number of instances that are published files", func(f family) tabular.Cell {
			return tabular.Count(lo.CountBy(f, func(r Row) bool { return r.Source == Published }))
		}},
		ours(gap[0]),
		ours(gap[1]), theirs("gap", "", func(p reportRow) (float64, bool) { return p.Gap, true }),
		ours(gap[2]), theirs("best", "", func(p reportRow) (float64, bool) { return p.BestGap, p.HasBest }),
		ours(finalToBest), theirs("final", "", func(p reportRow) (float64, bool) { return p.FinalToBest, p.HasBest }),
	}
	seconds := func(r Row) (float64, bool) { return stepSeconds(r), true }
	for _, m := range append(laterGaps(rows), measure{"seconds", stepsMeaning, []Method{FrankWolfe}, seconds}) {
		columns = append(columns, ours(m))
	}
	columns = append(columns,
		theirs("seconds", timesMeaning,
			func(p reportRow) (float64, bool) { return p.DirectionSeconds + p.SearchSeconds, true }))
	const partial = "a mean that leaves out instances on which a result is missing or was stopped early"
	return credited(layOut("Means by family", partial, families, columns))
}

// match is our row and the report's for one published instance.
type match struct {
	Row
	theirs reportRow
}

// gap is to the published upper bound, in percent.
func (m match) gap(bound float64) float64 {
	return 100 * fwpr.UpperBound{Value: m.PublishedUpper}.Gap(bound)
}

// BesideReport sets Frank-Wolfe's first and final gaps beside the report's, for
// each published instance that it lists. Like the report's, these gaps are to the
// published upper bound.
func BesideReport(rows []Row) Table {
	var matches []match
	for _, p := range datasets.Published() {
		for _, r := range rows {
			if r.Source == Published && r.Label == p.Instance && r.PublishedUpper > 0 && r.has(FrankWolfe) {
				matches = append(matches, match{r, p})
			}
		}
	}
	ours := func(name, meaning string, decimals int, value func(match) float64) column[match] {
		return column[match]{name, meaning, func(m match) tabular.Cell {
			return fixed(value(m), true, decimals).MarkedIf(!m.Finished(FrankWolfe))
		}}
	}
	theirs := func(name, meaning string, decimals int, value func(reportRow) float64) column[match] {
		cell := func(m match) tabular.Cell { return fixed(value(m.theirs), true, decimals) }
		return column[match]{"report " + name, meaning, cell}
	}
	gap := gaps(First, FrankWolfe)
	return credited(layOut("Published instances, beside the report", cutShortFigure, matches, []column[match]{
		words("instance", "", func(m match) string { return m.Instance }),
		settingsColumn(rows, func(m match) Row { return m.Row }),
		ours("first gap", gap[0].meaning, 2, func(m match) float64 { return m.gap(m.Run.First) }),
		theirs("first gap", "", 2, func(p reportRow) float64 { return p.FirstGap }),
		ours("gap", gap[1].meaning, 2, func(m match) float64 { return m.gap(m.Run.Final) }),
		theirs("gap", "", 2, func(p reportRow) float64 { return p.Gap }),
		ours("difference", "our gap minus the report's, both measured to the published portfolio", 2,
			func(m match) float64 { return m.gap(m.Run.Final) - m.theirs.Gap }),
		ours("iter", "the number of iterations", 0, func(m match) float64 { return float64(m.Run.Iterations) }),
		theirs("iter", "", 0, func(p reportRow) float64 { return float64(p.Iterations) }),
		ours("seconds", stepsMeaning, 1, func(m match) float64 { return stepSeconds(m.Row) }),
		theirs("seconds", timesMeaning, 1, func(p reportRow) float64 { return p.DirectionSeconds + p.SearchSeconds }),
	}))
}
