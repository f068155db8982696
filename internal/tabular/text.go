package tabular

import (
	"regexp"
	"strings"
	"text/tabwriter"
)

// lines returns the headings and the rows, each as its escaped cells between separators.
func (t Table) lines(escape func(string) string, separator string) (lines []string) {
	for _, row := range append([][]string{t.Columns}, t.Rows...) {
		cells := make([]string, len(row))
		for j, text := range row {
			cells[j] = escape(text)
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return lines
}

var trailingSpace = regexp.MustCompile(`(?m) +$`)

// String gives the table as aligned text, between its title and its note. It uses the standard
// library's writer, since go-pretty would add 0.9 MB to what every notebook cell links.
func (t Table) String() string {
	var out strings.Builder
	aligned := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	_, _ = aligned.Write([]byte(strings.Join(t.lines(oneLine, "\t"), "\t\n") + "\t\n")) // a Builder cannot fail
	_ = aligned.Flush()
	return strings.Trim(oneLine(t.Title)+"\n"+trailingSpace.ReplaceAllString(out.String(), "")+t.Note, "\n")
}

var (
	markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]|~$#!]")
	entities        = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
)

func markdown(s string) string {
	return entities.Replace(markdownSpecial.ReplaceAllString(oneLine(s), `\$0`))
}

// Markdown gives the table in GitHub's dialect, under its title.
func (t Table) Markdown() string {
	lines := t.lines(markdown, " | ")
	s := "### " + markdown(t.Title) + "\n\n| " + lines[0] + " |\n|"
	for j := range t.Columns {
		s += " ---"
		if t.numeric(j) {
			s += ":"
		}
		s += " |"
	}
	for _, line := range lines[1:] {
		s += "\n| " + line + " |"
	}
	return strings.TrimSpace(s+"\n\n"+markdown(t.Note)) + "\n"
}
