package datasets

import (
	"slices"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// The index gains 10% and then loses 10%; the stocks return (20%, 0) and (0, 10%).
const trackingPrices = " 100 110 99\n 10 12\n 12 50 50 55\n"

func TestIndexTrackingSets(t *testing.T) {
	plain := &fwpr.Problem{Mean: []float64{0.1, 0.05}, Covariance: fwpr.Matrix{{0.02, -0.01}, {-0.01, 0.005}}}
	excess := &fwpr.Problem{Mean: []float64{0.1, 0.05}, Covariance: fwpr.Matrix{{0, 0}, {0, 0.045}}}
	tracked := Options{MinWeight: Is(0.05), Benchmark: "index"}
	for header, note := range map[string]string{"2 2\n": "--benchmark", "2 \n2\n": "cannot be held", "1 2\n": "the file holds 2"} {
		path := save(t, "set.txt", header+trackingPrices)
		p, report := mustRead(t, path, buyIn)
		sameMoments(t, p, plain, 1e-12)
		contains(t, report.String(), note)
		p, report = mustRead(t, path, tracked)
		sameMoments(t, p, excess, 1e-12)
		contains(t, report.String(), "squared tracking error")
	}
	refused(t, save(t, "set.txt", "3 2\n"+trackingPrices), buyIn, "cut short")

	p, _ := mustRead(t, save(t, "set.txt", "2 2\n"+trackingPrices), Options{MinWeight: Is(0), Exclude: []string{"0"}})
	if !slices.Equal(p.Assets, []string{"1"}) {
		t.Errorf("the assets are %q", p.Assets)
	}

	table := save(t, "p.csv", "Date,A,INDEX,B\n2024-01-02,10,100,50\n2024-01-03,12,110,50\n2024-01-04,12,99,55\n")
	p, report := mustRead(t, table, tracked)
	sameMoments(t, p, excess, 1e-12)
	if !slices.Equal(p.Assets, []string{"A", "B"}) || report.Benchmark != "INDEX" {
		t.Errorf("the assets are %q and the benchmark %q", p.Assets, report.Benchmark)
	}
	refused(t, table, Options{MinWeight: Is(0.05), Benchmark: "DAX"}, "--benchmark", `"DAX"`)
}
