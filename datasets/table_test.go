package datasets

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
)

const smallPrices = "date,A,B\n2018-01-02,100,50\n2018-01-03,110,49\n2018-01-04,99,49\n2018-01-05,99,53.9\n"

func TestFaultyTables(t *testing.T) {
	change := func(old, with string) string { return strings.Replace(smallPrices, old, with, 1) }
	for name, c := range map[string]struct {
		text string
		opts Options
		want []string
	}{
		"cut in a row":        {text: change(",53.9\n", ""), want: []string{"line 5", "cut short"}},
		"cut in a quote":      {text: change("53.9\n", `"53`), want: []string{"line 5", "not a number"}},
		"short row":           {text: change("110,", ""), want: []string{"line 3", "ragged", "2 cells"}},
		"short first row":     {text: change("100,", ""), want: []string{"line 2", "ragged"}},
		"long row":            {text: change("110,", "1,110.5,"), want: []string{"line 3", "ragged", "quotes"}},
		"long first row":      {text: change("100,", "1,100.5,"), want: []string{"line 2", "ragged"}},
		"unknown exclusion":   {text: smallPrices, opts: Options{Exclude: []string{"C"}}, want: []string{"--exclude", `"C"`}},
		"duplicate name":      {text: change("A,B", "A, A"), want: []string{"line 1", "duplicate", `"A"`}},
		"shifted row":         {text: change("110,49", "110,5,") + "2018-01-08,99,\n", want: []string{"line 3", "ragged"}},
		"no name":             {text: change("A,B", "A,"), want: []string{"no name"}},
		"zero price":          {text: change("110", "0"), want: []string{`"A" on 2018-01-03`, "positive"}},
		"negative price":      {text: change("53.9", "-53.9"), want: []string{`"B" on 2018-01-05`, "positive"}},
		"word":                {text: change("110", "11O"), want: []string{"line 3", `"11O"`, "not a number"}},
		"infinity":            {text: change("110", "Inf"), want: []string{"line 3", "not a number"}},
		"overflow":            {text: change("110", "1e999"), want: []string{"line 3", "not a number"}},
		"impossible date":     {text: change("01-03", "02-30"), want: []string{"line 3", "not a date"}},
		"garbled last date":   {text: change("01-05", "01-O5"), want: []string{"line 5", "not a date"}},
		"word for a date":     {text: change("2018-01-03", "holiday"), want: []string{"line 3", "not a date"}},
		"no date":             {text: change("2018-01-03", ""), want: []string{"line 3", "not a date"}},
		"duplicate date":      {text: change("01-04", "01-03"), want: []string{"2018-01-03 is a duplicate"}},
		"two decimal marks":   {text: "A;B\n1,5;2,5\n1.6;2,4\n1,4;2,6\n", want: []string{"line 3", "--decimal"}},
		"doubtful comma":      {text: "A;B\n1,234;2,345\n1,236;2,340\n1,231;2,349\n", want: []string{"line 2", "ambiguous", "--decimal"}},
		"doubtful dates":      {text: "date,A\n01/03/2018,10\n02/02/2018,11\n03/01/2018,12\n", want: []string{"ambiguous", "--date-order"}},
		"doubtful century":    {text: "date,A\n31/12/48,10\n31/12/49,11\n31/12/50,12\n31/12/51,11\n", want: []string{"the gap from 31/12/51 to 31/12/48"}},
		"unknown dates":       {text: "date,A\nw3,10\nw2,11\nw1,12\n", want: []string{`"w3"`, "--row-order"}},
		"unmarked percent":    {text: "A,B\n1.2,-0.5\n-2.1,0.7\n0.4,-0.3\n", want: []string{"--percent"}},
		"large returns":       {text: "A,B\n0.6,-0.5\n-0.4,0.7\n0.4,-0.3\n", want: []string{"--percent", "--kind"}},
		"some percent signs":  {text: "A,B\n1%,-2%\n-0.5,1%\n", want: []string{"percent sign"}},
		"gross returns":       {text: "A,B\n1.01,0.98\n0.99,1.02\n1.02,0.99\n0.97,1.01\n", want: []string{"gross", "--kind"}},
		"positive returns":    {text: "A,B\n0.01,0.02\n0.011,0.021\n0.012,0.019\n", want: []string{"--kind"}},
		"percent of prices":   {text: smallPrices, opts: Options{Percent: true}, want: []string{"--percent", "prices"}},
		"bare numbers":        {text: "1.5,2.5\n1.6,2.4\n1.4,2.6\n", want: []string{"--kind"}},
		"one security":        {text: "Date,Open,High,Low,Close\n2018-01-02,5,7,4,6\n2018-01-03,6,7,4,5\n", want: []string{"one security"}},
		"sideways and ragged": {text: "name,2018-01-02,2018-01-03,2018-01-04\nA,1,2,3\nB,2,3\n", want: []string{"line 3", "ragged"}},
		"too few rows":        {text: "date,A,B\n2018-01-02,100,50\n2018-01-03,110,49\n", want: []string{"at least 3"}},
		"no complete rows":    {text: "date,A,B\n2018-01-02,100,\n2018-01-03,110,\n2018-01-04,105,7\n", want: []string{`"B" lacks`, "--exclude"}},
		"garbled first row":   {text: "A,B\n1O.4,2O.1\n10.5,20\n10.6,21\n10.4,22\n", want: []string{"line 2", "1O.4"}},
		"unknown currency":    {text: "A,B\n10.5,Rs 20.5\n10.6,Rs 21.5\n10.4,Rs 22.5\n", want: []string{"line 2", "not a number"}},
		"header only":         {text: "date,A,B\n", want: []string{"no table"}},
		"empty":               {text: " \n", want: []string{"empty"}},
		"binary":              {text: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", want: []string{"binary"}},
		"web page":            {text: "<!DOCTYPE html>\n<p>1,2", want: []string{"web page"}},
		"workbook":            {text: "PK\x03\x04", want: []string{`import _ "github.com/perspective/perspective/datasets/xlsx"`}},
		"old workbook":        {text: "\xd0\xcf\x11\xe0", want: []string{".xls "}},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.MinWeight = Is(0.05)
			refused(t, save(t, "table.csv", c.text), c.opts, append(c.want, "table.csv")...)
		})
	}
}

