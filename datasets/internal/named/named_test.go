package named

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

func file(content, column string) *File {
	f := text.File{Name: "a.csv", Text: content}
	assets := grid.Index([]string{"A", "B", "C"})
	p := &fwpr.Problem{MinWeight: make([]float64, 3), MaxWeight: make([]float64, 3)}
	return &File{File: f, Sheets: []grid.Sheet{grid.Open(f, 0)}, Column: column,
		Instance: Instance{Problem: p, Assets: assets, Set: option.Set{Log: &text.Log{}}}}
}

func TestTablesOfNames(t *testing.T) {
	// Each table is given by its header, its column of names and its other columns.
	for content, want := range map[string]string{
		"A,1\nB,2\n": "[] 0 [1];",
		"Fund\nAs of,2024-06-28\n\nName,Ticker,Beta\nOak,X,1\nElm,A,2\nFir,B,3\n": "[Name Ticker Beta] 1 [0 2];",
		"X,Mining\nY,Oil\nA,Oil\nB,Mining\n":                                      "[] 0 [1];",
		",A,B\nmin,1,2\n":                                                         "[ min] 0 [1];",
		"t,v\nA,1\n\nt,v\nB,2\n":                                                  "[t v] 0 [1];",
		"t,v\nA,1\n\nw,t\n2,B\n":                                                  "[t v] 0 [1];[w t] 1 [0];",
	} {
		tables, err := file(content, "").Tables()
		got := ""
		for _, table := range tables {
			got += fmt.Sprintf("%v %d %v;", table.Header.Cells, table.Label, table.Columns)
		}
		if got != want {
			t.Errorf("%q gives %s, %v", content, got, err)
		}
	}
}

func TestHoldings(t *testing.T) {
	const all, withCash = "[0.5 0.3 0.2]", "[0.5 0.3 0]"
	for _, c := range [][3]string{
		{"t,shares,cost\nA,5,1\nB,15,1\nC,4,1\n", "", all},
		{"t,Qty,Last\nA,1,50\nB,3,10\nC,4,5\n", "", all},
		{"t,Qty,Last,Paid,Wertig\nA,1,50,7,50\nB,3,10,7,30\nCash,,,,20\n", "", withCash},
		{"t,Value,%\nA,300,60\nC,200,40\nA,200,40\nB,300,60\n", "", all},
		{"t,Value,%\nA,500,62.5\nB,300,37.5\nPending Activity,200,\n", "", withCash},
		{"Account 1\nt,Value\nA,500\nTotal,500\n\nAccount 2\nt,Value\nB,300\nUS Dollar,200\nTotal,500\n", "", withCash},
		{"t,Value\nA,500\nB,300\nC,200\n\nAction,t,Amount\nBuy,A,7\nBuy,B,9\n", "", all},
		{"t,old,new\nA,0.4,0.5\nB,0.4,0.3\nC,0.2,0.2\n", "new", all},
		{"t,old,new\nA,0.4,0.5\nB,0.4,0.3\nC,0.2,0.2\n", "", "a.csv:COLUMN"},
		{"t,old,new\nA,0.4,0.5\nB,0.6,0.5\n", "newest", ":COLUMN"},
		{"t,Price,Amount\nA,5,10\nB,7,20\n", "", "a.csv:COLUMN"},
		{"t,Value,%\nA,500,62.5\nB,300,37.5\nGold bars,200,\n", "", `"Gold bars"`},
		{"t,Qty,Value\nA,5,500\nB,3,300\n\nCurrency,Balance\nUSD,200\n", "", `"USD" has no value`},
		{"t,Name,Weight\nA,Alder,50\nB,Birch,30\nA,Aspen,20\n", "", `"Alder" and for "Aspen"`},
	} {
		weights, err := file(c[0], c[1]).Weights(Current, []float64{10, 2, 5})
		if got := fmt.Sprint(weights, err); !strings.Contains(got, c[2]) {
			t.Errorf("%q gives %s, want %s", c[0], got, c[2])
		}
	}
}

func TestHoldingsWithShortsAndCash(t *testing.T) {
	neutral, full, partly := fwpr.Exactly(0), fwpr.Exactly(1), &fwpr.Range{Max: 1}
	for _, c := range []struct {
		budget        *fwpr.Range
		content, want string
	}{
		{full, "t,w\nA,1.25\nB,-0.25\n", "[1.25 -0.25 0]"},
		{full, "t,w\nA,125\nB,-25\n", "[1.25 -0.25 0]"},
		{full, "t,Value\nA,$1500\nB,($250)\nCash,-$250\n", "[1.5 -0.25 0]"},
		{full, "t,w\nA,1\nB,-0.25\n", "row named Cash"},
		{neutral, "t,w\nA,0.5\nB,-0.5\n", "[0.5 -0.5 0]"},
		{neutral, "t,w\nA,50%\nB,-50%\n", "[0.5 -0.5 0]"},
		{neutral, "t,weight (%)\nA,2\nB,-2\n", "[0.02 -0.02 0]"},
		{neutral, "t,w\nA,50\nB,-50\n", "row named Cash"},
		{neutral, "t,Value\nA,5000\nB,-4900\n", "row named Cash"},
		{neutral, "t,Value\nA,5000\nB,-5000\nCash,10000\n", "[0.5 -0.5 0]"},
		{neutral, "t,Value\nA,5000\nB,-1000\nCash,0\n", "[1.25 -0.25 0]"},
		{partly, "t,w\nA,0.5\nB,0.497\n", "[0.5 0.497 0]"},
		{partly, "t,w\nA,60\nB,40\n", "[0.6 0.4 0]"},
		{partly, "t,Value\nA,6000\nB,4000\n", "[0.6 0.4 0]"},
		{fwpr.Exactly(100), "t,w\nA,60\nB,40\n", "[60 40 0]"},
		{partly, "t,Side,Value\nA,Long,600\nB,Short,400\n", "marked short"},
	} {
		f := file(c.content, "")
		f.Problem.Budget, f.Problem.MaxShort = c.budget, 1
		weights, err := f.Weights(Current, nil)
		if got := fmt.Sprint(weights, err, f.Doubts); !strings.Contains(got, c.want) {
			t.Errorf("%q with the budget %v gives %s, want %s", c.content, c.budget, got, c.want)
		}
	}
}

func TestAColumnThatMayBeABound(t *testing.T) {
	for column, doubts := range map[string]int{"": 1, "min %": 0} {
		f := file("t,min %,limit\nA,5,0.2\n", column)
		lower := f.Problem.MinWeight
		if err := f.Bounds(); err != nil || lower[0] != 0.05 || len(f.Doubts) != doubts {
			t.Errorf("%q gives %v, %q, %v", column, lower, f.Doubts, err)
		}
	}
}

func TestAColumnOfMeans(t *testing.T) {
	found, err := file("t,bull (%),bear\nC,3,0\nB,2,0\nA,1,0\n", "bull (%)").Statistics(3, heading.Mean)
	if got := found[heading.Mean].Values; !slices.Equal(got, []float64{0.01, 0.02, 0.03}) {
		t.Errorf("got %v, %v", got, err)
	}
}
