package returns

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
)

// marketTable has a market factor and noise. Its numbers are whole basis points, so they are the same everywhere.
func marketTable(periods, n int) (t Table) {
	random := rand.New(rand.NewPCG(uint64(periods), uint64(n)))
	for range periods {
		market, row := random.IntN(400)-200, make([]float64, n)
		for i := range row {
			row[i] = float64(market*(1+i%3)+(random.IntN(200)-100)*(1+i%5)) / 1e4
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func TestComponentsAreTheLeadingEigenvectors(t *testing.T) {
	for _, c := range [][3]int{{2, 1, 1}, {2, 5, 1}, {30, 4, 4}, {12, 40, 11}, {40, 40, 3}, {150, 210, 20}, {260, 170, 5}} {
		table, k := marketTable(c[0], c[1]), c[2]
		for _, meanSquare := range []bool{false, true} {
			q := fwpr.Must(table.Estimate(Estimator{MeanSquare: meanSquare})).Covariance
			f := fwpr.Must(table.Estimate(Estimator{MeanSquare: meanSquare, Factors: k})).Factors
			var eigen mat.EigenSym
			var vectors mat.Dense
			eigen.Factorize(q, true)
			eigen.VectorsTo(&vectors)
			for j, got := range transposed(f.Exposures) {
				want := mat.Col(nil, len(q)-1-j, &vectors)
				floats.Scale(math.Copysign(math.Sqrt(eigen.RawValues()[len(q)-1-j]), floats.Sum(want)), want)
				if !floats.EqualApprox(got, want, 1e-11) {
					t.Errorf("%v: factor %d is off by %g", c, j, floats.Distance(got, want, 2))
				}
			}
			for i, d := range f.SpecificVariance {
				if got := d + Dot(f.Exposures[i], f.Exposures[i]); d < 0 || math.Abs(got/q[i][i]-1) > 1e-11 {
					t.Errorf("%v: asset %d has d = %g and the variance %g, want %g", c, i, d, got, q[i][i])
				}
			}
		}
	}
}

func TestRepeatedEigenvaluesAreAllFound(t *testing.T) {
	g := fwpr.NewMatrix(300)
	for i, row := range g {
		row[i] = float64(1+min(i/60, 3)) / 840 // the greatest of four values has 120 copies
	}
	values, vectors := leading(g, 6)
	for j, v := range vectors {
		if math.Abs(values[j]*840-4) > 1e-12 || math.Abs(Dot(v, vectors[(j+1)%6])) > 1e-12 || math.Abs(Dot(v[180:], v[180:])-1) > 1e-12 {
			t.Errorf("eigenvalue %d is %g", j, values[j]*840)
		}
	}
}

func TestFactorModelNeverChanges(t *testing.T) {
	for want, table := range map[string]Table{"3ad8b87325047ed8": marketTable(120, 300), "2538170897b01681": marketTable(200, 130)} {
		p := fwpr.Problem{Factors: fwpr.Must(table.Estimate(Estimator{Factors: 7})).Factors}
		if got := p.Fingerprint(); got != want {
			t.Errorf("the fingerprint is %s, want %s", got, want)
		}
	}
}

func TestShrunkModelIsTheShrunkCovariance(t *testing.T) {
	table := marketTable(20, 50)
	want := fwpr.Must(table.Estimate(Estimator{Shrink: true, MeanSquare: true}))
	f, weight := shrunkModel(table.Rows, 20)
	got := fwpr.Must((&fwpr.Problem{Factors: f, MinWeight: make([]float64, 50)}).Dense()).Covariance
	if math.Abs(weight-want.Shrinkage) > 1e-12 || !floats.EqualApprox(slices.Concat(got...), slices.Concat(want.Covariance...), 1e-15) {
		t.Errorf("δ is %g, want %g; Q starts %g, want %g", weight, want.Shrinkage, got[0][:2], want.Covariance[0][:2])
	}
	if m := fwpr.Must(marketTable(5, 5001).Estimate(Estimator{Shrink: true})); m.Covariance != nil || m.Factors.K() != 5 {
		t.Error("a large shrunk covariance is no factor model")
	}
}

func TestFactorsRefused(t *testing.T) {
	flat := Table{Rows: [][]float64{{0, 0}, {0, 0}}}
	for _, c := range []struct {
		table Table
		e     Estimator
		want  string
	}{
		{marketTable(10, 30), Estimator{Factors: 10}, "only rank 9"},
		{marketTable(30, 3), Estimator{Factors: 4}, "only rank 3"},
		{flat, Estimator{Factors: 1}, "only rank 0"},
		{flat, Estimator{Factors: -1}, "from 1 to 1000"},
		{flat, Estimator{Factors: 1, Shrink: true}, "--shrink"},
		{marketTable(3, 5001), Estimator{}, "--factors"},
	} {
		if _, err := c.table.Estimate(c.e); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
