package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
)

// gapNames has the heading of each built-in method's gap, and whose gap it is.
var gapNames = map[Method][2]string{
	First:             {"first gap", "the first bound, which Frank-Wolfe starts from"},
	FrankWolfe:        {"gap", "Frank-Wolfe's final bound"},
	Best:              {"best", "the best bound over all decompositions"},
	BestDiagonalPlane: {"plane diag", "the best diagonal decomposition on the budget plane"},
	BestPlane:         {"plane best", "the best decomposition on the budget plane"},
	Nonnegative:       {"nonnegative", "the best diagonal decomposition with a nonnegative term"},
	ByCount:           {"by count", "the bound that branches on the number of holdings"},
}

// measure is a figure that rests on the results of some methods.
type measure struct {
	name, meaning string
	decimals      int
	methods       []Method
	value         func(Row) (v float64, ok bool)
}

// column marks the figure where one of its methods was cut short or ran out of pairs.
func (m measure) column() column[Row] {
	return column[Row]{m.name, m.meaning, func(r Row) tabular.Cell {
		v, ok := m.value(r)
		lacksPairs := func(m Method) bool { return m != ByCount && r.Results[m].Status == fwpr.PairLimit }
		incomplete := !r.Finished(m.methods...) || slices.ContainsFunc(m.methods, lacksPairs)
		return fixed(v, ok, m.decimals).MarkedIf(incomplete)
	}}
}

// ofRun returns the measure of a figure of Frank-Wolfe's run.
func ofRun(name, meaning string, decimals int, value func(Row) float64) measure {
	known := func(r Row) (float64, bool) { return value(r), r.has(FrankWolfe) }
	return measure{name, meaning, decimals, []Method{FrankWolfe}, known}
}

// gaps returns the measure of each method's gap.
func gaps(methods ...Method) (measures []measure) {
	for _, m := range methods {
		names := cmp.Or(gapNames[m], [2]string{string(m) + " gap", "the method " + string(m)})
		gap := func(r Row) (float64, bool) { return r.Gap(m) }
		measures = append(measures, measure{names[0], "the gap of " + names[1], 2, []Method{m}, gap})
	}
	return measures
}

// below returns the measure from one method's bound to another's. which names them both.
func below(name string, m, reference Method, which string) measure {
	gap := func(r Row) (float64, bool) { return r.GapTo(m, reference) }
	return measure{name, "how far " + which + ", in percent", 2, []Method{m, reference}, gap}
}

var finalToBest = below("final", FrankWolfe, Best, "Frank-Wolfe's bound is below the best bound")

// laterGaps returns the gaps of the methods that the report does not have.
func laterGaps(rows []Row) []measure {
	return gaps(append([]Method{BestDiagonalPlane, BestPlane, Nonnegative, ByCount}, ownNames(rows)...)...)
}

// Results returns one table of all the rows, with every column of §7, the
// bounds on the budget plane, and the gap of each variant and custom method, and then
// the notes of reading its instance. Rows of different settings are told apart by a number.
func Results(rows []Row) Table {
	notes := words("notes", "", func(r Row) string { return strings.Join(r.Notes, "; ") })
	return results("Results", rows, rows, notes)
}

// results lays out some rows of a batch.
func results(title string, rows, batch []Row, more ...column[Row]) Table {
	columns := []column[Row]{
		words("instance", "", func(r Row) string { return r.Instance }),
		words("source", "", func(r Row) Source { return r.Source }),
		settingsColumn(batch, itself),
	}
	for _, m := range slices.Concat([]measure{
		ofRun("iter", iterationsMeaning, 0, iterationCount),
		ofRun("step 3", "the seconds that Frank-Wolfe spent finding directions", 2,
			func(r Row) float64 { return r.Run.DirectionTime.Seconds() }),
		ofRun("step 4", "the seconds that it spent in line searches", 2,
			func(r Row) float64 { return r.Run.SearchTime.Seconds() }),
		ofRun("mean |I|", "the mean number of assets whose pairs had 2×2 blocks", 1,
			func(r Row) float64 { return r.Run.MeanIndices }),
		ofRun("final |I|", "that number in the last iteration", 0,
			func(r Row) float64 { return float64(r.Run.FinalIndices) }),
	}, gaps(First, FrankWolfe, Best), []measure{
		below("first", First, Best, "the first bound is below the best bound"),
		finalToBest,
		below("heur", BestDiagonal, Best, "the best diagonal's bound is below the best bound"),
		below("final to heur", FrankWolfe, BestDiagonal, "Frank-Wolfe's bound is below the best diagonal's"),
	}, laterGaps(rows)) {
		columns = append(columns, m.column())
	}
	columns = append(columns,
		words("best status", "how the search for the best bound ended; "+
			"with gap-limit, figures use a proved upper limit on that bound, at most 0.01% above it",
			func(r Row) fwpr.Status { return r.Results[Best].Status }),
		words("upper", "where the best known portfolio is from: a proved optimum, a heuristic or a publication",
			func(r Row) string { return string(r.Upper.Source) }))
	for _, m := range append(AllMethods(), ownNames(rows)...) {
		columns = append(columns, column[Row]{string(m) + " bound", "", func(r Row) tabular.Cell { return r.bare(m) }})
	}
	columns = append(columns, words("error", "", func(r Row) string { return r.Error }))
	return layOut(title, cutShortFigure+", or that reached its limit on pairs", rows, append(columns, more...))
}

// bare returns a method's bound as it is, if no gap of [Results] shows it.
func (r Row) bare(m Method) tabular.Cell {
	if r.Results[m].Status == fwpr.Infeasible {
		return tabular.Text(fwpr.Infeasible)
	}
	_, hasGap := r.Gap(m)
	shown := hasGap && len(r.Results) > 1 && (m != BestDiagonal || r.has(Best))
	if shown || !r.has(m) {
		return tabular.Cell{}
	}
	bound := r.Results[m].Bound
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.7g", bound), 64)
	return tabular.Number(strconv.FormatFloat(rounded, 'f', -1, 64), bound).MarkedIf(!r.Finished(m))
}

// Tables returns [Results] divided as the report's tables 1 to 9 are, without
// those that have no row. Other instances go in a last table.
func Tables(rows []Row) []Table {
	const others = 10
	printed := datasets.Published()
	parts := lo.GroupBy(rows, func(r Row) int {
		theirs, _ := lo.Find(printed, r.inFamilyOf)
		return cmp.Or(theirs.Table, others)
	})
	return lo.Map(slices.Sorted(maps.Keys(parts)), func(number, _ int) Table {
		part := parts[number]
		if number == others {
			return results("Results by instance", part, rows)
		}
		families := strings.Join(lo.UniqMap(part, func(r Row, _ int) string { return string(r.Family) }), " or ")
		title := fmt.Sprintf("%d assets, family %s (table %d of Milizia's report)", part[0].Size, families, number)
		return results(title, part, rows)
	})
}

// inFamilyOf reports whether the row has the size and family of one in the report.
func (r Row) inFamilyOf(p reportRow) bool {
	return p.Size == r.Size && p.Family == r.Family
}
