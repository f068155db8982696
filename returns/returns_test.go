package returns

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

const rounding = 1e-12

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= rounding*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func randomTable(seed uint64, rows, assets int) Table {
	random := rand.New(rand.NewPCG(seed, 1))
	table := Table{Benchmark: "Index"}
	for range rows {
		row := make([]float64, assets)
		for i := range row {
			row[i] = 0.01 + 0.03*random.NormFloat64()
		}
		table.Rows, table.BenchmarkReturns = append(table.Rows, row), append(table.BenchmarkReturns, 0.02*random.NormFloat64())
	}
	return table
}

// An estimate and a path share no arithmetic, and must describe the same portfolio.
func TestEstimatesDescribeConstantWeights(t *testing.T) {
	x := []float64{0.5, 0, 0.2, 0.3}
	for seed := range uint64(10) {
		table := randomTable(seed, 3+int(seed), len(x))
		path := fwpr.Must(table.Constant(x))
		for e, risk := range map[Estimator]float64{{}: path.Risk(), {MeanSquare: true}: path.RootMeanSquare()} {
			m := fwpr.Must(table.Estimate(e))
			var mean, square float64
			for i := range x {
				mean += x[i] * m.Mean[i]
				for j := range x {
					square += x[i] * m.Covariance[i][j] * x[j]
				}
			}
			near(t, "μᵀx", mean, path.Mean())
			near(t, "xᵀQx", square, risk*risk)
		}
	}
}

// Ledoit and Wolf's own formulas are for products about 0, with divisor T.
func TestShrunkMeanSquare(t *testing.T) {
	table := randomTable(1, 30, 3)
	s := fwpr.Must(table.Estimate(Estimator{MeanSquare: true})).Covariance
	level := (s[0][0] + s[1][1] + s[2][2]) / 3
	var distance, spread float64
	for i := range s {
		distance += level*level - 2*level*s[i][i]
		for j := range s {
			distance += s[i][j] * s[i][j]
			for k, row := range table.Rows {
				off := (row[i]-table.BenchmarkReturns[k])*(row[j]-table.BenchmarkReturns[k]) - s[i][j]
				spread += off * off / (30 * 30)
			}
		}
	}
	m, weight := fwpr.Must(table.Estimate(Estimator{MeanSquare: true, Shrink: true})), spread/distance
	near(t, "δ", m.Shrinkage, weight)
	near(t, "a variance", m.Covariance[1][1], (1-weight)*s[1][1]+weight*level)
}

func TestDriftAndCostsFollowALedger(t *testing.T) {
	const cost = 0.01
	table, targets := randomTable(2, 10, 3), [][]float64{{0.5, 0.5, 0}, {0, 0.3, 0.7}, {0.2, 0.2, 0.6}}
	var path Path
	money, wealth, turnover := make([]float64, 3), 1.0, 0.0
	for k, x := range targets {
		part := table.Slice(4*k, 4*k+4) // the last is short
		path = path.Then(fwpr.Must(part.Drifting(x)), cost)
		var traded float64
		for i := range x {
			traded += math.Abs(x[i]*wealth - money[i])
		}
		turnover += traded / wealth
		for i := range x {
			money[i] = x[i] * (wealth - cost*traded)
			for _, row := range part.Rows {
				money[i] *= 1 + row[i]
			}
		}
		wealth = money[0] + money[1] + money[2]
	}
	near(t, "the value", 1+path.Total(), wealth)
	near(t, "the turnover", path.Turnover, turnover)
	near(t, "the last weight", path.End[2], money[2]/wealth)
	if !slices.Equal(path.Benchmark, table.BenchmarkReturns) {
		t.Errorf("the benchmark's returns are %v", path.Benchmark)
	}
}

func TestBlanksAreNamed(t *testing.T) {
	table := Table{Assets: []string{"A", "B", "C"}, Rows: [][]float64{{0.1, math.NaN(), math.NaN()}, {0.2, 0.4, 0}}, BenchmarkWeights: []float64{1, 0, 0}}
	path := fwpr.Must(table.Constant([]float64{0.5, 0.5, 0}))
	near(t, "the excess return", path.Mean(), (-0.05+0.1)/2)
	if !slices.Equal(path.Missing, []string{"B"}) {
		t.Errorf("the missing assets are %v", path.Missing)
	}
	if _, err := table.Estimate(Estimator{}); err == nil || !strings.Contains(err.Error(), "missing in period 1") {
		t.Errorf("an estimate from blanks gives %v", err)
	}
}

func TestShortPositionsAndCash(t *testing.T) {
	table := Table{Rows: [][]float64{{0.1, 0.2}, {-0.1, 0.5}}, CashReturn: 0.01, BorrowCost: 0.02}
	x := []float64{1.2, -0.5}
	near(t, "the first return", fwpr.Must(table.Constant(x)).Returns[0], 0.12-0.1+0.3*0.01-0.5*0.02)
	// Left alone, each position grows by its own returns, and the cash pays for the borrowing.
	cash := (0.3*1.01-0.5*0.02)*1.01 - 0.5*1.2*0.02
	near(t, "the value", 1+fwpr.Must(table.Drifting(x)).Total(), 1.2*1.1*0.9-0.5*1.2*1.5+cash)
	table.Rows[1][1] = math.NaN()
	if _, err := Compare(table, table, x, nil, HoldoutOptions{}); err == nil {
		t.Error("a short position whose prices end is measured")
	}
}

func TestFaults(t *testing.T) {
	rows, x := [][]float64{{0.1, 0.2}, {0, 0}}, []float64{0.5, 0.5}
	for want, c := range map[string]struct {
		table Table
		x     []float64
	}{
		"no returns":      {Table{Rows: rows}.Slice(5, -1), x},
		"1 weights for 2": {Table{Rows: rows}, x[:1]},
		"give fractions":  {Table{Rows: rows}, []float64{60, 40}},
		"sum to NaN":      {Table{Rows: rows}, []float64{math.NaN(), 1}},
		"has 1 returns":   {Table{Rows: [][]float64{{0, 0}, {0}}}, x},
		"is -2":           {Table{Rows: [][]float64{{0, -2}}}, x},
		"1 dates":         {Table{Rows: rows, Dates: []string{"May"}}, x},
		"two benchmarks":  {Table{Rows: rows, BenchmarkReturns: x, BenchmarkWeights: x}, x},
		"compound":        {Table{Rows: [][]float64{{1e90, 0}, {1e90, 0}}}, x},
	} {
		if _, err := c.table.Drifting(c.x); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
