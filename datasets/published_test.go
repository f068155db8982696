package datasets

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// The columns are not independent: 1 − gap = (1 − best gap)(1 − final to best).
func TestPublishedIsConsistent(t *testing.T) {
	table := 1
	for _, r := range Published() {
		if r.Table != table && r.Table != table+1 || r.HasBest != (r.Table <= 6) || (r.File == "") != r.HasBest {
			t.Errorf("after table %d: %+v", table, r)
		}
		if table = r.Table; r.HasBest && math.Abs(100-r.Gap-(100-r.BestGap)*(1-r.FinalToBest/100)) > 0.016 || !r.HasBest && r.Gap > r.FirstGap {
			t.Errorf("%+v", r)
		}
	}
	if table != 9 {
		t.Errorf("the last table is %d", table)
	}
}

func TestPublishedMatchesTheReference(t *testing.T) {
	want, rows := reference.Table(t, "report-tables.csv"), Published()
	if len(rows) != len(want) {
		t.Fatalf("%d rows, want %d", len(rows), len(want))
	}
	for i, r := range rows {
		for column, got := range map[string]float64{
			"iterations": float64(r.Iterations), "sdp_seconds": r.DirectionSeconds, "socp_seconds": r.SearchSeconds,
			"mean_indices": r.MeanIndices, "final_indices": float64(r.FinalIndices), "gap": r.Gap, "best_gap": r.BestGap,
			"first_to_best": r.FirstToBest, "final_to_best": r.FinalToBest, "heur_to_best": r.DiagonalToBest,
			"first_gap": r.FirstGap, "final_to_heur": r.FinalToDiagonal,
		} {
			if got != want[i].Value[column] || r.Instance != want[i].Text["instance"] || r.File != want[i].Text["file"] {
				t.Errorf("%s: %s is %g, want %v", r.Instance, column, got, want[i].Text)
			}
		}
	}
	listed := string(fwpr.Must(os.ReadFile(reference.Path(t, "mv/BestUBLB.txt"))))
	found := 0
	for _, size := range []int{25, 200, 300, 400} {
		for _, family := range Families() {
			for letter := 'a'; letter <= 'z'; letter++ {
				if stem, ok := PublishedStem(size, family, string(letter)); ok {
					if found++; !strings.Contains(listed, "\r"+stem+"\t") {
						t.Errorf("%s is not published", stem)
					}
				}
			}
		}
	}
	if found != 90 {
		t.Errorf("%d stems, want 90", found)
	}
}
