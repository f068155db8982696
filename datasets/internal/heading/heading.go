// Package heading knows what the headings and row labels of market data mean, in the languages that downloads come
// in. The words are in the vocabulary of package text.
package heading

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/samber/lo"
	"golang.org/x/text/unicode/norm"

	"github.com/perspective/perspective/datasets/internal/text"
)

// Key is a heading in lower case, without accents, blanks and punctuation.
func Key(s string) string { return strings.ReplaceAll(text.Fold(norm.NFD.String(s)), "ł", "l") }

// Words is a set of keys, each with a number above 0.
type Words map[string]int

// wordsOf returns the words in some sections of the vocabulary.
func wordsOf(sections ...string) Words { return meanings[int](sections...) }

// meanings gives each word in some sections of the vocabulary the number of its section, from 1.
func meanings[T ~int](sections ...string) map[string]T {
	m := map[string]T{}
	for k, section := range sections {
		for _, word := range text.Vocabulary(section) {
			m[Key(word)] = T(k + 1)
		}
	}
	return m
}

// Has reports whether a whole heading is one of the words.
func (w Words) Has(s string) bool { return w[Key(s)] > 0 }

// In reports whether a heading, or one of its words, is one of the words.
func (w Words) In(s string) bool { return w.Has(s) || slices.ContainsFunc(Tokens(s), w.Has) }

// The words that the readers look for themselves.
var (
	Annual      = wordsOf("annual")
	Calendar    = wordsOf("calendar")
	Counter     = wordsOf("counter")
	Currency    = wordsOf("currency")
	Description = wordsOf("description", "name", "code", "ticker")
	Exchange    = wordsOf("exchange")
	Fund        = wordsOf("fund")
	Group       = wordsOf("group")
	Lower       = wordsOf("lower bound")
	Upper       = wordsOf("upper bound")
	Specific    = wordsOf("specific", "specific figure")
	Target      = wordsOf("target")
	Total       = wordsOf("total")
	Transaction = wordsOf("transaction")
)

// Tokens cuts a heading into its runs of letters and digits.
func Tokens(s string) []string {
	return strings.FieldsFunc(s, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) })
}

// IsBlank reports whether a heading is empty, or is what pandas or R puts in place of an empty one.
var IsBlank = regexp.MustCompile(`^(|#|\.\.\.1)$|^Unnamed: `).MatchString

// LikeTicker reports whether a heading is written as tickers are, so that LOW or DAY may be a stock.
var LikeTicker = regexp.MustCompile(`^[A-Z]{1,4}$`).MatchString

// Unit is a unit of the calendar.
type Unit int

// The units. Time is that of a column of whole dates, and a Period is a week or a quarter.
const (
	NoUnit Unit = iota
	Time
	Day
	Period
	Month
	Year
)

var units = meanings[Unit]("time", "day", "period", "month", "year")

// repetition matches the number that pandas and R add to a heading that is repeated.
var repetition = regexp.MustCompile(`[._]\d+$`)

// UnitOf returns the unit that a heading names.
func UnitOf(s string) Unit { return units[Key(repetition.ReplaceAllString(s, ""))] }

// IsTime reports whether a heading names a column of dates, or a part of one.
func IsTime(s string) bool { return UnitOf(s) != NoUnit }

// Identifier is a kind of column that says which security a row is about. The greater is the better key.
type Identifier int

// The identifiers. A Permanent one outlives a change of ticker.
const (
	NoIdentifier Identifier = iota
	Name
	Code
	Ticker
	Permanent
)

var identifiers = meanings[Identifier]("name", "code", "ticker", "permanent")

// IdentifierOf returns the kind of identifier that a heading names.
func IdentifierOf(s string) Identifier { return identifiers[Key(s)] }

// Statistic is a figure that each asset has.
type Statistic int

// The statistics. A Summary is any other.
const (
	NoStatistic Statistic = iota
	Mean
	Volatility
	Variance
	Summary
)

var (
	statistics = meanings[Statistic]("mean", "volatility", "variance", "summary")
	qualifiers = wordsOf("qualifier", "specific")
)

// StatisticOf returns the statistic that a heading names.
func StatisticOf(s string) Statistic {
	return statistics[Key(strings.Join(slices.DeleteFunc(Tokens(s), qualifiers.Has), ""))]
}

// IsStatistic reports whether a heading names a statistic.
func IsStatistic(s string) bool { return StatisticOf(s) != NoStatistic }

// SaysPercent reports whether a heading gives its unit as percent.
func SaysPercent(s string) bool {
	return strings.Contains(s, "%") || Words{"pct": 1, "percent": 1}.In(s)
}

// SaysLog reports whether a heading or a file's name speaks of log returns.
func SaysLog(s string) bool { return logReturns.MatchString(Key(s)) }

var (
	logReturns = regexp.MustCompile(`logret|lnret|logrend`)
	fileWords  = wordsOf("file")
	// A browser numbers a second download, and one letter may give the interval.
	fileMarks = regexp.MustCompile(`(?: ?\(\d+\)|_[dwm])$`)
)

// OfFile returns the security that a file's name stands for, without words such as
// "Historical Data". It is "" if there are no other words.
func OfFile(stem string) string {
	name := fileMarks.ReplaceAllString(stem, "")
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" _-", r) })
	words = text.Filter(words, func(word string) bool { return !fileWords.Has(word) || LikeTicker(word) })
	if words == nil {
		return ""
	}
	last := lo.LastOrEmpty(words)
	return name[strings.Index(name, words[0]) : strings.LastIndex(name, last)+len(last)]
}

// Stem returns a file's name without its folder and its extension.
func Stem(path string) string {
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(base, filepath.Ext(base))
}
