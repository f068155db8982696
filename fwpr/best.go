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
	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/fwpr/internal/search"
	"github.com/perspective/perspective/internal/memo"
	"github.com/perspective/perspective/internal/plural"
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
	// Nonnegative allows the term N, and implies Plane. Up to 40 assets N is found
	// together with the other terms. Beyond that a first-order method finds N and
	// the diagonal, blocks are added with N fixed, and nothing is proved best. That
	// method needs a fully invested problem, and any other then gets no N.
	Nonnegative bool `json:"nonnegative,omitempty"`
}

// filled returns a copy of the options, with what they imply.
func (o BestOptions) filled() BestOptions {
	o.Pairs = append([]Pair(nil), o.Pairs...)
	o.Plane = o.Plane || o.Nonnegative
	return o
}

// Best is the best decomposition that [Problem.Best] found.
type Best struct {
	Stamp
	// Relaxation holds the decomposition and its bound, which is computed afresh
	// by [Problem.Relax] and is valid whatever the status.
	Relaxation Relaxation `json:"relaxation"`
	// Status is Optimal if no decomposition that the options allow has a higher
	// bound, within 1e-5 of it or 1e-12 of the largest variance. Otherwise it is
	// PairLimit, Inexact, TimeLimit or Interrupted.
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
		among = "the " + plural.Count(len(b.Options.Pairs), "given pair")
	}
	if b.Options.Nonnegative {
		among += " with a nonnegative term,"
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
	// having reached it, and momentTolerance the accuracy asked of the solver.
	bestTolerance, momentTolerance = 1e-5, 1e-8
	maxRounds                      = 12
	// enoughWork is the model.Work, over all rounds, past which pairs are no
	// longer exchanged once their room is full: a few seconds on two cores.
	enoughWork = 1e10
	// exactNonnegativeAssets is the size up to which the interior-point method,
	// which needs a row for each entry of N, takes well under a second.
	exactNonnegativeAssets = 40
	// idleBlock is the trace, relative to the largest, of a block that is dropped
	// to make room.
	idleBlock = 1e-4
)

// Best maximises φ over the decompositions directly. That problem is the dual of
// one semidefinite problem, whose multipliers are the decomposition.
//
// Where all pairs exceed MaxPairs it generates them: it solves, adds the most
// violated pairs, drops the idle ones, and repeats while that pays.
//
// When ctx is done it returns the best bound so far, without an error.
func (p *Problem) Best(ctx context.Context, opts BestOptions) (Best, error) {
	return memo.Step(ctx, "Best", func() (Best, error) { return p.best(ctx, opts) }, p, opts)
}

func (p *Problem) best(ctx context.Context, opts BestOptions) (Best, error) {
	in, stop, err := p.prepareRun(ctx)
	defer stop()
	if err != nil {
		return Best{}, err
	}
	return in.best(ctx, opts.filled())
}

// bestSearch is the state of Best between its rounds.
type bestSearch struct {
	*instance
	result Best
	began  time.Time
	found  bool // whether result holds a relaxation

	// settings are those of the next solve. planned are the pairs to end with, and
	// room is how many a solve may hold if they are generated.
	settings model.BestSettings
	planned  []model.Pair
	room     int
	// fixed is an N that the solves take as given.
	fixed Matrix
	work  float64
}

func (in *instance) newBestSearch(ctx context.Context, opts BestOptions) (s *bestSearch, err error) {
	s = &bestSearch{instance: in, result: Best{Stamp: in.stamp, Options: opts}, began: time.Now()}
	s.settings = model.BestSettings{
		Plane: opts.Plane, Nonnegative: opts.Nonnegative && in.N() <= exactNonnegativeAssets,
		Steep: !in.plain(), Tolerance: momentTolerance, Progress: progress(ctx, "best"),
	}
	s.planned, s.room, err = in.plan(opts)
	return s, err
}

// best starts with a round without pairs. It is quick, and leaves a good bound at
// hand.
func (in *instance) best(ctx context.Context, opts BestOptions) (Best, error) {
	s, err := in.newBestSearch(ctx, opts)
	if err == nil && s.firstOrder() && in.Gross == 0 {
		err = s.findNonnegative(ctx)
	}
	return s.finish(ctx, err)
}

// improve is best for a caller that has that first round's relaxation.
func (in *instance) improve(ctx context.Context, opts BestOptions, first Relaxation) (Best, error) {
	s, err := in.newBestSearch(ctx, opts)
	s.result.Relaxation, s.found = first, true
	s.settings.Pairs = s.planned
	if s.firstOrder() {
		s.fixed = first.Decomposition.Nonnegative
	}
	return s.finish(ctx, err)
}

