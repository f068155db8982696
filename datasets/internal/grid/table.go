package grid

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/internal/plural"
)

// Table is a run of records, which are rows with numbers or dates, under a header.
type Table struct {
	Sheet
	// Number counts the sheet's tables from 1. Title is the line of text above the header, or "".
	Number int
	Title  string
	// Header is the lowest full row of headings, and has no cells if there is none. Head has it and the rows of
	// the same length around it, from the top.
	Header Row
	Head   []Row
	// Sample has the first records, and Len counts them all.
	Sample []Row
	Len    int
	// body is the text from the first record to the last.
	body string
}

const (
	// sampleRows show what each column holds, and at most headRows stand above them.
	sampleRows, headRows = 40, 30
	maxTables            = 10_000
)

// Rows yields the body, with any notes within it but no comments. The cells of each row hold only until the next is
// yielded.
func (t *Table) Rows(yield func(Row) bool) {
	c := cursor{rest: t.body, line: t.Sample[0].Line - 1, delimiter: t.Delimiter}
	for c.next() && (c.row.Comment || yield(c.row)) {
	}
}

// Width returns the number of columns.
func (t *Table) Width() int { return cmp.Or(len(t.Header.Cells), len(t.Sample[0].Cells)) }

// Heading returns the tidied heading of column j.
func (t *Table) Heading(j int) string { return Name(t.Header.Cell(j)) }

// Describe names column j in a message, by its heading or else its number.
func (t *Table) Describe(j int) string {
	if t.Heading(j) != "" {
		return fmt.Sprintf("column %q", t.Heading(j))
	}
	return fmt.Sprint("column ", j+1)
}

// Cells returns those of the sample in column j.
func (t *Table) Cells(j int) []string { return Column(t.Sample, j) }

// HasWords reports whether the sample mostly has words in column j.
func (t *Table) HasWords(j int) bool { return text.Most(t.Cells(j), IsWord) }

// Identifier returns the kind of identifier that heads column j.
func (t *Table) Identifier(j int) heading.Identifier { return heading.IdentifierOf(t.Heading(j)) }

// Tables returns the tables of a sheet, of which there is at least one. Each row of headings starts another. If the
// lines of a header are given, the first table has those, and what else stands above the last is not read.
func (s Sheet) Tables(header []int) ([]*Table, error) {
	var tables []*Table
	var t *Table
	var above []Row // the rows since the last record
	var from string // the text from t's first record on
	c := cursor{rest: s.Text, delimiter: s.Delimiter}
	for c.next() {
		row := c.row
		switch {
		case len(row.Cells) > text.MaxColumns:
			return nil, s.ErrorAt(row.Line, "the row has more than the limit of %d columns", text.MaxColumns)
		case len(tables) > maxTables:
			return nil, s.ErrorAt(row.Line, "there are more tables than the limit of %d", maxTables)
		case len(header) > 0 && row.Line <= slices.Max(header):
			if slices.Contains(header, row.Line) {
				above = append(above, row.clone())
			}
			continue
		case row.Comment || !isRecord(row):
			above = append(above[max(0, len(above)-headRows):], row.clone())
			continue
		case t == nil && len(header) > 0 && len(above) > 0:
			t = &Table{Sheet: s, Header: lo.LastOrEmpty(above), Head: above}
		case t != nil && t.Len == 1 && above == nil && t.isHeadedByNumbers(row):
			t.Header, t.Head, t.Sample, t.Len = t.Sample[0], t.Sample, nil, 0
			tables = tables[:len(tables)-1]
		case t == nil || t.endsAt(above, row):
			t = s.start(above, row)
		}
		if t.Len == 0 {
			from, tables = c.from, append(tables, t)
			t.Number = len(tables)
			t.addCorner(row)
		}
		if t.Len < sampleRows {
			t.Sample = append(t.Sample, row.clone())
		} else {
			t.Len += c.skipRecords()
		}
		t.Len++
		t.body, above = from[:len(from)-len(c.rest)], nil
	}
	if tables == nil {
		return nil, s.Errorf("no table of numbers was found: it needs a column for each asset, with the names on top")
	}
	return tables, nil
}

// skipRecords passes over the lines that start or end with a digit and have no open quotation, without cutting them.
func (c *cursor) skipRecords() (lines int) {
	for ; ; lines++ {
		line, rest, _ := strings.Cut(c.rest, "\n")
		bare := strings.Trim(line, `" ,;`)
		if bare == "" || !text.HasDigit(bare[:1]+bare[len(bare)-1:]) || strings.Count(line, `"`)%2 != 0 {
			return lines
		}
		c.rest, c.line = rest, c.line+1
	}
}

// isRecord tells data from text. Headings may be numbers too, as Tokyo's tickers are, or dates across the top.
func isRecord(row Row) bool {
	corner := row.Cells[0]
	isHeading := heading.IsTime(corner) || heading.IdentifierOf(corner) >= heading.Code
	switch {
	case isWhole(row) && !row.Has(IsDate) && isHeading, !IsDate(corner) && datesAcross(row) > 0:
		return false
	case row.HasNumber(), row.Has(IsDate):
		return true
	}
	return len(row.Cells) > 1 && lo.EveryBy(row.Cells, garbled.MatchString)
}

