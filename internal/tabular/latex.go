package tabular

import (
	"fmt"
	"math"
	"strings"
)

// The page of a default article: its lines of a table, and its width in ems of the normal type
// and of \footnotesize. Beside each column are two \tabcolsep, of 6 pt or, in small type, 3 pt.
const (
	pageLines                = 42
	lineWidth, padding       = 34.5, 1.2
	smallWidth, smallPadding = 40, 0.71
	smallType                = `\footnotesize\setlength{\tabcolsep}{3pt}`
)

// rules lets a document without booktabs take the table too.
const rules = `\providecommand\toprule{\hline}\providecommand\midrule{\hline}\providecommand\bottomrule{\hline}`

// LaTeX gives a table environment that fits a default article and needs no package. It has the
// rules of booktabs if that is loaded. A wide table is set small, with long text wrapped, and
// if need be in parts that each repeat the first column. A long one continues on further pages.
func (t Table) LaTeX() string { return t.latex("") }

// latex puts a command, such as a label, after the first caption.
func (t Table) latex(label string) string {
	widths, style := t.Widths(), ""
	for j, heading := range t.Columns {
		widths[j] = max(widths[j], min(ems(heading), Prose))
	}
	parts := Parts(widths, padding, lineWidth)
	if len(parts) > 1 {
		widths, style = t.Widths(), smallType
		parts = Parts(widths, smallPadding, smallWidth)
	}
	caption := t.Title + t.Note
	if t.Title != "" && t.Note != "" {
		caption = t.Title + ". " + t.Note
	}
	opening := `\begin{table}\centering` + "\n" + rules + "\n"
	continued := opening
	if caption != "" {
		opening += `\caption{` + breakable(caption) + `}` + label + "\n"
		continued += `\addtocounter{table}{-1}\caption[]{` + breakable(t.Title) + " (continued)}\n"
	}

	room := max(pageLines-linesOf(caption, lineWidth), pageLines/4)
	out, left := opening+style, room
	for _, columns := range parts {
		for _, part := range t.tabulars(columns, widths, room) {
			if part.lines > left && left < room {
				out, left = out+"\\end{table}\n\\clearpage\n"+continued+style, room
			}
			out, left = out+"\\par\\medskip\n"+part.source+"\\bottomrule\n\\end{tabular}\n", left-part.lines
		}
	}
	return out + "\\end{table}\n"
}

// typeset is LaTeX, and the number of lines that it takes on the page.
type typeset struct {
	source string
	lines  int
}

// tabulars sets some columns as tabular environments of at most so many lines, and leaves each open.
func (t Table) tabulars(columns []int, widths []float64, room int) []typeset {
	var alignment string
	headings := make([]Cell, len(t.Columns))
	for _, j := range columns {
		side := "l"
		if t.numeric(j) {
			side = "r"
		}
		alignment, headings[j].Text = alignment+side, t.Columns[j]
	}
	set := func(row []Cell, anchor string) typeset {
		cells, lines := make([]string, len(columns)), 1
		for k, j := range columns {
			cells[k] = latexCell(row[j])
			if n := linesOf(row[j].Text, widths[j]); n > 1 {
				ragged := map[byte]string{'l': `\raggedright`, 'r': `\raggedleft`}[alignment[k]]
				cells[k] = fmt.Sprintf(`\parbox[%s]{%.1fem}{%s\strut %s\strut}`, anchor, widths[j], ragged, cells[k])
				lines = max(lines, n)
			}
		}
		return typeset{strings.Join(cells, " & ") + " \\\\\n", lines}
	}
	const ruleLines = 2 // the rules and the space around them
	head := set(headings, "b")
	head = typeset{`\begin{tabular}{` + alignment + "}\n\\toprule\n" + head.source + "\\midrule\n", head.lines + ruleLines}
	all := []typeset{head}
	for _, cells := range t.Cells() {
		row := set(cells, "t")
		if last := all[len(all)-1]; last.lines+row.lines > room && last != head {
			all = append(all, head)
		}
		last := &all[len(all)-1]
		last.source, last.lines = last.source+row.source, last.lines+row.lines
	}
	return all
}

// linesOf estimates the lines that a text takes at a width in ems.
func linesOf(text string, width float64) int {
	if ems(text) <= width {
		return 1
	}
	const filled = 0.9 // the share of a ragged line that is text
	return int(math.Ceil(ems(text) / (filled * width)))
}

func latexCell(c Cell) string {
	part := numeral.FindStringSubmatch(strings.ReplaceAll(c.Text, "−", "-"))
	switch {
	case part != nil && part[3] != "" && c.Exact != "": // Only a number that we rounded: 1e5 may be a name.
		return "$" + part[1] + part[2] + `\times10^{` + part[3] + "}$" + latex(part[4])
	case part != nil && part[1] == "-" && part[3] == "" && ems(c.Text) <= Prose:
		return "$-" + part[2] + "$" + latex(part[4])
	}
	return breakable(c.Text)
}

// breakable is latex for text that may wrap. A word that is too long for a column can break anywhere.
func breakable(text string) string {
	words := strings.Split(text, " ")
	for i, word := range words {
		if ems(word) > Prose {
			words[i] = strings.Join(strings.Split(word, ""), zeroWidthSpace)
		}
	}
	return latex(strings.Join(words, " "))
}
