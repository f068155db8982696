package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// Options supplies what a file leaves out and settles what it leaves open. The
// zero value takes a file as it is.
//
// Each field's comment gives the command-line flag. Messages name both. The name of a file of means, bounds, groups or
// weights may end in a colon and the heading of the column to read, as in "held.csv:Market Value".
type Options struct {
	// MinReturn (--min-return) supplies or overrides ρ, per period of the data,
	// or per year with PeriodsPerYear. math.Inf(-1) removes the constraint.
	MinReturn *float64 `json:"min_return,omitempty"`
	// MinWeight (--min-weight) supplies or overrides l for all assets.
	MinWeight *float64 `json:"min_weight,omitempty"`
	// MaxWeight (--max-weight) supplies or overrides u for all assets. Where
	// nothing gives u, only the budget limits a weight.
	MaxWeight *float64 `json:"max_weight,omitempty"`
	// MaxAssets (--max-assets), if positive, supplies or overrides K.
	MaxAssets int `json:"max_assets,omitempty"`
	// MinAssets (--min-assets), if positive, supplies or overrides the least number
	// of holdings.
	MinAssets int `json:"min_assets,omitempty"`
	// Bounds (--bounds) names a table of assets with their own l and u. For the
	// assets that it lists, it wins over MinWeight and MaxWeight.
	Bounds string `json:"bounds,omitempty"`

	// Budget (--budget) supplies or overrides the range of Σx, which is otherwise 1. The rest of 1 is cash.
	Budget *fwpr.Range `json:"budget,omitempty"`
	// MaxShort (--max-short) allows short positions whose sizes sum to at most this: 0.3 is 130/30, and
	// math.Inf(1) is no limit.
	MaxShort *float64 `json:"max_short,omitempty"`
	// MinShortWeight (--min-short-weight) and MaxShortWeight (--max-short-weight) are the least and the greatest size
	// of a short position, if not l and u.
	MinShortWeight *float64 `json:"min_short_weight,omitempty"`
	MaxShortWeight *float64 `json:"max_short_weight,omitempty"`
	// BorrowCost (--borrow-cost) is taken from the return for each unit held short, for the same period as MinReturn.
	BorrowCost *float64 `json:"borrow_cost,omitempty"`

	// Groups (--groups) names a table with a row an asset: its name, then columns
	// such as sector, country or beta.
	Groups string `json:"groups,omitempty"`
	// Limits (--limit) bound the weight of those groups or of one asset, or the
	// weighted sum of such a column of numbers.
	Limits []Limit `json:"limits,omitempty"`
	// MaxGroup (--max-group) is the most weight in any one group.
	MaxGroup *float64 `json:"max_group,omitempty"`
	// MaxActive (--max-active) is the most that any group's weight may differ from the
	// benchmark's. It needs benchmark weights.
	MaxActive *float64 `json:"max_active,omitempty"`
	// GroupBy (--group-by) names the columns whose groups those two hold for. Empty
	// means all that hold words, but for names, exchanges and one in which all assets are alike.
	GroupBy []string `json:"group_by,omitempty"`
	// Counts (--count) bound the number of holdings in groups.
	Counts []Count `json:"counts,omitempty"`

	// RiskAversion (--risk-aversion), MaxVolatility (--max-volatility) and MaxSharpe
	// (--max-sharpe) each choose a [fwpr.Goal], in place of the instance's. Set at most one.
	RiskAversion  *float64 `json:"risk_aversion,omitempty"`
	MaxVolatility *float64 `json:"max_volatility,omitempty"`
	MaxSharpe     bool     `json:"max_sharpe,omitempty"`
	// RiskFree (--risk-free) is the rate in the Sharpe ratio, and the return of any cash. Like MaxVolatility, it is
	// for the same period as MinReturn.
	RiskFree *float64 `json:"risk_free,omitempty"`

	// Current (--current) names a file of today's holdings, as fractions, percentages or
	// amounts of money. An asset that it does not list has 0, and a row of cash stays cash.
	Current string `json:"current,omitempty"`
	// MaxTurnover (--max-turnover), MaxTrades (--max-trades), MinTrade (--min-trade),
	// TradeCost (--trade-cost) and TradeFee (--trade-fee) supply or override the conditions
	// of [fwpr.Trading]. They need current weights. [fwpr.AtMost] sets MaxTrades.
	MaxTurnover *float64 `json:"max_turnover,omitempty"`
	MaxTrades   *int     `json:"max_trades,omitempty"`
	MinTrade    *float64 `json:"min_trade,omitempty"`
	TradeCost   *float64 `json:"trade_cost,omitempty"`
	TradeFee    *float64 `json:"trade_fee,omitempty"`
	// BenchmarkWeights (--benchmark-weights) names a file like Current's, of a portfolio
	// b. The return and the variance are then those of x − b.
	BenchmarkWeights string `json:"benchmark_weights,omitempty"`

	// AsIs (--as-is) accepts the data as it stands, though a check doubts it: an index among the assets, a jump like a
	// split's, a stale price, a yearly figure on daily rows.
	AsIs bool `json:"as_is,omitempty"`
	// Kind (--kind) says what a table holds. Empty means: tell from the numbers.
	Kind Kind `json:"kind,omitempty"`
	// Percent (--percent) says that returns and means are in percent, and
	// covariances in percent squared. A number with a % sign needs no option.
	Percent bool `json:"percent,omitempty"`
	// Means (--means) names a table of assets and their mean returns, to go with
	// a covariance table or to replace the means of a sample. A bare list of numbers
	// is matched by position.
	Means string `json:"means,omitempty"`
	// Exclude (--exclude) names the columns or securities to leave out, such as an index.
	Exclude []string `json:"exclude,omitempty"`
	// Benchmark (--benchmark) names a series to track: a column, a row of a covariance, a
	// sheet, or a file, as in "index.csv" or "indices.csv:DAX". μ and Q are then in excess
	// of it, so the objective is the squared tracking error, and it is no asset.
	Benchmark string `json:"benchmark,omitempty"`
	// PeriodsPerYear (--periods-per-year), if positive, multiplies a table's μ
	// and Q: 252 annualises daily data and 12 monthly.
	PeriodsPerYear float64 `json:"periods_per_year,omitempty"`
	// Shrink (--shrink) replaces the sample covariance of prices or returns by
	// Ledoit and Wolf's estimate, which shrinks it towards a multiple of I.
	Shrink bool `json:"shrink,omitempty"`
	// Factors (--factors), if positive, makes Q a factor model of the prices or returns: so many leading principal
	// components of the sample covariance, and the rest of its diagonal as the specific variances.
	Factors int `json:"factors,omitempty"`
	// FactorCovariance (--factor-covariance) names a table of F, to go with a table of [Exposures]; F is otherwise I.
	// SpecificVariance (--specific-variance) or SpecificRisk (--specific-risk) names a table of d or of its root. Each
	// implies that Kind.
	FactorCovariance string `json:"factor_covariance,omitempty"`
	SpecificVariance string `json:"specific_variance,omitempty"`
	SpecificRisk     string `json:"specific_risk,omitempty"`
	// MeanSquare (--mean-square) makes Q the mean of the products of the excess returns,
	// not centred and with divisor T. It needs Benchmark or BenchmarkWeights.
	MeanSquare bool `json:"mean_square,omitempty"`
	// From (--from) and To (--to) are the first and last rows of prices or returns to use.
	// Each is a date, a month or a year; in a table without dates, a row's number, from 1
	// for the oldest.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// Holdout (--holdout) keeps the last so many of those rows out of the estimate. [Load]
	// gives their returns.
	Holdout int `json:"holdout,omitempty"`

	// Field (--field) is the heading of the quote to use, where each security has
	// several. Empty means the closing price, adjusted if there is one.
	Field string `json:"field,omitempty"`
	// AllAssets (--all-assets) makes every column of numbers an asset, but for one that is headed
	// as the time or has no name. Nothing is then taken for a counter or for a security's field.
	AllAssets bool `json:"all_assets,omitempty"`
	// Table (--table) chooses among the tables of one file or sheet: by its number,
	// from 1, or by words of the title above it.
	Table string `json:"table,omitempty"`
	// Sheet (--sheet) names the sheet of a workbook that has several tables.
	Sheet string `json:"sheet,omitempty"`
	// Delimiter (--delimiter) is one character, "tab" or "blank". Empty means the one that cuts the most lines cleanly.
	Delimiter string `json:"delimiter,omitempty"`
	// Header (--header) has the lines of a table's header, from 1. What else stands above the last is not read.
	Header []int `json:"header,omitempty"`
	// DateColumn (--date-column) and TickerColumn (--ticker-column) give the column of dates, and that which names the
	// securities of a long table, by its heading or its number from 1.
	DateColumn   string `json:"date_column,omitempty"`
	TickerColumn string `json:"ticker_column,omitempty"`
	// Decimal (--decimal) is "point" or "comma", where the numbers do not show it.
	Decimal string `json:"decimal,omitempty"`
	// DateOrder (--date-order) is "dmy", "mdy" or "ymd", where the dates do not
	// show it.
	DateOrder string `json:"date_order,omitempty"`
	// RowOrder (--row-order) is "oldest-first" or "newest-first", for a table
	// without dates.
	RowOrder string `json:"row_order,omitempty"`
	// Encoding (--encoding) names the encoding of text that is neither UTF-8 nor has a byte-order mark, such as
	// "windows-1252", "gbk" or "utf-16le".
	Encoding string `json:"encoding,omitempty"`
}

