package regression

import (
	"context"
	"fmt"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// Fit is a subset of the features, with its coefficients in the units of the data.
type Fit struct {
	// Features lists the chosen columns of X in ascending order, and Names names them.
	Features []int
	Names    []string
	// Coefficients is β, with an entry for every column. It is empty if no fit was found.
	Coefficients []float64
	Intercept    float64
	// Loss is the sum of squared residuals, with the ridge. No subset has less than Solution.Bound.
	Loss float64
	// Solution is that of [Model.Problem]. It has the status, and any certificate.
	Solution fwpr.Solution
}

// Solve finds the best subset and proves it, as [fwpr.Problem.Solve] does. When ctx is done, it returns the best
// fit so far.
func (m *Model) Solve(ctx context.Context, opts fwpr.SolveOptions) (Fit, error) {
	s, err := m.Problem.Solve(ctx, opts)
	f := Fit{Intercept: m.Means[len(m.Scales)], Loss: s.Objective, Solution: s}
	for j, weight := range s.X {
		f.Coefficients = append(f.Coefficients, weight*m.Scales[j])
		f.Intercept -= f.Coefficients[j] * m.Means[j]
		if weight != 0 {
			f.Features, f.Names = append(f.Features, j), append(f.Names, m.Problem.Asset(j))
		}
	}
	return f, err
}

// String gives the status, the loss with its bound, and the coefficients.
func (f Fit) String() string {
	s := f.Solution
	if len(f.Coefficients) == 0 {
		return fmt.Sprintf("%s: no fit was found", s.Status)
	}
	text := fmt.Sprintf("%s: %s, loss %.8g, bound %.8g\n  coefficient  feature",
		s.Status, plural.Count(len(f.Features), "feature"), f.Loss, s.Bound)
	const row = "\n%13.6g  %s"
	if f.Intercept != 0 {
		text += fmt.Sprintf(row, f.Intercept, "(intercept)")
	}
	for k, j := range f.Features {
		text += fmt.Sprintf(row, f.Coefficients[j], f.Names[k])
	}
	return text
}
