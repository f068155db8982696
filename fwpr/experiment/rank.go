package experiment

import (
	"math"
	"slices"
	"time"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
)

// tie is the gap, in percent, within which two bounds count as level.
const tie = 1e-3

// entrant is one method under one set of settings.
type entrant struct {
	method Method
	rivals []Method // all that are compared under these settings and ever finished
	rows   []Row
	// shared has the feasible rows on which every rival finished, but for those that never did. So a
	// method neither gains by failing on the hard instances nor loses by being cut short.
	shared []Row
}

// entrants lists the methods to compare, by settings. With none asked for, those are
// Frank-Wolfe, the methods that run only on request and the caller's own, or every
// bound if the caller has none.
func entrants(rows []Row, asked []Method) []entrant {
	var all []entrant
	anyOwn := len(ownNames(rows)) > 0
	for _, group := range lo.PartitionBy(rows, Row.settingsKey) {
		rivals := slices.DeleteFunc(group[0].Settings.methods(), func(m Method) bool {
			if len(asked) > 0 {
				return !slices.Contains(asked, m)
			}
			return m == Solve || anyOwn && m != FrankWolfe && slices.Contains(Methods(), m)
		})
		finishers := lo.Filter(rivals, func(m Method, _ int) bool {
			return lo.SomeBy(group, func(r Row) bool { return r.Finished(m) })
		})
		shared := lo.Filter(group, func(r Row, _ int) bool { return r.Finished(finishers...) && !r.infeasible() })
		for _, m := range rivals {
			e := entrant{method: m, rivals: finishers, rows: group}
			if slices.Contains(finishers, m) {
				e.shared = shared
			}
			all = append(all, e)
		}
	}
	return all
}

// ownNames lists the variants and custom methods of any of the rows.
func ownNames(rows []Row) []Method {
	return lo.Uniq(lo.FlatMap(rows, func(r Row, _ int) []Method { return r.Settings.ownNames() }))
}

// infeasible reports whether the instance is proved to have no portfolio, so that any number is a bound for it.
func (r Row) infeasible() bool { return r.Results[Solve].Status == fwpr.Infeasible }

// shortfall returns the gap from a method's bound to the highest of its rivals'.
func (r Row) shortfall(m Method, rivals []Method) (percent float64, ok bool) {
	gaps := known(rivals, func(rival Method) (float64, bool) { return r.GapTo(m, rival) })
	return slices.Max(append(gaps, 0)), len(gaps) > 0 && !r.infeasible()
}

// distance is a method's gap or, without an upper bound, its shortfall among all the row's methods.
func (r Row) distance(m Method) (percent float64, ok bool) {
	if r.Upper.Source != "" {
		return r.Gap(m)
	}
	return r.shortfall(m, r.Settings.methods())
}

// gain is the paired difference of the gaps of Frank-Wolfe and of a method.
func (r Row) gain(m Method) (points float64, ok bool) {
	theirs, hasTheirs := r.distance(FrankWolfe)
	ours, hasOurs := r.distance(m)
	return theirs - ours, hasTheirs && hasOurs
}

// closed is the share of the first bound's gap that a method closes: (bound − first)/(upper − first).
func (r Row) closed(m Method) (percent float64, ok bool) {
	first, hasFirst := r.Gap(First)
	left, hasLeft := r.Gap(m)
	return 100 * (1 - left/first), hasFirst && hasLeft && first > tie && r.Finished(First)
}

// The decimals of a gain, which resolve a tenth of a tie, and of a share of the gap.
const gainDecimals, closedDecimals = 4, 2

