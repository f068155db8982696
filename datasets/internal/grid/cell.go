package grid

import (
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/text"
)

var missingWords = strings.Split("na|n/a|n.a.|n.a|#n/a|#na|<na>|nan|-nan|null|none|nil|missing|nd|n.d.|-|--|---|–|—|"+
	".|..|?|\\n|#n/a n/a|#n/d|#nv|#value!|#div/0!|#ref!|#num!|#null!|#name?", "|")

// IsMissing reports whether a cell is blank, or a word or sign for no value.
func IsMissing(cell string) bool {
	isWord := func(word string) bool { return strings.EqualFold(word, cell) }
	return cell == "" || len(cell) <= 8 && !text.StartsWithDigit(cell) && slices.ContainsFunc(missingWords, isWord)
}

// IsDate reports whether a cell holds a date that cannot be taken for a number.
func IsDate(cell string) bool { return !text.IsNumber(cell) && dates.Is(cell) }

// IsWord reports whether a cell holds text that is no number, date or mark for no value.
func IsWord(cell string) bool { return !IsMissing(cell) && !text.IsNumber(cell) && !dates.Is(cell) }

// Name tidies a name: a heading that wraps is one line, and the apostrophe that
// keeps a formula as text is not part of it.
func Name(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.Contains("=+-@", cell[1:2]) {
		cell = cell[1:]
	}
	return strings.Clone(strings.Join(strings.Fields(cell), " ")) // lest a name keep the whole file alive
}

// Numbers parses a sheet's numbers with one decimal mark.
type Numbers struct {
	Sheet
	mark text.Mark
}

// Numbers settles the decimal mark, unless it is given, by the first number in some columns that can be read only
// one way.
func (s Sheet) Numbers(rows iter.Seq[Row], columns []int, given text.Mark) (Numbers, error) {
	if given != 0 {
		return Numbers{s, given}, nil
	}
	var doubt error
	for row := range rows {
		for _, j := range columns {
			cell := row.Cell(j)
			plain, isPlain := text.Plain(cell)
			// A number such as 12.345 settles nothing, and is in doubt only between semicolons.
			isOpen := isPlain && plain.Place == -3 && plain.Value >= 1 && plain.Value < 1000
			if isOpen && s.Delimiter != ';' || !strings.ContainsAny(cell, ".,") {
				continue
			}
			a, point := text.Written(cell, text.Point)
			b, comma := text.Written(cell, text.Comma)
			switch {
			case point && !comma:
				return Numbers{s, text.Point}, nil
			case comma && !point:
				return Numbers{s, text.Comma}, nil
			case point && a != b && doubt == nil && (s.Delimiter == ';' || strings.Contains(cell, ",")):
				doubt = s.ErrorAt(row.Line, "%q is ambiguous, as no number shows whether that is a decimal mark or a "+
					"thousands separator: set --decimal to point or comma", cell)
			}
		}
	}
	return Numbers{s, text.Point}, doubt
}

// Parse returns the number in column j of a row, with the value NaN for a missing one. Published returns mark that
// with −99.99, −999 or −9999.
func (n *Numbers) Parse(row Row, j int) (text.Number, error) {
	cell := row.Cell(j)
	v, ok := text.Written(cell, n.mark)
	isMark := v.Value == -99.99 || v.Value == -999 || v.Value == -9999 || v.Percent && v.Value == -0.9999
	var err error
	switch {
	case ok && !isMark:
		return v, nil
	case ok, IsMissing(cell), cell == "-99.99":
	case text.IsNumber(cell):
		err = n.ErrorAt(row.Line, "%.40q in column %d does not have the decimal mark %q that the others have: "+
			"write all numbers alike, or set --decimal", cell, j+1, string(n.mark))
	default:
		err = n.ErrorAt(row.Line,
			"%.40q in column %d is not a number: correct it, or leave the cell empty if there is no value", cell, j+1)
	}
	return text.Number{Value: math.NaN()}, err
}
