package text

import (
	_ "embed" // for the vocabulary
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Trim removes padding, invisible characters included.
func Trim(s string) string {
	if n := len(s); n == 0 || s[0] > ' ' && s[0] < utf8.RuneSelf && s[n-1] > ' ' && s[n-1] < utf8.RuneSelf {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// Fold keeps only the letters, in lower case, and the digits.
func Fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

const decimalDigits = "0123456789"

// HasDigit reports whether s has a digit.
func HasDigit(s string) bool { return strings.ContainsAny(s, decimalDigits) }

// OnlyDigits reports whether s has nothing but digits, if anything.
func OnlyDigits(s string) bool { return strings.Trim(s, decimalDigits) == "" }

// StartsWithDigit reports whether the first byte of s is a digit.
func StartsWithDigit(s string) bool { return s != "" && s[0]-'0' <= 9 }

// QuoteFew quotes the first few items and counts the rest.
func QuoteFew(items []string) string { return Few(Map(items, strconv.Quote)) }

// Few joins the first few items and counts the rest.
func Few(items []string) string {
	const shown = 8
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

//go:embed vocabulary.txt
var vocabulary string

// Vocabulary returns the words in a section of vocabulary.txt, which must exist.
func Vocabulary(section string) []string {
	_, rest, _ := strings.Cut(vocabulary[strings.Index(vocabulary, "\n["+section+"]"):][1:], "\n")
	list, _, _ := strings.Cut(rest, "\n[")
	return strings.Fields(list)
}
