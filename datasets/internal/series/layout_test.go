package series

import (
	"fmt"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

func propose(t *testing.T, content string, opts option.Set) (*Layout, []*grid.Table, error) {
	t.Helper()
	tables, err := grid.Open(text.File{Name: "a.csv", Text: content}, 0).Tables(nil)
	if err != nil {
		t.Fatal(err)
	}
	l, err := Propose(tables[0], opts)
	return l, tables[1:], err
}

func TestLayouts(t *testing.T) {
	const wide = "\n2018-01-02,1.5,2.5,3.5,4.5\n2018-01-03,1.6,2.4,3.6,4.4\n"
	const long = "\n2018-01-02,A,x,1.5,2.5\n2018-01-02,B,y,1.6,2.4\n"
	for _, c := range []struct {
		content string
		opts    option.Set
		// want has each chosen column's number, asset and field, or a part of the error.
		want string
	}{
		{content: "Date,A,LOW,NET,OPEN" + wide, want: "1 A ;2 LOW ;3 NET ;4 OPEN ;"},
		{content: "Date,A.Open,A.Close,B.Open,B.Close" + wide, want: "2 A Close;4 B Close;"},
		{content: "Date,A_price,A_return,LOW_price,LOW_return" + wide, want: "1 A price;3 LOW price;"},
		{content: "Date,A.Open,A.Close,B.Open,B.Close" + wide, opts: option.Set{Field: "open"}, want: "1 A Open;3 B Open;"},
		{content: "Price,Close,,Adj Close,\nTicker,A,B,A,B" + wide, want: "3 A Adj Close;4 B Adj Close;"},
		{content: "Date,Open,High,Low,Close" + wide, want: "4  Close;"},
		{content: "Date,Elm Return,Elm Dividend,Fir Return,Fir Dividend" + wide, want: "--all-assets"},
		{content: "Date,Ticker,Name,Open,Close" + long, want: "4  Close; by 1"},
		{content: "a,b,c,Close,d" + long, opts: option.Set{TickerColumn: "c"}, want: "3  Close; by 2"},
		{content: "Date,Ticker,Name,p,q" + long, want: "--field"},
		{content: "Date,A,B,C,D" + wide, opts: option.Set{DateColumn: "When"}, want: "--date-column"},
	} {
		l, _, err := propose(t, c.content, c.opts)
		got := fmt.Sprint(err)
		if err == nil {
			got = strings.Join(text.Map(l.Columns, func(c Column) string { return fmt.Sprintf("%d %s %s;", c.At, c.Asset, c.Title) }), "")
			got += strings.TrimSuffix(fmt.Sprint(" by ", l.Ticker), " by -1")
		}
		if got != c.want && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%q gives %q, want %q", c.content, got, c.want)
		}
	}
}

func TestLayoutAsFlags(t *testing.T) {
	l, _, _ := propose(t, "Prices\n\nTicker;Date;Close\nA;2018-01-02;1,5\nB;2018-01-02;1,6\n", option.Set{})
	if want := `--delimiter ";" --header 3 --date-column 2 --ticker-column 1 --field "Close"`; l.String() != want {
		t.Errorf("got %s, want %s", l, want)
	}
}
