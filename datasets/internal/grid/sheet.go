// Package grid cuts a text or a workbook's sheet into rows of cells, and finds the tables among titles and notes.
package grid

import (
	"cmp"
	"encoding/csv"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/text"
)

// Sheet is delimited text: a file, or a workbook's sheet written with tabs.
type Sheet struct {
	text.File
	// Tab is the name of a workbook's sheet, or "".
	Tab string
	// Delimiter is ' ' for any run of blanks.
	Delimiter byte
}

// ReadWorkbook returns the sheet with a name, or for "" the visible sheets and the names of those that are
// hidden or empty. It is nil until package xlsx sets it.
var ReadWorkbook func(name, data, tab string) (sheets []Sheet, unread []string, err error)

// Open returns the sheet of a text. Unless a delimiter is given, it is the one that a first line "sep=;" names, or
// else the one that cuts the most lines cleanly.
func Open(f text.File, delimiter byte) Sheet {
	first, _, _ := strings.Cut(f.Text, "\n")
	if sep, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && sep != "" {
		f.Text, delimiter = f.Text[len(first):], cmp.Or(delimiter, sep[0])
	}
	if delimiter == 0 {
		delimiter = sniff(f.Text)
	}
	return Sheet{File: f, Delimiter: delimiter}
}

// Join writes rows of equal length as a sheet's text. A cell's tabs and line ends become blanks.
func Join(rows [][]string) string {
	var b strings.Builder
	w := csv.NewWriter(&b)
	w.Comma = '\t'
	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}
	for _, row := range rows {
		if len(row) > 0 {
			row = append(text.Map(row, Name), make([]string, width-len(row))...)
		}
		_ = w.Write(row) // a Builder cannot fail
	}
	w.Flush()
	return b.String()
}

// delimiters are in the order that settles a tie.
const delimiters = "\t;|, "

// fraction matches a line such as 0,07, which is one number.
var fraction = regexp.MustCompile(`^-?0,\d+(\n|$)`)

// sniff counts the first lines that each delimiter cuts cleanly.
func sniff(s string) byte {
	const lines, columns, bytes = 60, 20, 1 << 16
	best, most := delimiters[0], 0
	for k := range len(delimiters) {
		broken := func(cell string) bool {
			cut := strings.ContainsAny(cell, delimiters[:k]) || strings.HasSuffix(cell, ",")
			isNumbers := strings.ContainsAny(cell, ", ") && strings.Trim(cell, "0123456789-+/.,% ") == ""
			return (cut || isNumbers) && IsWord(cell)
		}
		clean, c := 0, cursor{rest: s[:min(len(s), bytes)], delimiter: delimiters[k]}
		for c.line < lines && c.next() {
			cells := lo.Slice(c.row.Cells, 0, columns)
			isCut := len(cells) > 1 && !c.row.Comment && !fraction.MatchString(c.from)
			if isCut && !slices.ContainsFunc(cells, broken) {
				clean++
			}
		}
		// Blanks also stand between words, so they must do much better.
		if clean > most && (delimiters[k] != ' ' || clean > 2*most) {
			best, most = delimiters[k], clean
		}
	}
	return best
}

// Row is a line that is not blank.
type Row struct {
	Line  int
	Cells []string
	// Comment is set if the line starts with # or //, which Cells leave out, and Gap if a blank line comes before.
	Comment, Gap bool
}

// Cell returns the cell in column j, or "" if the row has none.
func (r Row) Cell(j int) string {
	if j >= 0 && j < len(r.Cells) {
		return r.Cells[j]
	}
	return ""
}

// Has reports whether a condition holds for some cell.
func (r Row) Has(holds func(cell string) bool) bool { return slices.ContainsFunc(r.Cells, holds) }

// HasNumber reports whether some cell is a number.
func (r Row) HasNumber() bool { return r.Has(text.IsNumber) }

// Filled returns the cells that are not empty.
func (r Row) Filled() []string { return lo.Compact(r.Cells) }

func isFilled(cell string) bool { return cell != "" }

