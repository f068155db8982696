// Package model writes the method's convex problems for the conic solver and
// reads their solutions back: the perspective bound φ, the Frank-Wolfe
// direction, the best bound over all decompositions, and the linear programs that
// prove limits infeasible.
//
// Its callers check their input; nothing here does.
package model

import (
	"cmp"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/conic"
	"github.com/perspective/perspective/fwpr/internal/dense"
)

const (
	// RoundingLevel is the asymmetry or negative eigenvalue, as a share of the
	// largest variance, that is put down to rounding. The bound pays for it.
	RoundingLevel = 1e-6
	// ShiftAllowance is the most that the residual of a computed decomposition
	// needs shifting beyond what Q itself needs, as a share of the largest variance.
	ShiftAllowance = RoundingLevel / 2
	// ZeroLevel is the difference between two objectives, as a share of the largest
	// variance, that double precision cannot be relied on to resolve.
	ZeroLevel = 1e-12
)

// Data is a mean-variance problem with buy-in thresholds:
//
//	min xᵀQx  s.t.  Σx = 1,  the rows,  l·y ≤ x ≤ u·y,  y binary,  MinCount ≤ Σy ≤ MaxCount
type Data struct {
	Q dense.Mat // symmetric, and PSD but for rounding
	// Shift·I makes Q positive definite.
	Shift float64
	Rows  []Row
	// Lower and Upper are l and u, with u ≤ 1.
	Lower, Upper       []float64
	MinCount, MaxCount int
	// Choices, if not nil, say more of the weights than the fields above do. With several
	// ranges an asset, the problem must have no pairs.
	Choices *Choices
}

// Allowance returns how much further than a given shift a computed residual may be
// shifted. The plane needs less shift than Q does, but its range ends at the same
// point, so that it holds every decomposition off the plane.
func (d *Data) Allowance(shift float64) float64 {
	return ShiftAllowance*d.Scale() + max(0, d.Shift-shift)
}

// ShiftCost returns shift·max u, the most that shift·‖x‖² can be.
func (d *Data) ShiftCost(shift float64) float64 { return shift * slices.Max(d.Upper) }

// N returns the number of assets.
func (d *Data) N() int { return d.Q.Rows }

// outlierVariance is how many times the upper quartile of the variances an outlier exceeds.
const outlierVariance = 1e4

// Scale returns the largest variance of an asset that can be held, leaving out outliers. It
// is what "the largest variance" means in every tolerance. It is 1 if Q is zero.
func (d *Data) Scale() float64 {
	var variances []float64
	for i := range d.N() {
		if v := d.Q.At(i, i); v > 0 && (d.Upper == nil || d.Upper[i] > 0) {
			variances = append(variances, v)
		}
	}
	if variances == nil {
		return cmp.Or(d.Largest(), 1)
	}
	scale := slices.Max(variances)
	if scale > outlierVariance*slices.Min(variances) {
		slices.Sort(variances)
		ordinary, _ := slices.BinarySearch(variances, outlierVariance*variances[(3*len(variances)-1)/4])
		scale = variances[ordinary-1]
	}
	return scale
}

// Largest returns the largest variance of all, which no portfolio's exceeds.
func (d *Data) Largest() (largest float64) {
	for i := range d.N() {
		largest = max(largest, d.Q.At(i, i))
	}
	return largest
}

// Pair is two assets, H < K.
type Pair struct{ H, K int }

// Block is a symmetric 2×2 matrix on the assets H < K.
type Block struct {
	H, K       int
	HH, HK, KK float64
}

// Terms are what a decomposition takes out of Q, or a linear function of its
// diagonal and blocks. In a function, HK multiplies the off-diagonal entry once.
type Terms struct {
	Diagonal []float64
	Blocks   []Block
	// Nonnegative is N, or empty.
	Nonnegative dense.Mat
}

// Split is how a pair's weights divide among its scenarios. It gives the
// scenario in which both are held; the other two carry what is left of x and y.
type Split struct{ Y, XH, XK float64 }

// Progress is told each iteration of the solver and its error. It may be nil.
type Progress func(iteration int, err float64)

// Outcome says how a solve ended.
type Outcome struct {
	Status     conic.Status
	Iterations int
	Error      float64
}

func outcome(s *conic.Solution) Outcome { return Outcome{s.Status, s.Iterations, min(1, s.Error)} }
