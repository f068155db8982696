package datasets

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// edit returns a copy of a price table with f applied to the cells of the body,
// in the date column or in the others.
func edit(rows [][]string, dates bool, f func(string) string) [][]string {
	out := [][]string{slices.Clone(rows[0])}
	for _, row := range rows[1:] {
		row = slices.Clone(row)
		for j := range row {
			if (j == 0) == dates && row[j] != "" {
				row[j] = f(row[j])
			}
		}
		out = append(out, row)
	}
	return out
}

func redate(rows [][]string, layout string) [][]string {
	return edit(rows, true, func(s string) string { return fwpr.Must(time.Parse(time.DateOnly, s)).Format(layout) })
}

func regroup(thousands, mark string) func(string) string {
	return func(s string) string {
		whole, fraction, _ := strings.Cut(s, ".")
		for at := len(whole) - 3; at > 0; at -= 3 {
			whole = whole[:at] + thousands + whole[at:]
		}
		return whole + mark + fraction
	}
}

func eachRow(rows [][]string, f func(i int, row []string) []string) (out [][]string) {
	for i, row := range rows {
		out = append(out, f(i, slices.Clone(row)))
	}
	return out
}

func blanksAs(rows [][]string, mark string) [][]string {
	return eachRow(rows, func(_ int, row []string) []string {
		for j := range row {
			if row[j] == "" {
				row[j] = mark
			}
		}
		return row
	})
}

func reversed(rows [][]string) [][]string {
	rows = slices.Clone(rows)
	slices.Reverse(rows[1:])
	return rows
}

func undated(rows [][]string) [][]string {
	return eachRow(rows, func(_ int, row []string) []string { return row[1:] })
}

// returnsOf computes simple returns between complete rows, in the plainest way.
func returnsOf(rows [][]string, write func(float64) string) [][]string {
	out := [][]string{rows[0]}
	var before []string
	for _, row := range rows[1:] {
		if slices.Contains(row, "") {
			continue
		}
		if before != nil {
			line := []string{row[0]}
			for j := 1; j < len(row); j++ {
				line = append(line, write(fwpr.Must(strconv.ParseFloat(row[j], 64))/fwpr.Must(strconv.ParseFloat(before[j], 64))-1))
			}
			out = append(out, line)
		}
		before = row
	}
	return out
}

type form struct {
	text string
	opts Options
}

