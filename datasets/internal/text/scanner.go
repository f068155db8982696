package text

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Scanner reads a file of plain numbers line by line. It passes over blank lines and comments, which start with //, #
// or !, or with % at the start of a line.
type Scanner struct {
	File
	// Line is the number of the current line, and Words are its words, until the next call of Next or Count.
	Line  int
	Words []string
	// Err is the first fault. Once it is set, the scanner yields nothing more.
	Err  error
	rest string
}

// separatingComma matches what shows that commas are no decimal marks.
var separatingComma = regexp.MustCompile(`\.\d|,\d+,|,\s`)

// Scan returns a scanner of f. Blanks and semicolons separate numbers, and so do commas unless they are decimal.
func Scan(f File, mark Mark) *Scanner {
	comma := " "
	if mark == Comma || mark == 0 && strings.Contains(f.Text, ",") && !separatingComma.MatchString(f.Text) {
		comma = "."
	}
	return &Scanner{File: f, rest: strings.ReplaceAll(strings.ReplaceAll(f.Text, ",", comma), ";", " ")}
}

// Next moves to the next line that holds something.
func (s *Scanner) Next() bool {
	for number := s.Line + 1; s.rest != "" && s.Err == nil; number++ {
		line, rest, _ := strings.Cut(s.rest, "\n")
		for _, comment := range []string{"//", "#", "!"} {
			line, _, _ = strings.Cut(line, comment)
		}
		s.Words, s.rest = slices.AppendSeq(s.Words[:0], strings.FieldsSeq(line)), rest
		if len(s.Words) > 0 && s.Words[0][0] != '%' {
			s.Line = number
			return true
		}
	}
	return false
}

// Count returns the number of words and of lines that are left. The scanner is a copy, and so does not move.
func (s Scanner) Count() (words, lines int) {
	for ; s.Next(); lines++ {
		words += len(s.Words)
	}
	return words, lines
}

// Number parses a word of the current line.
func (s *Scanner) Number(word string) Number {
	n, ok := Written(word, Point)
	if !ok {
		s.Err = s.Failf("%.40q is not a number, or is beyond %g", word, Largest)
	}
	return n
}

// Row returns the numbers of the next line. It is empty at the end of the file.
func (s *Scanner) Row() []Number {
	if !s.Next() {
		return nil
	}
	return Map(s.Words, s.Number)
}

// Failf returns the scanner's own fault if it has one, and else an error about the current line.
func (s *Scanner) Failf(format string, args ...any) error {
	return cmp.Or(s.Err, s.ErrorAt(s.Line, format, args...))
}
