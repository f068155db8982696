package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/perspective/perspective/fwpr/internal/model"
)

// BestOptions say which decompositions [Problem.Best] searches. The zero value
// searches all of them, off the budget plane.
type BestOptions struct {
	// DiagonalOnly allows no blocks. That is the report's "heur".
	DiagonalOnly bool `json:"diagonal_only,omitempty"`
	// Pairs, if not empty, are the only pairs that may have a block.
	Pairs []Pair `json:"pairs,omitempty"`
	// MaxPairs caps the pairs in one solve, where the search is over all pairs;
	// zero means [DefaultMaxPairs]. If all do not fit, they are generated.
	MaxPairs int `json:"max_pairs,omitempty"`
	// Plane works on the budget plane; see [Decomposition].
	Plane bool `json:"plane,omitempty"`
}

// Best is the best decomposition that [Problem.Best] found.
type Best struct {
	Stamp
	// Relaxation holds the decomposition and its bound, which is computed afresh
	// by [Problem.Relax] and is valid whatever the status.
	Relaxation Relaxation `json:"relaxation"`
	// Status is Optimal if no decomposition that the options allow has a higher
	// bound, within 1e-5. Otherwise it is PairLimit, Inexact, TimeLimit or
	// Interrupted.
	Status Status `json:"status"`
	// Rounds has one entry for each semidefinite problem solved.
	Rounds  []Round     `json:"rounds,omitempty"`
	Options BestOptions `json:"options"`
}

// Round is one solve of [Problem.Best].
type Round struct {
	// Pairs is the number of pairs in the problem.
	Pairs int `json:"pairs"`
	// Violated counts the other pairs that might raise the bound.
	Violated int           `json:"violated"`
	Bound    float64       `json:"bound"`
	Elapsed  time.Duration `json:"elapsed_ns"`
	Solver   SolverInfo    `json:"solver"`
}

// Bound returns the bound of the best decomposition.
func (b Best) Bound() float64 { return b.Relaxation.Bound }

// String gives the bound and whether it is proved best.
func (b Best) String() string {
	among := "all pairs"
	if b.Options.DiagonalOnly {
		among = "all diagonals"
	} else if len(b.Options.Pairs) > 0 {
		among = "the " + count(len(b.Options.Pairs), "given pair")
	}
	if b.Options.Plane {
		among += " on the budget plane"
	}
	if b.Status == Optimal {
		return fmt.Sprintf("bound %.7g, proved best over %s", b.Bound(), among)
	}
	return fmt.Sprintf("bound %.7g, valid but not proved best over %s (%s)", b.Bound(), among, b.Status)
}

const (
	// bestTolerance is the relative distance from the best bound that counts as
	// having reached it.
	bestTolerance = 1e-5
	maxRounds     = 12
	// enoughWork is the model.Work, over all rounds, past which pairs are no
	// longer exchanged once their room is full: a few seconds on two cores.
	enoughWork = 1e10
)