func (r Row) clone() Row {
	r.Cells = slices.Clone(r.Cells)
	return r
}

// Column returns the cells in column j of some rows.
func Column(rows []Row, j int) []string {
	return text.Map(rows, func(row Row) string { return row.Cell(j) })
}

// Turn returns a row for each cell of a header, with that cell and those below it.
func Turn(header Row, below []Row) []Row {
	rows := append([]Row{header}, below...)
	return lo.Times(len(header.Cells), func(j int) Row {
		return Row{Line: lo.LastOrEmpty(rows).Line, Cells: Column(rows, j)}
	})
}

// Load returns some rows as a list, within the limits.
func (s Sheet) Load(rows iter.Seq[Row]) (list []Row, err error) {
	cells := 0
	for row := range rows {
		cells += len(row.Cells)
		if len(list) == text.MaxRows || cells > text.MaxCells {
			return nil, s.TooLarge()
		}
		list = append(list, row.clone())
	}
	return list, nil
}

// All yields the sheet's rows. The cells of each hold only until the next is yielded.
func (s Sheet) All(yield func(Row) bool) {
	c := cursor{rest: s.Text, delimiter: s.Delimiter}
	for c.next() && yield(c.row) {
	}
}

// cursor reads rows one by one.
type cursor struct {
	row Row
	// rest is the text after the given line, and from that which starts with the row.
	rest, from string
	line       int
	delimiter  byte
}

// next moves to the next row.
func (c *cursor) next() bool {
	for gap := false; c.rest != ""; gap = true {
		c.from = c.rest
		c.row = Row{Line: c.line + 1, Cells: c.row.Cells[:0], Gap: gap}
		line, rest, _ := strings.Cut(c.rest, "\n")
		c.rest, c.line = rest, c.line+1
		if isComment(line) {
			line, c.row.Comment = strings.TrimLeft(line, "#/"), true
		}
		c.split(line)
		for j, cell := range c.row.Cells {
			c.row.Cells[j] = text.Trim(cell)
		}
		if c.row.Has(isFilled) {
			return true
		}
	}
	return false
}

// padding matches the blanks after a closing quotation mark, and the sign with which a spreadsheet keeps text as text.
var padding = regexp.MustCompile(`(") +([,;|\t]|$)|(^|[,;|\t])=(")`)

// split cuts a line into cells. Only one with quotation marks needs encoding/csv, which copies it. A title may have
// marks that CSV forbids, and is cut as if it had none.
func (c *cursor) split(line string) {
	if strings.Contains(line, `"`) && !c.row.Comment {
		record := c.from // a cell may hold line ends
		if strings.Contains(line, `" `) && c.delimiter != ' ' || strings.Contains(line, `="`) {
			record = padding.ReplaceAllString(line, "$1$2$3$4")
		}
		quoted := csv.NewReader(strings.NewReader(record))
		quoted.Comma, quoted.TrimLeadingSpace = rune(c.delimiter), c.delimiter != '\t'
		if cells, err := quoted.Read(); err == nil {
			if used := int(quoted.InputOffset()); used > len(line)+1 {
				c.rest, c.line = c.from[used:], c.line+strings.Count(c.from[:used-1], "\n")
			}
			c.row.Cells = cells
			return
		}
	}
	if c.delimiter == ' ' {
		c.row.Cells = slices.AppendSeq(c.row.Cells, strings.FieldsSeq(line))
		return
	}
	start := 0
	for at := 0; at < len(line) && len(c.row.Cells) < text.MaxColumns; at++ {
		if line[at] == c.delimiter {
			c.row.Cells, start = append(c.row.Cells, line[start:at]), at+1
		}
	}
	c.row.Cells = append(c.row.Cells, line[start:])
}

// isComment tells a comment from #N/A and its like, and from a header whose first column is "#".
func isComment(line string) bool {
	if strings.HasPrefix(line, "#") {
		word := line[:strings.IndexAny(line+" ", delimiters)]
		return !IsMissing(word) && (word != "#" || len(line) == 1 || line[1] == ' ')
	}
	return strings.HasPrefix(line, "//")
}
