package tabular

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func sample() Table {
	t := Table{Title: "50% off", Note: "φ ≤ xₖ", Columns: []string{"=name", "value", "gap"}}
	t.Add(Text(`=cmd|_&\`), Number("−2.5e−7", -2.5123e-7), Number("33.3%", 100.0/3))
	t.Add(Text("1e5"), Number("−0.5", -0.5), Text(Blank))
	t.Add(Text("-a,\n--b"), Count(-3), Number("0%", 0))
	return t
}

func contains(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("want\n%s\nin\n%s", want, got)
		}
	}
}

func TestEachFormat(t *testing.T) {
	contains(t, sample().CSV(),
		"'=name,value,gap (%)\n'=cmd|_&\\,-2.5123e-07,33.333333333333336\n1e5,-0.5,\n\"'-a,\n--b\",-3,0\n")
	contains(t, sample().String(), `50% off
     =name    value    gap
  =cmd|_&\  −2.5e−7  33.3%
       1e5     −0.5      –
   -a, --b       -3     0%
φ ≤ xₖ`)
	contains(t, sample().Markdown(), "| --- | ---: | ---: |\n| =cmd\\|\\_&amp;\\\\ | −2.5e−7 | 33.3% |\n")
	contains(t, sample().LaTeX(), `\caption{50\% off. $\varphi$ $\le$ x$_k$}`, `\begin{tabular}{lrr}
\toprule
=name & value & gap \\
\midrule
=cmd\textbar{}\_\&\textbackslash{} & $-2.5\times10^{-7}$ & 33.3\% \\
1e5 & $-0.5$ & -- \\
-a, -{}-{}b & $-3$ & 0\% \\
\bottomrule
`)
}

func TestQuotesOpenAndClose(t *testing.T) {
	contains(t, latex(`"gap" is fw's ("one", 'two') “three”`), "{``}gap'' is fw's ({``}one'', {`}two') {``}three''")
}

func TestCSVKeepsMarksAndEdits(t *testing.T) {
	table := Table{Columns: []string{"name", "a", "b"}}
	table.Add(Text("x"), Number("0.3", 1.0/3).MarkedIf(true), Number("1%", 1.25).MarkedIf(true))
	table.Add(Text("y"), Number("0.7", 0.675), Text("none").MarkedIf(true))
	table.Add(Text("z"), Number("0.1", 0.125), Cell{})
	slices.Reverse(table.Rows)
	table.Rows[0][0] = "edited"
	contains(t, table.CSV(),
		"name,a,b (%),incomplete\nedited,0.1,,\ny,0.675,none,\nx,0.3333333333333333,1.25,a; b (%)\n")
}

func TestLargeTableLosesNoCell(t *testing.T) {
	large := Table{Title: "ΟΤΕ", Columns: append([]string{"name"}, slices.Repeat([]string{"a figure"}, 20)...)}
	for range 100 {
		large.Rows = append(large.Rows, append([]string{"row"}, slices.Repeat([]string{"123.45"}, 20)...))
	}
	path := filepath.Join(t.TempDir(), "my %run.tex")
	if err := Save(path, large, sample()); err != nil {
		t.Fatal(err)
	}
	file, _ := os.ReadFile(path)
	got := string(file)
	floats := strings.Count(got, `\begin{table}`)
	for want, times := range map[string]int{
		"123.45": 2000, "row &": 300, `\addtocounter{table}{-1}`: floats - 2, `\label{tab:my-run-1}`: 1,
		`\caption{$\mathrm O$$\mathrm T$$\mathrm E$}\label{tab:my-run}`: 1,
	} {
		if n := strings.Count(got, want); n != times {
			t.Errorf("%s stands %d times, want %d", want, n, times)
		}
	}
}

func TestEachPageExplainsItsOwnColumns(t *testing.T) {
	wide := Table{Title: "T", Columns: []string{"name", "a", "b", "c"}, Note: `"a" is 0.5 of b. "c" is last. By us.`}
	wide.Rows = slices.Repeat([][]string{slices.Repeat([]string{strings.Repeat("1", 24)}, 4)}, pageLines)
	contains(t, wide.LaTeX(), "{T. {``}a'' is 0.5 of b. By us.}", "{T (continued). {``}c'' is last. By us.}")
}