// Compare returns a table with a row for each method: its mean gap and time, on how many
// instances it has the highest bound or beats [FrankWolfe], its mean gain over FrankWolfe on the
// same instance, and the share of the first bound's gap that it closes. Those figures leave out
// every infeasible instance, and every one on which one of the methods failed or was cut short,
// unless that method never finished. A variant or a custom method is named by Method(its name).
//
// With no methods given, it takes FrankWolfe, [Nonnegative], [ByCount] and the
// batch's variants and custom methods, or all but [Solve] if it has no variant and no
// custom method.
func Compare(rows []Row, methods ...Method) Table {
	all := entrants(rows, methods)
	// A sample gives a figure on each of an entrant's shared rows that has it.
	type sample = func(entrant) []float64
	of := func(figure func(Row, Method) (float64, bool)) sample {
		return func(e entrant) []float64 {
			return known(e.shared, func(r Row) (float64, bool) { return figure(r, e.method) })
		}
	}
	averaged := func(name, meaning string, decimals int, values sample) column[entrant] {
		return column[entrant]{name, meaning, func(e entrant) tabular.Cell { return mean(values(e), decimals) }}
	}
	// counted is empty for a method that has no values.
	counted := func(name, meaning string, values sample, holds func(float64) bool) column[entrant] {
		return column[entrant]{name, meaning, func(e entrant) tabular.Cell {
			return fixed(float64(floats.Count(holds, values(e))), len(values(e)) > 0, 0)
		}}
	}
	shortfalls := func(e entrant) []float64 {
		return known(e.shared, func(r Row) (float64, bool) { return r.shortfall(e.method, e.rivals) })
	}
	gains := func(e entrant) []float64 {
		if e.method == FrankWolfe || !slices.Contains(e.rivals, FrankWolfe) {
			return nil
		}
		return of(Row.gain)(e)
	}
	// These two are shown only where they say something.
	someCutShort := slices.ContainsFunc(all, func(e entrant) bool { return e.cutShort() > 0 })
	someLeftOut := slices.ContainsFunc(all, func(e entrant) bool { return len(e.shared) < len(e.rows) })
	return layOut("Methods compared", "", all, []column[entrant]{
		words("method", "", func(e entrant) Method { return e.method }),
		settingsColumn(rows, func(e entrant) Row { return e.rows[0] }),
		{"instances", "", func(e entrant) tabular.Cell { return tabular.Count(len(e.rows)) }},
		{"failed", "", func(e entrant) tabular.Cell {
			return tabular.Count(lo.CountBy(e.rows, func(r Row) bool { return !r.has(e.method) }))
		}},
		{"cut short", "the number of instances on which the method was interrupted or ran out of time",
			func(e entrant) tabular.Cell { return fixed(float64(e.cutShort()), someCutShort, 0) }},
		{"compared", "the number of feasible instances that all methods finished; later columns use only these",
			func(e entrant) tabular.Cell { return fixed(float64(len(e.shared)), someLeftOut, 0) }},
		averaged("gap", "the mean gap of the method's bound", 3, of(Row.Gap)),
		averaged("shortfall", "the mean distance from its bound to the highest of any method here, in percent",
			3, shortfalls),
		counted("highest", "the number of instances on which its bound is within 0.001% of the highest", shortfalls,
			func(v float64) bool { return v <= tie }),
		counted("above fw", "the number on which its bound beats that of fw, plain Frank-Wolfe, by over 0.001%", gains,
			func(v float64) bool { return v > tie }),
		counted("below fw", "the number on which fw's bound beats its own by over 0.001%", gains,
			func(v float64) bool { return v < -tie }),
		averaged("gain", "the mean of fw's gap minus the method's gap, in percentage points", gainDecimals, gains),
		{"s.e.", "the standard error of the gain", func(e entrant) tabular.Cell {
			values := gains(e)
			return fixed(math.Sqrt(stat.Variance(values, nil)/float64(len(values))), len(values) > 1, gainDecimals)
		}},
		averaged("closed", "the mean percentage of the first bound's gap that the method closes",
			closedDecimals, of(Row.closed)),
		averaged("iter", "the mean number of iterations", 1, of(Row.iterations)),
		averaged("seconds", "the mean time", 3, of(func(r Row, m Method) (float64, bool) {
			return r.Results[m].Elapsed.Seconds(), true
		})),
	})
}