// Best solves (12), max φ(D, X), directly: it is the dual of one semidefinite
// problem, whose multipliers are the decomposition.
//
// Where all pairs exceed MaxPairs it generates them: it solves, adds the most
// violated pairs, drops the idle ones, and repeats while that pays.
//
// When ctx is done it returns the best bound so far, without an error.
func (p *Problem) Best(ctx context.Context, opts BestOptions) (Best, error) {
	began := time.Now()
	ctx, stop := model.WithGrace(ctx, p.N())
	defer stop()
	in, err := p.prepare(ctx)
	if err != nil {
		return Best{}, err
	}
	planned, room, err := in.plan(opts)
	if err != nil {
		return Best{}, err
	}
	opts.Pairs = append([]Pair(nil), opts.Pairs...)
	best := Best{Stamp: in.stamp, Options: opts}
	// The first round has no pairs. It is quick, and leaves a good bound at hand.
	var pairs []model.Pair
	var work float64
	for best.Status == "" {
		solved := model.SolveBest(ctx, &in.Data, pairs, opts.Plane, 1e-8, progress(ctx, "best"))
		r, err := in.relaxAnyway(ctx, in.decomposition(solved.Terms, opts.Plane))
		if err != nil {
			return Best{}, err
		}
		gain := r.Bound - best.Bound()
		if best.Rounds == nil || gain > 0 {
			best.Relaxation = r
		}
		ceiling := solved.Value
		var violated []model.Pair
		if room > 0 && ctx.Err() == nil {
			violated, ceiling = solved.Price(ctx, pairs)
		}
		best.Rounds = append(best.Rounds, Round{len(pairs), len(violated), r.Bound, time.Since(began), solverInfo(solved.Outcome)})

		work += model.Work(in.N(), len(pairs))
		crowded := len(best.Rounds) > 2 && len(pairs)+len(violated) > room
		small := in.negligible(best.Relaxation)
		switch {
		case ctx.Err() != nil:
			best.Status = stopped(ctx)
		case len(planned) > len(pairs):
			pairs = planned
		case math.Abs(ceiling-best.Bound()) <= small && solved.Feasible:
			best.Status = Optimal
		case len(violated) == 0:
			best.Status = Inexact
		case len(best.Rounds) == maxRounds || crowded && gain <= small || 4*len(pairs) > 3*room && work > enoughWork:
			best.Status = PairLimit
		default:
			if pairs = nextPairs(pairs, solved.Blocks, violated, room); pairs == nil {
				best.Status = PairLimit
			}
		}
	}
	return best, nil
}

// negligible returns the difference from r's bound that does not count. A bound
// near 0 is measured against the variance that its assets have on their own.
func (in *instance) negligible(r Relaxation) float64 {
	var own float64
	for i, x := range r.X {
		own += in.Q.At(i, i) * x * in.heldWeight(i, x, r.Y[i])
	}
	return bestTolerance*max(math.Abs(r.Bound), own/10) + 1e-12*in.scale
}

// plan returns the pairs to solve for or, if they are to be generated, how many
// a solve may hold.
func (in *instance) plan(opts BestOptions) (pairs []model.Pair, room int, err error) {
	n := in.N()
	if err := cmp.Or(checkOption("MaxPairs", opts.MaxPairs, math.MaxInt), in.checkPairs("list of pairs", opts.Pairs)); err != nil {
		return nil, 0, err
	}
	if opts.DiagonalOnly && len(opts.Pairs) > 0 {
		return nil, 0, errors.New("the options give both DiagonalOnly and Pairs: choose one")
	}
	if opts.DiagonalOnly || len(opts.Pairs) > 0 {
		for _, pair := range opts.Pairs {
			pairs = append(pairs, model.Pair(pair))
		}
		return pairs, 0, checkMemory(n, len(pairs))
	}
	room, all := cmp.Or(opts.MaxPairs, DefaultMaxPairs), n*(n-1)/2
	if err := checkMemory(n, min(room, all)); err != nil || room < all {
		return nil, room, err
	}
	for h := range n {
		for k := h + 1; k < n; k++ {
			pairs = append(pairs, model.Pair{H: h, K: k})
		}
	}
	return pairs, 0, nil
}

// nextPairs adds the most violated pairs, at most doubling the set. To make room
// it drops idle ones, whose blocks are next to nothing. It returns nil if it can
// add none.
func nextPairs(pairs []model.Pair, blocks []model.Block, violated []model.Pair, room int) []model.Pair {
	if len(pairs)+len(violated) > room {
		var largest float64
		for _, b := range blocks {
			largest = max(largest, b.HH+b.KK)
		}
		pairs = nil
		for _, b := range blocks {
			if b.HH+b.KK > 1e-4*largest {
				pairs = append(pairs, model.Pair{H: b.H, K: b.K})
			}
		}
	}
	added := min(len(violated), room-len(pairs), max(len(pairs), (room+3)/4))
	if added == 0 {
		return nil
	}
	return slices.Concat(pairs, violated[:added])
}
