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
		t.Note += "\nThe columns headed \"report\" are the figures of " + datasets.PublishedCredit + "."
	}
	return t
}

const (
	iterationsMeaning = "Frank-Wolfe's number of iterations"
	stepsMeaning      = "the time that Frank-Wolfe spent finding directions and in line searches"
	timesMeaning      = "the time for those steps in Milizia's report, on other hardware"
)

// reportRow is one of the report's.
type reportRow = datasets.PublishedRow

func iterationCount(r Row) float64 { return float64(r.Run.Iterations) }

func stepSeconds(r Row) float64 { return (r.Run.DirectionTime + r.Run.SearchTime).Seconds() }

func reportSeconds(p reportRow) float64 { return p.DirectionSeconds + p.SearchSeconds }

// family is our rows of one size, family and settings.
type family = []Row

// ByFamily returns the mean gaps for each size and family, beside the report's.
// Generated instances are not the report's, so only such means compare. It is empty if there are none.
func ByFamily(rows []Row) Table {
	// A row that could not be read has no size.
	members := lo.Filter(rows, func(r Row, _ int) bool { return r.Source != File && r.Size > 0 })
	families := lo.PartitionBy(members, func(r Row) string { return fmt.Sprint(r.Size, r.Family, r.settingsKey()) })
	ours := func(m measure) column[family] {
		return column[family]{m.name, m.meaning, func(f family) tabular.Cell {
			values := known(f, func(r Row) (float64, bool) {
				v, ok := m.value(r)
				return v, ok && r.Finished(m.methods...)
			})
			return mean(values, m.decimals).MarkedIf(len(values) < len(f))
		}}
	}
	printed := datasets.Published()
	theirs := func(name, meaning string, value func(reportRow) (float64, bool)) column[family] {
		return column[family]{"report " + name, meaning, func(f family) tabular.Cell {
			same := lo.Filter(printed, func(p reportRow, _ int) bool { return f[0].inFamilyOf(p) })
			return mean(known(same, value), 2)
		}}
	}
	gap := gaps(First, FrankWolfe, Best)
	columns := []column[family]{
		words("family", "the number of assets and the kind of covariance, as in gen:25-o-b",
			func(f family) string { return fmt.Sprintf("%d-%s", f[0].Size, f[0].Family) }),
		settingsColumn(rows, func(f family) Row { return f[0] }),
		{"instances", "", func(f family) tabular.Cell { return tabular.Count(len(f)) }},
		{"published", "how many of the instances are published, and not generated", func(f family) tabular.Cell {
			return tabular.Count(lo.CountBy(f, func(r Row) bool { return r.Source == Published }))
		}},
		ours(gap[0]),
		ours(gap[1]), theirs("gap", "", func(p reportRow) (float64, bool) { return p.Gap, true }),
		ours(gap[2]), theirs("best", "", func(p reportRow) (float64, bool) { return p.BestGap, p.HasBest }),
		ours(finalToBest), theirs("final", "", func(p reportRow) (float64, bool) { return p.FinalToBest, p.HasBest }),
	}
	later := append(laterGaps(rows), ofRun("seconds", stepsMeaning, 2, stepSeconds))
	for _, m := range later {
		columns = append(columns, ours(m))
	}
	if lo.NoneBy(slices.Concat(gap, later), func(m measure) bool { return len(known(members, m.value)) > 0 }) {
		families = nil
	}
	seconds := func(p reportRow) (float64, bool) { return reportSeconds(p), true }
	columns = append(columns, theirs("seconds", timesMeaning, seconds))
	const partial = "a mean without the instances on which the method failed or was stopped early"
	return credited(layOut("Means by family", partial, families, columns))
}

// publishedGap is that from a bound to the published upper bound, in percent.
func (r Row) publishedGap(bound float64) float64 {
	return 100 * fwpr.UpperBound{Value: r.PublishedUpper}.Gap(bound)
}

// BesideReport sets Frank-Wolfe's first and final gaps beside the report's, for
// each published instance that it lists. Like the report's, these gaps are to the
// published upper bound.
func BesideReport(rows []Row) Table {
	var matches []Row
	printed := map[string]reportRow{}
	for _, p := range datasets.Published() {
		printed[p.Instance] = p
		for _, r := range rows {
			if r.Source == Published && r.Label == p.Instance && r.PublishedUpper > 0 && r.has(FrankWolfe) {
				matches = append(matches, r)
			}
		}
	}
	theirs := func(name, meaning string, decimals int, value func(reportRow) float64) column[Row] {
		cell := func(r Row) tabular.Cell { return fixed(value(printed[r.Label]), true, decimals) }
		return column[Row]{"report " + name, meaning, cell}
	}
	gap, finalGap := gaps(First, FrankWolfe), func(r Row) float64 { return r.publishedGap(r.Run.Final) }
	return credited(layOut("Published instances, beside the report", cutShortFigure, matches, []column[Row]{
		words("instance", "", func(r Row) string { return r.Instance }),
		settingsColumn(rows, itself),
		ofRun("first gap", gap[0].meaning, 2, func(r Row) float64 { return r.publishedGap(r.Run.First) }).column(),
		theirs("first gap", "", 2, func(p reportRow) float64 { return p.FirstGap }),
		ofRun("gap", gap[1].meaning, 2, finalGap).column(),
		theirs("gap", "", 2, func(p reportRow) float64 { return p.Gap }),
		ofRun("difference", "our gap minus the report's; in this table, upper is the published objective", 2,
			func(r Row) float64 { return finalGap(r) - printed[r.Label].Gap }).column(),
		ofRun("iter", iterationsMeaning, 0, iterationCount).column(),
		theirs("iter", "", 0, func(p reportRow) float64 { return float64(p.Iterations) }),
		ofRun("seconds", stepsMeaning, 1, stepSeconds).column(),
		theirs("seconds", timesMeaning, 1, reportSeconds),
	}))
}
