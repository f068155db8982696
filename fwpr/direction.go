package fwpr

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/samber/lo"
	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/model"
)

// DirectionOptions choose between the plain direction and §10's stabilised one, and set its accuracy.
type DirectionOptions struct {
	// Stabilize is t ≥ 0: the direction maximises g·Δ − t·‖Δ‖, where Δ lists the
	// change of each dᵢ and of each block's three entries. t has the units of g,
	// so it does not depend on those of Q; from t = ‖g‖ up nothing moves.
	Stabilize float64 `json:"stabilize,omitempty"`
	// Squared makes the penalty t·‖Δ‖² divided by the mean variance.
	Squared bool `json:"squared,omitempty"`
	// Tolerance lets a plain direction stop once its Frank-Wolfe gap is known to this relative
	// accuracy. Zero solves it exactly, unless there are over 300 pairs and the last step was
	// below 0.1. The run is then zigzagging, and a rough direction gains as much in half the time.
	// In a run with a rule for Planes, zero means 0.6 after ten iterations. Give 1e-6 to have
	// every direction solved exactly.
	Tolerance float64 `json:"tolerance,omitempty"`
}

// Direction is a segment of decompositions to search along.
type Direction struct {
	Stamp
	// From is where the segment starts, and To is (D⁺, X⁺).
	From Decomposition `json:"from"`
	To   Decomposition `json:"to"`
	// Gap is the Frank-Wolfe gap. For a plain direction, no decomposition on these pairs has a
	// bound above φ(From) + Gap. It is g·(To − From) if the direction was solved exactly, and
	// otherwise comes from the dual solution and is at most three times that.
	Gap     float64          `json:"gap"`
	Options DirectionOptions `json:"options"`
	Solver  SolverInfo       `json:"solver"`
}

// At returns the decomposition (1 − alpha)·From + alpha·To.
func (d Direction) At(alpha float64) Decomposition {
	at := combine([]float64{1 - alpha, alpha}, []Decomposition{d.From, d.To})
	at.LastStep = alpha
	return at
}

// Clone returns a copy that shares no storage with d, to edit.
func (d Direction) Clone() Direction { return deepCopy(d) }

// pairs returns the pairs with a block at either end, in order.
func (d Direction) pairs() []Pair { return blockPairs(d.From, d.To) }

// Length returns ‖To − From‖, the distance that stabilisation penalises.
func (d Direction) Length() float64 {
	n := min(len(d.From.Diagonal), len(d.To.Diagonal))
	diagonal := floats.Distance(d.From.Diagonal[:n], d.To.Diagonal[:n], 2)
	length := math.Hypot(diagonal, nonnegativeDistance(d.From.Nonnegative, d.To.Nonnegative))
	pairs := d.pairs()
	from, to := d.From.blocksOn(pairs), d.To.blocksOn(pairs)
	for i := range pairs {
		change := to[i].plus(-1, from[i])
		length = floats.Norm([]float64{length, change.HH, change.HK, change.KK}, 2)
	}
	return length
}

// String gives the kind of direction, its length and its gap.
func (d Direction) String() string {
	kind := "plain direction"
	if d.Options.Stabilize > 0 {
		kind = fmt.Sprintf("direction stabilised at t = %g", d.Options.Stabilize)
	}
	return fmt.Sprintf("%s, of length %.4g, with Frank-Wolfe gap %.4g", kind, d.Length(), d.Gap)
}

// Direction finds the decomposition on g's pairs that maximises g, by solving a
// semidefinite problem: step 3 of the method. It is on the budget plane if from
// is, and keeps from's nonnegative term. [DirectionOptions] says when it is not solved exactly.
func (p *Problem) Direction(
	ctx context.Context, from Decomposition, g Supergradient, opts DirectionOptions,
) (Direction, error) {
	return step(ctx, "Direction", p, multipliedOut, func(in *instance) (Direction, error) {
		from, err := in.checkDecomposition(ctx, from)
		if err := cmp.Or(opts.check(), err); err != nil {
			return Direction{}, err
		}
		g, err := in.checkGradient(g, from)
		if err != nil {
			return Direction{}, err
		}
		d, err := in.direction(ctx, from, g, opts, model.FineTieBreak)
		return d.Direction, err
	}, from, g, opts)
}

