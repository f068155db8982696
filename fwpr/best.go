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
	// the diagonal, blocks are added with N fixed, and the bound is seldom proved best. That
	// method needs a fully invested problem, and any other then gets no N.
	Nonnegative bool `json:"nonnegative,omitempty"`
	// Gap ends the search once the ceiling is within this share of the bound; zero means 1e-5.
	Gap float64 `json:"gap,omitempty"`
}

// filled returns a copy of the options, with what they imply.
func (o BestOptions) filled() BestOptions {
	o.Plane = o.Plane || o.Nonnegative
	return deepCopy(o)
}

// Best is the best decomposition that [Problem.Best] found.
type Best struct {
	Stamp
	// Relaxation holds the decomposition and its bound, which is computed afresh
	// by [Problem.Relax] and is valid whatever the status.
	Relaxation Relaxation `json:"relaxation"`
	// Ceiling is a value that the bound of no decomposition that the options allow
	// exceeds, or 0 if none was proved. The best bound lies between the bound and it.
	Ceiling float64 `json:"ceiling,omitempty"`
	// Status is Optimal if no decomposition that the options allow has a higher
	// bound, within 1e-5 of it or 1e-12 of the largest variance. Otherwise it is
	// GapLimit, PairLimit, Inexact, TimeLimit or Interrupted.
	Status Status `json:"status"`
	// Rounds has one entry for each semidefinite problem solved.
	Rounds  []Round     `json:"rounds,omitempty"`
	Options BestOptions `json:"options"`
}

// Round is one solve of [Problem.Best].
type Round struct {
	// Pairs is the number of pairs in the problem.
	Pairs int `json:"pairs"`
	// Violated counts the other pairs that might raise the bound. Priced says that all of them were examined;
	// without it, a count of 0 says nothing.
	Violated int     `json:"violated"`
	Priced   bool    `json:"priced,omitempty"`
	Bound    float64 `json:"bound"`
	// Ceiling is [Best.Ceiling] after this round.
	Ceiling float64       `json:"ceiling,omitempty"`
	Elapsed time.Duration `json:"elapsed_ns"`
	Solver  SolverInfo    `json:"solver"`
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
	text := fmt.Sprintf("bound %.7g, valid but not proved best over %s (%s)", b.Bound(), among, b.Status)
	if b.Ceiling != 0 {
		text += fmt.Sprintf("; the best is at most %.7g", b.Ceiling)
	}
	return text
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
	// The prediction of pairs assumes that blocks are a small correction to the diagonal. So the best diagonal
	// must be within predictableGap of the ceiling, and take predictableShare of the leading assets' variances.
	predictableGap, predictableShare = 0.01, 0.5
	// Beyond predictedPerAsset pairs for each asset, violated pairs gain more than predicted ones.
	predictedPerAsset = 5
	// defaultAim is the gap that predicted pairs aim at if none is given, well within bestTolerance.
	defaultAim = 2e-6
	// predictedAccuracy is the share of the gap to which a problem on predicted pairs is solved.
	predictedAccuracy = 0.1
	// lossExponent turns the share of the gap that may stay open into that of the loss which
	// predicted pairs may leave. It is below 1 since each solve makes up for a small loss.
	lossExponent = 0.7
	// idleBlock is the trace, relative to the largest, of a block that is dropped
	// to make room.
	idleBlock = 1e-4
)

// Best maximises φ over the decompositions directly. That problem is the dual of
// one semidefinite problem, whose multipliers are the decomposition.
//
// Where all pairs exceed MaxPairs, or the Gap is wide, it generates them. The best
// bound on the few assets of highest y gives a ceiling, and predicts the pairs that
// reach it. Then it solves, adds the most violated pairs, drops the idle ones, and
// repeats until the bound meets the ceiling or more rounds would not pay.
//
// When ctx is done it returns the best bound so far, without an error.
func (p *Problem) Best(ctx context.Context, opts BestOptions) (Best, error) {
	return run(ctx, "Best", p, multipliedOut, func(in *instance) (Best, error) {
		return in.best(ctx, opts.filled(), nil)
	}, opts)
}

// bestSearch is the state of Best between its rounds.
type bestSearch struct {
	*instance
	result Best
	began  time.Time
	gap    float64

	// settings are those of the next solve. planned are the pairs to end with, and
	// room is how many a solve may hold if they are generated.
	settings model.BestSettings
	planned  []model.Pair
	room     int
	// fixed is an N that the solves take as given.
	fixed Matrix
	work  float64
	// leading are the assets of the last restricted problem, and restricted is its solution.
	leading    []int
	restricted *model.Best
	predicted  bool // whether the pairs began as its prediction
}

