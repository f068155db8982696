package viz

import (
	"cmp"
	"math"
	"slices"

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
	n := len(methods[0].Y)
	if err := checkSeries(methods, n, "instance"); err != nil {
		return failed(err)
	}
	ratios := make([][]float64, len(methods)) // of each method's finite costs to the least on the same instance
	for i := range n {
		least := slices.MinFunc(methods, func(a, b Series) int { return cmp.Compare(a.Y[i], b.Y[i]) })
		if !(least.Y[i] > 0) { // NaN sorts first
			return failure("the cost of %q on instance %d is %g: it must be positive, or +Inf for a failure",
				least.Name, i, least.Y[i])
		}
		for k, method := range methods {
			if !math.IsInf(method.Y[i], 1) {
				ratios[k] = append(ratios[k], method.Y[i]/least.Y[i])
			}
		}
	}
	// The axis ends a tenth of its length past the largest ratio, however near 1 that is.
	const leastRatio = 1.001
	reach := math.Pow(slices.Max(append(slices.Concat(ratios...), leastRatio)), 1.1)
	c := newChart(title, "factor τ over the best method", "instances within τ (%)")
	c.X.Log, c.X.Min, c.X.Max = true, 1, reach
	c.Y.Min, c.Y.Max = -2, 103
	for k, method := range methods {
		series := dashed(k, method.Name)
		for _, factor := range distinct(append(ratios[k], 1, reach)) {
			within := where(len(ratios[k]), func(i int) bool { return ratios[k][i] <= factor })
			series.At(factor, 100*float64(len(within))/float64(n))
		}
		c.Add(stairs(series))
	}
	return newView("", page.Charts{c})
}
