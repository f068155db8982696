package heading

import (
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/text"
)

// Measure is what a column of a list of holdings gives.
type Measure int

// The measures. An Amount may be one of money or of shares, and History is a cost, a gain or the like.
const (
	NoMeasure Measure = iota
	History
	Quantity
	UnitPrice
	Amount
	Value
	Weight
)

var (
	weightWords, valueWords, amountWords    = wordsOf("weight"), wordsOf("value"), wordsOf("amount")
	quantityWords, priceWords, historyWords = wordsOf("quantity"), wordsOf("unit price"), wordsOf("history")
	holdingWords                            = wordsOf("holding", "value")
	cashWords, besideCash, cashPhrases      = wordsOf("cash"), wordsOf("beside cash"), wordsOf("cash phrase")
)

// consistsOf reports whether s has one of the main words, and nothing else but currencies and the words beside.
func consistsOf(s string, main, beside Words) bool {
	return main.In(s) && lo.EveryBy(Tokens(s), func(word string) bool {
		return main.Has(word) || beside.Has(word) || text.IsCurrency(strings.ToUpper(word))
	})
}

// MeasureOf returns what a heading in a list of holdings names. "% of net assets" is a weight, and "Gain %" is none.
func MeasureOf(s string) Measure {
	s = strings.ReplaceAll(s, "%", " percent ")
	switch {
	case consistsOf(s, weightWords, holdingWords):
		return Weight
	case historyWords.In(s):
		return History
	case consistsOf(s, valueWords, holdingWords), text.IsCurrency(s):
		return Value
	case quantityWords.In(s):
		return Quantity
	case priceWords.In(s):
		return UnitPrice
	case consistsOf(s, amountWords, holdingWords):
		return Amount
	}
	return NoMeasure
}

// IsCash reports whether a cell says that its row is cash. The name of a firm, such as Cash America, does not.
func IsCash(s string) bool {
	key := Key(s)
	for phrase := range cashPhrases {
		if strings.Contains(key, phrase) {
			return true
		}
	}
	return consistsOf(s, cashWords, besideCash)
}
