// Package dates reads dates as tables have them. Months have names in a dozen languages, and the order of day and month
// is known only once a whole column has been seen.
package dates

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/perspective/perspective/datasets/internal/text"
)

// Orders are the orders that day, month and year may have in a date that does not show it.
var Orders = []string{"dmy", "mdy", "ymd"}

// Day is the length of a day.
const Day = 24 * time.Hour

// Span is the time that a label stands for: a year, a quarter, a month, a day or an instant.
type Span struct {
	// From is its start and To the first instant after it, as they are written, whatever the zone.
	From, To time.Time
	// Zone is how far the written time is ahead of UTC.
	Zone time.Duration
	// Fixed is set if every order gives the same.
	Fixed bool
}

// Last returns the start of the span's last day. That is the day of a closing price.
func (s Span) Last() time.Time { return s.To.Add(-time.Nanosecond).Truncate(Day) }

// Is reports whether a cell is a date, in some order, that cannot be taken for a number.
func Is(cell string) bool {
	return slices.ContainsFunc(Orders, func(order string) bool {
		_, ok := written(cell, order)
		return ok
	})
}

// IsCompact reports whether a cell is a date that is all digits: 20180411 or 201804.
func IsCompact(cell string) bool { return dashed(cell) != cell && Is(dashed(cell)) }

var compact = regexp.MustCompile(`^((?:1[7-9]|2[01])\d\d)(\d\d)(\d\d)?$`)

// dashed puts dashes into what may be a compact date.
func dashed(s string) string { return compact.ReplaceAllString(s, "$1-$2-$3") }

// Read reads a written or a compact date, a year, a spreadsheet's count of days, or a Unix time in seconds or a
// decimal fraction of them.
func Read(label, order string) (Span, bool) {
	if s, ok := written(dashed(label), order); ok {
		return s, true
	}
	const unixDay = 25569 // 1970-01-01 in a spreadsheet
	v := text.Either(label).Value
	switch {
	case v >= 1800 && v <= 2200 && text.IsCount(v):
		from := time.Date(int(v), 1, 1, 0, 0, 0, 0, time.UTC)
		return Span{From: from, To: from.AddDate(1, 0, 0), Fixed: true}, true
	case v >= 10_000 && v <= 70_000:
		v = math.Round((v - unixDay) * Day.Seconds())
	case v >= 1e8 && v < 1e19:
		for v >= 1e10 {
			v /= 1000
		}
	default:
		return Span{}, false
	}
	from := time.UnixMilli(int64(math.Round(v * 1000))).UTC()
	return Span{From: from, To: from.Add(time.Millisecond), Fixed: true}, true
}

// months has the number of each month by its names, and by their first three letters or more.
var months = func() map[string]int {
	m := map[string]int{}
	for i := range 12 {
		for _, name := range text.Vocabulary("month " + strconv.Itoa(i+1)) {
			for letters := []rune(name); len(letters) >= 3; letters = letters[:len(letters)-1] {
				m[string(letters)] = i + 1
			}
		}
	}
	delete(m, "jui") // juin or juillet
	return m
}()

var (
	fillers = text.Vocabulary("date filler")
	clock   = regexp.MustCompile(`^(.*?)(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?i:([ap])\.?m\.?)?\s*` +
		`(?:[A-Z]{1,4})?(?:([+-])(\d\d):?(\d\d)?)?$`)
)

// written reads a date that may have a time of day.
func written(s, order string) (Span, bool) {
	if len(s) < 5 || len(s) > 60 || !text.HasDigit(s) {
		return Span{}, false
	} else if !strings.Contains(s, ":") {
		return calendar(s, order)
	}
	m := clock.FindStringSubmatch(s)
	if m == nil {
		return Span{}, false
	}
	hour := number(m[2])
	if m[5] != "" {
		hour %= 12
	}
	if strings.EqualFold(m[5], "p") {
		hour += 12
	}
	seconds, _ := time.ParseDuration(m[4] + "s")
	span, ok := calendar(dashed(m[1]), order)
	span.From = span.From.Add(time.Duration(60*hour+number(m[3]))*time.Minute + seconds)
	span.To = span.From.Add(time.Millisecond)
	span.Zone = time.Duration(60*number(m[6]+m[7])+number(m[6]+m[8])) * time.Minute
	return span, ok
}

// layout is a way to write a date, once its words are plain and its parts are joined by dashes.
type layout struct {
	forms string
	// months is the length of what it names, or 0 for a day.
	months int
}

// layouts has the layouts of each order, and under "" those that show their order.
var layouts = map[string][]layout{
	"": {
		{"2006-1-2 2-Jan-2006 Jan-2-2006 2006-Jan-2", 0},
		{"2006-1 1-2006 Jan-2006 2006-Jan Jan-06 06-Jan", 1},
		{"2006-q-1 q-1-2006 1-q-2006", 3},
	},
	"dmy": {{"2-1-2006 2-1-06 2-Jan-06 Jan-2-06", 0}},
	"mdy": {{"1-2-2006 1-2-06 2-Jan-06 Jan-2-06", 0}},
	"ymd": {{"06-1-2 06-Jan-2", 0}},
}

var part = regexp.MustCompile(`\d+|[^\d\s\pZ\-/.,']+`)

// calendar reads a day, a month or a quarter. A year of two digits lies in 1950 to 2049.
func calendar(s, order string) (Span, bool) {
	if day, err := time.Parse(time.DateOnly, s); err == nil {
		return Span{From: day, To: day.Add(Day), Fixed: true}, true
	}
	var parts []string
	for _, word := range part.FindAllString(strings.ToLower(s), -1) {
		if months[word] > 0 {
			parts = append(parts, time.Month(months[word]).String()[:3])
		} else if text.OnlyDigits(word) || word == "q" {
			parts = append(parts, word)
		} else if !slices.Contains(fillers, word) {
			return Span{}, false
		}
	}
	for k, l := range slices.Concat(layouts[order], layouts[""]) {
		for form := range strings.FieldsSeq(l.forms) {
			from, err := time.Parse(form, strings.Join(parts, "-"))
			if err != nil || from.Year() < 1000 || l.months == 3 && from.Month() > 4 || text.IsNumber(s) {
				continue
			}
			if !strings.Contains(form, "2006") && from.Year() >= 2050 {
				from = from.AddDate(-100, 0, 0)
			} else if l.months == 3 {
				from = from.AddDate(0, 2*int(from.Month())-2, 0)
			}
			return Span{From: from, To: from.AddDate(0, l.months, max(0, 1-l.months)), Fixed: k > 0}, true
		}
	}
	return Span{}, false
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