func (e entrant) cutShort() int {
	return lo.CountBy(e.rows, func(r Row) bool { return r.has(e.method) && !r.Finished(e.method) })
}

// Gains returns the paired differences of [Compare]: for each instance and method, the gap of
// [FrankWolfe] less the method's, in percentage points. viz.Dots draws it.
func Gains(rows []Row, methods ...Method) Table {
	const title = "Gain over fw, in percentage points of the gap"
	return byInstance(title, rows, methods, func(r Row, m Method) tabular.Cell {
		gain, ok := r.gain(m)
		return fixed(gain, ok, gainDecimals).MarkedIf(!r.Finished(m, FrankWolfe))
	})
}

// Closed returns the percentage of the first bound's gap that each method of [Compare] closes on
// each instance that has such a gap. viz.Dots draws it.
func Closed(rows []Row, methods ...Method) Table {
	return byInstance("Share of the first gap closed (%)", rows, methods, func(r Row, m Method) tabular.Cell {
		closed, ok := r.closed(m)
		return fixed(closed, ok, closedDecimals).MarkedIf(!r.Finished(m))
	})
}

// byInstance returns a table with a row for each row, and a column for each method.
func byInstance(title string, rows []Row, methods []Method, cell func(Row, Method) tabular.Cell) Table {
	settings := settingsColumn(rows, itself)
	name := func(r Row) string { return qualified(r.Instance, settings.cell(r)) }
	columns := []column[Row]{words("instance", "", name)}
	for _, m := range lo.UniqMap(entrants(rows, methods), func(e entrant, _ int) Method { return e.method }) {
		columns = append(columns, column[Row]{string(m), "", func(r Row) tabular.Cell { return cell(r, m) }})
	}
	return layOut(title, cutShortFigure, rows, columns)
}

// qualified adds to a name the number of its settings, if there is one.
func qualified(name string, settings tabular.Cell) string {
	if settings.Text == "" {
		return name
	}
	return name + " (settings " + settings.Text + ")"
}

// Cost is what a performance profile compares. It is positive, or +Inf where the
// method failed or was cut short on the row's instance.
type Cost func(r Row, m Method) float64

// GapCost is the gap in percent, and at least 0.001. It is to the upper bound, or
// to the row's highest lower bound if no upper bound is known.
func GapCost(r Row, m Method) float64 {
	if !r.Finished(m) {
		return math.Inf(1)
	}
	gap, _ := r.distance(m)
	return max(gap, tie)
}

// TimeCost is the time in seconds.
func TimeCost(r Row, m Method) float64 {
	if !r.Finished(m) {
		return math.Inf(1)
	}
	return max(r.Results[m].Elapsed, time.Microsecond).Seconds()
}

// Costs returns each method's costs on the same instances, for a performance
// profile. It chooses the methods as [Compare] does. S is viz.Series:
//
//	viz.Profile("Gap", experiment.Costs[viz.Series](rows, experiment.GapCost)...)
//
// Rows of different settings give separate series, on the instances that they share.
func Costs[S ~struct {
	Name string
	Y    []float64
}](rows []Row, cost Cost, methods ...Method) []S {
	all := entrants(rows, methods)
	byKey := lo.Map(all, func(e entrant, _ int) map[rowKey]Row { return lo.KeyBy(e.rows, Row.instanceKey) })
	series, settings := make([]S, len(all)), settingsColumn(rows, itself)
	for k, e := range all {
		var costs []float64
		for _, first := range all[0].rows {
			key := first.instanceKey()
			lacks := func(rows map[rowKey]Row) bool { return rows[key].Fingerprint == "" }
			if !slices.ContainsFunc(byKey, lacks) {
				costs = append(costs, cost(byKey[k][key], e.method))
			}
		}
		series[k] = S{Name: qualified(string(e.method), settings.cell(e.rows[0])), Y: costs}
	}
	return series
}
