package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/viz/internal/chart"
	"github.com/perspective/perspective/viz/internal/page"
)

// Profile shows the performance profile of Dolan and Moré: for each method, the
// share of the instances on which its cost is within a factor τ of the least.
//
// Each series has a method's cost, such as its time, on the same instances in
// the same order. A cost is positive, or +Inf where the method failed.
func Profile(title string, methods ...Series) View {
	if len(methods) == 0 || len(methods[0].Y) == 0 {
		return noResults(title)
	}
	ratios, err := costRatios(methods)
	if err != nil {
		return failed(err)
	}
	// The axis ends a tenth of its length past the largest ratio, however near 1 that is.
	const leastRatio = 1.001
	reach := math.Pow(slices.Max(append(slices.Concat(ratios...), leastRatio)), 1.1)
	c := newChart(title, "factor τ over the best method", "instances within τ (%)")
	c.X.Log, c.X.Min, c.X.Max = true, 1, reach
	c.Y.Min, c.Y.Max = -2, 103
	for k, method := range methods {
		points := []chart.Point{{X: 1}}
		for i, r := range ratios[k] {
			if last := len(points) - 1; points[last].X == r {
				points = points[:last]
			}
			points = append(points, chart.Point{X: r, Y: 100 * float64(i+1) / float64(len(method.Y))})
		}
		series := dashed(k, method.Name)
		series.Points = stairs(append(points, chart.Point{X: reach, Y: points[len(points)-1].Y}))
		c.Add(series)
	}
	return newView("", page.Charts{c})
}

// costRatios returns each method's finite costs over the least on the same
// instance, in ascending order.
func costRatios(methods []Series) ([][]float64, error) {
	if err := checkSeries(methods, len(methods[0].Y), "instance"); err != nil {
		return nil, err
	}
	ratios := make([][]float64, len(methods))
	for i := range methods[0].Y {
		least := slices.MinFunc(methods, func(a, b Series) int { return cmp.Compare(a.Y[i], b.Y[i]) })
		if !(least.Y[i] > 0) { // NaN sorts first
			return nil, fmt.Errorf("the cost of %q on instance %d is %g: it must be positive, or +Inf for a failure",
				least.Name, i, least.Y[i])
		}
		for k, method := range methods {
			if !math.IsInf(method.Y[i], 1) {
				ratios[k] = append(ratios[k], method.Y[i]/least.Y[i])
			}
		}
	}
	for _, r := range ratios {
		slices.Sort(r)
	}
	return ratios, nil
}
