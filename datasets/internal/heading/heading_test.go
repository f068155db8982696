package heading

import (
	"slices"
	"strings"
	"testing"
)

func TestFields(t *testing.T) {
	for s, want := range map[string]Field{
		"Adj. Close": Adjusted, "Cours de clôture ajusté": Adjusted, "4. close": Close, "Close (USD)": Close,
		"Kurs in EUR": Price, "收盘价": Close, "Stock Splits": Splits, "Adj Open": Other, "Close Brothers": None,
		"Close (IBM)": None, "Adj Dividend": None, "LOW.N": None,
	} {
		if got := FieldOf(s); got != want {
			t.Errorf("%q is field %d, want %d", s, got, want)
		}
	}
}

func TestSecurities(t *testing.T) {
	for s, want := range map[string]string{
		"SPY.Close": "SPY ", "Adj Close_BRK-B": "BRK-B ", "RIO LN Equity": "RIO l", "RIO.L": "RIO l", "NSE:TCS": "TCS ns",
		"BHP AU": "BHP ax", "LAST.N": "LAST us", "BRK.B": "BRK.B ",
	} {
		if ticker, market := Security(s); ticker+" "+market != want {
			t.Errorf("%q is %q on %q, want %q", s, ticker, market, want)
		}
	}
}

func TestMeasures(t *testing.T) {
	for s, want := range map[string]Measure{
		"% of net assets": Weight, "Gewichtung (%)": Weight, "Gain %": History, "Cur. val": Value, "Value (USD)": Value,
		"Invested Value": History, "Avg. cost": History, "Qty.": Quantity, "LTP": UnitPrice, "Amount": Amount,
	} {
		if got := MeasureOf(s); got != want {
			t.Errorf("%q is measure %d, want %d", s, got, want)
		}
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		holds   func(string) bool
		yes, no string
	}{
		{IsCash, "Cash|US DOLLAR|Cash und/oder Derivate|Government Money Market|Verrechnungskonto", "Cash America|Dollar Tree"},
		{IsIndex, "S&P 500|^GSPC|MSCI EAFE|SPX Index|000300.SH|Benchmark", "S&P Global|MSCI|iShares MSCI EAFE|Indexa|SPY"},
		{IsRate, "RF|Risk-free rate|3M T-Bill|US10Y|10 Yr Treasury Yield", "High Yield|SPDR T-Bill ETF"},
	} {
		for _, s := range strings.Split(c.yes+"|"+c.no, "|") {
			if want := slices.Contains(strings.Split(c.yes, "|"), s); c.holds(s) != want {
				t.Errorf("%q: want %t", s, want)
			}
		}
	}
	for stem, want := range map[string]string{"BRK-B Historical Data (1)": "BRK-B", "daily_DATA": "DATA", "prices": ""} {
		if got := OfFile(stem); got != want {
			t.Errorf("the file %q stands for %q, want %q", stem, got, want)
		}
	}
}
