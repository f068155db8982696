package fwpr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr/internal/problem"
	"github.com/perspective/perspective/internal/plural"
)

// ByCount is a bound by the number of holdings. Every portfolio holds a whole
// number of assets, while a relaxation's Σy may be fractional. So the numbers are
// split into ranges, each range gets a decomposition of its own, and the least of
// their bounds is a bound for the problem.
type ByCount struct {
	Stamp
	// Parts cover every number of holdings that the problem allows.
	Parts []CountPart `json:"parts"`
	// Status is Optimal if, within 1e-5, neither another split nor another
	// decomposition that the options allow gives a higher bound. Otherwise it is
	// GapLimit, PairLimit, Inexact, TimeLimit or Interrupted. RelaxByCount leaves it empty.
	Status  Status      `json:"status,omitempty"`
	Options BestOptions `json:"options"`
}

// CountPart bounds the portfolios that hold from MinAssets to MaxAssets assets.
type CountPart struct {
	MinAssets int `json:"min_assets"`
	MaxAssets int `json:"max_assets"`
	// Infeasible says that no such portfolio exists, within any limit that was proved for the weights of an
	// optimum. There is then no relaxation.
	Infeasible bool `json:"infeasible,omitempty"`
	// Relaxation is φ with Σy kept in the range. Its bound holds for this part
	// only, and may exceed the problem's optimum.
	Relaxation Relaxation `json:"relaxation,omitzero"`
}

// String gives the range and its bound.
func (c CountPart) String() string {
	if c.Infeasible {
		return c.counts() + ": infeasible"
	}
	return fmt.Sprintf("%s: bound %.7g", c.counts(), c.Relaxation.Bound)
}

func (c CountPart) counts() string {
	if c.MinAssets == c.MaxAssets {
		return plural.Count(c.MinAssets, "holding")
	}
	return fmt.Sprintf("%d to %d holdings", c.MinAssets, c.MaxAssets)
}

// Least returns the part that has the least bound.
func (b ByCount) Least() CountPart {
	if at := leastPart(b.Parts); at >= 0 {
		return b.Parts[at]
	}
	return CountPart{}
}

// Bound returns the least of the parts' bounds.
func (b ByCount) Bound() float64 { return b.Least().Relaxation.Bound }

// String gives the parts and the bound.
func (b ByCount) String() string {
	var out strings.Builder
	for _, part := range b.Parts {
		fmt.Fprintln(&out, part)
	}
	fmt.Fprintf(&out, "bound %.7g, the least over %s", b.Bound(), plural.Count(len(b.Parts), "range"))
	if b.Status == Optimal {
		out.WriteString(" (the best bound of this kind)")
	} else if b.Status != "" {
		fmt.Fprintf(&out, " (%s)", b.Status)
	}
	return out.String()
}

// leastPart returns the index of the feasible part of least bound, or −1.
func leastPart(parts []CountPart) int {
	at := -1
	for i, part := range parts {
		if !part.Infeasible && (at < 0 || part.Relaxation.Bound < parts[at].Relaxation.Bound) {
			at = i
		}
	}
	return at
}

const (
	// countPairs is the default number of pairs in a part: those among 32 assets.
	countPairs = 32 * 31 / 2
	// maxParts ends the splitting. Two or three parts are the rule.
	maxParts = 8
)

// BestByCount bounds the problem by the number of holdings. It starts from the
// best diagonal, and works on the part of least bound: it splits its range at a
// fractional Σy, or else gives it blocks, until neither is left to do.
//
// The options are those of [Problem.Best], but that pairs are not generated. A
// part takes the pairs among its assets of highest y, as many as MaxPairs allows;
// zero means 496, which is all pairs of 32 assets.
//
// When ctx is done it returns the best bound so far, without an error.
func (p *Problem) BestByCount(ctx context.Context, opts BestOptions) (ByCount, error) {
	return run(ctx, "BestByCount", p, multipliedOut, func(in *instance) (ByCount, error) {
		s := countSearch{instance: in, opts: opts.filled(), statuses: map[string]Status{}}
		s.opts.MaxPairs = cmp.Or(opts.MaxPairs, countPairs)
		if _, _, err := in.plan(s.opts); err != nil {
			return ByCount{}, err
		}
		whole, err := s.newPart(ctx, in.fewestHeld(), in.MaxCount, nil)
		s.parts = []CountPart{whole}
		var status Status
		for err == nil && status == "" {
			status, err = s.refine(ctx)
		}
		if err != nil {
			return ByCount{}, err
		}
		return ByCount{in.stamp, s.parts, status, opts.filled()}, nil
	}, opts)
}