// Is returns a pointer to v, to set an optional number:
//
//	datasets.Options{MinWeight: datasets.Is(0.05)}
func Is(v float64) *float64 { return &v }

// Kind is what a table holds.
type Kind string

// The kinds of table.
const (
	// Prices has a column an asset and a row a date.
	Prices Kind = "prices"
	// Returns is like Prices, with simple returns: 0.01 for a gain of 1%.
	Returns Kind = "returns"
	// LogReturns is like Returns, with log(p(t)/p(t−1)). They are made simple
	// returns before μ and Q are estimated.
	LogReturns Kind = "log-returns"
	// CumulativeReturns has the compound return since some start, so that 1 plus each is a price.
	CumulativeReturns Kind = "cumulative-returns"
	// Covariance is Q, with the assets' names across the top and down the side.
	Covariance Kind = "covariance"
	// Exposures is B of the factor model Q = B·F·Bᵀ + diag(d), with a row an asset and a column a factor.
	Exposures Kind = "exposures"
)

// Validate reports an option whose value is wrong for any file. [Read] calls it;
// a command can call it first, to tell wrong usage from a faulty file.
func (o Options) Validate() error { return withOptions(o.validate()) }

func (o Options) validate() error {
	_, unknown := text.Encoding(o.Encoding)
	var why string
	switch {
	case unknown != nil:
		why = "--encoding is not known: give a name such as windows-1252, gbk or utf-16le"
	case o.Delimiter != "" && o.delimiter() == 0:
		why = "--delimiter must be one character, tab or blank"
	case or(o.MinWeight, 0) > or(o.MaxWeight, unbounded):
		why = "--min-weight exceeds --max-weight"
	case or(o.MinShortWeight, or(o.MinWeight, 0)) > or(o.MaxShortWeight, unbounded):
		why = "--min-short-weight, which is otherwise --min-weight, exceeds --max-short-weight"
	case o.MaxAssets > 0 && o.MinAssets > o.MaxAssets:
		why = "--min-assets exceeds --max-assets"
	case !(min(or(o.MaxGroup, 1), or(o.RiskAversion, 1), or(o.MaxVolatility, 1)) > 0):
		why = "--max-group, --risk-aversion and --max-volatility must be above 0"
	case o.Holdout < 0 || o.Holdout == 1:
		why = "--holdout needs 2 returns or more to measure a risk"
	case o.Groups == "" && o.hasCaps():
		why = "--max-group and --max-active need a file of --groups"
	case len(o.GroupBy) > 0 && !o.hasCaps():
		why = "--group-by goes only with --max-group or --max-active"
	case len(o.goals()) > 1:
		why = strings.Join(o.goals(), " and ") + " are two goals at once: choose one"
	case o.Benchmark != "" && o.BenchmarkWeights != "":
		why = "--benchmark and --benchmark-weights are two benchmarks at once: choose one"
	case o.AllAssets && o.Field != "":
		why = "--field chooses one column, and --all-assets takes each: set one"
	case o.MeanSquare && o.Benchmark+o.BenchmarkWeights == "":
		why = "--mean-square needs --benchmark or --benchmark-weights"
	case o.Factors > 0 && o.Shrink:
		why = "--factors and --shrink are two estimates at once: choose one"
	case o.SpecificVariance != "" && o.SpecificRisk != "":
		why = "--specific-variance and --specific-risk give the same thing: choose one"
	case o.kind() == Exposures && (cmp.Or(o.Kind, Exposures) != Exposures || o.needsSeries() || o.Benchmark != ""):
		why = "--factor-covariance, --specific-variance and --specific-risk go with a table of exposures, which " +
			"takes no other --kind, nor --benchmark (give --benchmark-weights), " + seriesOptions
	case o.Percent && o.Kind == Prices && o.Means == "":
		why = "--percent is for returns and covariances, and --kind is prices"
	default:
		return o.checkValues()
	}
	return errors.New(why)
}

