package datasets

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/perspective/perspective/fwpr"
)

const sectors = "Ticker,Sector,Beta\nA,Énergie,1.2\nB,Consumer Staples,0.5\nMU,Énergie,1.4\n"

func withLimits(groups string, limits ...string) Options {
	opts := Options{MinWeight: Is(0.05), Groups: groups}
	for _, l := range limits {
		opts.Limits = append(opts.Limits, fwpr.Must(ParseLimit(l)))
	}
	return opts
}

// limitsOf writes a problem's limits with their coefficients.
func limitsOf(p *fwpr.Problem) string {
	var parts []string
	for _, l := range p.Limits {
		parts = append(parts, fmt.Sprint(l, " ", l.Coefficients))
	}
	return strings.Join(parts, "; ")
}

func TestGroupsInEveryForm(t *testing.T) {
	table := save(t, "cov.csv", smallCovariance)
	const bare = "A,Énergie\nB,Consumer Staples\nMU,Énergie\n"
	quoted := strings.ReplaceAll(bare, "Consumer Staples", `"Consumer Staples"`)
	for name, text := range map[string]string{
		"plain":                  sectors,
		"no header":              bare,
		"semicolons":             strings.NewReplacer(",", ";", ".", ",").Replace(sectors),
		"tabs":                   strings.ReplaceAll(bare, ",", "\t"),
		"blanks":                 strings.ReplaceAll(quoted, ",", "   "),
		"blanks and a header":    "asset sector\n" + strings.ReplaceAll(quoted, ",", " "),
		"UTF-16":                 fwpr.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(sectors, "\n", "\r\n"))),
		"case and padding":       "mu , Énergie\n b,Consumer  Staples\n\"a\",ÉNERGIE \n",
		"a title and notes":      "Sectors, as of May\n\n# from the exchange\n" + sectors + "\nSource: nowhere\n",
		"others first":           "X,Mining\nY,Énergie\n" + bare + "Z,Mining\n",
		"other spellings":        strings.Replace(bare, "MU,Énergie", "MU,E\u0301 nergie.", 1),
		"a repeated row":         bare + "A,énergie\n",
		"row numbers":            ",Symbol,Sector\n0,A,Énergie\n1,B,Consumer Staples\n2,MU,Énergie\n",
		"names second":           "Sector,Symbol\nÉnergie,A\nConsumer Staples,B\nÉnergie,MU\n",
		"across the top":         "Ticker,A,B,MU\nSector,Énergie,Consumer Staples,Énergie\n",
		"trailing commas":        strings.ReplaceAll(bare, "\n", ",,\n"),
		"unknown headings":       "Papír,Ágazat\n" + bare,
		"a list of constituents": "Symbol,Security,GICS Sector,Sub-Industry,Currency,Date added,CIK\nA,\"A, Inc.\",Énergie,Oil,USD,1999-01-04,1\nB,B plc,Consumer Staples,Tea,USD,2001-03-05,2\nMU,MU SA,Énergie,Gas,USD,1999-01-04,3\n",
	} {
		t.Run(name, func(t *testing.T) {
			opts := withLimits(save(t, "sectors.csv", text), "énergie=0.1:0.9")
			opts.MaxGroup = Is(0.7)
			p, _ := mustRead(t, table, opts)
			if got, want := limitsOf(p), "0.1 ≤ Énergie ≤ 0.7 [1 0 1]; Consumer Staples ≤ 0.7 [0 1 0]"; !strings.EqualFold(got, want) {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestLimitsOnSeveralColumns(t *testing.T) {
	table := save(t, "cov.csv", smallCovariance)
	groups := save(t, "g.csv", "name,sector,region,code,yield\nA,Other,NA,10,2%\nB,Other,Other,20,3%\nMU,Tech,NA,10,\nZ,Mining,EU,30,1%\n")
	for want, change := range map[string]func(*Options){
		"region:Other ≤ 0.5 [0 1 0]":                   func(o *Options) { *o = withLimits(groups, "Region: other=:0.5") },
		"code:10 = 0.5 [1 0 1]":                        func(o *Options) { *o = withLimits(groups, "code:10=0.5:0.5") },
		"0.2 ≤ NA ≤ 0.6 [1 0 1]":                       func(o *Options) { *o = withLimits(groups, "NA=0.2:0.9", "na=:60%") },
		"yield ≥ 0.025 [0.02 0.03]":                    func(o *Options) { *o = withLimits(groups, "yield=2.5%:"); o.Exclude = []string{"MU"} },
		"NA ≤ 0.6 [1 0 1]; region:Other ≤ 0.6 [0 1 0]": func(o *Options) { o.MaxGroup, o.GroupBy = Is(0.6), []string{"REGION"} },
		"sector:Other ≤ 0.9 [1 1 0]; Tech ≤ 0.9 [0 0 1]; NA ≤ 0.9 [1 0 1]; region:Other ≤ 0.9 [0 1 0]": func(o *Options) { o.MaxGroup = Is(0.9) },
	} {
		opts := withLimits(groups)
		change(&opts)
		if p, _ := mustRead(t, table, opts); limitsOf(p) != want {
			t.Errorf("got %s, want %s", limitsOf(p), want)
		}
	}
	for limit, want := range map[string]string{
		"Other=:0.5":  `write "sector:Other" or "region:Other"`,
		"Teck=:0.5":   `"Teck", but no group`,
		"Mining=0.1:": `"Mining", but no group`,
		"yield=0.02:": `line 4: "MU" has no value in column "yield"`,
		"Tech=10:30":  "write 0.3 or 30%",
	} {
		refused(t, table, withLimits(groups, limit), want)
	}
}

func TestFaultyGroups(t *testing.T) {
	table := save(t, "cov.csv", smallCovariance)
	for text, want := range map[string]string{
		strings.Replace(sectors, "MU,", "MUU,", 1): `no row for "MU": add one, or correct its name (unknown names in the file: "MUU")`,
		"A,x\nB,y\n":              `no row for "MU"`,
		sectors + "A,Banks,1.2\n": `line 5: the name "A" is a duplicate of that on line 2`,
		strings.Replace(sectors, "r St", "r, St", 1): "line 3: the row is ragged",
		"X,x\nY,y\n":                        "no row has the name of an asset",
		"name,beta\nA,1.1\nB,0.9\nMU,1.2\n": "need a column of groups",
		"A\nB\nMU\n":                        "need a column of groups",
	} {
		refused(t, table, Options{MinWeight: Is(0.05), Groups: save(t, "g.csv", text), MaxGroup: Is(0.6)}, "g.csv", want)
	}
	opts := withLimits(save(t, "g.csv", sectors), "Énergie=0.7:")
	opts.MaxGroup = Is(0.6)
	refused(t, table, opts, `"Énergie"`, "min 0.7 above its max 0.6")
	refused(t, table, withLimits("", "Énergie=0.7:"), "--groups")
	refused(t, table, withLimits("absent.csv", "Énergie=0.7:"), "absent.csv")
	refused(t, table, Options{MinWeight: Is(0.05), MinAssets: 4}, "exceeds the 3 assets")
	refused(t, table, Options{MinWeight: Is(0.05), Limits: []Limit{{Name: "A", Min: Is(math.NaN())}}}, `"A"`, "NaN")
	refused(t, table, Options{MinWeight: Is(0.05), Counts: []Count{{Name: "A", Min: -1}}}, `"A"`, "0 ≤ min ≤ max")
	for _, s := range []string{"", "x", "x=0.3", "x<=0.1:0.3", "=0:1", "x=:", "x=a:", "x=0,1:0,3", "x=1:0", "x=0:1:2"} {
		if l, err := ParseLimit(s); err == nil {
			t.Errorf("%q is read as %v", s, l)
		}
	}
}

func TestLimitsFollowTheAssets(t *testing.T) {
	m := newMarket(3, 12)
	prices := save(t, "p.csv", m.wide("Date,^X«,{T}.Close»", "{D},{h}«,{P}»"))
	opts := withLimits(save(t, "g.csv", "CEDR,Wood,1\nLOW,Shops,2\n^X,Index,3\nALDR,Wood,4\n"), "wood=:0.8")
	opts.Benchmark, opts.Exclude, opts.Bounds = "^x", []string{"aldr"}, save(t, "b.csv", "^X,0,1\nLOW,0.1,0.9\n")
	p, report := mustRead(t, prices, opts)
	if limitsOf(p) != "Wood ≤ 0.8 [0 1]" || p.Benchmark != "^X" || strings.Contains(report.String(), "unused") {
		t.Errorf("got %s\n%v", limitsOf(p), report)
	}
}

func TestOptionsOverrideStoredLimits(t *testing.T) {
	fixture := filepath.Join("testdata", "v2.json")
	opts := withLimits("", "BETA=0.9:")
	opts.MinAssets = 3
	p, _ := mustRead(t, fixture, opts)
	if want := "0.1 ≤ null energy ≤ 0.6 [1 0 1]; beta ≥ 0.9 [0.8 1.3 1]"; limitsOf(p) != want || p.MinAssets != 3 {
		t.Errorf("got %v with %s", p, limitsOf(p))
	}
	p, _ = mustRead(t, fixture, Options{Groups: save(t, "g.csv", "A,null energy\nB,rest\nC,null energy\n"), MaxGroup: Is(0.7)})
	contains(t, limitsOf(p), "0.1 ≤ null energy ≤ 0.6 [1 0 1]; beta", "; rest ≤ 0.7")

	p, report := mustRead(t, filepath.Join("testdata", "v1.json"), Options{MinAssets: 3})
	if _, known := p.KnownUpper(); known {
		t.Errorf("the upper bound outlives its problem: %v", report)
	}
}