func TestOptionsSettleWhatIsAmbiguous(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		opts Options
		mean float64 // of the first asset
	}{
		"decimal comma":  {"A;B\n1,000;2,345\n1,100;2,340\n1,210;2,349\n", Options{Decimal: "comma", Kind: Prices}, 0.1},
		"thousands":      {"A;B\n800;2,345\n1,000;2,340\n1,250;2,349\n", Options{Decimal: "point"}, 0.25},
		"day first":      {"date,A\n01/03/2018,25\n02/02/2018,20\n03/01/2018,16\n", Options{DateOrder: "dmy"}, 0.25},
		"month first":    {"date,A\n01/03/2018,25\n02/02/2018,20\n03/01/2018,16\n", Options{DateOrder: "mdy"}, -0.2},
		"either order":   {"date,A\n03/04/2018,25\n02/04/2018,20\n01/04/2018,16\n", Options{}, 0.25},
		"labels":         {"date,A\nw3,25\nw2,20\nw1,16\n", Options{RowOrder: "newest-first"}, 0.25},
		"large returns":  {"A,B\n0.6,-0.5\n-0.4,0.7\n0.4,-0.3\n", Options{Kind: Returns}, 0.2},
		"brackets":       {"A,B\n(1.0%),2%\n3%,1%\n", Options{}, 0.01},
		"no header":      {"16,2.5\n20,2.4\n25,2.6\n", Options{Kind: Prices}, 0.25},
		"numeric names":  {"Date,7203,6758\n2018-01-02,16,7\n2018-01-03,20,8\n2018-01-04,25,7\n", Options{}, 0.25},
		"mixed names":    {"7203,AAPL,6758\n16.0,7.5,3\n20.0,8.5,3.1\n25.0,7.5,3\n", Options{}, 0.25},
		"pandas names":   {",0,1\n0,16.0,7.5\n1,20.0,8.5\n2,25.0,7.5\n", Options{}, 0.25},
		"year and month": {"Month,Year,A\n1,2018,25\n12,2017,20\n11,2017,16\n", Options{}, 0.25},
		"time column":    {"Date,Time,A\n2018-01-02,16:00,25\n2018-01-02,12:00,20\n2018-01-02,9:30,16\n", Options{}, 0.25},
		"ticker DAY":     {"Date,DAY,B\n2018-01-02,16.0,7\n2018-01-03,20.0,8\n2018-01-04,25.0,7\n", Options{}, 0.25},
		"excluded":       {"Date,Index,A\n2018-01-02,x,16\n2018-01-03,8,20\n2018-01-04,,25\n", Options{Exclude: []string{"index"}}, 0.25},
		"annualised":     {"A,B\n0.01,-0.02\n0.03,0.01\n", Options{PeriodsPerYear: 12}, 0.24},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.MinWeight = Is(0.05)
			if p, _ := mustRead(t, save(t, "t.csv", c.text), c.opts); math.Abs(p.Mean[0]-c.mean) > 1e-12 {
				t.Errorf("μ of %q = %v, want %g first", p.Assets, p.Mean, c.mean)
			}
		})
	}
}

func TestEncodingOption(t *testing.T) {
	p, _ := mustRead(t, save(t, "t.csv", strings.Replace(smallPrices, "A", "\xa3\xf3d\x9f", 1)), Options{MinWeight: Is(0), Encoding: "cp1250"})
	if p.Assets[0] != "Łódź" {
		t.Errorf("assets %q", p.Assets)
	}
}

func TestDefaultsOfATable(t *testing.T) {
	path := save(t, "t.csv", smallPrices)
	refused(t, path, Options{}, "t.csv", "--min-weight", "Options.MinWeight")
	p, _ := mustRead(t, path, buyIn)
	if !math.IsInf(p.MinReturn, -1) || !slices.Equal(p.MaxWeight, []float64{1, 1}) || p.Name != "t" {
		t.Errorf("got %v", p)
	}
}