func within(name string, v *float64, low, high float64) error {
	if v != nil && !(*v >= low && *v <= high) {
		return fmt.Errorf("%s is %g: it must be from %g to %g (write 5%% as 0.05)", name, *v, low, high)
	}
	return nil
}

// checkValues checks each choice and number by itself, but for those whose range follows from the instance's budget.
func (o Options) checkValues() error {
	return cmp.Or(
		cmp.Or(text.Map(o.Limits, Limit.validate)...),
		within("--min-return", o.MinReturn, -unbounded, text.Largest),
		within("--max-short", o.MaxShort, 0, unbounded),
		within("--borrow-cost", o.BorrowCost, 0, 1),
		within("--periods-per-year", &o.PeriodsPerYear, 0, 1e9),
		within("--trade-cost", o.TradeCost, 0, 1),
		within("--trade-fee", o.TradeFee, 0, 1),
		oneOf("--kind", o.Kind, Prices, Returns, LogReturns, CumulativeReturns, Covariance, Exposures),
		oneOf("--decimal", o.Decimal, "point", "comma"),
		oneOf("--date-order", o.DateOrder, dates.Orders...),
		oneOf("--row-order", o.RowOrder, option.OldestFirst, option.NewestFirst),
	)
}

var flagName = regexp.MustCompile(`--[a-z-]+`)

