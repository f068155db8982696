package regression_test

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
	"github.com/perspective/perspective/regression"
)

func Example() {
	x := mat.NewDense(6, 3, []float64{
		50, 2, 30,
		80, 3, 5,
		65, 2, 12,
		120, 5, 40,
		95, 3, 22,
		70, 4, 8,
	})
	price := mat.NewVecDense(6, []float64{141, 254, 203, 339, 283, 222})
	model := fwpr.Must(regression.BestSubset(x, price, regression.Options{
		MaxFeatures: 2, Intercept: true, Names: []string{"area", "rooms", "age"},
	}))
	fit := fwpr.Must(model.Solve(context.Background(), fwpr.SolveOptions{}))
	fmt.Printf("%s %v %.2f %.1f", fit.Solution.Status, fit.Names, fit.Coefficients, fit.Intercept)
	// Output: optimal [area age] [2.97 0.00 -0.97] 21.7
}

// sample returns correlated features, and a noisy response to three of them.
func sample(seed uint64, rows, n int) (*mat.Dense, *mat.VecDense) {
	random := rand.New(rand.NewPCG(seed, 1))
	x, y := mat.NewDense(rows, n, nil), mat.NewVecDense(rows, nil)
	for i := range rows {
		var v float64
		for j := range n {
			v = 0.7*v + random.NormFloat64()
			x.Set(i, j, v+1)
		}
		y.SetVec(i, 5+x.At(i, 0)-x.At(i, 2)+x.At(i, n-1)/2+random.NormFloat64())
	}
	return x, y
}

// loss measures coefficients on the data.
func loss(x *mat.Dense, y *mat.VecDense, beta []float64, intercept, ridge float64) float64 {
	b := mat.NewVecDense(len(beta), beta)
	total := ridge * mat.Dot(b, b)
	for i := range y.Len() {
		total += math.Pow(y.AtVec(i)-intercept-mat.Dot(x.RowView(i), b), 2)
	}
	return total
}

// enumerate returns the least loss, by a QR factorisation for each subset.
func enumerate(t *testing.T, x *mat.Dense, y *mat.VecDense, opts regression.Options) float64 {
	rows, n := x.Dims()
	least := math.Inf(1)
	for subset := range uint(1) << n {
		if bits.OnesCount(subset) != opts.MaxFeatures {
			continue
		}
		// A row of its own holds each unused coefficient at 0, and carries the ridge of the others.
		a, b := mat.NewDense(rows+n+1, n+1, nil), mat.NewVecDense(rows+n+1, nil)
		b.CopyVec(y)
		for j := range n + 1 {
			switch {
			case subset>>j&1 == 1:
				a.SetCol(j, append(mat.Col(nil, j, x), make([]float64, n+1)...))
				a.Set(rows+j, j, math.Sqrt(opts.Ridge))
			case j == n && opts.Intercept:
				a.SetCol(j, append(slices.Repeat([]float64{1}, rows), make([]float64, n+1)...))
			default:
				a.Set(rows+j, j, 1)
			}
		}
		var beta mat.VecDense
		if err := beta.SolveVec(a, b); err != nil {
			t.Fatal(err)
		}
		least = min(least, loss(x, y, beta.RawVector().Data[:n], beta.AtVec(n), opts.Ridge))
	}
	return least
}

func solve(t *testing.T, x *mat.Dense, y *mat.VecDense, opts regression.Options) regression.Fit {
	t.Helper()
	m, err := regression.BestSubset(x, y, opts)
	if err != nil {
		t.Fatal(err)
	}
	fit, err := m.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-6, Certificate: true})
	if err != nil || fit.Solution.Status != fwpr.Optimal {
		t.Fatalf("%+v: %v, %v", opts, fit, err)
	}
	if _, err := certificate.Check(t.Context(), m.Problem.Statement(), fit.Solution.Certificate); err != nil {
		t.Error(err)
	}
	return fit
}

func near(a, b float64) bool { return math.Abs(a-b) <= 2e-6*math.Abs(b) }

func TestAgreesWithEnumeration(t *testing.T) {
	for seed := range 24 {
		opts := regression.Options{MaxFeatures: 1 + seed%4, Intercept: seed%3 > 0, Ridge: float64(seed / 12)}
		x, y := sample(uint64(seed), 30-24*(seed/18), 8) // the last have more features than rows
		fit, want := solve(t, x, y, opts), enumerate(t, x, y, opts)
		measured := loss(x, y, fit.Coefficients, fit.Intercept, opts.Ridge)
		if !near(fit.Loss, want) || !near(measured, want) || len(fit.Features) != opts.MaxFeatures {
			t.Errorf("%+v: %v\nits coefficients have the loss %g, and the least is %g", opts, fit, measured, want)
		}
	}
}

