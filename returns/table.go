package returns

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"
)

// Table is the returns of some assets over successive periods. Its methods never change it.
type Table struct {
	// Assets names the columns. It may be empty.
	Assets []string
	// Dates names the end of each period, as the file does. It may be empty.
	Dates []string
	// Rows has a row for each period, the oldest first, with a return for each asset.
	// NaN marks a value that the file lacks, which only held-out rows can have.
	Rows [][]float64
	// Benchmark names a series to track, and BenchmarkReturns has its return in each period.
	// Rows are not in excess of it.
	Benchmark        string
	BenchmarkReturns []float64
	// BenchmarkWeights, in place of a series, is a portfolio to track. A [Path] is measured
	// against those weights, held constant. An estimate leaves them to the problem.
	BenchmarkWeights []float64
	// On a [Path], cash earns CashReturn in each period, and each unit held short costs BorrowCost.
	CashReturn, BorrowCost float64
}

// Len returns the number of periods.
func (t Table) Len() int { return len(t.Rows) }

// Slice returns the periods from one index up to another, as far as the table has them.
// It shares the table's memory.
func (t Table) Slice(from, to int) Table {
	t.Dates, t.Rows = slices.Clip(lo.Slice(t.Dates, from, to)), slices.Clip(lo.Slice(t.Rows, from, to))
	t.BenchmarkReturns = slices.Clip(lo.Slice(t.BenchmarkReturns, from, to))
	return t
}

// String gives the table's size and dates.
func (t Table) String() string {
	if t.Len() == 0 {
		return "no returns"
	}
	return fmt.Sprintf("%d × %d returns, from %s to %s", t.Len(), len(t.Rows[0]), t.date(0), t.date(t.Len()-1))
}

func (t Table) asset(i int) string {
	if i < len(t.Assets) {
		return t.Assets[i]
	}
	return strconv.Itoa(i)
}

func (t Table) date(k int) string {
	if k < len(t.Dates) {
		return t.Dates[k]
	}
	return "period " + strconv.Itoa(k+1)
}

func (t Table) benchmark() string { return cmp.Or(t.Benchmark, "the benchmark") }

// largest is the greatest return or growth that is taken, so that squares stay finite.
const largest = 1e100

// check returns the number of assets, or what is wrong with the table.
func (t Table) check() (int, error) {
	if t.Len() == 0 || len(t.Rows[0]) == 0 {
		return 0, errors.New("the table has no returns")
	}
	n := len(t.Rows[0])
	fits := func(length, want int) bool { return length == 0 || length == want }
	switch {
	case !fits(len(t.Assets), n), !fits(len(t.BenchmarkWeights), n):
		return 0, fmt.Errorf("the table has %d columns, with %d names and %d benchmark weights",
			n, len(t.Assets), len(t.BenchmarkWeights))
	case !fits(len(t.Dates), t.Len()), !fits(len(t.BenchmarkReturns), t.Len()):
		return 0, fmt.Errorf("the table has %d rows, with %d dates and %d returns of the benchmark",
			t.Len(), len(t.Dates), len(t.BenchmarkReturns))
	case len(t.BenchmarkReturns) > 0 && len(t.BenchmarkWeights) > 0:
		return 0, errors.New("the table has two benchmarks, a series and weights: keep one")
	}
	impossible := func(v float64) bool { return v < -1 || v > largest }
	for k, row := range t.Rows {
		if len(row) != n {
			return 0, fmt.Errorf("the row of %s has %d returns, and the first has %d", t.date(k), len(row), n)
		}
		if i := slices.IndexFunc(row, impossible); i >= 0 {
			return 0, fmt.Errorf("the return of %q in %s is %g: it must be from −1 to %g",
				t.asset(i), t.date(k), row[i], largest)
		}
	}
	if k := slices.IndexFunc(t.BenchmarkReturns, impossible); k >= 0 {
		return 0, fmt.Errorf("the return of %s in %s is %g: it must be from −1 to %g",
			t.benchmark(), t.date(k), t.BenchmarkReturns[k], largest)
	}
	return n, nil
}

// orZero returns 0 for a missing value.
func orZero(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}
