package experiment

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"strings"
	"text/tabwriter"
	"unicode"
)

// Table is results laid out for reading, with the numbers already rounded. A
// missing value is an empty cell. viz.TextTable shows it as sortable HTML.
type Table struct {
	Title   string     `json:"title"`
	Columns []string   `json:"columns"`
	Rows    [][]string `json:"rows"`
	// Note explains the columns and credits any figures that are not ours.
	Note string `json:"note,omitempty"`
}

var numberCell = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// numeric reports whether a column has only numbers.
func (t Table) numeric(column int) bool {
	for _, row := range t.Rows {
		if column < len(row) && row[column] != "" && !numberCell.MatchString(row[column]) {
			return false
		}
	}
	return true
}

// lines writes the heading and the rows: each cell through escape, joined by the
// separator. If rule is not empty, it follows the heading.
func (t Table) lines(escape func(string) string, start, separator, end, rule string) string {
	var out strings.Builder
	for i, row := range append([][]string{t.Columns}, t.Rows...) {
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = escape(oneLine(cell))
		}
		out.WriteString(start + strings.Join(cells, separator) + end + "\n")
		if i == 0 && rule != "" {
			out.WriteString(rule + "\n")
		}
	}
	return out.String()
}

// alignment returns right for each numeric column and left for the others.
func (t Table) alignment(left, right string) (s string) {
	for j := range t.Columns {
		if t.numeric(j) {
			s += right
		} else {
			s += left
		}
	}
	return s
}

func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// String gives the table as aligned text.
func (t Table) String() string {
	var out strings.Builder
	out.WriteString(oneLine(t.Title) + "\n")
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, t.lines(func(s string) string { return s }, "", "\t", "\t", ""))
	_ = table.Flush() // a Builder cannot fail
	return strings.TrimSuffix(out.String()+t.Note, "\n")
}

// CSV gives the columns and rows. Text that a spreadsheet would take for a formula
// gets an apostrophe in front.
func (t Table) CSV() string {
	var out strings.Builder
	w := csv.NewWriter(&out)
	for _, row := range append([][]string{t.Columns}, t.Rows...) {
		cells := make([]string, len(row))
		for j, cell := range row {
			if start := strings.TrimSpace(cell); start != "" && strings.ContainsRune("=+-@", rune(start[0])) && !numberCell.MatchString(cell) {
				cell = "'" + cell
			}
			cells[j] = cell
		}
		_ = w.Write(cells) // a Builder cannot fail
	}
	w.Flush()
	return out.String()
}

var markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]|~$#!]")

// Markdown gives the table in GitHub's dialect, under its title.
func (t Table) Markdown() string {
	entities := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	escape := func(s string) string { return entities.Replace(markdownSpecial.ReplaceAllString(s, `\$0`)) }
	s := "### " + escape(oneLine(t.Title)) + "\n\n" + t.lines(escape, "| ", " | ", " |", "|"+t.alignment(" --- |", " ---: |"))
	if t.Note != "" {
		s += "\n" + escape(oneLine(t.Note)) + "\n"
	}
	return s
}

var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}",
	// The symbols of the library's error messages, which pdfLaTeX does not know.
	"ρ", `$\rho$`, "μ", `$\mu$`, "Σ", `$\Sigma$`, "α", `$\alpha$`, "λ", `$\lambda$`, "≤", `$\le$`, "≥", `$\ge$`, "−", "$-$",
)

// LaTeX gives a table environment that needs no package.
func (t Table) LaTeX() string {
	caption := latexEscapes.Replace(oneLine(strings.TrimSpace(t.Title + ". " + t.Note)))
	return `\begin{table}\centering\scriptsize\setlength{\tabcolsep}{3pt}` + "\n" + `\begin{tabular}{` + t.alignment("l", "r") + "}\n" +
		t.lines(latexEscapes.Replace, "", " & ", ` \\`, `\hline`) + `\end{tabular}` + "\n" + `\caption{` + caption + "}\n" + `\end{table}` + "\n"
}