func (o DirectionOptions) check() error {
	return cmp.Or(checkSize("the option Stabilize", o.Stabilize, largest),
		checkSize("the option Tolerance", o.Tolerance, 1))
}

const (
	// manyPairs is the number from which a direction takes most of an iteration's time.
	manyPairs = 300
	// zigzagTolerance is the default Tolerance for more pairs, after a short step.
	zigzagTolerance = 0.25
	// leastAttained is the share of its gap that an inexact direction must attain, or be solved exactly.
	leastAttained = 1.0 / 3
)

// solvedDirection is a direction, with the solver's ceiling on the function that it
// maximises.
type solvedDirection struct {
	Direction Direction
	Ceiling   model.Ceiling
}

// direction is the step. Without a tie-break it has a sharper ceiling, and a worse far end.
func (in *instance) direction(
	ctx context.Context, from Decomposition, g Supergradient, opts DirectionOptions, tieBreak float64,
) (solvedDirection, error) {
	if err := checkMemory(in.N(), len(g.Pairs)); err != nil {
		return solvedDirection{}, err
	}
	slopes := Decomposition{Diagonal: g.Diagonal, Blocks: g.asBlocks()}
	centre := Decomposition{Diagonal: from.Diagonal, Blocks: from.blocksOn(g.pairs())}
	covered := lo.Keyify(g.pairs()) // any other block has vanished
	from.Blocks = lo.Filter(from.Blocks, func(b Block, _ int) bool { return lo.HasKey(covered, b.Pair()) })
	d := Direction{Stamp: in.stamp, From: from.Clone(), To: from.Clone(), Options: opts}
	d.Solver.Status = Optimal
	if norm := g.Norm(); norm == 0 {
		return solvedDirection{Direction: d}, nil // g·Z is 0 everywhere
	} else if opts.Stabilize >= norm && !opts.Squared {
		return solvedDirection{d, model.NoCeiling()}, nil
	}
	settings := model.DirectionSettings{
		Plane: from.Plane, TieBreak: tieBreak, Progress: progress(ctx, "direction"),
		GapShare: opts.Tolerance, Origin: SupportingPlane{Slopes: g}.At(d.From),
		Stabilization: model.Stabilization{Weight: opts.Stabilize, Squared: opts.Squared, Centre: centre.terms()},
	}
	if tieBreak == 0 {
		settings = settings.Exact()
	} else if opts.Tolerance == 0 && len(g.Pairs) > manyPairs && firstTrial(from.LastStep) < 1 {
		settings.GapShare, settings.TieBreak = zigzagTolerance, model.CoarseTieBreak
	}
	for ; ; settings = settings.Exact() {
		maximum := model.Maximise(ctx, in.graceFor(ctx), in.without(from.Nonnegative), slopes.terms(), settings)
		to, feasible := in.withNonnegative(ctx, in.decomposition(maximum.Terms, from.Plane), from.Nonnegative)
		d.To, d.Solver = to, solverInfo(maximum.Outcome)
		if !feasible {
			d.To, d.Solver.Status = d.From.Clone(), Inexact
		}
		d.Gap = math.Max(0, g.Slope(d.From, d.To))
		if !maximum.Inexact || ctx.Err() != nil {
			return solvedDirection{d, maximum.Ceiling}, nil
		}
		if proved := maximum.Ceiling.OnPairs - settings.Origin; d.Gap >= leastAttained*proved {
			d.Gap = max(d.Gap, proved)
			return solvedDirection{d, maximum.Ceiling}, nil
		}
	}
}

// checkDirection returns a copy of d, checked for shape.
func (in *instance) checkDirection(d Direction) (Direction, error) {
	var errFrom, errTo error
	d.From, errFrom = in.checkShape(d.From)
	d.To, errTo = in.checkShape(d.To)
	return d, cmp.Or(in.checkStamp("the direction", d.Stamp), errFrom, errTo)
}