// countSearch is the state of BestByCount.
type countSearch struct {
	*instance
	opts  BestOptions
	parts []CountPart
	// statuses holds the status of each range that has had its last solve, by CountPart.counts.
	statuses map[string]Status
}

// fewestHeld returns the least number of holdings that the counts and the budget allow.
func (in *instance) fewestHeld() int {
	if problem.Interval(in.stated.Sum()).Excess(0) != 0 {
		return max(1, in.MinCount)
	}
	return in.MinCount
}

// withCounts returns the instance with Σy from least to most.
func (in *instance) withCounts(least, most int) *instance {
	part, fewest := *in, in.MinCount
	if least > in.fewestHeld() { // otherwise it is implied
		fewest = least
	}
	part.Problem = in.WithHoldings(fewest, min(most, in.MaxCount))
	if most == 0 {
		part.Choices.Allowed = slices.Repeat([]problem.Mask{problem.Out}, in.N())
		part.Problem = part.WithChoices(part.Choices)
	}
	return &part
}

// excludes reports whether the instance is proved infeasible.
func (in *instance) excludes(ctx context.Context) bool {
	return in.MinCount > in.MaxCount || errors.Is(in.checkFeasible(ctx), ErrInfeasible)
}

// newPart gives a range its best diagonal, or the decomposition of the part that
// it was split from if that is better.
func (s *countSearch) newPart(ctx context.Context, least, most int, parent *Relaxation) (CountPart, error) {
	part, in := CountPart{MinAssets: least, MaxAssets: most}, s.withCounts(least, most)
	if parent != nil && in.excludes(ctx) {
		part.Infeasible = true
		return part, nil
	}
	opts := s.opts
	opts.DiagonalOnly, opts.Pairs = true, nil
	best, err := in.best(ctx, opts, nil)
	part.Relaxation = best.Relaxation
	if s.opts.DiagonalOnly {
		s.statuses[part.counts()] = best.Status
	}
	if err == nil && parent != nil && best.Bound() < parent.Bound && ctx.Err() == nil {
		var inherited Relaxation
		if inherited, err = in.relaxAnyway(ctx, parent.Decomposition.Clone()); inherited.Bound > best.Bound() {
			part.Relaxation = inherited
		}
	}
	return part, err
}

// refine improves the part of least bound, or returns the final status.
func (s *countSearch) refine(ctx context.Context) (Status, error) {
	if ctx.Err() != nil {
		return stopped(ctx), nil
	}
	at := leastPart(s.parts)
	part := &s.parts[at]
	total := floats.Sum(part.Relaxation.Y)
	below := int(total)
	inside := below >= part.MinAssets && below < part.MaxAssets
	fractional := inside && math.Abs(total-math.Round(total)) > FractionalTolerance
	if fractional && len(s.parts) < maxParts {
		if done, err := s.split(ctx, at, below); done || err != nil {
			return "", err
		}
	}
	switch status := s.statuses[part.counts()]; {
	case status == "":
		return "", s.addBlocks(ctx, part)
	case status == Optimal && fractional:
		return Inexact, nil
	default:
		return status, nil
	}
}

