package heading

import (
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/text"
)

// Field is one of the figures that are quoted for a security on a date. From Level
// on they can stand for the security, and the greater is the better.
type Field int

// The fields.
const (
	None Field = iota
	// Other is any field that is of no use here.
	Other
	// Splits has the ratio of a split on its day, and Divisor a cumulative factor that adjusts prices for splits.
	Splits
	Divisor
	Volume
	Open
	High
	Low
	// Level is a word such as "value", which may as well name an asset.
	Level
	LogReturn
	Return
	Price
	// SignedPrice is CRSP's price, which is negated if it is the midpoint of bid and ask, and 0 if there is none.
	SignedPrice
	Last
	Close
	// TotalReturn is CRSP's return, which allows for splits and dividends, and has codes for no value.
	TotalReturn
	Adjusted
)

var fields = meanings[Field]("other field", "split", "divisor", "volume", "open", "high", "low", "level",
	"log return", "return", "price", "signed price", "last", "close", "total return", "adjusted")

// Usable reports whether returns can be had from the field.
func (f Field) Usable() bool { return f >= Level }

// IsReturn reports whether the field is a return, and not a price.
func (f Field) IsReturn() bool { return f == LogReturn || f == Return || f == TotalReturn }

// IsQuote reports whether the field is a price or a volume, which no fund has in its name.
func (f Field) IsQuote() bool { return f >= Volume && f != Level && !f.IsReturn() }

// trimmings matches the start of "4. close", and the end of "Close (USD)" and "Kurs in EUR".
var trimmings = regexp.MustCompile(`^\d[a-z]?\. |\s*[(\[（](?:[A-Z]{3}|\p{Sc}|.?[元股手円])[)\]）]$| in [A-Z]{3}$`)

// longestField is more bytes than any field's heading has.
const longestField = 60

var particles, adjustedFor = wordsOf("particle"), wordsOf("adjusted for")

var saysAdjusted = regexp.MustCompile(`(?i)^(` + strings.Join(text.Vocabulary("adjusted stem"), "|") + `)`).MatchString

// FieldOf returns the field that a whole heading names: by a word of the vocabulary, or by a phrase such as
// "Cours de clôture ajusté", which has a word for price, a field, or both, and perhaps a word for adjusted.
func FieldOf(s string) Field {
	if len(s) > longestField {
		return None
	} else if f := fields[Key(s)]; f != None || !strings.ContainsAny(s, " _.-([（") {
		return f
	}
	if m := trimmings.FindString(s); m != "" && !LikeTicker(strings.Trim(m, " ()[]")) || isCurrency(m) {
		return FieldOf(strings.Replace(s, m, "", 1))
	}
	words := Tokens(s)
	adjusted := slices.ContainsFunc(words, saysAdjusted)
	meaning, quotes, parts := Price, 0, 0
	for _, word := range words {
		switch f := fields[Key(word)]; {
		case particles.Has(word) && !LikeTicker(word), adjusted && adjustedFor.Has(word), isCurrency(word):
		case saysAdjusted(word), f == Price && (word == "NAV" || !LikeTicker(word)):
			parts++
		case f.IsQuote() && f != Volume && !LikeTicker(word):
			meaning, quotes, parts = f, quotes+1, parts+1
		default:
			return None
		}
	}
	switch {
	case quotes > 1 || parts == 0 || adjusted && parts == 1:
		return None
	case !adjusted:
		return meaning
	case meaning.Usable():
		return Adjusted
	}
	return Other
}

func isCurrency(s string) bool { return text.IsCurrency(strings.Trim(s, " ()[]")) }

// Joints may stand between the parts of a heading.
const Joints = " _-.,:;/|()[]'\"$"

// Split cuts a heading such as "ALDR.Close" into a ticker and the longest field at its end, or with fieldFirst at its
// start. Both are "" if it has no such form.
func Split(s string, fieldFirst bool, isField func(string) bool) (ticker, field string) {
	if bare, market := CutMarket(s); market != "" && LikeTicker(bare) { // LOW.N is a share
		return "", ""
	}
	for _, at := range joint.FindAllStringIndex(s, -1) {
		name, quote := s[:at[0]], s[at[0]:]
		if fieldFirst {
			name, quote = quote, name
		}
		if strings.Trim(name, Joints) != "" && isField(strings.TrimLeft(quote, Joints)) && (fieldFirst || field == "") {
			ticker, field = strings.Trim(name, Joints), strings.Trim(quote, Joints)
		}
	}
	return ticker, field
}

// joint matches where a part of a heading may start.
var joint = regexp.MustCompile(`[\pP\pS ]+\p{Lu}?|\p{Han}|\p{Lu}\p{Ll}`)

// IsField reports whether a heading is a field's, and cannot as well be an asset's such as "Value".
func IsField(s string) bool {
	f := FieldOf(s)
	return f != None && f != Level
}

// IsOneSecurity reports whether the headings of a table's columns of numbers are the quotes of one security. LOW, OPEN
// and NAV are tickers too, so those that are written as tickers count only among few columns.
func IsOneSecurity(headings []string) bool {
	known := text.Filter(headings, IsField)
	spelt := text.Map(text.Filter(known, func(s string) bool { return !LikeTicker(s) }), FieldOf)
	all := text.Map(known, FieldOf)
	quotes := func(fields []Field) int { return lo.CountBy(lo.Uniq(fields), Field.IsQuote) }
	mostly := 2*len(known) > len(headings)
	telling := slices.ContainsFunc(all, Field.Usable) || len(known) == len(headings)
	return quotes(spelt) >= 3 || mostly && (quotes(all) >= 4 || spelt != nil && telling && len(lo.Uniq(known)) > 1)
}
