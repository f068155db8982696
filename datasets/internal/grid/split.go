package grid

import (
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
)

// delimiters are in the order that settles a tie.
const delimiters = "\t;|, "

// Split cuts text into cells, at the delimiter that a first line "sep=;" gives or
// else at the one that leaves the most numbers whole.
func Split(f text.File) (*Grid, error) {
	g := &Grid{File: f}
	rest, line := f.Text, 1
	first, after, _ := strings.Cut(rest, "\n")
	if sep, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && sep != "" {
		g.Delimiter, rest, line = sep[0], after, 2
	} else {
		g.Delimiter = sniff(rest)
	}
	// Refuse before taking the memory.
	if strings.Count(rest, "\n") > 2*MaxRows || g.Delimiter != ' ' && strings.Count(rest, string(g.Delimiter)) > MaxCells {
		return nil, g.tooLarge()
	}
	for width := 0; rest != ""; {
		cells, used := splitRow(make([]string, 0, width), rest, g.Delimiter)
		if used < 0 {
			return nil, f.Errorf(line, "a quotation mark opens a cell and none closes it: is the file cut short?")
		}
		if err := g.Add(line, cells); err != nil {
			return nil, err
		}
		line, rest, width = line+strings.Count(rest[:used], "\n"), rest[used:], len(cells)
	}
	return g, nil
}

// sniff scores each delimiter on the first lines that hold digits.
func sniff(s string) byte {
	var score, clean [len(delimiters)]int
	for lines, bytes := 0, 0; s != "" && lines < 200 && bytes < 1<<20; {
		var line string
		if line, s, _ = strings.Cut(s, "\n"); !strings.ContainsAny(line, "0123456789") || isComment(line) {
			continue
		}
		line = line[:min(len(line), 1<<16)]
		lines, bytes = lines+1, bytes+len(line)
		for i := range score {
			cells, _ := splitRow(nil, line, delimiters[i])
			good, bad := 0, 0
			for j, cell := range cells {
				switch class := Classify(text.Trim(cell)); {
				case class == Number, class == Date && j == 0:
					good++
				case class == Word && (j > 0 || delimiters[i] == ' ' && strings.ContainsAny(cell, delimiters)):
					bad++
				}
			}
			if len(cells) > 1 && good > 0 {
				if score[i] += max(1, 2*good-bad); 2*bad < good {
					clean[i]++
				}
			}
		}
	}
	best := 0
	for i := range score {
		// Blanks also pad cells and group digits, so they must do much better.
		if score[i] > score[best] && (delimiters[i] != ' ' || clean[i] >= 2*clean[best]) {
			best = i
		}
	}
	return delimiters[best]
}

// splitRow appends the cells of the first row of s and counts the bytes that it
// takes, or gives −1 for an open quotation. Unlike encoding/csv it copies nothing,
// allows padding around quotes, and keeps a stray quote in a title to its line.
func splitRow(cells []string, s string, delimiter byte) ([]string, int) {
	blank := func(c byte) bool { return c == ' ' || c == '\t' && delimiter != '\t' }
	ends := func(c byte) bool { return c == delimiter || c == '\n' || delimiter == ' ' && c == '\t' }
	for at := 0; ; at++ {
		for at < len(s) && blank(s[at]) {
			at++
		}
		if delimiter == ' ' && (at == len(s) || s[at] == '\n') {
			return cells, min(at+1, len(s))
		}
		start, quoted := at, ""
		if at < len(s) && s[at] == '"' && (len(cells) == 0 || !isComment(cells[0])) {
			end := closingQuote(s, at)
			if end < 0 && !strings.Contains(strings.TrimSpace(s[at:]), "\n") {
				return cells, -1
			}
			next := end + 1
			for delimiter != ' ' && next < len(s) && blank(s[next]) {
				next++
			}
			if end >= 0 && (next == len(s) || ends(s[next])) {
				quoted, at = s[at:end+1], next
			}
		}
		for at < len(s) && !ends(s[at]) {
			at++
		}
		cell := s[start:at]
		switch {
		case quoted != "":
			cell = strings.ReplaceAll(quoted[1:len(quoted)-1], `""`, `"`)
		case len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`): // a spreadsheet's way to keep text as text
			cell = cell[2 : len(cell)-1]
		}
		if cells = append(cells, cell); at == len(s) || s[at] == '\n' || len(cells) > MaxColumns {
			return cells, min(at+1, len(s))
		}
	}
}

// closingQuote returns the end of the quotation that opens at s[open], or −1.
func closingQuote(s string, open int) int {
	for at := open + 1; ; at += 2 {
		next := strings.IndexByte(s[at:], '"')
		if next < 0 {
			return -1
		}
		if at += next; at+1 == len(s) || s[at+1] != '"' {
			return at
		}
	}
}