// split replaces a part by those up to and above a number of holdings. It reports
// false, and keeps the part, if that would leave no bound or a lower one.
func (s *countSearch) split(ctx context.Context, at, below int) (bool, error) {
	part := s.parts[at]
	low, err := s.newPart(ctx, part.MinAssets, below, &part.Relaxation)
	if err != nil || ctx.Err() != nil {
		return true, err
	}
	high, err := s.newPart(ctx, below+1, part.MaxAssets, &part.Relaxation)
	if err != nil {
		return true, err
	}
	parts := slices.Concat(s.parts[:at], []CountPart{low, high}, s.parts[at+1:])
	least, before := leastPart(parts), part.Relaxation.Bound
	if least < 0 || parts[least].Relaxation.Bound < before-s.negligible(before) {
		return ctx.Err() != nil, nil
	}
	s.parts = parts
	return true, nil
}

// addBlocks gives a part the best decomposition on its pairs.
func (s *countSearch) addBlocks(ctx context.Context, part *CountPart) error {
	opts, all := s.opts, true
	if len(opts.Pairs) == 0 {
		opts.Pairs = leadingPairs(part.Relaxation, opts.MaxPairs)
		all = len(opts.Pairs) == s.N()*(s.N()-1)/2
	}
	best, err := s.withCounts(part.MinAssets, part.MaxAssets).best(ctx, opts, &part.Relaxation)
	if !all && (best.Status == Optimal || best.Status == GapLimit) {
		best.Status = PairLimit
	}
	part.Relaxation = best.Relaxation
	s.statuses[part.counts()] = best.Status
	return err
}

// leadingPairs returns all pairs among as many assets of highest y as room allows.
func leadingPairs(r Relaxation, room int) []Pair {
	assets := byClaim(r)
	for len(assets)*(len(assets)-1)/2 > room {
		assets = assets[:len(assets)-1]
	}
	slices.Sort(assets)
	return PairsOf(assets)
}

// RelaxByCount checks a bound by count and computes it afresh. The parts must
// cover every number of holdings that the problem allows. Of each part it reads
// only the range and the decomposition, and proves infeasibility again where that
// is claimed.
func (p *Problem) RelaxByCount(ctx context.Context, parts []CountPart) (ByCount, error) {
	return step(ctx, "RelaxByCount", p, multipliedOut, func(in *instance) (b ByCount, err error) {
		if err := in.checkCover(parts); err != nil {
			return b, err
		}
		for i, part := range parts {
			fresh, err := in.relaxPart(ctx, part)
			if err != nil {
				return b, fmt.Errorf("part %d (%s): %w", i, part.counts(), err)
			}
			b.Parts = append(b.Parts, fresh)
		}
		if leastPart(b.Parts) < 0 {
			return b, fmt.Errorf("%w: no number of holdings meets the constraints", ErrInfeasible)
		}
		b.Stamp = in.stamp
		return b, nil
	}, parts)
}

func (in *instance) relaxPart(ctx context.Context, part CountPart) (_ CountPart, err error) {
	within := in.withCounts(part.MinAssets, part.MaxAssets)
	switch {
	case within.excludes(ctx):
		part.Infeasible, part.Relaxation = true, Relaxation{}
	case part.Infeasible:
		err = cmp.Or(ctx.Err(), errors.New("it is marked infeasible, but some weights meet its relaxed constraints"))
	default:
		part.Relaxation, err = within.relaxGiven(ctx, part.Relaxation.Decomposition)
	}
	return part, err
}

// checkCover checks that every allowed number of holdings lies in some part.
func (in *instance) checkCover(parts []CountPart) error {
	for i, part := range parts {
		if part.MinAssets < 0 || part.MaxAssets < max(min(1, in.fewestHeld()), part.MinAssets) {
			return fmt.Errorf("part %d is for %d to %d holdings, which is no range of counts that the problem allows",
				i, part.MinAssets, part.MaxAssets)
		}
	}
	for held := in.fewestHeld(); held <= in.MaxCount; held++ {
		if !slices.ContainsFunc(parts, func(c CountPart) bool { return c.MinAssets <= held && held <= c.MaxAssets }) {
			return fmt.Errorf("the parts do not cover all counts: none is for %s", plural.Count(held, "holding"))
		}
	}
	return nil
}
