package datasets

import (
	"slices"
	"testing"
)

func TestModelFamily(t *testing.T) {
	for name, want := range map[string]struct{ n, k, held int }{
		"gen:20000-k20-a": {20000, 20, 50}, "gen:12-k1-7777": {12, 1, 2}, "gen:1-k2-c": {1, 2, 2}, "gen:30-k100-b": {30, 100, 6},
	} {
		p, _ := mustRead(t, name, Options{})
		if p.Name != name || p.N() != want.n || p.Factors.K() != want.k || p.MaxAssets != want.held || p.Covariance != nil {
			t.Errorf("%s is %v", name, p)
		}
		if d := p.Factors.SpecificVariance; slices.Min(d) < 0.015*0.015-1e-12 || slices.Max(d) > 0.1*0.1 {
			t.Errorf("%s has specific variances from %g to %g", name, slices.Min(d), slices.Max(d))
		}
	}
	if p, _ := mustRead(t, "gen:60-k5-a", Options{}); p.Fingerprint() != "34f8130cbed905bf" {
		t.Errorf("the fingerprint is %s", p.Fingerprint())
	}
	refused(t, "gen:20-k-a", Options{}, "k1 to k100")
	refused(t, "gen:20-k101-a", Options{}, "k1 to k100")
	refused(t, "gen:200001-k5-a", Options{}, "200000")
	refused(t, "gen:5001-f-a", Options{}, "5000", "factor model")
}
