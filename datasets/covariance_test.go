package datasets

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

const (
	smallCovariance = ",A,B,MU\nA,0.04,0.006,-0.002\nB,0.006,0.09,0.01\nMU,-0.002,0.01,0.025\n"
	smallMeans      = "asset,mean\nMU,0.05\nA,0.07\nB,0.11\n"
)

func TestCovarianceForms(t *testing.T) {
	want := &fwpr.Problem{Mean: []float64{0.07, 0.11, 0.05}, Covariance: fwpr.Matrix{{0.04, 0.006, -0.002}, {0.006, 0.09, 0.01}, {-0.002, 0.01, 0.025}}}
	for name, c := range map[string]struct {
		table, means string
		opts         Options
	}{
		"plain":          {table: smallCovariance, means: smallMeans},
		"pandas means":   {table: "Ticker" + smallCovariance, means: ",0\nA,0.07\nB,0.11\nMU,0.05\n"},
		"means across":   {table: smallCovariance, means: "B,A,MU\n0.11,0.07,0.05\n"},
		"means bare":     {table: smallCovariance, means: " b ;11%\nA;7,0%\nOther;1%\nMU;5%"},
		"means of many":  {table: smallCovariance, means: "vol,Expected return,name\n0.2,0.07,A\n0.3,0.11,B\n0.1,0.05,MU\n"},
		"no corner":      {table: smallCovariance[1:], means: smallMeans},
		"blanks":         {table: strings.ReplaceAll(smallCovariance, ",", "  "), means: strings.ReplaceAll(smallMeans, ",", " ")},
		"rows reordered": {table: ",A,B,MU\nMU,-0.002,0.01,0.025\nA,0.04,0.006,-0.002\nB,0.006,0.09,0.01\n", means: smallMeans},
		"names last":     {table: "A,B,MU,\n0.04,0.006,-0.002,A\n0.006,0.09,0.01,B\n-0.002,0.01,0.025,MU\n", means: smallMeans},
		"lower":          {table: ",A,B,MU\nA,0.04,,\nB,0.006,0.09,\nMU,-0.002,0.01,0.025\n", means: smallMeans},
		"short lower":    {table: ",A,B,MU\nA,0.04\nB,0.006,0.09\nMU,-0.002,0.01,0.025\n", means: smallMeans},
		"upper":          {table: ",A,B,MU\nA,0.04,0.006,-0.002\nB,,0.09,0.01\nMU,,,0.025\n", means: smallMeans},
		"decorated":      {table: "Risk model\n,A,B,MU,Remarks\n,-,-,-,-\nA,0.04,0.006,-0.002,ok\nB,0.006,0.09,0.01,ok\nMU,-0.002,0.01,0.025,\n\nCorrelations\n" + smallCovariance, means: smallMeans},
		"mean row":       {table: smallCovariance + "Mean,0.07,0.11,0.05\n"},
		"mean column":    {table: ",mean,A,B,MU\nA,0.07,0.04,0.006,-0.002\nB,0.11,0.006,0.09,0.01\nMU,0.05,-0.002,0.01,0.025\n"},
		"numeric names":  {table: ",7203,6758,9984\n7203,0.04,0.006,-0.002\n6758,0.006,0.09,0.01\n9984,-0.002,0.01,0.025\n", means: "9984,0.05\n7203,0.07\n6758,0.11\n"},
		"no row names":   {"A,B,MU\n0.04,0.006,-0.002\n0.006,0.09,0.01\n-0.002,0.01,0.025\n", smallMeans, Options{Kind: Covariance}},
		"long":           {"a,b,cov\nA,A,0.04\nA,B,0.006\nB,B,0.09\nA,MU,-0.002\nMU,B,0.01\nMU,MU,0.025\n", smallMeans, Options{Kind: Covariance}},
		"percent":        {",A,B,MU\nA,400,60,-20\nB,60,900,100\nMU,-20,100,250\n", "A,7\nB,11\nMU,5\n", Options{Percent: true}},
		"excluded":       {",A,X,B,MU\nA,0.04,NA,0.006,-0.002\nX,NA,NA,NA,NA\nB,0.006,NA,0.09,0.01\nMU,-0.002,NA,0.01,0.025\n", smallMeans, Options{Exclude: []string{"X"}}},
	} {
		t.Run(name, func(t *testing.T) {
			if c.opts.MinWeight = Is(0.05); c.means != "" {
				c.opts.Means = save(t, "means.csv", c.means)
			}
			p, _ := mustRead(t, save(t, "cov.csv", c.table), c.opts)
			sameMoments(t, p, want, 1e-15)
		})
	}
}

