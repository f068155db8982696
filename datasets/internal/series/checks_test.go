package series

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

// market is the daily prices of five stocks that share a factor, by stock.
type market [][]float64

func newMarket(seed uint64, days int) market {
	random, m := rand.New(rand.NewPCG(seed, 0)), market{{40}, {55}, {70}, {85}, {100}}
	for day := 1; day < days; day++ {
		factor := 0.007 * random.NormFloat64()
		for j := range m {
			m[j] = append(m[j], m[j][day-1]*(1+factor+0.01*random.NormFloat64()))
		}
	}
	return m
}

// table writes the market with a last column, which is blank where its value is NaN.
func (m market) table(name string, value func(day int) float64) string {
	content := []byte("Date,A,B,C,D,E," + name + "\n")
	for day := range m[0] {
		content = time.Date(2024, 1, 1+day, 0, 0, 0, 0, time.UTC).AppendFormat(content, time.DateOnly)
		for _, prices := range m {
			content = fmt.Appendf(content, ",%.2f", prices[day])
		}
		content = fmt.Appendf(content, ",%.4f\n", value(day))
	}
	return string(content)
}

// sample reads a table, and returns its doubts as one text.
func sample(t *testing.T, content string) (Sample, string) {
	t.Helper()
	log := &text.Log{}
	opts := option.Set{Log: log}
	p := NewPivot("a.csv", opts)
	l, later, err := propose(t, content, opts)
	if err == nil {
		_, err = p.Add(l, later, "")
	}
	s, fault := p.Sample(nil)
	if err != nil || fault != nil {
		t.Fatal(err, fault)
	}
	return s, strings.Join(log.Doubts, "\n")
}

func TestChecks(t *testing.T) {
	for seed := range uint64(20) {
		days := []int{40, 250}[seed%2]
		m, own := newMarket(seed, days), newMarket(seed+100, days)[0]
		sum := func(day int) float64 { return m[0][day] + m[1][day] + m[2][day] + m[3][day] + m[4][day] }
		between := func(from, to int, change func(float64) float64) func(int) float64 {
			return func(day int) float64 {
				if day >= from && day < to {
					return change(own[day])
				}
				return own[day]
			}
		}
		plain, blank := between(0, 0, nil), func(float64) float64 { return math.NaN() }
		for _, c := range []struct {
			name  string
			value func(day int) float64
			doubt string
		}{
			{"Fir", plain, ""},
			{"RF", plain, ""}, // Regions Financial
			{"Fir", between(3, 5, blank), ""},
			{"Fir", between(9, days, func(v float64) float64 { return 1.5 * v }), ""},
			{"Deposit", func(day int) float64 { return 1 + float64(day)/1e4 }, "looks like cash"},
			{"serial", func(day int) float64 { return float64(739253 + day + day/5*2) }, "count of days"},
			{"10Y Treasury Yield", plain, "interest rate"},
			{"FTSE 100", plain, "an index"},
			{"Book", sum, "Book"},
			{"Smoothed A", func(day int) float64 { return (m[0][day] + m[0][max(0, day-1)]) / 2 }, "moving average"},
			{"Fir", between(9, days, func(v float64) float64 { return v / 2 }), `"Fir" on 2024-01-10`},
			{"Fir", between(9, days, func(v float64) float64 { return v / 1.5 }), "split"},
			{"Fir", between(9, days, func(v float64) float64 { return v * 10 }), "split"},
			{"Fir", between(0, days/3, func(float64) float64 { return own[days/3] }), "does not move"},
			{"Fir", between(0, days-12, blank), "only 12 rows"},
			{"Fir", between(9, 9+days/4, blank), "one return spans"},
		} {
			_, doubts := sample(t, m.table(c.name, c.value))
			if !strings.Contains(doubts, c.doubt) || (doubts == "") != (c.doubt == "") || doubts != "" && !strings.Contains(doubts, c.name) {
				t.Errorf("seed %d, %s: the doubts are %q, want %q", seed, c.name, doubts, c.doubt)
			}
		}
	}
}

func TestDeclaredSplits(t *testing.T) {
	table := func(closes ...float64) string {
		content := "Date,Ticker,Close,Stock Splits\n"
		for day, split := range []string{"0", "0", "2:1", "0"} {
			content += fmt.Sprintf("2024-01-0%[1]d,A,%[2]g,%[3]s\n2024-01-0%[1]d,B,%[4]d,0\n", day+2, closes[day], split, 30+day%2)
		}
		return content
	}
	for _, content := range []string{table(16, 20, 12.5, 10), table(8, 10, 12.5, 10)} {
		s, _ := sample(t, content)
		if got := fmt.Sprintf("%.2f %.2f %.2f %g", s.Table.Rows[0][0], s.Table.Rows[1][0], s.Table.Rows[2][0], s.Prices[0]); got != "0.25 0.25 -0.20 10" {
			t.Errorf("the returns and the last price are %s", got)
		}
	}
}

func TestBlocksOfRows(t *testing.T) {
	const first = "Date,A,B\n2024-01-02,10.5,20.5\n2024-01-03,10.1,20.9\n2024-01-04,10.3,20.7\n\nNext\n"
	for next, want := range map[string]int{
		"Date,B,A\n2024-01-05,20.2,10.6\n2024-01-08,20.4,10.4\n": 5,
		"Date,A,B\n2024-01-02,500,700\n2024-01-03,600,900\n":     3, // volumes
		"Year,A,B\n2023,10.0,20.0\n2022,11.0,21.0\n":             3,
		"Date,C,D\n2024-01-05,20.2,10.6\n2024-01-08,20.4,10.4\n": 0, // a doubt
	} {
		if s, doubts := sample(t, first+next); strings.Contains(doubts, "--table") != (want == 0) || want > 0 && s.Rows != want {
			t.Errorf("%q gives %d rows, and the doubts %q", next, s.Rows, doubts)
		}
	}
}
