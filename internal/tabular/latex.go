package tabular

import (
	"fmt"
	"math"
	"regexp"
	"slices"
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
	// The caption is in the normal type, whose lines are a quarter higher than the small one's.
	room := max(pageLines-linesOf(t.Title+t.Note, lineWidth), pageLines/4)
	if style == smallType {
		room += room / 4
	}
	var pages []typeset
	for _, columns := range parts {
		for _, part := range t.tabulars(columns, widths, room) {
			if len(pages) == 0 || pages[len(pages)-1].lines+part.lines > room {
				pages = append(pages, typeset{})
			}
			pages[len(pages)-1].add(part)
		}
	}
	floats := make([]string, len(pages))
	for k, page := range pages {
		command, title := `\caption{`, t.Title
		if k > 0 {
			command, title, label = `\addtocounter{table}{-1}\caption[]{`, title+" (continued)", ""
		}
		floats[k] = "\\begin{table}\\centering\n" + rules + "\n"
		if t.Title+t.Note != "" {
			floats[k] += command + breakable(caption(title, t.noteOn(page.headings))) + "}" + label + "\n"
		}
		floats[k] += style + page.source + "\\end{table}\n"
	}
	return strings.Join(floats, "\\clearpage\n")
}

func caption(title, note string) string {
	if title == "" || note == "" {
		return title + note
	}
	return title + ". " + note
}

// explanation matches the sentence of a note that says what a column is.
var explanation = regexp.MustCompile(`"([^"]+)" is .*?\.( |$)`)

// noteOn returns the note without what it says of other columns than these.
func (t Table) noteOn(headings []string) string {
	return explanation.ReplaceAllStringFunc(t.Note, func(sentence string) string {
		name := explanation.FindStringSubmatch(sentence)[1]
		if slices.Contains(t.Columns, name) && !slices.Contains(headings, name) {
			return ""
		}
		return sentence
	})
}

// typeset is LaTeX, the number of lines that it takes on the page, and the headings in it.
type typeset struct {
	source   string
	lines    int
	headings []string
}

func (t *typeset) add(more typeset) {
	*t = typeset{t.source + more.source, t.lines + more.lines, slices.Concat(t.headings, more.headings)}
}

// tabulars sets some columns as tabular environments of at most so many lines.
func (t Table) tabulars(columns []int, widths []float64, room int) []typeset {
	const ruleLines = 2 // the rules and the space around them
	head, headings := typeset{"\\par\\medskip\n\\begin{tabular}{", ruleLines, nil}, make([]Cell, len(t.Columns))
	ragged := make([]string, len(t.Columns))
	for _, j := range columns {
		side := "l"
		ragged[j], headings[j].Text = `\raggedright`, t.Columns[j]
		if t.numeric(j) {
			side, ragged[j] = "r", `\raggedleft`
		}
		head.add(typeset{side, 0, t.Columns[j : j+1]})
	}
	set := func(row []Cell, anchor string) typeset {
		cells, lines := make([]string, len(columns)), 1
		for k, j := range columns {
			cells[k] = latexCell(row[j])
			if n := linesOf(row[j].Text, widths[j]); n > 1 {
				cells[k] = fmt.Sprintf(`\parbox[%s]{%.1fem}{%s\strut %s\strut}`, anchor, widths[j], ragged[j], cells[k])
				lines = max(lines, n)
			}
		}
		return typeset{strings.Join(cells, " & ") + " \\\\\n", lines, nil}
	}
	head.source += "}\n\\toprule\n"
	head.add(set(headings, "b"))
	head.source += "\\midrule\n"
	all := []typeset{head}
	for i, cells := range t.Cells() {
		row := set(cells, "t")
		if i > 0 && all[len(all)-1].lines+row.lines > room {
			all = append(all, head)
		}
		all[len(all)-1].add(row)
	}
	for k := range all {
		all[k].source += "\\bottomrule\n\\end{tabular}\n"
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
