package bruteforce_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/internal/bruteforce"
)

type problem = certificate.Problem

var inf = math.Inf(1)

func all(x float64) []float64 { return slices.Repeat([]float64{x}, 8) }

// market has eight assets, whose weights on either side are from l to u.
func market(t *testing.T, l, u float64, most int, short float64) *problem {
	file, err := os.Open("testdata/market.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	p := &problem{
		MinWeight: all(l), MaxWeight: all(u), MinShortWeight: all(l), MaxShortWeight: all(u), MaxAssets: most,
		MaxShort: short, MinReturn: -inf, MaxTurnover: inf, MaxTrades: inf,
	}
	for _, record := range records[1:] {
		row := make([]float64, len(record)-1)
		for j := range row {
			row[j], _ = strconv.ParseFloat(record[j+1], 64)
		}
		p.Mean, p.Covariance = append(p.Mean, row[0]), append(p.Covariance, row[1:])
	}
	return p
}

func expect(t *testing.T, p *problem, want float64) {
	t.Helper()
	got, found := bruteforce.Best(p)
	if found != (want < inf) || found && !(math.Abs(got/want-1) < 1e-6) {
		t.Errorf("got %v, %v, want %v", got, found, want)
	}
}

// The optima are by another enumeration, and SCIP agrees with them.
func TestShortPositions(t *testing.T) {
	everyAsset, current := []int{0, 1, 2, 3, 4, 5, 6, 7}, []float64{-0.12, 0.52, 0.44, 0, -0.17, 0, 0, 0.33}
	usual := func() *problem { return market(t, 0.1, 0.6, 5, 0.3) }

	expect(t, market(t, 0, inf, 0, 0.2), 0.01165801)

	p := market(t, 0, inf, 3, inf)
	p.MinReturn = 0.227
	expect(t, p, 0.1033502)

	p = usual()
	p.MinReturn = 0.101
	expect(t, p, 0.02371968)

	p = market(t, 0.15, inf, 0, 0.5)
	p.MinShortWeight, p.MaxShortWeight, p.RiskAversion = all(0.06), all(0.12), 5
	expect(t, p, 0.04564737)

	p = usual()
	p.Limits = []certificate.Limit{
		{Coefficients: []float64{1, 0, 0, 1, 0, 0, 1, 0}, Min: -0.05, Max: 0.2},
		{Coefficients: []float64{0, 0, 0, 0, 0, 1, 0, 0}, Min: -inf, Max: -0.12},
	}
	twoShorts := certificate.Count{Assets: everyAsset, Min: 2, Max: inf, Side: -1}
	p.Counts = []certificate.Count{{Assets: []int{2, 5}, Min: 2, Max: inf}, twoShorts}
	expect(t, p, 0.01147666)

	p = usual()
	p.MaxSharpe, p.RiskFree, p.BorrowCost = true, 0.02, 0.01
	expect(t, p, 0.518084)

	p = market(t, 0.1, inf, 5, 0.3)
	p.MaxVolatility, p.Counts = 0.15, []certificate.Count{{Assets: everyAsset, Max: 2, Side: 1}}
	expect(t, p, 0.1021258)

	p = usual()
	p.BenchmarkWeights, p.MinReturn = []float64{0.25, 0.03, 0.1, 0.08, 0.13, 0.15, 0.06, 0.2}, 0.05
	expect(t, p, 0.004001248)

	p = market(t, 0.1, 0.6, 5, 1)
	p.Budget, p.RiskAversion, p.BorrowCost = &certificate.Budget{}, 3, 0.005
	expect(t, p, 0.06265322)

	p = market(t, 0.15, inf, 4, 1)
	p.Budget, p.CashReturn, p.MinReturn = &certificate.Budget{}, 0.02, 0.05
	expect(t, p, 0.001668173)

	p = usual()
	p.Budget, p.CashReturn, p.RiskAversion = &certificate.Budget{Max: 1}, 0.04, 10
	expect(t, p, 0.06122223)

	p = usual()
	p.Current, p.MaxTurnover, p.MaxTrades, p.MinTrade = current, 0.9, 3, 0.2
	expect(t, p, 0.01291309)

	p = usual()
	p.Current, p.RiskAversion, p.TradeCost, p.TradeFee, p.MinTrade, p.BorrowCost = current, 4, 0.005, 0.001, 0.05, 0.01
	expect(t, p, 0.03847004)

	p = market(t, 0.1, inf, 0, 0.3)
	p.MinShortWeight, p.Counts = all(0.16), []certificate.Count{twoShorts}
	expect(t, p, inf)
}

func TestGeneralProblems(t *testing.T) {
	free := certificate.Budget{Min: -inf, Max: inf}
	for _, c := range []struct {
		file        string
		budget      certificate.Budget
		most        int
		short, want float64
	}{
		{"subset", free, 3, inf, 3.57964},
		{"thresholds", free, 4, inf, 3.670526},
		{"denoising", free, 0, 0, 5.288051},
		{"commitment", certificate.Budget{Min: 9, Max: 9}, 0, 0, 42.80866},
	} {
		var file struct {
			Covariance [][]float64
			Linear     []float64
			Constant   float64
			FixedCost  []float64 `json:"fixed_cost"`
			L          []float64 `json:"min_weight"`
			U          []float64 `json:"max_weight"`
		}
		data, err := os.ReadFile("testdata/" + c.file + ".json")
		if err == nil {
			err = json.Unmarshal(data, &file)
		}
		if err != nil {
			t.Fatal(err)
		}
		expect(t, &problem{
			Covariance: file.Covariance, Linear: file.Linear, FixedCost: file.FixedCost, Constant: file.Constant,
			MinWeight: file.L, MaxWeight: file.U, MinShortWeight: file.L, MaxShortWeight: file.U,
			Mean: make([]float64, len(file.L)), Budget: &c.budget, MaxAssets: c.most, MaxShort: c.short,
			MinReturn: -inf, MaxTurnover: inf, MaxTrades: inf,
		}, c.want)
	}
}

// With weights from 0.2 to 0.7 that sum to 1, the first is from 0.3 to 0.7.
func TestAMatrixThatIsNotDefinite(t *testing.T) {
	for want, q := range map[float64][][]float64{
		0.42: {{0, 1}, {1, 0}},     // concave
		1.3:  {{2, 1.5}, {1.5, 1}}, // linear
		1:    {{1, 1}, {1, 1}},     // constant
	} {
		p := &problem{
			Covariance: q, Mean: []float64{0, 0}, MinWeight: []float64{0.2, 0.2}, MaxWeight: []float64{0.7, 0.7},
			MaxTurnover: inf, MaxTrades: inf,
		}
		if got, _ := bruteforce.Best(p); math.Abs(got-want) > 1e-12 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