// garbled matches what is most likely a number with a slip in it.
var garbled = regexp.MustCompile(`^\d.*[.,].*\d$`)

// isWhole reports whether all the numbers in a row are digits alone.
func isWhole(row Row) bool {
	return lo.EveryBy(row.Cells, func(cell string) bool { return text.OnlyDigits(cell) || !text.IsNumber(cell) })
}

// isHeadedByNumbers reports whether the only record so far names the columns of the next, as pandas' 0, 1, 2 do.
func (t *Table) isHeadedByNumbers(next Row) bool {
	first := t.Sample[0]
	counts := first.Cell(0) == "0" && first.Cell(1) == "1" || heading.IdentifierOf(first.Cell(0)) > 0
	isNamed := counts || lo.CountBy(first.Cells, IsWord) > lo.CountBy(next.Cells, IsWord)
	return t.Head == nil && isWhole(first) && len(first.Cells) >= len(next.Cells) &&
		(first.Cells[0] == "" && next.Cells[0] != "" || isNamed && (!isWhole(next) || IsDate(next.Cells[0])))
}

// endsAt reports whether a record, with the rows of text above it, belongs to another table.
func (t *Table) endsAt(above []Row, record Row) bool {
	apart := record.Gap || slices.ContainsFunc(above, func(row Row) bool { return row.Gap })
	at := headerAmong(above, record)
	if at >= 0 && !above[at].Comment {
		return apart || len(above[at].Filled()) > 1 && !slices.Equal(above[at].Cells, t.Header.Cells)
	}
	// A lone row without a header, such as the size of a matrix, is a title.
	isTitle := t.Len == 1 && t.Header.Cells == nil && (isWhole(t.Sample[0]) || IsWord(t.Sample[0].Cells[0]))
	return (apart || isTitle) && len(record.Cells) != len(t.Sample[0].Cells)
}

// headerAmong returns the index of the row that heads a record, or −1. It is the nearest with enough words. A comment
// must have the record's length, and counts only if no other row has that.
func headerAmong(above []Row, record Row) int {
	filled, found := len(record.Filled()), -1
	for k, row := range above {
		words, fits := len(row.Cells)-lo.CountBy(row.Cells, IsMissing), len(row.Cells) == len(record.Cells)
		isShort := row.Comment || len(row.Cells)+1 < len(record.Cells)
		yields := found >= 0 && isShort && len(above[found].Cells) == len(record.Cells)
		if words >= max(1, min(filled-1, max(2, filled/2))) && (fits || !row.Comment) && !yields {
			found = k
		}
	}
	return found
}

// start returns the table that begins with a record, below some rows of text.
func (s Sheet) start(above []Row, record Row) *Table {
	t, at := &Table{Sheet: s}, headerAmong(above, record)
	if at < 0 {
		return t
	}
	t.Header = above[at]
	for _, row := range above {
		isHead := row.Line == t.Header.Line || !row.Comment && len(row.Cells) == len(t.Header.Cells)
		if row.Line <= t.Header.Line && row.Gap {
			t.Head = nil
		}
		if isHead {
			t.Head = append(t.Head, row)
		}
		if row.Line < t.Header.Line && (!isHead || len(row.Filled()) == 1) {
			t.Title = Name(strings.Join(row.Cells, " "))
		}
	}
	return t
}

// addCorner gives the header a heading for the rows' labels, where R and tables cut at blanks have none.
func (t *Table) addCorner(first Row) {
	label := first.Cells[0]
	isLabel := label == "1" || !text.IsNumber(label) || year.MatchString(label) || dates.IsCompact(label)
	lacksOne := len(first.Cells) == len(t.Header.Cells)+1 && (first.Cell(len(t.Header.Cells)) != "" || IsDate(label))
	if lacksOne && isLabel && t.Heading(0) != "" && !heading.IsTime(t.Heading(0)) {
		t.Header.Cells = append([]string{""}, t.Header.Cells...)
		for k, row := range t.Head {
			t.Head[k].Cells = append([]string{""}, row.Cells...)
		}
	}
}

// CheckWidth refuses a row whose cells may have moved. Empty cells may trail, if the first row has them too.
func (t *Table) CheckWidth(row Row) error {
	width, length := t.Width(), len(row.Cells)
	switch {
	case length == width:
	case length > width && length == len(t.Sample[0].Cells) && !slices.ContainsFunc(row.Cells[width:], isFilled):
	case length > width || t.Header.Cells == nil || slices.ContainsFunc(t.Header.Cells[length:], isFilled):
		return t.Ragged(row)
	}
	return nil
}

// Ragged is the refusal of a row that does not have the width of the others.
func (t *Table) Ragged(row Row) error {
	hint := "give a missing value an empty cell; is the file cut short?"
	if len(row.Cells) > t.Width() {
		hint = "put a cell in quotes if it holds the delimiter, or set --delimiter"
	}
	return t.ErrorAt(row.Line, "the row is ragged, with %s where the table has %d: %s",
		plural.Count(len(row.Cells), "cell"), t.Width(), hint)
}