func TestDiabetes(t *testing.T) {
	const patients, n = 442, 64
	var values []float64
	text := string(fwpr.Must(os.ReadFile(reference.Path(t, "regression/diabetes.csv"))))
	for _, field := range strings.Fields(strings.ReplaceAll(text, ",", " "))[n+1:] {
		values = append(values, fwpr.Must(strconv.ParseFloat(field, 64)))
	}
	data := mat.NewDense(patients, n+1, values)
	x, y := mat.DenseCopyOf(data.Slice(0, patients, 0, n)), mat.VecDenseCopyOf(data.ColView(n))
	fit := solve(t, x, y, regression.Options{MaxFeatures: 8, Ridge: 0.05})
	if !near(fit.Loss, 0.475253417) || !slices.Equal(fit.Features, []int{1, 2, 3, 6, 8, 18, 19, 36}) { // by R's leaps
		t.Error(fit)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	x, y := sample(1, 40, 8)
	opts := regression.Options{MaxFeatures: 3, Intercept: true}
	want := solve(t, x, y, opts)
	for _, unit := range []float64{1e-12, 1e9} {
		var otherX mat.Dense
		var otherY mat.VecDense
		otherX.Apply(func(_, j int, v float64) float64 { return (v + 1e6) * math.Pow10(4*j-14) }, x)
		otherY.ScaleVec(unit, y)
		fit := solve(t, &otherX, &otherY, opts)
		measured := loss(&otherX, &otherY, fit.Coefficients, fit.Intercept, 0)
		if !slices.Equal(fit.Features, want.Features) || !near(measured, unit*unit*want.Loss) {
			t.Errorf("in units of %g: %v\nwant %v", unit, fit, want)
		}
	}
}

func TestConstantAndExactData(t *testing.T) {
	x, y := sample(2, 30, 6)
	x.SetCol(1, slices.Repeat([]float64{0.1}, 30))
	x.SetCol(3, make([]float64, 30))
	opts := regression.Options{Intercept: true, Names: strings.Fields("a b c d e f")}
	if fit := solve(t, x, y, opts); !strings.Contains(fit.String(), "optimal: 4 features") || fit.Names[1] != "c" {
		t.Errorf("the constant columns are not left out: %v", fit)
	}
	y.AddScaledVec(x.ColView(0), -2, x.ColView(4))
	opts.MaxFeatures = 2
	if fit := solve(t, x, y, opts); !near(fit.Coefficients[0], 1) || !near(fit.Coefficients[4], -2) {
		t.Errorf("an exact fit: %v", fit)
	}
	y = mat.NewVecDense(30, slices.Repeat([]float64{7}, 30))
	if fit := solve(t, x, y, opts); fit.Features != nil || fit.Intercept != 7 {
		t.Errorf("a constant response: %v", fit)
	}
}

func TestLimitOnCoefficients(t *testing.T) {
	x, y := sample(3, 6, 8)
	opts := regression.Options{MaxFeatures: 2, Intercept: true, MaxCoefficient: 20}
	if fit, want := solve(t, x, y, opts), enumerate(t, x, y, opts); !near(fit.Loss, want) {
		t.Errorf("%v\nthe least loss is %g", fit, want)
	}
	opts.MaxCoefficient = 0.01
	if fit := solve(t, x, y, opts); !near(math.Abs(fit.Coefficients[fit.Features[0]]), 0.01) {
		t.Errorf("the limit does not bind: %v", fit)
	}
}

func TestErrors(t *testing.T) {
	x, y := sample(4, 10, 4)
	wide, _ := sample(4, 10, 12)
	twins, blank := mat.DenseCopyOf(x), mat.DenseCopyOf(x)
	twins.SetCol(3, mat.Col(nil, 1, x))
	blank.Set(7, 2, math.NaN())
	for want, c := range map[string]struct {
		x    mat.Matrix
		opts regression.Options
	}{
		"needs X and y":                  {},
		"0 rows in X":                    {x: &mat.Dense{}},
		"4 rows in X and 10 in y":        {x: x.T()},
		"row 7 has NaN in column 2":      {x: blank},
		"12 features have rank 10":       {x: wide},
		"set or raise Options.Ridge":     {wide, regression.Options{Ridge: 1e-12}},
		"is a combination of others":     {x: twins},
		"not negative":                   {x, regression.Options{Ridge: -1}},
		"must be finite":                 {x, regression.Options{MaxCoefficient: math.NaN()}},
		"1 name":                         {x, regression.Options{Names: []string{"a"}}},
		"5001 features are more than th": {x: mat.NewDense(10, 5001, nil)},
	} {
		if _, err := regression.BestSubset(c.x, y, c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