// forms writes one price table in all the ways that must give the same problem.
func forms(rows [][]string) map[string]form {
	plain := join(rows, ",")
	numbers := func(f func(string) string) [][]string { return edit(rows, false, f) }
	encoded := func(e interface{ String(string) (string, error) }) string { return fwpr.Must(e.String(plain)) }
	heading := func(rows [][]string, name string) [][]string {
		rows = edit(rows, true, strings.Clone)
		rows[0][0] = name
		return rows
	}
	serial := edit(rows, true, func(s string) string {
		return fmt.Sprint(fwpr.Must(time.Parse(time.DateOnly, s)).Unix()/86400 + 25569)
	})
	months := eachRow(rows, func(i int, row []string) []string {
		if i > 0 {
			row[0] = time.Date(1900, time.Month(i), 1, 0, 0, 0, 0, time.UTC).Format("200601")
		}
		return row
	})
	half, padding := len(rows)/2, strings.Repeat(",", len(rows[0])-1)
	fraction := func(v float64) string { return fmt.Sprint(v) }
	percent := func(v float64) string { return fmt.Sprint(100 * v) }
	withMarks := func(mark string) string {
		table := returnsOf(rows, percent)
		gap := append([]string{"1950-01-01", "1.5"}, slices.Repeat([]string{mark}, len(rows[0])-2)...)
		return join(slices.Insert(table, 1, gap), ",")
	}
	all := map[string]form{
		"UTF-16 without BOM":         {encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder()), Options{Encoding: "utf-16be"}},
		"Windows-1252":               {encoded(charmap.Windows1252.NewEncoder()), Options{Encoding: "cp1252"}},
		"percent":                    {join(returnsOf(rows, percent), ","), Options{Percent: true}},
		"mark -99.99":                {withMarks("-99.99"), Options{Percent: true}},
		"mark -999":                  {withMarks("-999"), Options{Percent: true}},
		"mark −99.990":               {withMarks("−99.990"), Options{Percent: true, Kind: Returns}},
		"newest first without dates": {join(undated(reversed(rows)), ","), Options{RowOrder: "newest-first"}},
	}
	for name, text := range map[string]string{
		"BOM":              "\ufeff" + plain,
		"UTF-16":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()),
		"CRLF":             strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(plain, "\n", "\r"),
		"no last end":      strings.TrimSpace(plain),
		"tabs":             join(rows, "\t"),
		"blanks":           join(eachRow(blanksAs(rows, "NA"), func(i int, row []string) []string { return quoteIf(i == 0, row) }), "   "),
		"sep line":         "sep=|\n" + join(rows, "|"),
		"quotes":           join(eachRow(rows, func(_ int, row []string) []string { return quoteIf(true, row) }), ","),
		"padded":           join(rows, " ,\u00a0 "),
		"trailing comma":   strings.ReplaceAll(plain, "\n", ",\n"),
		"decimal commas":   join(numbers(regroup("", ",")), ";"),
		"thousands points": join(numbers(regroup(".", ",")), ";"),
		"thousands spaces": join(numbers(regroup(" ", ",")), "\t"),
		"thousands Swiss":  join(numbers(func(s string) string { return "CHF " + regroup("'", ".")(s) }), ";"),
		"dollars":          join(numbers(func(s string) string { return `"$` + regroup(",", ".")(s) + `"` }), ","),
		"euros":            join(numbers(func(s string) string { return regroup(".", ",")(s) + " €" }), ";"),
		"Fortran": join(numbers(func(s string) string {
			return strings.Replace(strconv.FormatFloat(fwpr.Must(strconv.ParseFloat(s, 64)), 'E', -1, 64), "E", "D", 1)
		}), ","),
		"titles":           "Closing prices, \"adjusted\"\nAs of,2018-04-11\nRows,500\n\n" + plain,
		"sizes above":      "Rows,500,21\nMissing,3,4\n\n" + plain,
		"units row":        join(rows[:1], ",") + ",EUR" + strings.Repeat(",USD", len(padding)-1) + "\n" + join(rows[1:], ","),
		"padded titles":    "Prices" + padding + "\n" + padding + "\n" + plain,
		"comments":         "# made on 2018-04-11, 12:00, 3, 4\n" + join(rows[:half], ",") + "// it's \"half\n\n" + padding + "\n" + join(rows[half:], ","),
		"commented header": "# " + plain,
		"note within":      join(rows[:half], ",") + "The market moved to a new system\n" + join(rows[half:], ","),
		"header again":     join(rows[:half], ",") + "\n" + join(rows[:1], ",") + join(rows[half:], ","),
		"notes below":      plain + "\nSource: exchange, 2018\nTotal" + strings.Repeat(",7", len(padding)) + "\n",
		"second table":     plain + "\nVolumes\n" + join(numbers(func(string) string { return "5" }), ","),
		"other table":      plain + "\nname,weight\nA,0.5\nB,0.5\n",
		"field row":        join(rows[:1], ",") + strings.Repeat(",Close", len(padding)) + "\nDate" + padding + "\n" + join(rows[1:], ","),
		"unnamed dates":    join(heading(rows, ""), ","),
		"R's row names":    strings.TrimPrefix(plain, "date,"),
		"no dates":         join(undated(rows), ","),
		"row numbers": join(eachRow(reversed(rows), func(i int, row []string) []string {
			return append([]string{strings.TrimPrefix(fmt.Sprint(i-1), "-1")}, row...)
		}), ","),
		"dates last":   join(eachRow(reversed(rows), func(_ int, row []string) []string { return append(row[1:], row[0]) }), ","),
		"newest first": join(reversed(rows), ","),
		"unsorted":     join(slices.Concat(rows[:1], rows[half:], rows[1:half]), ","),
		"serial dates": join(heading(reversed(serial), "Handelstag"), ","),
		"months":       join(heading(reversed(slices.Concat(months[:1], months[1:min(len(months), 3000)])), ""), ","),
		"returns":      join(returnsOf(rows, fraction), ","),
		"returns with signs": join(returnsOf(rows, func(v float64) string {
			return strings.Replace(percent(v), ".", ",", 1) + " %"
		}), ";"),
	} {
		all[name] = form{text: text}
	}
	for _, layout := range []string{"02/01/2006", "1/2/2006", "02.01.06", "20060102", "2006/01/02", "2-Jan-06", `"January 2, 2006"`, "2006-01-02 15:04:05-07:00", "1/2/2006 3:04 PM"} {
		all["dates "+layout] = form{text: join(reversed(redate(rows, layout)), ",")}
	}
	for _, mark := range []string{"NA", "#N/A", "null", "NaN", "-", "-99.99", "-999"} {
		all["missing "+mark] = form{text: join(blanksAs(rows, mark), ",")}
		all["missing first "+mark] = form{text: join(undated(blanksAs(slices.Insert(slices.Clone(rows), 1, make([]string, len(rows[0]))), mark)), ",")}
	}
	return all
}