// best starts from a relaxation of the best diagonal, or else with the round that finds
// one. That is quick, and leaves a good bound at hand.
func (in *instance) best(ctx context.Context, opts BestOptions, first *Relaxation) (_ Best, err error) {
	s := bestSearch{instance: in, result: Best{Stamp: in.stamp, Options: opts}, began: time.Now()}
	s.gap = cmp.Or(opts.Gap, bestTolerance)
	s.settings = model.BestSettings{
		Plane: opts.Plane, Nonnegative: opts.Nonnegative && in.N() <= exactNonnegativeAssets,
		Steep: !in.plain(), Tolerance: momentTolerance, Progress: progress(ctx, "best"),
	}
	s.planned, s.room, err = in.plan(opts)
	switch {
	case err != nil:
	case first != nil:
		s.result.Relaxation, s.settings.Pairs = *first, s.planned
		if s.firstOrder() {
			s.fixed = first.Decomposition.Nonnegative
		}
	case s.firstOrder() && in.Gross == 0:
		err = s.findNonnegative(ctx)
	}
	for err == nil && s.result.Status == "" {
		err = s.round(ctx)
	}
	if err != nil {
		return Best{}, err
	}
	if s.within(bestTolerance) && !s.result.Status.CutShort() {
		s.result.Status = Optimal
	}
	return s.result, nil
}

// firstOrder reports whether N is beyond the interior-point method.
func (s *bestSearch) firstOrder() bool {
	someSigned := slices.ContainsFunc(problem.Indices(s.N()), func(i int) bool { return !s.EitherSign(i) })
	return s.result.Options.Nonnegative && !s.settings.Nonnegative && someSigned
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
	if err != nil {
		return err
	}
	s.keep(ctx, r)
	s.record(ctx, Round{Bound: r.Bound, Solver: solverInfo(found.Outcome)})
	s.fixed, s.settings.Pairs = r.Decomposition.Nonnegative, s.planned
	if s.result.Status == "" && s.result.Options.DiagonalOnly {
		s.result.Status = Inexact
	}
	return nil
}

// keep takes a round's relaxation if it is the best so far. Where no solve has all that
// the options allow, it also takes the ceiling of the assets that this relaxation holds.
func (s *bestSearch) keep(ctx context.Context, r Relaxation) {
	if s.result.Relaxation.X == nil || r.Bound > s.result.Bound() {
		s.result.Relaxation = r
	}
	s.lowerCeiling(math.Inf(1))
	if s.room == 0 && !s.firstOrder() || s.within(s.gap) {
		return
	}
	if wider := widen(s.leading, r); wider != nil {
		settings := s.settings
		settings.Nonnegative, settings.Tolerance = s.result.Options.Nonnegative, momentTolerance
		s.leading = wider
		s.restricted = solveRestricted(ctx, s.Problem, wider, settings, s.result.Options.DiagonalOnly)
		if s.restricted != nil {
			s.lowerCeiling(s.restricted.Ceiling)
		}
	}
}

// lowerCeiling keeps the lesser of the present ceiling and another. One that lies below
// the bound is dropped, since it can only come from a solve that failed.
func (s *bestSearch) lowerCeiling(other float64) {
	bound, ceilings := s.result.Bound(), []float64{cmp.Or(s.result.Ceiling, math.Inf(1)), max(other, s.floor())}
	s.result.Ceiling = 0
	for _, ceiling := range ceilings {
		if ceiling >= bound-s.negligible(bound) {
			s.result.Ceiling = lowered(s.result.Ceiling, max(ceiling, bound))
		}
	}
}

// within reports whether the ceiling is within a relative gap of the bound.
func (s *bestSearch) within(gap float64) bool {
	return s.result.Ceiling != 0 && s.result.Ceiling-s.result.Bound() <= s.allowedGap(gap, s.result.Bound())
}

// record lists a round, and ends the search if it is interrupted or has met its ceiling.
func (s *bestSearch) record(ctx context.Context, round Round) {
	round.Pairs, round.Ceiling, round.Elapsed = len(s.settings.Pairs), s.result.Ceiling, time.Since(s.began)
	s.result.Rounds = append(s.result.Rounds, round)
	if ctx.Err() != nil {
		s.result.Status = stopped(ctx)
	} else if s.within(s.gap) {
		s.result.Status = GapLimit
	}
}

