package main

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// optional is a numeric flag that is nil until it is given.
type optional struct{ value **float64 }

func (optional) Type() string   { return "number" }
func (optional) String() string { return "" }

func (o optional) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("give a number, such as 0.05")
	}
	*o.value = &v
	return nil
}

// ranges is a flag that adds a limit or a count each time it is given.
type ranges[T datasets.Limit | datasets.Count] struct {
	list  *[]T
	parse func(string) (T, error)
}

func (ranges[T]) Type() string   { return "name=min:max" }
func (ranges[T]) String() string { return "" }

func (r ranges[T]) Set(text string) error {
	v, err := r.parse(text)
	if err == nil {
		*r.list = append(*r.list, v)
	}
	return err
}

// reader is the flags that say how to read an instance.
type reader struct {
	datasets.Options
	explain bool
}

func (r *reader) addFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	f.SortFlags = false
	f.Var(optional{&r.MinReturn}, "min-return", "the least expected return ρ; -inf for none")
	f.Var(optional{&r.MinWeight}, "min-weight", "the least weight l of an asset that is held")
	f.Var(optional{&r.MaxWeight}, "max-weight", "the greatest weight u")
	numberFlag(cmd, &r.MaxAssets, "max-assets", 1, math.MaxInt32, "the most assets K to hold")
	numberFlag(cmd, &r.MinAssets, "min-assets", 1, math.MaxInt32, "the fewest assets to hold")
	f.StringVar(&r.Bounds, "bounds", "", "a `file` with l and u for each asset")
	f.Func("budget", "the `sum` of the weights, or its range as in 0.9:1, or : for none; the rest of 1 is cash",
		func(text string) (err error) {
			r.Budget, err = datasets.ParseBudget(text)
			return err
		})
	f.Var(optional{&r.MaxShort}, "max-short", "the most that short positions may sum to: 0.3 for 130/30, or inf")
	f.Var(optional{&r.MinShortWeight}, "min-short-weight", "the least size of a short position, if not l")
	f.Var(optional{&r.MaxShortWeight}, "max-short-weight", "the greatest size of a short position, if not u")
	f.Var(optional{&r.BorrowCost}, "borrow-cost", "the cost per unit held short, taken from the return")
	f.StringVar(&r.Groups, "groups", "", "a `file` with each asset's sector, country, beta or the like")
	f.Var(ranges[datasets.Limit]{&r.Limits, datasets.ParseLimit}, "limit",
		"a range for a group's or an asset's weight, or a column's weighted sum, as in Energy=0.1:0.3; repeatable")
	f.Var(optional{&r.MaxGroup}, "max-group", "the most weight in any one group")
	f.Var(optional{&r.MaxActive}, "max-active", "the most that any group's weight may differ from the benchmark's")
	f.StringSliceVar(&r.GroupBy, "group-by", nil, "the `columns` whose groups --max-group and --max-active hold for")
	f.Var(ranges[datasets.Count]{&r.Counts, datasets.ParseCount}, "count",
		"a range for the number of holdings in a group, an asset or a side, as in Energy=1:2 or short=:3; repeatable")
	f.Var(optional{&r.RiskAversion}, "risk-aversion", "the goal: maximise the return less γ/2 times the variance")
	f.Var(optional{&r.MaxVolatility}, "max-volatility", "the goal: maximise the return at a volatility of at most σ")
	f.BoolVar(&r.MaxSharpe, "max-sharpe", false, "the goal: maximise (return − riskless rate) / volatility")
	f.Var(optional{&r.RiskFree}, "risk-free",
		"the return of cash and the rate for --max-sharpe, for the same period as the returns")
	f.StringVar(&r.Current, "current", "", "a `file` of today's holdings, as weights, percentages or amounts of money")
	f.Var(optional{&r.MaxTurnover}, "max-turnover", "the most that sales and purchases may sum to")
	f.Func("max-trades", "the greatest `number` of weights that may change", func(text string) error {
		r.MaxTrades = new(int)
		return ranged[int]{r.MaxTrades, 0, math.MaxInt32}.Set(text)
	})
	f.Var(optional{&r.MinTrade}, "min-trade", "the least change of a weight, unless the asset is sold out")
	f.Var(optional{&r.TradeCost}, "trade-cost", "the cost per unit traded, taken from the return")
	f.Var(optional{&r.TradeFee}, "trade-fee",
		"the cost of each trade, as a share of the portfolio, taken from the return")
	f.StringVar(&r.BenchmarkWeights, "benchmark-weights", "",
		"a `file` of a portfolio to track: return and risk are relative to it")
	f.StringVar((*string)(&r.Kind), "kind", "",
		"`what` a table holds: prices, returns, log-returns, cumulative-returns, covariance or exposures")
	f.BoolVar(&r.Percent, "percent", false, "a table's returns are in percent")
	f.StringVar(&r.Means, "means", "", "a `file` of mean returns, for a covariance or in place of the sample's")
	f.StringSliceVar(&r.Exclude, "exclude", nil, "the `names` of columns or securities to leave out")
	f.StringVar(&r.Benchmark, "benchmark", "",
		"the `name` of a column, a sheet or a file to track: minimise the squared tracking error")
	f.Float64Var(&r.PeriodsPerYear, "periods-per-year", 0, "annualise: 252 for daily data, 12 for monthly")
	f.BoolVar(&r.Shrink, "shrink", false, "use the Ledoit–Wolf estimate of the covariance")
	numberFlag(cmd, &r.Factors, "factors", 1, fwpr.MaxFactors, "estimate a factor model with so many principal components")
	f.StringVar(&r.FactorCovariance, "factor-covariance", "", "a `file` of the factors' covariance F, if it is not I")
	f.StringVar(&r.SpecificVariance, "specific-variance", "", "a `file` of each asset's own variance in a factor model")
	f.StringVar(&r.SpecificRisk, "specific-risk", "", "a `file` of the square roots of those, in their place")
	f.BoolVar(&r.MeanSquare, "mean-square", false,
		"measure the tracking error as the root mean square of the excess returns, not their deviation")
	f.StringVar(&r.From, "from", "",
		"the first `date` to use; without dates, the number of a row, from 1 for the oldest")
	f.StringVar(&r.To, "to", "", "the last `date` or row to use")
	numberFlag(cmd, &r.Holdout, "holdout", 0, math.MaxInt32,
		"keep the last N returns out of the estimate; solve reports how its weights did on them")
	f.StringVar(&r.Field, "field", "", "the `heading` of the quote to use, if not the closing price")
	f.BoolVar(&r.AllAssets, "all-assets", false,
		"every column of numbers is an asset: take none for a counter or a security's field")
	f.BoolVar(&r.AsIs, "as-is", false, "accept the data as it stands, though a check doubts it")
	f.BoolVar(&r.explain, "explain", false, "print a table's layout, and what became of each column and sheet")
	f.StringVar(&r.Delimiter, "delimiter", "", "the `character` between a table's cells, or tab or blank")
	f.IntSliceVar(&r.Header, "header", nil, "the `lines` of a table's header, from 1")
	f.StringVar(&r.DateColumn, "date-column", "", "the `heading` or the number of the column of dates")
	f.StringVar(&r.TickerColumn, "ticker-column", "",
		"the `heading` or the number of the column that names each row's security")
	f.StringVar(&r.Table, "table", "", "the number of a table in a file that has several, or `words` of its title")
	f.StringVar(&r.Sheet, "sheet", "", "the `name` of a workbook's sheet")
	f.Var(choice{&r.Decimal, []string{"point", "comma"}}, "decimal", "a table's decimal mark")
	f.Var(choice{&r.DateOrder, []string{"dmy", "mdy", "ymd"}}, "date-order", "how a table writes dates")
	f.Var(choice{&r.RowOrder, []string{"oldest-first", "newest-first"}}, "row-order", "for a table without dates")
	f.StringVar(&r.Encoding, "encoding", "",
		"the `name` of the encoding of text that is not UTF-8, such as windows-1252")
}

func (r *reader) check() error {
	if err := r.Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

// tell says what was read, if there is more to say than its size. After an error it only explains.
func (r *reader) tell(c *console, report datasets.Report) {
	if report.Assets > 0 && (report.Format == datasets.Table || len(report.Notes) > 0) {
		c.note("%v", report)
	}
	if !r.explain {
		return
	}
	if report.Layout != "" {
		c.note("layout: %s --kind %s", report.Layout, cmp.Or(report.Kind, "?"))
	}
	for _, column := range report.Columns {
		c.note("%v", column)
	}
}