// nameOptions adds to each flag in a message the field of Options that it sets.
func nameOptions(message string) string {
	return flagName.ReplaceAllStringFunc(message, func(name string) string {
		field, ok := reflect.TypeFor[Options]().FieldByNameFunc(func(field string) bool {
			return strings.TrimSuffix(text.Fold(field), "s") == strings.TrimSuffix(text.Fold(name), "s")
		})
		if ok {
			name += " (Options." + field.Name + ")"
		}
		return name
	})
}

// withOptions is nameOptions for an error, which it wraps.
func withOptions(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s%.0w", nameOptions(err.Error()), err)
}

// hasCaps reports whether an option limits every group.
func (o Options) hasCaps() bool { return o.MaxGroup != nil || o.MaxActive != nil }

func oneOf[T ~string](name string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s is %q: choose one of %s", name, value, strings.Trim(fmt.Sprintf("%q", choices), "[]"))
}

// mark returns the decimal mark, or 0 if none was given.
func (o Options) mark() text.Mark {
	return map[string]text.Mark{"point": text.Point, "comma": text.Comma}[o.Decimal]
}

// delimiter returns the delimiter, or 0 if none was given.
func (o Options) delimiter() byte {
	if len(o.Delimiter) == 1 && !strings.Contains("\"\r\n", o.Delimiter) {
		return o.Delimiter[0]
	}
	return map[string]byte{"tab": '\t', "blank": ' '}[o.Delimiter]
}

// set returns the options that the stages of reading a table need.
func (r *reader) set() option.Set {
	return option.Set{
		Kind: string(r.Options.Kind), Percent: r.Percent, AllAssets: r.AllAssets, Field: r.Field, Exclude: r.Exclude,
		Benchmark:  cmp.Or(r.Report.Benchmark, r.Options.Benchmark),
		DateColumn: r.DateColumn, TickerColumn: r.TickerColumn,
		Mark: r.mark(), DateOrder: r.DateOrder, RowOrder: r.RowOrder, OwnMeans: r.Means != "", Test: r.test,
		From: text.Trim(r.Options.From), To: text.Trim(r.Options.To), Holdout: r.Holdout, Log: &r.Log,
	}
}

// kind returns Options.Kind, or the kind that the files of a factor model imply.
func (o Options) kind() Kind {
	if o.FactorCovariance+o.SpecificVariance+o.SpecificRisk != "" {
		return Exposures
	}
	return o.Kind
}

// needsSeries reports whether an option is set that needs prices or returns.
func (o Options) needsSeries() bool {
	return o.Shrink || o.MeanSquare || o.Field+o.From+o.To != "" || o.Holdout > 0 || o.Factors != 0
}

const seriesOptions = "--factors, --shrink, --mean-square, --field, --from, --to or --holdout"

// needsTable reports whether an option is set that changes a table's numbers. Ignoring one would give another problem
// than the one asked for.
func (o Options) needsTable() bool {
	return o.needsSeries() || o.Percent || o.Means+o.Benchmark+o.Table != "" || len(o.Exclude) > 0 ||
		o.PeriodsPerYear > 0 || o.Kind == Exposures
}

// given returns the keys that are true, in order.
func given(options map[string]bool) []string {
	return slices.Sorted(maps.Keys(lo.PickByValues(options, []bool{true})))
}

// unbounded is the open end of a range.
var unbounded = math.Inf(1)

// or returns an optional number, or another if it is not set.
func or[T int | float64](v *T, otherwise T) T { return *cmp.Or(v, &otherwise) }
