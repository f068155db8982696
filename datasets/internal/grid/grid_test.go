package grid

import (
	"fmt"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets/internal/text"
)

func open(content string) Sheet { return Open(text.File{Name: "a.csv", Text: content}, 0) }

func TestCells(t *testing.T) {
	for content, want := range map[string]string{
		"a,1.5\nb,2.5\n":                    "1 a|1.5 2 b|2.5",
		"a;1,5\n\nb;2,5":                    "1 a|1,5 3 b|2,5",
		"a\t1 234,5\nb\t2 345,5\n":          "1 a|1 234,5 2 b|2 345,5",
		"2018-01-02  1,5\n2018-01-03 2,5":   "1 2018-01-02|1,5 2 2018-01-03|2,5",
		"sep=|\na,b|1\n":                    "2 a,b|1",
		"0,07\n0,11\n":                      "1 0,07 2 0,11",
		"\"a, b\" , \"1\"\n=\"007\",2\n":    "1 a, b|1 2 007|2",
		"\"a\nb\",1\nc,2\n":                 "1 a\nb|1 3 c|2",
		"\"Big\" funds\na,1\nb,\"2\"\n":     "1 \"Big\" funds 2 a|1 3 b|2",
		"# it's \"half\n#N/A,1\n#,2\na,3\n": "1 it's \"half 2 #N/A|1 3 #|2 4 a|3",
	} {
		var got []string
		for row := range open(content).All {
			got = append(got, fmt.Sprint(row.Line, " ", strings.Join(row.Cells, "|")))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q is cut as %q", content, got)
		}
	}
}

func TestTables(t *testing.T) {
	const rows = "2018-01-02,1.5,2\n2018-01-03,1.6,2\n"
	// Each table is given by its title, its header and its length.
	for content, want := range map[string]string{
		"Prices\n\nDate,A,B\n" + rows + "\nSource: none\n":        "Prices [Date A B] 2;",
		"Rows,500\nDate,A,B\n" + rows:                             " [] 1; [Date A B] 2;",
		"Date,A,B\n" + rows + "Date,A,B\n" + rows:                 " [Date A B] 4;",
		"Date,A,B\n" + rows + "\nVolumes\nDate,A,B\n" + rows:      " [Date A B] 2;Volumes [Date A B] 2;",
		"Date,7203,6758\n" + rows:                                 " [Date 7203 6758] 2;",
		",0,1\n" + rows:                                           " [ 0 1] 2;",
		"A,B\n" + rows:                                            " [ A B] 2;",
		"# Date,A,B\n" + strings.Repeat(rows, sampleRows) + "end": " [Date A B] 80;",
	} {
		tables, err := open(content).Tables(nil)
		got := ""
		for _, table := range tables {
			got += fmt.Sprintf("%s %v %d;", table.Title, table.Header.Cells, table.Len)
		}
		if got != want {
			t.Errorf("%q gives %q, %v", content, got, err)
		}
	}
	if tables, _ := open("x,y,z\n1.5,2.5,3.5\nDate,1.1,2.2\n" + rows).Tables([]int{3}); tables[0].Header.Cells[1] != "1.1" {
		t.Errorf("the given header is not taken: %v", tables[0].Header)
	}
}

func TestUpright(t *testing.T) {
	tables, _ := open("Name,Ticker,2018-01-02,2018-01-03,2018-01-04\nAlder,A,1,2,3\nBirch,B,4,5,6\n").Tables(nil)
	turned, err := tables[0].Upright()
	if err != nil || fmt.Sprint(turned.Header.Cells, turned.Sample[2].Cells) != "[Date A B] [2018-01-04 3 6]" {
		t.Errorf("got %v, %v", turned, err)
	}
}

func TestDecimalMark(t *testing.T) {
	for content, want := range map[string]float64{"1.234;2,5": 1234, "1.234;2.5": 1.234, "1,234;2.5": 1234, "1.234;2": 0} {
		sheet := open(content)
		rows, _ := sheet.Load(sheet.All)
		numbers, doubt := sheet.Numbers(sheet.All, []int{0, 1}, 0)
		if v, _ := numbers.Parse(rows[0], 0); (doubt != nil) != (want == 0) || doubt == nil && v.Value != want {
			t.Errorf("%q gives %g, %v", content, v.Value, doubt)
		}
	}
}

func TestNames(t *testing.T) {
	names := Index([]string{"SPY.Close", "RIO.L", "BRK.B", "BHP.AX", "TCS.NS", "TCS.BO", ""})
	for name, want := range map[string]int{
		"spy": 0, "SPY US Equity": 0, "RIO": 1, "RIO LN": 1, "RIO.AX": -1, "BRK-B": 2, "BRK": -1, "BHP AU": 3, "TCS": -1,
		"NSE:TCS": 4, "": -1, "-": -1,
	} {
		if got := names.Find(name); got != want {
			t.Errorf("%q is found at %d, want %d", name, got, want)
		}
	}
}

func TestFullWidthLettersAreTheSame(t *testing.T) {
	if !Same("Ｔｅｃｈ", "tech") || Index([]string{"7201", "7203"}).Find("７２０３") != 1 {
		t.Error("a name in full-width letters is another name")
	}
}
