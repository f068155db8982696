package main

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

const instanceKinds = `
INSTANCE is one of:
  a file of prices, returns, covariances or factor exposures, or a problem in JSON
  a folder or an archive with a file of prices for each ticker
  a generated instance, such as gen:25-o-b (size, family and seed)
  a published instance, such as pub:pard200_a, which is downloaded once
  a path NAME that stands for the four files NAME.mat, .txt, .bds and .rho`

// instanceHelp is the template that describes the flags of a reader, below those of a command. They are many, so
// only solve lists them.
const instanceHelp = instanceKinds + `
{{if ne .Name "solve"}}
This command also takes the flags that read and constrain an instance, such as
--min-weight, --max-assets and --benchmark. "fwpr solve --help" lists them.
{{else}}
Weights and returns are fractions, so 5% is 0.05.

Constraints:
      --min-weight number         the least weight of an asset that is held, or 0; required
                                  unless the instance gives it
      --max-weight number         the greatest weight of an asset
      --bounds file               a table of each asset's own least and greatest weight
      --max-assets number         the most assets to hold
      --min-assets number         the fewest assets to hold
      --min-return number         the least expected return, or -inf for none
      --groups file               each asset's sector, country, beta or the like
      --limit name=min:max        a range for the weight of a group or an asset, or for a
                                  weighted sum such as beta, as in Energy=0.1:0.3; repeatable
      --count name=min:max        a range for the number of holdings in a group, or of long
                                  or short ones, as in Energy=1:2 or short=:3; repeatable
      --max-group number          the greatest total weight of any one group, such as a sector
      --max-active number         the most that a group's weight may differ from the benchmark's
      --group-by columns          the columns of --groups for --max-group and --max-active

Short positions and cash:
      --max-short number          the most that short positions may sum to: 0.3 for 130/30, or inf
      --min-short-weight number   the least size of a short position (default as for a long one)
      --max-short-weight number   the greatest size of a short position (default as for a long one)
      --borrow-cost number        the cost per unit held short, taken from the return
      --budget sum                the sum of the weights (default 1), a range such as 0.9:1, or
                                  ":" for no limit; the rest is cash
      --risk-free number          the return of cash, and the rate in the Sharpe ratio, for the
                                  same period as the returns

Goals, in place of the least variance:
      --risk-aversion γ           maximise return − γ/2 · variance
      --max-volatility σ          maximise the return at a volatility of at most σ
      --max-sharpe                maximise the Sharpe ratio, at the rate of --risk-free

Tracking, where return means excess return, and volatility means tracking error:
      --benchmark name            the index to track: a column, a sheet or a file
      --benchmark-weights file    the weights of a portfolio to track

Rebalancing:
      --current file              today's holdings, as weights, percentages, money or shares
      --max-turnover number       the greatest turnover Σ|new weight − current weight|
      --max-trades number         the most weights that may change
      --min-trade number          the least change of a weight, unless the asset is sold out
      --trade-cost number         the cost per unit traded, taken from the return
      --trade-fee number          the fixed cost of each trade, as a fraction of the portfolio

Estimation:
      --from date                 the first date to use; without dates, a row's number from 1
      --to date                   the last date or row to use
      --holdout N                 keep the last N returns out of the estimate, and test the
                                  portfolio on them
      --exclude names             the assets or columns to leave out
      --means file                the mean returns, in place of those of the data
      --periods-per-year number   annualise: 252 for daily data, 12 for monthly
      --shrink                    use the Ledoit–Wolf estimate of the covariance
      --mean-square               measure tracking error as the root mean square of the excess
                                  returns, not their standard deviation

Factor models, Q = B·F·Bᵀ + diag(d):
      --factors k                 estimate a model with k principal components
      --factor-covariance file    F, if the instance is a table of exposures B; the default is I
      --specific-variance file    d, each asset's variance that the factors do not explain
      --specific-risk file        the square roots of d, instead of --specific-variance

Reading a table:
      --explain                   print how it was read, and what became of each column and sheet
      --as-is                     accept data that looks wrong, such as a jump in a price
      --kind name                 what it holds: prices, returns, log-returns, cumulative-returns,
                                  covariance or exposures
      --percent                   its returns and risks are in percent
      --field heading             the column of quotes to use, if not the closing price
      --all-assets                take every column of numbers as an asset, even one that looks
                                  like a row number or a volume
      --sheet name                the sheet of a workbook
      --table title               one of several tables in a file, by its number or its title
      --header lines              the line or lines that hold its headings, counting from 1
      --date-column heading       the column of dates, by its heading or its number
      --ticker-column heading     the column that names each row's asset
      --delimiter character       the separator of cells: a character, "tab" or "blank"
      --decimal point|comma       its decimal mark
      --date-order dmy|mdy|ymd    the order of day, month and year
      --row-order order           oldest-first or newest-first, for a table without dates
      --encoding name             the encoding of text that is not UTF-8, such as windows-1252
{{end}}`

