package fwpr_test

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

func ExampleMatrixOf() {
	q := mat.NewSymDense(2, []float64{2, 1, 1, 2})
	p := &fwpr.Problem{Covariance: fwpr.MatrixOf(q), MinWeight: []float64{0.4, 0.4}}
	terms := fwpr.Must(p.Matrices(fwpr.Must(p.Decompose(context.Background(), fwpr.DecomposeOptions{}))))
	fmt.Printf("%.2f\n", mat.Formatted(terms.Residual))
	// Output:
	// ⎡1.00  1.00⎤
	// ⎣1.00  1.00⎦
}

func TestMatricesAddUpToQ(t *testing.T) {
	q := mat.NewSymDense(3, []float64{9, 2, 3, 0, 8, -1, 0, 0, 7}) // Only the upper triangle counts.
	p := &fwpr.Problem{Covariance: fwpr.MatrixOf(q), MinWeight: make([]float64, 3)}
	d := fwpr.Decomposition{
		Diagonal: []float64{1, 2, 3},
		Blocks:   []fwpr.Block{{H: 0, K: 1, HH: 2, HK: 1, KK: 1}, {H: 2, K: 1, HH: 1, HK: -1, KK: 3}},
	}
	blocks := fwpr.Matrix{{2, 1, 0}, {1, 4, -1}, {0, -1, 1}}
	for _, d.Nonnegative = range []fwpr.Matrix{nil, {{0, 0, 2}, {0, 0, 0}, {2, 0, 0}}} {
		m := fwpr.Must(p.Matrices(d))
		var sum mat.Dense
		sum.Add(m.Residual, m.Diagonal)
		sum.Add(&sum, m.Blocks)
		sum.Add(&sum, m.Nonnegative)
		diagonal := mat.NewDiagDense(3, d.Diagonal)
		if !mat.Equal(&sum, q) || !mat.Equal(m.Blocks, blocks) || !mat.Equal(m.Diagonal, diagonal) {
			t.Errorf("the terms are %v", m)
		}
	}
	if _, err := p.Matrices(fwpr.Decomposition{Diagonal: []float64{1}}); err == nil {
		t.Error("a diagonal of the wrong size is accepted")
	}
	if err := (&fwpr.Problem{Covariance: fwpr.MatrixOf(nil)}).Validate(); err == nil {
		t.Error("a problem without a matrix is accepted")
	}
}

func testClone[T interface{ Clone() T }](t *testing.T, original T) {
	t.Helper()
	before, clone := fmt.Sprintf("%#v", original), original.Clone()
	if !reflect.DeepEqual(clone, original) {
		t.Errorf("the clone of a %T differs from it", original)
	}
	scribble(reflect.ValueOf(&clone))
	if fmt.Sprintf("%#v", original) != before {
		t.Errorf("a %T shares storage with its clone", original)
	}
}

func TestClonesShareNothing(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:8-o-a"))
	it := fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 2})).Last()
	testClone(t, it.Step.Relaxation)
	testClone(t, it.Gradient)
	testClone(t, it.Direction)
}

func TestSupergradientSaysWhereItsSlopesComeFrom(t *testing.T) {
	g := fwpr.Supergradient{Diagonal: []float64{3, 0, 0}, Pairs: []fwpr.PairGradient{{HK: 4}, {New: true}, {New: true}}}
	for _, want := range []string{"norm 5 (3 on the diagonal)", "2 pairs by the minimum-norm rule and 1 from splits"} {
		if !strings.Contains(g.String(), want) {
			t.Errorf("%q lacks %q", g, want)
		}
	}
}

func ExampleProblem_Supergradient() {
	p, rel := start()
	fmt.Println(fwpr.Must(p.Supergradient(rel, fwpr.Must(p.IndexSet(rel, fwpr.IndexOptions{})))))
	// Output:
	// supergradient of norm 0.008731 (0.004365 on the diagonal), 6 pairs by the minimum-norm rule and 0 from splits
}