// The weight is computed here from the sums in Ledoit and Wolf's lemmas 3.2 to 3.4.
func TestShrinkage(t *testing.T) {
	for _, size := range [][2]int{{12, 20}, {60, 5}} {
		rows := randomPrices(3, size[0], size[1])
		returns := undated(returnsOf(rows, func(v float64) string { return fmt.Sprint(v) }))[1:]
		want, n, count := naiveMoments(rows), size[1], float64(len(returns))
		var s, d mat.Dense
		s.Scale((count-1)/count, want.Covariance)
		m := mat.Trace(&s) / float64(n)
		d.Sub(&s, mat.NewDiagDense(n, slices.Repeat([]float64{m}, n)))
		distance, scatter := math.Pow(mat.Norm(&d, 2), 2), 0.0
		for _, row := range returns {
			x := mat.NewVecDense(n, nil)
			for j := range row {
				x.SetVec(j, fwpr.Must(strconv.ParseFloat(row[j], 64))-want.Mean[j])
			}
			d.Outer(1, x, x)
			d.Sub(&d, &s)
			scatter += math.Pow(mat.Norm(&d, 2)/count, 2)
		}
		weight := min(1, scatter/distance)
		scale(want, 1, 1-weight)
		for i := range n {
			want.Covariance[i][i] += weight * m * count / (count - 1)
		}
		p, report := mustRead(t, save(t, "t.csv", join(rows, ",")), Options{MinWeight: Is(0), Shrink: true})
		if sameMoments(t, p, want, 1e-12); math.Abs(report.Shrinkage-weight) > 1e-12 || fwpr.Must(p.Covariance.LeastEigenvalue()) <= 0 {
			t.Errorf("shrinkage %g, want %g and a definite Q", report.Shrinkage, weight)
		}
	}
}

func TestBoundsFile(t *testing.T) {
	prices := save(t, "t.csv", smallPrices)
	for text, want := range map[string][]float64{
		"asset,min,max\nB,0.2,0.7\nA,0.1,0.6\n":          {0.1, 0.2, 0.6, 0.7},
		"B;20%;70%\n a ;0,1;0,6\n":                       {0.1, 0.2, 0.6, 0.7},
		"Upper,Lower,Name\n0.7,0.2,B\n0.6,,A\n":          {0.05, 0.2, 0.6, 0.7},
		"Limits\n\nticker,max weight\nB,0.7\n":           {0.05, 0.05, 1, 0.7},
		"A,0.1,0.6,#N/A\nB,0.2,0.7,x\n":                  {0.1, 0.2, 0.6, 0.7},
		",min,max\nA,0.1,NA\nB,0.2,NA\n":                 {0.1, 0.2, 1, 1},
		",min,max,Cap\nA,0.1,0.6,Large\nB,0.2,0.7,Mid\n": {0.1, 0.2, 0.6, 0.7},
		",A,B\nmin_weight,0.1,0.2\nmax_weight,0.6,0.7\n": {0.1, 0.2, 0.6, 0.7},
	} {
		p, _ := mustRead(t, prices, Options{MinWeight: Is(0.05), Bounds: save(t, "b.csv", text)})
		if got := slices.Concat(p.MinWeight, p.MaxWeight); !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"A,0.1,0.6\n":                              `no minimum weight for "B"`,
		"A,0.1,0.6\nBB,0.1,0.6\n":                  `"BB" is not one of the assets`,
		"AA,0.1,0.6\nB,0.1,0.6\n":                  `"AA" is not one of the assets`,
		"A,0.1,0.6\nA,0.1,0.7\n":                   "line 2: the name \"A\" is a duplicate",
		"A,5,60\nB,5,60\n":                         "line 1: the bound \"5\" is not from 0 to 1",
		"name,min,max\nA,0,1,0,6\nB,0,1\n":         "line 2: the row is ragged",
		",min,max\nA,0.1,Err:502\nB,0.1,Err:502\n": `line 2: "Err:502" in column 3 is not a number`,
		"A,0.1\nB,0.1\n":                           "two columns",
		"A,0.1,0.6\nB,0.1,#DIV/0!\n":               `line 2: "#DIV/0!" is a formula's error`,
		",min,max\nA,0.1,#REF!\nB,0.1,#REF!\n":     `line 2: "#REF!" is a formula's error`,
	} {
		refused(t, prices, Options{Bounds: save(t, "b.csv", text)}, "b.csv", want)
	}
	p, _ := mustRead(t, "gen:5-p-a", Options{Bounds: save(t, "b.csv", "3,0.25,0.5\n")})
	if p.MinWeight[3] != 0.25 || p.MinWeight[0] != fwpr.Must(Open("gen:5-p-a")).MinWeight[0] {
		t.Errorf("by index: l = %v", p.MinWeight)
	}
}

func TestNotebookPrices(t *testing.T) {
	p, report := mustRead(t, filepath.Join("..", "notebooks", "data", "prices.csv"), buyIn)
	if p.N() != 12 || report.Rows != 494 || report.Observations != 493 {
		t.Error(report)
	}
}
