package fwpr_test

import (
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// Generated pairs start from the problem on a few assets, which here have two ranges each.
func TestGeneratedPairsWithShortPositions(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:12-o-a"))
	p.MaxShort, p.MaxAssets = 0.3, 4
	all := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{}))
	few := fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{MaxPairs: 3}))
	if few.Bound() <= 0 || few.Bound() > all.Bound()*(1+1e-5) {
		t.Errorf("three pairs give %g, and all give %g", few.Bound(), all.Bound())
	}
}
