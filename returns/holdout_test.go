package returns_test

import (
	"math"
	"strings"
	"testing"

	"github.com/perspective/perspective/returns"
)

func TestCompareAsksWhatBecameOfAHolding(t *testing.T) {
	table := returns.Table{Assets: []string{"A", "B"}, Rows: [][]float64{{0.1, 0}, {0, 0.1}, {0.2, 0.1}, {0.1, math.NaN()}}}
	compare := func(x []float64, asIs bool) (*returns.Holdout, error) {
		return returns.Compare(table.Slice(0, 2), table.Slice(2, 4), x, nil, returns.HoldoutOptions{AsIs: asIs})
	}
	if _, err := compare([]float64{0, 1}, false); err == nil || !strings.Contains(err.Error(), `"B" has no value`) {
		t.Errorf("got %v", err)
	}
	if h, err := compare([]float64{0, 1}, true); err != nil || math.Abs(h.Portfolio.HeldOut.Total-0.1) > 1e-15 {
		t.Errorf("as it is, got %+v and %v", h, err)
	}
	h, err := compare([]float64{1, 0}, false)
	if err != nil || math.Abs(h.Portfolio.HeldOut.Total-0.32) > 1e-15 || len(h.Notes()) != 1 || len(h.Table().Rows) != 2 {
		t.Errorf("without that holding, got %+v and %v", h, err)
	}
}
