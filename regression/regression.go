// Package regression finds the best subset of features for least squares, and proves it:
//
//	minimise ‖y − β₀ − Xβ‖² + ridge·‖β‖²,  with at most K coefficients that are not 0
//
// [BestSubset] states that as a [fwpr.Problem], which every step and view takes. [Model.Solve] gives the answer as
// features and coefficients.
package regression

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/fwpr"
)

// Options say which fit is best. The zero value asks for plain least squares through the origin.
type Options struct {
	// MaxFeatures is K. Zero means no limit.
	MaxFeatures int
	// Intercept fits β₀, which is no feature and has no ridge.
	Intercept bool
	// Ridge adds Ridge·‖β‖² to the loss, with β in the units of X and y.
	Ridge float64
	// MaxCoefficient, if positive, limits each |βⱼ|. What is proved then holds only for such fits.
	MaxCoefficient float64
	// Names names the columns of X. It may be empty.
	Names []string
}

// Model is a regression as a problem.
type Model struct {
	// Problem has the loss as its objective, and the features as its assets. Its weights are the standardised
	// coefficients βⱼ/Scales[j], so that the units of X and y do not matter. It may be edited, as by a FixedCost for
	// each feature, or a Count for a group.
	Problem *fwpr.Problem
	// Scales[j] is ‖y‖/√(‖Xⱼ‖² + ridge), of the centred data if there is an intercept.
	Scales []float64
	// Means has the mean of each feature, and then that of y. They are 0 without an intercept.
	Means []float64
}

const (
	// maxColumns keeps XᵀX within memory.
	maxColumns = 5000
	// centringNoise is the share of a column's norm that rounding may leave of a constant.
	centringNoise = 1e-14
	// collinear is the share of a feature's sum of squares that the others must leave unexplained.
	collinear = 1e-8
)

// BestSubset returns the model for the response y and the features X, which have a row for each observation.
//
// A proof needs a limit on the coefficients, and the loss gives one only if no feature is a combination of the
// others. With more features than rows, or collinear ones, it is an error to set neither Ridge nor MaxCoefficient.
// A column that is 0, or constant beside an intercept, is no such fault, and is never chosen.
func BestSubset(x mat.Matrix, y mat.Vector, opts Options) (*Model, error) {
	if err := opts.check(x, y); err != nil {
		return nil, err
	}
	_, n := x.Dims()
	p := &fwpr.Problem{
		Name: "regression", Assets: slices.Clone(opts.Names), MaxAssets: opts.MaxFeatures,
		Budget: fwpr.Unlimited(), MaxShort: math.Inf(1),
		MinWeight: make([]float64, n), MaxWeight: make([]float64, n), Linear: make([]float64, n),
	}
	m := &Model{Problem: p, Scales: make([]float64, n), Means: make([]float64, n+1)}
	var data mat.Dense // a row for each feature, and then y
	data.Stack(x.T(), mat.NewVecDense(y.Len(), mat.Col(nil, 0, y)).T())
	for j := range n + 1 {
		values := data.RawRowView(j)
		if i := slices.IndexFunc(values, func(v float64) bool { return math.IsNaN(v - v) }); i >= 0 {
			return nil, fmt.Errorf("row %d has %g in column %d of [X y]: remove it, or fill it in", i, values[i], j)
		} else if opts.Intercept {
			m.Means[j] = centre(values)
		}
	}
	response := data.RawRowView(n)
	p.Constant = floats.Dot(response, response)
	size := cmp.Or(floats.Norm(response, 2), 1)
	for j := range n {
		feature := data.RawRowView(j)
		norm := floats.Norm(feature, 2)
		m.Scales[j] = size / cmp.Or(math.Hypot(norm, math.Sqrt(opts.Ridge)), 1)
		floats.Scale(m.Scales[j], feature)
		p.Linear[j] = -2 * floats.Dot(feature, response)
		if norm > 0 {
			p.MaxWeight[j] = cmp.Or(opts.MaxCoefficient, math.Inf(1)) / m.Scales[j]
		}
	}
	var q mat.SymDense
	q.SymOuterK(1, data.Slice(0, n, 0, y.Len()))
	for j := range n {
		q.SetSym(j, j, size*size) // with the ridge
	}
	p.Covariance = fwpr.MatrixOf(&q)
	if err := p.CheckNumbers(); err != nil {
		return nil, err
	}
	pivots := make([]int, n)
	_, rank, _ := lapack64.Pstrf(q.RawSymmetric(), pivots, collinear*size*size, make([]float64, 2*n))
	if rank < n && opts.MaxCoefficient == 0 {
		return nil, fmt.Errorf("the %d features have rank %d on these %d rows, and feature %s is a combination of "+
			"others, so no limit on the coefficients can be proved: leave out such features, or set or raise "+
			"Options.Ridge, or set Options.MaxCoefficient", n, rank, y.Len(), p.Asset(pivots[rank]))
	}
	return m, nil
}

func (o Options) check(x mat.Matrix, y mat.Vector) error {
	if x == nil || y == nil {
		return errors.New("a regression needs X and y")
	}
	switch rows, n := x.Dims(); {
	case rows == 0 || rows != y.Len():
		return fmt.Errorf("there are %d rows in X and %d in y: each needs one for every observation", rows, y.Len())
	case n > maxColumns:
		return fmt.Errorf("%d features are more than the limit of %d", n, maxColumns)
	case !(min(o.Ridge, o.MaxCoefficient, float64(o.MaxFeatures)) >= 0) || math.IsInf(o.Ridge+o.MaxCoefficient, 1):
		return errors.New("the options MaxFeatures, Ridge and MaxCoefficient must be finite, and not negative")
	}
	return nil
}

// centre subtracts the mean, and returns it. It leaves exactly 0 of a constant.
func centre(values []float64) (mean float64) {
	before := floats.Norm(values, 2)
	for range 2 { // the second pass takes off the rounding of the first
		shift := floats.Sum(values) / float64(len(values))
		floats.AddConst(-shift, values)
		mean += shift
	}
	if floats.Norm(values, 2) <= centringNoise*before {
		clear(values)
	}
	return mean
}
