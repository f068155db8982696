package heading

import (
	"regexp"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/text"
)

// markets gives the first code of each market by any of its codes.
var markets = func() map[string]string {
	m := map[string]string{}
	for _, market := range text.Vocabulary("market") {
		codes := strings.Split(market, "=")
		for _, code := range codes {
			m[code] = codes[0]
		}
	}
	return m
}()

// CutMarket cuts the market off a ticker such as "ALDR.NS", "ALDR LN Equity" or "NSE:ALDR". A market has one code,
// however it is written.
func CutMarket(s string) (ticker, market string) {
	if before, after, ok := strings.Cut(s, ":"); ok && markets[Key(before)] != "" {
		return after, markets[Key(before)]
	}
	s = strings.TrimSuffix(strings.TrimSuffix(s, " Equity"), " EQUITY")
	if at := strings.LastIndexAny(s, ". "); at > 0 && markets[Key(s[at:])] != "" {
		return s[:at], markets[Key(s[at:])]
	}
	return s, ""
}

// IsExchange reports whether a cell names an exchange, such as NYSE. The short codes of markets may be countries.
func IsExchange(s string) bool {
	key := Key(lo.FirstOrEmpty(Tokens(s)))
	return len(key) > 2 && markets[key] != ""
}

// Security returns the ticker and the market in a heading, which may also have a field, as "SPY.US.Close" does.
func Security(s string) (ticker, market string) {
	if strings.Trim(s, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == "" { // as most are, and Split is slow
		return s, ""
	}
	for _, fieldFirst := range []bool{false, true} {
		if ticker, field := Split(s, fieldFirst, IsField); FieldOf(field).Usable() {
			return CutMarket(ticker)
		}
	}
	return CutMarket(s)
}

var (
	indexWords, indexNames, indexBrands = wordsOf("index word"), wordsOf("index"), wordsOf("index brand")
	rateWords, rateNames                = wordsOf("rate word"), wordsOf("rate")

	// ratePattern matches keys such as those of US10Y, "10 Yr Treasury Yield" and "3M T-Bill".
	ratePattern = regexp.MustCompile(`^(us|ust|usgg|de|gb|uk|jp|cn|treasury)\d\d?(y|yr|m|mo)(yield)?$|` +
		`treasury.*yield$|riskfree|tbills?(\d|rate|yield|$)|fedfunds|^\d\d?(y|yr|year|m|mo|month)(rate|yield)$`)
	indexPattern = regexp.MustCompile(`^\^|^\.[A-Z]{2,}$|^S&P ?[^ G]|^Dow Jones|指数$`)
)

// IsRate reports whether a name is that of an interest rate.
func IsRate(s string) bool {
	ticker, _ := Security(s)
	return !Fund.In(s) && (rateNames.Has(ticker) || rateWords.In(s) || ratePattern.MatchString(Key(s)))
}

// IsIndex reports whether a name is that of an index. A fund that follows one can be bought, and is none.
func IsIndex(s string) bool {
	ticker, _ := Security(s)
	named := indexNames.Has(ticker) || indexNames.Has(s) || indexWords.In(s) || indexPattern.MatchString(s)
	return !Fund.In(s) && (named || indexBrands.In(ticker) && !LikeTicker(ticker))
}