// reader is the flags that say how to read an instance.
type reader struct {
	datasets.Options
	explain bool
}

// leastCounts are the least values of the flags for which the options take 0 as no flag at all.
var leastCounts = map[string]int{"max-assets": 1, "min-assets": 1, "factors": 1}

// addFlags gives each field of the options a flag, which is named as its key in JSON.
func (r *reader) addFlags(cmd *cobra.Command) {
	f, options := cmd.Flags(), reflect.ValueOf(&r.Options).Elem()
	for i := range options.NumField() {
		key, _, _ := strings.Cut(options.Type().Field(i).Tag.Get("json"), ",")
		name := strings.ReplaceAll(key, "_", "-")
		switch field := options.Field(i).Addr().Interface().(type) {
		case *string:
			f.StringVar(field, name, "", "")
		case *datasets.Kind:
			f.StringVar((*string)(field), name, "", "")
		case *bool:
			f.BoolVar(field, name, false, "")
		case *[]string:
			f.StringSliceVar(field, name, nil, "")
		case *[]int:
			f.IntSliceVar(field, name, nil, "")
		case *int:
			numberFlag(cmd, field, name, leastCounts[name], math.MaxInt32, "")
		case *float64:
			numberFlag(cmd, field, name, 0, 1e9, "")
		case **int:
			f.Func(name, "", func(text string) error {
				*field = new(int)
				return ranged[int]{*field, 0, math.MaxInt32}.Set(text)
			})
		case **float64:
			f.Func(name, "", set(field, parseNumber))
		case **fwpr.Range:
			f.Func(name, "", set(field, datasets.ParseBudget))
		case *[]datasets.Limit:
			name = "limit"
			f.Func(name, "", add(field, datasets.ParseLimit))
		case *[]datasets.Count:
			name = "count"
			f.Func(name, "", add(field, datasets.ParseCount))
		}
		f.Lookup(name).Hidden = true // instanceHelp describes it
	}
	f.BoolVar(&r.explain, "explain", false, "")
	f.SortFlags, f.Lookup("explain").Hidden = false, true
	cmd.SetUsageTemplate(strings.ReplaceAll(cmd.UsageTemplate(), "FlagUsages", "FlagUsagesWrapped 100") + instanceHelp)
}

func parseNumber(text string) (*float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, errors.New("give a number, such as 0.05 for 5%")
	}
	return &v, nil
}

// set returns the parser of a flag that sets a value.
func set[T *float64 | *fwpr.Range](value *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*value, err = parse(text)
		return err
	}
}

// add returns the parser of a flag that adds to a list each time it is given.
func add[T datasets.Limit | datasets.Count](list *[]T, parse func(string) (T, error)) func(string) error {
	return func(text string) error {
		v, err := parse(text)
		*list = append(*list, v)
		return err
	}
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
