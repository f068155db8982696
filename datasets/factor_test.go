package datasets

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func TestFactorFamilyIsASingularSample(t *testing.T) {
	for name, want := range map[string]struct{ observations, held int }{"gen:60-f-a": {30, 10}, "gen:12-f5-7777": {5, 2}, "gen:1-f-c": {3, 2}} {
		p, _ := mustRead(t, name, Options{})
		if p.Name != name || p.MaxAssets != want.held || slices.Max(p.MinWeight) != 0.01 || slices.Min(p.MaxWeight) != 1 || !math.IsInf(p.MinReturn, -1) {
			t.Errorf("%s is %v", name, p)
		}
		var svd mat.SVD
		svd.Factorize(mat.NewDense(p.N(), p.N(), slices.Concat(p.Covariance...)), mat.SVDNone)
		if rank := svd.Rank(1e-12); rank != min(p.N(), want.observations-1) {
			t.Errorf("%s has rank %d", name, rank)
		}
	}
	p, err := Generate(8, "f6", 3)
	if err != nil {
		t.Fatal(err)
	}
	var want mat.SymDense
	returns := mat.NewDense(8, 6, slices.Concat(factorReturns(8, 6, draws{rand.NewPCG(3, 8<<16|'f')})...)).T()
	stat.CovarianceMatrix(&want, returns, nil)
	for i, row := range p.Covariance {
		for j, v := range row {
			if math.Abs(v*1e8-want.At(i, j)) > 1e-7 || math.Abs(p.Mean[j]*1e4-stat.Mean(mat.Col(nil, j, returns), nil)) > 1e-10 {
				t.Fatalf("the moments of assets %d and %d are not the sample's", i, j)
			}
		}
	}
	refused(t, "gen:20-f1-a", Options{}, "observations")
	refused(t, "gen:20-f05-a", Options{}, "unknown family")
}

func TestFactorFamilyNeverChanges(t *testing.T) {
	if p, _ := mustRead(t, "gen:60-f-a", Options{}); p.Fingerprint() != "9de4277322b87464" {
		t.Errorf("the fingerprint is %s", p.Fingerprint())
	}
}
