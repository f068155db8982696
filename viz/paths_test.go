package viz

import (
	"math"
	"strings"
	"testing"

	"github.com/perspective/perspective/returns"
)

func TestPathsCompound(t *testing.T) {
	path := returns.Path{Returns: []float64{0.5, -0.5}, Benchmark: []float64{0.25, 0}}
	charts := chartsOf(t, Paths(path))
	value, index, lead := charts[0].Series[0].Points[2].Y, charts[0].Series[1].Points[2].Y,
		charts[1].Series[0].Points[2].Y
	if value != 75 || index != 125 || lead != -50 {
		t.Errorf("the paths end at %v and %v, with a lead of %v", value, index, lead)
	}
	for want, view := range map[string]View{
		"no paths":        Paths(),
		"other periods":   Paths(path, returns.Path{Returns: []float64{0.1}}),
		"its benchmark 2": Paths(returns.Path{Returns: []float64{0.1}, Benchmark: path.Benchmark}),
		"NaN":             Paths(returns.Path{Returns: []float64{math.NaN()}}),
	} {
		if err := view.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
