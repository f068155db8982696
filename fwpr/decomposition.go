package fwpr

import (
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/fwpr/internal/model"
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

// Pair is two assets, by index, with H < K.
type Pair struct {
	H int `json:"h"`
	K int `json:"k"`
}

// Block is a symmetric 2×2 matrix on the assets H < K: the report's X^hk.
type Block struct {
	H  int     `json:"h"`
	K  int     `json:"k"`
	HH float64 `json:"hh"`
	HK float64 `json:"hk"`
	KK float64 `json:"kk"`
}

// Pair returns the block's assets.
func (b Block) Pair() Pair { return Pair{b.H, b.K} }

// Norm returns the block's Frobenius norm.
func (b Block) Norm() float64 { return math.Sqrt(b.HH*b.HH + 2*b.HK*b.HK + b.KK*b.KK) }

func (b Block) trace() float64 { return b.HH + b.KK }

// plus returns b + c·other.
func (b Block) plus(c float64, other Block) Block {
	return Block{b.H, b.K, b.HH + c*other.HH, b.HK + c*other.HK, b.KK + c*other.KK}
}

// ordered returns the same matrix with H < K.
func (b Block) ordered() Block {
	if b.H > b.K {
		return Block{b.K, b.H, b.KK, b.HK, b.HH}
	}
	return b
}

// Decomposition splits Q = R + D + ΣX^hk + N. The residual R, the diagonal D and
// the 2×2 blocks X are positive semidefinite, as in the report's §4, and N has no
// negative entry. R is not stored: it is what the others leave of Q, so the split
// is always exact.
type Decomposition struct {
	Stamp
	// Plane asks R to be PSD only on the budget plane, which is the null space of the problem's equations: the
	// budget if that is one number, and the limits with min = max. That allows far larger D and X. Without
	// equations it changes nothing.
	Plane    bool      `json:"plane"`
	Diagonal []float64 `json:"diagonal"`
	Blocks   []Block   `json:"blocks"`
	// Nonnegative is the symmetric N, or nil for N = 0. It is 0 for two weights that may
	// differ in sign, so xᵀNx ≥ 0, and the bound drops that term. It lets D grow where Q has many
	// null vectors, as with more assets than observations.
	Nonnegative Matrix `json:"nonnegative,omitempty"`
	// LastStep is the α at which [Direction.At] gave this decomposition, or 0. It is
	// no part of the split: a line search from here expects a step of that size.
	LastStep float64 `json:"last_step,omitempty"`
}

// Clone returns a copy that shares no storage with d, to edit.
func (d Decomposition) Clone() Decomposition { return deepCopy(d) }

// String gives the traces of the diagonal and of the blocks.
func (d Decomposition) String() string {
	s := fmt.Sprintf("diagonal of trace %.6g", floats.Sum(d.Diagonal))
	if len(d.Blocks) > 0 {
		trace := lo.SumBy(d.Blocks, Block.trace)
		s += fmt.Sprintf(" and %s of total trace %.6g", plural.Count(len(d.Blocks), "block"), trace)
	}
	if len(d.Nonnegative) > 0 {
		s += fmt.Sprintf(", with a nonnegative term of entries up to %.3g", d.Nonnegative.largest())
	}
	if d.Plane {
		s += ", on the budget plane"
	}
	return s
}

// decompositionFields is Decomposition without its methods.
type decompositionFields Decomposition

// MarshalJSON writes the blocks as an array even if there are none.
func (d Decomposition) MarshalJSON() ([]byte, error) {
	if d.Blocks == nil {
		d.Blocks = []Block{}
	}
	d.Version = LatestVersion
	return json.Marshal(decompositionFields(d))
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (d *Decomposition) UnmarshalJSON(data []byte) error {
	err := json.Unmarshal(data, (*decompositionFields)(d))
	if len(d.Blocks) == 0 {
		d.Blocks = nil
	}
	return err
}

func (b Block) term() model.Block { return model.Block(b) }

func (d Decomposition) terms() model.Terms {
	t := model.Terms{Diagonal: d.Diagonal, Blocks: mapped(d.Blocks, Block.term)}
	if d.Nonnegative != nil {
		t.Nonnegative = d.Nonnegative.symmetric()
	}
	return t
}

func (in *instance) decomposition(t model.Terms, budgetPlane bool) Decomposition {
	d := Decomposition{Stamp: in.stamp, Plane: budgetPlane, Diagonal: t.Diagonal}
	d.Blocks = mapped(t.Blocks, func(b model.Block) Block { return Block(b) })
	if n := matrixOf(t.Nonnegative); n.largest() > 0 {
		d.Nonnegative = n
	}
	return d
}

// Residual returns R = Q − D − ΣX^hk − N, whether or not it is PSD.
func (p *Problem) Residual(d Decomposition) (Matrix, error) {
	m, err := p.Matrices(d)
	return m.Residual, err
}

// marginPrecision is the relative precision of a margin.
const marginPrecision = 1e-9

// Margin returns the least eigenvalue of the residual, on the budget plane if
// d.Plane is set. A negative margin beyond rounding makes d infeasible.
func (p *Problem) Margin(d Decomposition) (float64, error) {
	in, d, err := p.prepareWith(d)
	if err != nil {
		return 0, err
	}
	return model.LeastEigenvalue(context.Background(), in.residualForm(d).P, marginPrecision), nil
}

// Spectrum returns the eigenvalues of the residual in ascending order, on the budget plane if d.Plane is set.
// On a large problem, [Problem.Margin] gives the least one much sooner.
func (p *Problem) Spectrum(d Decomposition) ([]float64, error) {
	in, d, err := p.prepareWith(d)
	if err != nil {
		return nil, err
	}
	residual := d.terms().Residual(in.Q, 1)
	aboveAll := floats.Norm(residual.Data, 2) + in.scale // the eigenvalue of each direction normal to the plane
	values, err := dense.Eigenvalues(context.Background(), in.Form(residual, d.Plane, aboveAll).P)
	if d.Plane && err == nil {
		values = values[:len(values)-len(in.Plane())]
	}
	return values, err
}

// residualForm returns xᵀRx. On the budget plane R has an eigenvalue below twice the
// largest variance, so the normal direction never holds the least one.
func (in *instance) residualForm(d Decomposition) problem.Form {
	return in.Form(d.terms().Residual(in.Q, 1), d.Plane, 2*in.scale)
}