func TestFaultyCovariances(t *testing.T) {
	change := func(old, with string) string { return strings.Replace(smallCovariance, old, with, 1) }
	for text, want := range map[string][]string{
		change("MU,-0.002,0.01,0.025\n", ""):          {"2 rows", "3 columns", "cut short"},
		change(",0.025\n", ""):                        {"line 4", "cut short"},
		change("\nB,", "\nBB,"):                       {"same names"},
		",A,B,C\nA 1,.04,0,0\nB,0,.09,0\nC,0,0,.02\n": {"same names"}, // and is no table of returns
		change("\nB,", "\nA,"):                        {"each once"},
		change("B,0.006", "B,0.016"):                  {"line 3", "not symmetric", `row "B", column "A"`},
		change("0.09", "-0.09"):                       {"line 3", "negative"},
		change("0.09", "NA"):                          {"line 3", "no value"},
		",A,B\nA,1.5,2.5\nB,2.5,1.5\n":                {"least eigenvalue is -1,", "add 1.0001 to its diagonal"},
		",A,B\nA,2,3\nB,3,2\n":                        {"least eigenvalue is -1", "diagonal"},
		",A,B\nA,1,0.5\nB,0.5,1\n":                    {"correlation", "--kind"},
		",A,B\nAy,0.04,-0.01\nBee,-0.01,0.09\n":       {"--kind"},
		",A,B\nA,0.04000,0.06010\nB,0.06010,0.09":     {"not positive semidefinite"},
	} {
		refused(t, save(t, "cov.csv", text), buyIn, append(want, "cov.csv")...)
	}
	table := save(t, "cov.csv", smallCovariance)
	refused(t, table, Options{MinWeight: Is(0), MinReturn: Is(0.06)}, "--means")
	refused(t, table, Options{MinWeight: Is(0), Kind: Returns}, "--kind")
	refused(t, table, Options{MinWeight: Is(0), Shrink: true}, "--shrink")
	for means, want := range map[string]string{
		"A,0.07\nB,0.11\n":                   `no row for "MU"`,
		"A,0.07\nB,0.11\nMV,0.05\n":          `in the file: "MV"`,
		"A,0.07\nB,NA\nMU,0.05\n":            `line 2: "B" has "NA"`,
		"name,mean\nA,0,07\nB,0,11\nMU,0,05": "line 2: the row is ragged",
		"A,0,07\nB,0,11\nMU,0,05":            "which column",
	} {
		refused(t, table, Options{MinWeight: Is(0), Means: save(t, "means.csv", means)}, "means.csv", want)
	}
}

// A singular covariance is indefinite once it is rounded, by more than package
// fwpr accepts.
func TestRoundingIsRepaired(t *testing.T) {
	for seed := range uint64(6) {
		exact := naiveMoments(randomPrices(seed, 12, 30))
		for _, format := range []string{"%.7f", "%.3g", "%.4E"} {
			rows := [][]string{{""}}
			for i, row := range exact.Covariance {
				rows[0] = append(rows[0], fmt.Sprint("S", i))
				rows = append(rows, []string{fmt.Sprint("S", i)})
				for _, v := range row {
					rows[i+1] = append(rows[i+1], fmt.Sprintf(format, v))
				}
			}
			p, report := mustRead(t, save(t, "cov.csv", join(rows, ",")), buyIn)
			contains(t, report.String(), "diagonal was raised")
			exact.Mean = p.Mean
			if sameMoments(t, p, exact, 0.01); fwpr.Must(p.Covariance.Eigenvalues())[0] < 0 {
				t.Errorf("%s: still indefinite", format)
			}
		}
	}
	p, report := mustRead(t, save(t, "cov.csv", ",A,B\nA,0.0412,0.0061\nB,0.0062,0.0934\n"), buyIn)
	if contains(t, report.String(), "asymmetric by rounding"); math.Abs(p.Covariance[0][1]-0.00615) > 1e-17 || p.Covariance[0][1] != p.Covariance[1][0] {
		t.Error(p.Covariance)
	}
}

func TestIllConditionedCovariance(t *testing.T) {
	p, _ := mustRead(t, reference.Path(t, "prices/cov_matrix.csv"), Options{MinWeight: Is(0.05), MaxWeight: Is(0.4)})
	values := fwpr.Must(p.Covariance.Eigenvalues())
	if p.N() != 95 || p.Covariance[0][0] != 0.106043489 || values[0] < 1e-6 || values[0] > 3e-6 || math.Round(slices.Max(values)) != 4 {
		t.Fatalf("%v, eigenvalues from %g to %g", p, values[0], slices.Max(values))
	}
	if r := fwpr.Must(p.Relax(t.Context(), fwpr.Must(p.Decompose(t.Context(), fwpr.DecomposeOptions{})))); r.Bound <= 0 {
		t.Errorf("bound %g", r.Bound)
	}
}

func TestFaultyLongCovariances(t *testing.T) {
	const start = "x,y,cov\nA,A,0.04\nB,A,0.01\nB,B,0.09\n"
	for rest, want := range map[string]string{
		"C,A,\nC,B,0\nC,C,0.02\n":     `row "A", column "C" has no value`, // and C is not lost
		"C,B,0\nC,C,0.02\n":           `row "A", column "C" has no value`,
		"C,A,0.o1\nC,B,0\nC,C,0.02\n": "line 5: each row needs two names and a number",
		"A,B,0,01\n":                  "line 5: the row is ragged",
		"A,B,0.02\n":                  "not symmetric",
	} {
		refused(t, save(t, "q.csv", start+rest), Options{MinWeight: Is(0), Kind: Covariance}, want)
	}
}
