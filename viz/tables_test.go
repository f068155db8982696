package viz_test

import (
	"bytes"
	"encoding/csv"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/viz"
)

func TestStepsGiveTheirNumbersExactly(t *testing.T) {
	for _, r := range []results{small(), large()} {
		p, it := r.p, r.it
		relaxed, upper := it.Step.Relaxation, r.plain.Problem.Upper
		var slopes, both, gaps []float64
		for _, pair := range it.Gradient.Pairs {
			slopes = append(slopes, pair.HK)
		}
		for _, split := range relaxed.Splits {
			both = append(both, split.Both.Y)
		}
		for _, bound := range r.plain.Bounds() {
			gaps = append(gaps, 100*upper.Gap(bound))
		}
		for _, c := range []struct {
			table  viz.View
			column string
			want   []float64
		}{
			{viz.Problem(p), "mean return", p.Mean},
			{viz.Decomposition(p, relaxed.Decomposition).Table(0), "d", relaxed.Decomposition.Diagonal},
			{viz.Relaxation(p, relaxed).Table(0), "x", relaxed.X},
			{viz.Relaxation(p, relaxed).Table(0), "y", relaxed.Y},
			{viz.Relaxation(p, relaxed).Table(1), "p", both},
			{viz.Supergradient(p, it.Gradient).Table(0), "g", it.Gradient.Diagonal},
			{viz.Supergradient(p, it.Gradient).Table(1), "g(h, k)", slopes},
			{viz.Direction(p, it.Direction).Table(0), "d to", it.Direction.To.Diagonal},
			{viz.Run(r.plain), "bound", r.plain.Bounds()},
			{viz.Run(r.plain), "gap (", gaps},
		} {
			if len(c.want) == 0 {
				continue
			}
			records := fwpr.Must(csv.NewReader(strings.NewReader(saved(t, c.table, "a.csv"))).ReadAll())
			j := slices.Index(records[0], c.column)
			if j < 0 {
				j = slices.IndexFunc(records[0], func(name string) bool {
					return strings.HasPrefix(name,
						c.column) && strings.HasSuffix(name, "(%)")
				})
			}
			var got []float64
			for _, record := range records[1:] {
				got = append(got, fwpr.Must(strconv.ParseFloat(record[j], 64)))
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("n = %d, column %s: got %v, want %v", p.N(), c.column, got, c.want)
			}
		}
	}
}

func TestSavingTablesSaysWhatIsWrong(t *testing.T) {
	dir := t.TempDir()
	for want, v := range map[string]viz.View{
		`choose one with Table(i): 0 is "g on the diagonal", 1 is "g on the pairs"`: viz.Supergradient(small().p,
			small().it.Gradient),
		"no table": viz.Envelope(0.1, 0.2),
	} {
		if err := v.Save(filepath.Join(dir, "a.csv")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if files := fwpr.Must(os.ReadDir(dir)); len(files) > 0 {
		t.Errorf("a failed save left %v", files)
	}
}

// oddTables returns seeded tables of many sizes, with the widest letters and long words and texts.
func oddTables() (views []viz.View) {
	rng := rand.New(rand.NewPCG(1, 2))
	words := []string{
		"1", "-12.345", "100.00†", "WWWWWW", "mmm", "MICROSOFT", "gen:25-o-b", `"quoted"`, "≤≥→∞φΣ", "%&#@", "a_b", "…",
		"–",
		"the weight of 4 assets", strings.Repeat("W", 70), strings.Repeat("0", 60),
		strings.Repeat("a long message ", 12),
	}
	for range 25 {
		columns, rows := make([]string, 1+rng.IntN(14)), make([][]string, 1+rng.IntN(45))
		for j := range columns {
			columns[j] = words[rng.IntN(len(words)-1)]
			kinds := words[rng.IntN(len(words)):]
			for i := range rows {
				rows[i] = append(rows[i], kinds[rng.IntN(min(2, len(kinds)))])
			}
		}
		views = append(views, viz.TextTable(words[rng.IntN(len(words))], columns, rows, words[rng.IntN(len(words))]))
	}
	return views
}

func TestEveryTableFitsAnArticle(t *testing.T) {
	t.Parallel()
	views := oddTables()
	for _, v := range slices.Concat(gallery(), tiny().renamed(hostile, "_ % & ~ ^ # [1]").views()) {
		views = append(views, v.build())
	}
	var body string
	for _, view := range views {
		if view.Table(0).Err() == nil {
			body += saved(t, view, "a.tex") + "\\clearpage\n"
		}
	}
	rows := fwpr.Must(experiment.Read("../notebooks/data/report.jsonl"))
	for _, table := range append(experiment.Tables(rows), experiment.Results(rows), experiment.ByFamily(rows),
		experiment.BesideReport(rows), experiment.Compare(rows), experiment.Gains(rows), experiment.Closed(rows)) {
		body += table.LaTeX()
	}
	if i := strings.IndexFunc(body, func(r rune) bool { return r > unicode.MaxLatin1 || r == '"' }); i >= 0 {
		t.Errorf("pdfLaTeX may misprint the first character of %.20q", body[i:])
	}
	if _, err := exec.LookPath("pdflatex"); err != nil && os.Getenv("PERSPECTIVE_LATEX") != "1" {
		t.Skip("pdflatex is not installed")
	}
	faults := regexp.MustCompile(`(?m)^(Overfull|!|.*Float too large).*\n.*`)
	for _, preamble := range []string{`\usepackage{booktabs}`, ""} {
		dir := t.TempDir()
		document := `\documentclass{article}` + preamble + `\begin{document}` + body + `\end{document}`
		if err := os.WriteFile(filepath.Join(dir, "a.tex"), []byte(document), 0o600); err != nil {
			t.Fatal(err)
		}
		cmd := exec.Command("pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "a.tex")
		cmd.Dir = dir
		out, err := cmd.Output()
		if bytes.Contains(out, []byte("booktabs.sty' not found")) {
			t.Log("booktabs is not installed")
		} else if found := faults.FindAll(out, 20); err != nil || found != nil {
			t.Errorf("with the preamble %q: %v\n%s", preamble, err, bytes.Join(found, []byte("\n")))
		}
	}
}

// Scripts read saved tables by heading or by position, so a new column goes at the end.
func TestTablesKeepTheirColumns(t *testing.T) {
	r := tiny()
	limited := four()
	limited.Limits = []fwpr.Limit{{Name: "a", Coefficients: []float64{1, 0, 0, 0}, Max: 0.4}}
	held := fwpr.Solution{Status: fwpr.Feasible, X: []float64{0.4, 0.2, 0.2, 0.2}}
	checkText(t, viz.Portfolio(limited, held), "limit minimum maximum value stands")
	checkText(t, viz.Run(r.plain), "ceiling |I| Frank-Wolfe gap step α trials search time (s)")
	checkText(t, viz.Runs(r.plain), "ceiling iterations final |I| time (s) status gain closed")
	checkText(t, viz.Best(r.p, r.best), "round pairs violated bound", "solver its iterations time (s) ceiling")
	checkText(t, viz.ByCount(r.p, r.byCount), "holdings bound for the range")
	checkText(t, viz.Direction(r.p, r.it.Direction), "asset d from d to")
	checkText(t, viz.Ladder(r.rungs(), r.rungs()), "measured to its value")
}