func quoteIf(quote bool, row []string) []string {
	for j := range row {
		if quote {
			row[j] = `"` + row[j] + `"`
		}
	}
	return row
}

// checkForms compares every form with the problem that the plain table gives.
func checkForms(t *testing.T, rows [][]string, want *fwpr.Problem) {
	for name, form := range forms(rows) {
		t.Run(name, func(t *testing.T) {
			form.opts.MinWeight = Is(0.05)
			p, _ := mustRead(t, save(t, "table.csv", form.text), form.opts)
			if !slices.Equal(p.Assets, rows[0][1:]) {
				t.Fatalf("assets %q", p.Assets)
			}
			sameMoments(t, p, want, 1e-13)
		})
	}
}

// naiveMoments is the estimate by its definition.
func naiveMoments(rows [][]string) *fwpr.Problem {
	returns := undated(returnsOf(rows, func(v float64) string { return fmt.Sprint(v) }))[1:]
	n, count := len(returns[0]), float64(len(returns))
	p := &fwpr.Problem{Mean: make([]float64, n), Covariance: fwpr.NewMatrix(n)}
	at := func(row []string, j int) float64 { return fwpr.Must(strconv.ParseFloat(row[j], 64)) }
	for j := range n {
		for _, row := range returns {
			p.Mean[j] += at(row, j) / count
		}
	}
	for j := range n {
		for k := range n {
			for _, row := range returns {
				p.Covariance[j][k] += (at(row, j) - p.Mean[j]) * (at(row, k) - p.Mean[k]) / (count - 1)
			}
		}
	}
	return p
}

func TestEveryFormGivesTheSameProblem(t *testing.T) {
	rows := randomPrices(1, 45, 4)
	checkForms(t, rows, naiveMoments(rows))
}

func TestStockPricesInEveryForm(t *testing.T) {
	path := reference.Path(t, "prices/stock_prices.csv")
	want, report := mustRead(t, path, buyIn)
	contains(t, report.String(), "20 assets", "896 rows used", "dropped 6230 rows", "BABA")
	rows := fwpr.Must(csv.NewReader(strings.NewReader(string(fwpr.Must(os.ReadFile(path))))).ReadAll())
	// Of the incomplete years at the start, a few weeks are enough.
	checkForms(t, slices.Delete(rows, 20, 6200), want)
}

func TestMarketValues(t *testing.T) {
	for _, row := range reference.Table(t, "market-values.csv") {
		name := "orlib/" + row.Text["instance"] + ".txt"
		if row.Text["instance"] == "stock_prices" {
			name = "prices/stock_prices.csv"
		}
		p, _ := mustRead(t, reference.Path(t, name), Options{
			MinReturn: Is(row.Value["min_return"]), MinWeight: Is(row.Value["min_weight"]), MaxWeight: Is(row.Value["max_weight"]),
		})
		first := fwpr.Must(p.Relax(t.Context(), fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{}))))
		if got, want := first.Bound, row.Value["first"]; math.Abs(got/want-1) > 1e-4 {
			t.Errorf("%s: first bound %g, want %g", name, got, want)
		}
		best := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{DiagonalOnly: true}))
		if got, want := best.Bound(), row.Value["best_diagonal"]; math.Abs(got/want-1) > 1e-5 {
			t.Errorf("%s: best diagonal %g, want %g", name, got, want)
		}
	}
}

// Whatever its size, a table in any form gives the right problem or an error.
func TestNoFormIsMisread(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		rows := randomPrices(rapid.Uint64().Draw(rt, "seed"), rapid.IntRange(6, 30).Draw(rt, "days"), rapid.IntRange(2, 5).Draw(rt, "assets"))
		want := naiveMoments(rows)
		all := forms(rows)
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(slices.Sorted(maps.Keys(all))), 10, 10).Draw(rt, "forms") {
			opts := all[name].opts
			opts.MinWeight = Is(0)
			if p, _, err := Read(save(t, "a.csv", all[name].text), opts); err == nil {
				if p.N() != want.N() || math.Abs(p.Mean[0]-want.Mean[0]) > 1e-15 || math.Abs(p.Covariance[0][1]-want.Covariance[0][1]) > 1e-15 {
					rt.Fatalf("%s: μ = %v, want %v\n%s", name, p.Mean, want.Mean, all[name].text)
				}
			}
		}
	})
}