// firstOrder reports whether N is beyond the interior-point method.
func (s *bestSearch) firstOrder() bool {
	someSigned := slices.ContainsFunc(problem.Indices(s.N()), func(i int) bool { return !s.EitherSign(i) })
	return s.result.Options.Nonnegative && !s.settings.Nonnegative && someSigned
}

func (s *bestSearch) finish(ctx context.Context, err error) (Best, error) {
	for err == nil && s.result.Status == "" {
		err = s.round(ctx)
	}
	if err != nil {
		return Best{}, err
	}
	return s.result, nil
}

// findNonnegative is the round of the first-order method.
func (s *bestSearch) findNonnegative(ctx context.Context) error {
	found := search.BestNonnegative(ctx, s.graceFor(ctx), s.Problem, progress(ctx, "nonnegative"))
	// The interior-point method gives φ to more digits, if there is time for it.
	d := s.decomposition(found.Terms, true)
	r, err := s.relax(ctx, d)
	if ctx.Err() != nil {
		r, err = s.relaxation(d, Repair{}, found.Relaxed), nil
	}
	s.record(r, 0, found.Outcome)
	s.fixed, s.settings.Pairs = r.Decomposition.Nonnegative, s.planned
	if ctx.Err() != nil {
		s.result.Status = stopped(ctx)
	} else if s.result.Options.DiagonalOnly {
		s.result.Status = Inexact
	}
	return err
}

// record keeps a round's relaxation if it is the best so far, and returns its gain.
func (s *bestSearch) record(r Relaxation, violated int, o model.Outcome) (gain float64) {
	gain = r.Bound - s.result.Bound()
	if !s.found || gain > 0 {
		s.result.Relaxation, s.found = r, true
	}
	round := Round{len(s.settings.Pairs), violated, r.Bound, time.Since(s.began), solverInfo(o)}
	s.result.Rounds = append(s.result.Rounds, round)
	return gain
}

// round solves one semidefinite problem, and sets the status or the next problem.
func (s *bestSearch) round(ctx context.Context) error {
	pairs, grace := s.settings.Pairs, s.graceFor(ctx)
	solved := model.SolveBest(ctx, grace, s.without(s.fixed), s.settings)
	d := s.decomposition(solved.Terms, s.settings.Plane)
	if s.fixed != nil {
		d.Nonnegative = s.fixed.clone()
	}
	r, err := s.relaxAnyway(ctx, d)
	// The residual is refused if N has used up the allowance for rounding, or if the semidefinite problem has no
	// solution and its multipliers have grown beyond all precision.
	if err != nil {
		d = s.zeroDecomposition(s.settings.Plane)
		if s.found {
			d = s.result.Relaxation.Decomposition.Clone()
		}
		r, err = s.relaxAnyway(ctx, d)
	}
	if err != nil {
		return err
	}
	ceiling := solved.Ceiling
	var violated []model.Pair
	if s.room > 0 && ctx.Err() == nil {
		violated, ceiling = solved.Price(ctx, pairs)
	}
	if s.firstOrder() || s.settings.Nonnegative && violated != nil {
		ceiling = math.Inf(1) // it does not hold for every N
	}
	gain := s.record(r, len(violated), solved.Outcome)
	s.work += model.Work(s.N(), len(pairs))

	bound, rounds := s.result.Bound(), len(s.result.Rounds)
	crowded := rounds > 2 && len(pairs)+len(violated) > s.room
	stagnant := crowded && gain <= s.negligible(bound)
	costly := 4*len(pairs) > 3*s.room && s.work > enoughWork
	switch {
	case ctx.Err() != nil:
		s.result.Status = stopped(ctx)
	case len(s.planned) > len(pairs):
		s.settings.Pairs = s.planned
	case math.Abs(max(ceiling, s.floor())-bound) <= s.negligible(bound):
		s.result.Status = Optimal
	case len(violated) == 0 && solved.ShiftMatters && !s.firstOrder():
		s.settings.Shifted = true
	case len(violated) == 0:
		s.result.Status = Inexact
	case rounds >= maxRounds || stagnant || costly:
		s.result.Status = PairLimit
	default:
		s.settings.Pairs = nextPairs(pairs, solved.Blocks, violated, s.room)
		if s.settings.Pairs == nil {
			s.result.Status = PairLimit
		}
	}
	return nil
}

// negligible returns the difference from a best bound that does not count.
func (in *instance) negligible(bound float64) float64 {
	return in.allowedGap(bestTolerance, bound)
}

// plan returns the pairs to solve for or, if they are to be generated, how many
// a solve may hold.
func (in *instance) plan(opts BestOptions) (pairs []model.Pair, room int, err error) {
	n := in.N()
	err = cmp.Or(checkOption("MaxPairs", opts.MaxPairs, math.MaxInt), in.checkPairs("list of pairs", opts.Pairs))
	if err != nil {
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
			if b.HH+b.KK > idleBlock*largest {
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
