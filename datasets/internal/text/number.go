package text

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Largest is the greatest magnitude of a number, as in package fwpr.
const Largest = 1e100

// Number is a number as it was printed.
type Number struct {
	Value float64
	// Digits counts the significant digits, and Place is the power of ten of the
	// last: 3 and −4 for 0.0120.
	Digits, Place int
	// Percent is set if it bore a percent sign, which Value allows for.
	Percent bool
}

// A float64 holds exactly every whole number of exactDigits, and the powers of ten up to exactPower.
const exactDigits, exactPower = 15, 22

// Plain parses a number as a program prints it, with a decimal point and perhaps
// an exponent, which may be Fortran's. NaN and Inf are not numbers.
func Plain(s string) (Number, bool) { return scaled(s, Point, 0) }

// scaled is Plain with any decimal mark, times a power of ten, and rounded once.
func scaled(s string, mark Mark, power int) (Number, bool) {
	var n Number
	var mantissa uint64
	at, seen, point := 0, false, false
	if s != "" && (s[0] == '-' || s[0] == '+') {
		at++
	}
	for ; at < len(s); at++ {
		if d := s[at] - '0'; d <= 9 {
			seen, mantissa = true, mantissa*10+uint64(d)
			if d > 0 || n.Digits > 0 {
				n.Digits++
			}
			if point {
				n.Place--
			}
		} else if Mark(s[at]) == mark && !point {
			point = true
		} else {
			break
		}
	}
	if !seen {
		return n, false
	}
	if at < len(s) {
		if c := s[at] | 0x20; c != 'e' && c != 'd' {
			return n, false
		}
		exponent, err := strconv.ParseInt(s[at+1:], 10, 16)
		if err != nil {
			return n, false
		}
		power += int(exponent)
	}
	n.Place += power
	if n.Digits <= exactDigits && n.Place <= 0 && -n.Place <= exactPower {
		// Both operands are exact, so the quotient is correctly rounded.
		n.Value = float64(mantissa) / math.Pow10(-n.Place)
		if s[0] == '-' {
			n.Value = -n.Value
		}
		return n, true
	}
	if at < len(s) || power != 0 || mark != Point {
		s = strings.Replace(s[:at], ",", ".", 1) + "e" + strconv.Itoa(power)
	}
	var err error
	n.Value, err = strconv.ParseFloat(s, 64)
	return n, err == nil && math.Abs(n.Value) <= Largest
}

// IsCount reports whether v is a whole number from 1 on.
func IsCount(v float64) bool { return v >= 1 && v == math.Trunc(v) }

// Mark is a decimal mark, '.' or ','.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// undress parts a number's digits from the signs, brackets or currency on either side. A spreadsheet marks text with
// an apostrophe.
func undress(s string) (before, digits, after string) {
	const figures = decimalDigits + ".,"
	s = strings.TrimPrefix(s, "'")
	start, end := strings.IndexAny(s, figures), strings.LastIndexAny(s, decimalDigits)+1
	if s[start] == '.' && IsCurrency(s[:start+1]) { // as in Fr. 12
		start += 1 + strings.IndexAny(s[start+1:], figures)
	}
	if strings.HasPrefix(s[end:], ".") {
		end++
	}
	return s[:start], s[start:end], s[end:]
}

// grouped matches digits with thousands separators in their places. India's pairs count.
var grouped = regexp.MustCompile(`^[1-9]\d{0,2}((\.\d{3})+|(,\d\d)*(,\d{3})+|(['’\pZ]\d{3})+)$`)

// Written parses a number as a person or a spreadsheet writes it: with the given decimal mark, thousands separators, a
// currency or percent sign, and a minus sign or brackets. Before an exponent, a point is decimal under either mark.
func Written(s string, mark Mark) (Number, bool) {
	if n, ok := scaled(s, mark, 0); ok {
		return n, true
	} else if !HasDigit(s) || len(s) > 100 || strings.Count(s, "-") > 1 && !strings.ContainsAny(s, "eE") {
		return Number{}, false
	}
	before, digits, after := undress(s)
	whole, fraction, _ := strings.Cut(digits, string(mark))
	if !OnlyDigits(whole) && grouped.MatchString(whole) {
		whole = Fold(whole)
	} else if strings.Contains(whole, ".") && !strings.Contains(whole, "e") {
		return Number{}, false
	}
	around, power := before+after, 0
	if strings.Contains(around, "%") {
		power = -2
	}
	if fraction != "" {
		whole += "." + fraction
	}
	n, ok := scaled(whole, Point, power)
	n.Percent = power != 0
	if strings.ContainsAny(around, "-−–") || strings.Contains(before, "(") && strings.Contains(after, ")") {
		n.Value = -n.Value
	}
	unit := strings.Trim(around, "()-−–+% \u00a0\u202f")
	return n, ok && (unit == "" || IsCurrency(unit))
}

// Either reads a number before the decimal mark is known. Its value is NaN if s is none under either.
func Either(s string) Number {
	for _, mark := range []Mark{Point, Comma} {
		if v, ok := Written(s, mark); ok {
			return v
		}
	}
	return Number{Value: math.NaN()}
}

// IsNumber reports whether s is a number under either decimal mark.
func IsNumber(s string) bool { return !math.IsNaN(Either(s).Value) }

var currencies = Vocabulary("currency sign")

// IsCurrency reports whether s is the code or the sign of a currency.
func IsCurrency(s string) bool {
	sign, size := utf8.DecodeRuneInString(s)
	return size == len(s) && unicode.Is(unicode.Sc, sign) || slices.Contains(currencies, s)
}
