package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr/internal/admm"
	"github.com/perspective/perspective/fwpr/internal/problem"
)

// This file records decompositions. It lowers each diagonal so far that a checker can prove the
// residual positive semidefinite in spite of its own rounding, and ours.

// Format is what a certificate needs beyond the problem.
type Format struct {
	// RangeNames names the slots of the ranges, and FirstCut is the row of a part's first cut.
	RangeNames []certificate.Range
	FirstCut   int
	// Rounding is nil if the checker has Q itself. If it computes Q, Roundingᵢ·Roundingⱼ bounds the
	// difference in Qᵢⱼ, in units of the roundoff.
	Rounding []float64
}

// recorder is the proof of one problem.
type recorder struct {
	*Format
	// root is the whole proof, and rest the blank for what the caps leave of the problem.
	root, rest *proof
}

// decomposition is what a proof needs of a reformulation.
type decomposition struct {
	certificate.Decomposition
	// constant is what the reformulation's form adds to the budget's multiplier.
	constant float64
	cuts     []pricedCut
}

const (
	// choleskyRoundings times (n + 2)² is the relative error that two factorisations allow on the
	// diagonal. entryRoundings, and sideRoundings for each side, are those in an entry of the residual.
	choleskyRoundings, entryRoundings, sideRoundings = 4, 16, 4
	// underflowMargin covers the underflow in a factorisation.
	underflowMargin = 1e-290
)

// record returns the decomposition of a split, or nil if no proof is wanted. The diagonal may have any signs. A form
// with no matrix is the factors' part of a factor model, whose decomposition has no assets.
func (p *subproblem) record(assets []int, s split) *decomposition {
	form, diagonal := s.form, s.Diagonal
	if p.recorder == nil {
		return nil
	}
	if form.P.Rows == 0 {
		return new(decomposition)
	}
	n := len(assets)
	r := &decomposition{constant: form.Constant / p.Budget}
	r.Assets, r.Diagonal, r.Plane = slices.Clone(assets), slices.Clone(diagonal), slices.Clone(form.Linear)
	floats.AddConst(r.constant, r.Plane)
	floats.Scale(-0.5/p.Budget, r.Plane)

	terms, roundings := make([]float64, n), float64(entryRoundings) // terms sums the magnitudes in each row
	if s.Products != nil {
		terms, roundings = p.recordProducts(r, s.Multipliers), roundings+sideRoundings*float64(s.Rows)
	}
	var reach float64
	if p.recorder.Rounding != nil {
		reach = floats.Sum(problem.Pick(p.recorder.Rounding, assets))
	}
	planeNorm := floats.Norm(r.Plane, 1)
	q := p.Q.On(assets)
	for k, i := range assets {
		terms[k] += math.Abs(diagonal[k]) + planeNorm + float64(n)*math.Abs(r.Plane[k])
		terms[k] += floats.Norm(q.Row(k), 1)
		margin := choleskyRoundings*float64((n+2)*(n+2))*math.Abs(form.P.At(k, k)) + roundings*terms[k]
		if reach > 0 {
			margin += reach * p.recorder.Rounding[i]
		}
		r.Diagonal[k] -= problem.Roundoff*margin + underflowMargin
	}
	return r
}

// recordProducts gives a decomposition its products, for the rows as the problem's owner states them.
// It returns the sums of their magnitudes in each asset's row.
func (p *subproblem) recordProducts(r *decomposition, dropped admm.Multipliers) (terms []float64) {
	rows := slices.Clone(p.Rows[:dropped.Rows])
	sizes := admm.NewMultipliers(dropped.Diagonal, dropped.Rows)
	for i, products := range dropped.Products {
		r.Products = append(r.Products, slices.Clone(products))
		for j, v := range products {
			sizes.Products[i][j] = math.Abs(v)
		}
	}
	for k, row := range rows {
		r.Sides = append(r.Sides, certificate.Side{Row: row.Source, Max: row.Scale < 0})
		floats.Scale(math.Abs(row.Scale), r.Products[k])
		for _, products := range r.Products[k+1:] {
			products[k] *= math.Abs(row.Scale)
		}
		rows[k] = row.On(r.Assets)
		for i, c := range rows[k].Coef {
			rows[k].Coef[i] = math.Abs(c) + math.Abs(row.Side*row.Scale) // the sizes of its two terms
		}
	}
	terms = make([]float64, len(r.Assets))
	sizes.Terms(rows).Nonnegative.MulVec(terms, slices.Repeat([]float64{1}, len(terms)))
	return terms
}

// productDigits is the number of digits that a recorded product keeps. More would only lengthen the file.
const productDigits = 5

// shorten rounds the products to short decimals.
func shorten(products [][]float64) {
	for _, row := range products {
		for j, v := range row {
			_, exponent := math.Frexp(v)
			places := productDigits - int(math.Ceil(float64(exponent)*math.Ln2/math.Ln10))
			if v != 0 && places > 0 && places <= 22 {
				power := math.Pow10(places) // which is exact, so the quotient is the nearest double
				row[j] = math.Round(v*power) / power
			}
		}
	}
}

// floorProof returns the proof of the floor: Q itself is convex but for its shift, and the point is 0.
func (p *subproblem) floorProof(budget float64) *proof {
	if p.recorder == nil {
		return nil
	}
	n := p.N()
	var s split
	s.Diagonal, s.form.Linear = slices.Repeat([]float64{-p.Shift}, n), make([]float64, n)
	if !hasFactors(p.Problem) {
		s.form.P = p.Q.Dense()
	}
	at := &point{decomposition: p.record(problem.Indices(n), s)}
	return p.lagrangianProof(at, multipliers{budget: budget / p.unit}, nil)
}