// round solves one semidefinite problem, and sets the status or the next problem.
func (s *bestSearch) round(ctx context.Context) error {
	pairs, before := s.settings.Pairs, s.result.Bound()
	solved := model.SolveBest(ctx, s.graceFor(ctx), s.without(s.fixed), s.settings)
	d := s.decomposition(solved.Terms, s.settings.Plane)
	if s.fixed != nil {
		d.Nonnegative = deepCopy(s.fixed)
	}
	r, err := s.relaxAnyway(ctx, d)
	// The residual is refused if N has used up the allowance for rounding, or if the semidefinite problem has no
	// solution and its multipliers have grown beyond all precision.
	if err != nil {
		d = s.zeroDecomposition(s.settings.Plane)
		if s.result.Relaxation.X != nil {
			d = s.result.Relaxation.Decomposition.Clone()
		}
		r, err = s.relaxAnyway(ctx, d)
	}
	if err != nil {
		return err
	}
	s.keep(ctx, r)
	ceiling, complete := solved.Ceiling, s.room == 0 && len(pairs) == len(s.planned)
	round := Round{Bound: r.Bound, Solver: solverInfo(solved.Outcome)}
	var violated []model.Pair
	if s.room > 0 && !s.within(s.gap) {
		violated, ceiling = solved.Price(ctx, pairs)
		round.Violated, round.Priced = len(violated), ctx.Err() == nil && !math.IsInf(ceiling, 1)
		// Price does not keep W ≥ 0, which a ceiling for every N needs.
		complete = ctx.Err() == nil && (violated == nil || !s.settings.Nonnegative)
	}
	if complete && !s.firstOrder() {
		s.lowerCeiling(ceiling)
	}
	s.record(ctx, round)
	s.work += model.Work(s.N(), len(pairs))

	bound, rounds := s.result.Bound(), len(s.result.Rounds)
	crowded := rounds > 2 && len(pairs)+len(violated) > s.room
	stagnant := crowded && r.Bound-before <= s.negligible(bound)
	costly := 4*len(pairs) > 3*s.room && s.work > enoughWork
	switch {
	case s.result.Status != "":
	case len(s.planned) > len(pairs):
		s.settings.Pairs = s.planned
	case len(violated) == 0 && solved.ShiftMatters && !s.firstOrder():
		s.settings.Shifted = true
	case len(violated) == 0:
		s.result.Status = Inexact
	case rounds >= maxRounds || stagnant || costly:
		s.result.Status = PairLimit
	case pairs == nil && s.predictable():
		s.predictPairs(ctx)
	default:
		s.exchangePairs(solved.Blocks, violated)
	}
	return nil
}

// predictable reports whether the restricted problem can say which pairs are needed.
func (s *bestSearch) predictable() bool {
	fits := s.restricted != nil && len(model.AllPairs(s.leading)) <= s.room/2
	var spare float64
	for _, i := range s.leading {
		spare += s.result.Relaxation.Decomposition.Diagonal[i] - predictableShare*s.Q.Diagonal(i)
	}
	return fits && spare > 0 && s.within(predictableGap) && !s.result.Options.Nonnegative
}

// predictPairs sets the pairs that should bring the bound within the gap of its ceiling. It leaves a quarter of
// the room to violated pairs, which mend what the prediction misses.
func (s *bestSearch) predictPairs(ctx context.Context) {
	bound, diagonal := s.result.Bound(), s.result.Relaxation.Decomposition.Diagonal
	aim := s.allowedGap(cmp.Or(s.result.Options.Gap, defaultAim), bound)
	share := math.Pow(aim/(s.result.Ceiling-bound), lossExponent)
	pairs := s.restricted.Extension(ctx, s.Problem, s.leading, diagonal, share)
	s.settings.Pairs = pairs[:min(len(pairs), predictedPerAsset*s.N(), 3*s.room/4)]
	s.settings.Tolerance, s.predicted = predictedAccuracy*s.gap, true
}

// negligible returns the difference from a best bound that does not count.
func (in *instance) negligible(bound float64) float64 {
	return in.allowedGap(bestTolerance, bound)
}

// plan returns the pairs to solve for or, if they are to be generated, how many
// a solve may hold.
func (in *instance) plan(opts BestOptions) (pairs []model.Pair, room int, err error) {
	n := in.N()
	err = cmp.Or(checkSize("the option MaxPairs", opts.MaxPairs, math.MaxInt),
		checkSize("the option Gap", opts.Gap, 1), checkPairs("the option Pairs", in.N(), opts.Pairs...))
	if err != nil {
		return nil, 0, err
	}
	if opts.DiagonalOnly && len(opts.Pairs) > 0 {
		return nil, 0, errors.New("the options give both DiagonalOnly and Pairs: choose one")
	}
	if opts.DiagonalOnly || len(opts.Pairs) > 0 {
		pairs = mapped(opts.Pairs, func(pair Pair) model.Pair { return model.Pair(pair) })
		return pairs, 0, checkMemory(n, len(pairs))
	}
	all := n * (n - 1) / 2
	room = min(cmp.Or(opts.MaxPairs, DefaultMaxPairs), all)
	mayStopEarly := opts.Gap > bestTolerance && n > fewestLeading
	if err := checkMemory(n, room); err != nil || room < all || mayStopEarly {
		return nil, room, err
	}
	return model.AllPairs(problem.Indices(n)), 0, nil
}

// exchangePairs adds the most violated pairs. It at most doubles the set, and adds half
// as many to predicted pairs, which lack few. To make room it drops idle ones, whose
// blocks are next to nothing. It ends the search if it can add none.
func (s *bestSearch) exchangePairs(blocks []model.Block, violated []model.Pair) {
	pairs, room := s.settings.Pairs, s.room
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
	growth := len(pairs)
	if s.predicted {
		growth /= 2
	}
	added := min(len(violated), room-len(pairs), max(growth, (room+3)/4))
	s.settings.Pairs = slices.Concat(pairs, violated[:added])
	if added == 0 {
		s.result.Status = PairLimit
	}
}
