package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
	"github.com/perspective/perspective/viz"
)

// boundResult is the JSON of bound and verify.
type boundResult struct {
	Version    fwpr.Version `json:"version"`
	Instance   string       `json:"instance"`
	Method     string       `json:"method"`
	Bound      float64      `json:"bound"`
	Iterations int          `json:"iterations"`
	Status     fwpr.Status  `json:"status"`
	// Variant names the ready-made variant of Frank-Wolfe, if one ran. Ceiling is a value
	// that no bound with the run's plane and nonnegative term exceeds, if the run proved one.
	Variant string  `json:"variant,omitempty"`
	Ceiling float64 `json:"ceiling,omitempty"`
	// Relaxes says what the bound leaves out of the problem, if anything.
	Relaxes string `json:"relaxes,omitempty"`
	// Upper is the best known objective, and Gap the relative gap to it.
	Upper  fwpr.UpperBound `json:"upper,omitzero"`
	Gap    *float64        `json:"gap,omitempty"`
	Repair fwpr.Repair     `json:"repair"`
	// A bound by count has Parts in place of Decomposition, since no one
	// decomposition gives it.
	Decomposition *fwpr.Decomposition `json:"decomposition,omitempty"`
	Parts         []partResult        `json:"parts,omitempty"`
}

// partResult is the JSON of one part of a bound by count.
type partResult struct {
	MinAssets     int                 `json:"min_assets"`
	MaxAssets     int                 `json:"max_assets"`
	Infeasible    bool                `json:"infeasible,omitempty"`
	Bound         *float64            `json:"bound,omitempty"`
	Decomposition *fwpr.Decomposition `json:"decomposition,omitempty"`
}

func newBoundResult(p *fwpr.Problem, method string, o outcome) boundResult {
	r := boundResult{
		Instance: p.Name, Method: method, Bound: o.relaxation.Bound, Iterations: o.iterations, Status: o.status, Variant: o.variant, Ceiling: o.ceiling,
		Relaxes: p.Relaxes(), Repair: o.relaxation.Repair, Version: o.relaxation.Decomposition.Version, Decomposition: &o.relaxation.Decomposition,
	}
	for _, part := range o.byCount.Parts {
		stored := partResult{MinAssets: part.MinAssets, MaxAssets: part.MaxAssets, Infeasible: part.Infeasible}
		if !part.Infeasible {
			stored.Bound, stored.Decomposition = &part.Relaxation.Bound, &part.Relaxation.Decomposition
		}
		r.Version, r.Decomposition, r.Parts = o.byCount.Version, nil, append(r.Parts, stored)
	}
	if upper, known := p.KnownUpper(); known {
		gap := upper.Gap(r.Bound)
		r.Upper, r.Gap = upper, &gap
	}
	return r
}

// outcome is what a method found. Its text and page are made last, since they
// show the upper bound.
type outcome struct {
	relaxation fwpr.Relaxation
	iterations int
	status     fwpr.Status
	variant    string
	ceiling    float64
	text       func() string
	page       func() viz.View
	// byCount is set for a bound by count. Then relaxation is that of its least part.
	byCount fwpr.ByCount
}

// bounder is the flags that choose a bound.
type bounder struct {
	method string
	loop   fwpr.Options
	// variant has the rules of Frank-Wolfe. Its options are those of loop.
	variant              fwpr.Variant
	nonnegative, byCount bool
	// pairsGiven says that --max-pairs was set. Its default is lower by count.
	pairsGiven bool
}

func (b *bounder) addFlags(cmd *cobra.Command, usage string) {
	cmd.Flags().Var(choice{&b.method, []string{"fw", "first", "best-diagonal", "best"}}, "method", usage)
	cmd.Flags().BoolVar(&b.loop.Plane, "plane", false, "work on the budget plane, where the bounds are stronger")
	cmd.Flags().BoolVar(&b.nonnegative, "nonnegative", false, "add a nonnegative term, which a covariance of low rank needs; implies --plane")
	b.loop.Index.MaxPairs = fwpr.DefaultMaxPairs
	numberFlag(cmd, &b.loop.Index.MaxPairs, "max-pairs", 1, math.MaxInt32, "the most pairs with a block")
}

func (b *bounder) isBest() bool { return b.method == "best" || b.method == "best-diagonal" }

// check refuses flags that the method does not take.
func (b *bounder) check(cmd *cobra.Command) error {
	b.pairsGiven = cmd.Flags().Changed("max-pairs")
	return cmp.Or(
		onlyWith(cmd, b.isBest(), "--method best or best-diagonal", "by-count"),
		onlyWith(cmd, b.method != "first", "--method fw, best or best-diagonal", "nonnegative"))
}

func boundCommand(c *console) *cobra.Command {
	var (
		b      = bounder{method: "fw"}
		in     reader
		html   page
		limit  duration
		asJSON bool
		name   string
	)
	cmd := &cobra.Command{
		Use:   "bound [INSTANCE]",
		Short: "Compute a lower bound",
		Long: `Compute a lower bound on the least variance. With no instance it takes gen:25-o-b.

  fw             the report's Frank-Wolfe method
  first          its starting point, the diagonal of largest trace
  best-diagonal  the best diagonal
  best           the best decomposition with 2×2 blocks

The report's method stalls below the best bound. --variant averaged and --variant bundle
converge to it, and their ceiling shows how much is left.

With more assets than observations, use --method best-diagonal --nonnegative.
With --nonnegative, fw starts from that bound and keeps its nonnegative term.

On Ctrl-C or at the time limit it prints the best bound so far, which is valid.`,
		Args: cobra.MaximumNArgs(1),
	}
	b.addFlags(cmd, "how to choose the decomposition")
	cmd.Flags().BoolVar(&b.byCount, "by-count", false, "with best or best-diagonal, bound each range of the number of holdings by itself, with 496 pairs unless --max-pairs is given")
	cmd.Flags().Var(choice{&name, variant.Names()}, "variant", "with fw, a variant in place of the report's method")
	addLoopFlags(cmd, &b.loop)
	cmd.Flags().Var(&limit, "time-limit", "stop after this long")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the bound and its decomposition as JSON")
	html.addFlags(cmd)
	in.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(onlyWith(cmd, b.method == "fw", "--method fw", "stabilize", "squared", "variant"), html.check()); err != nil {
			return err
		}
		if err := b.check(cmd); err != nil {
			return err
		}
		if name != "" {
			v, err := readyMade(cmd, name, b.loop)
			if err != nil {
				return err
			}
			b.variant, b.loop = v, v.Options
		}
		p, err := in.read(cmd.Context(), c, append(args, "gen:25-o-b")[0])
		if err != nil {
			return err
		}
		if p.Goal.Name() != "" { // a portfolio that is stored for a goal says little of the least variance
			p.Upper = fwpr.UpperBound{}
		}
		ctx, cancel := c.follow(cmd.Context(), limit)
		defer cancel()
		o, err := b.run(ctx, c, p)
		if err != nil {
			return err
		}
		c.heading = "checking the bound's quality; "
		if !asJSON || html.path != "" {
			findUpper(ctx, p, o.relaxation)
		}
		if asJSON {
			err = printJSON(c, newBoundResult(p, b.method, o))
		} else {
			err = c.print(p.String(), o.text())
		}
		if left := p.Relaxes(); left != "" {
			c.note("%s", left)
		}
		if !b.nonnegative {
			advise(ctx, c, p, o.relaxation)
		}
		return cmp.Or(err, html.save(c, o.page))
	}
	return cmd
}

func (b *bounder) run(ctx context.Context, c *console, p *fwpr.Problem) (o outcome, err error) {
	switch {
	case b.byCount:
		o, err = b.bestByCount(ctx, p)
	case b.isBest():
		o, err = b.best(ctx, c, p)
	default:
		o, err = b.frankWolfe(ctx, c, p)
	}
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("stopped before the problem was checked: %w", err)
	}
	return o, err
}

func (b *bounder) bestOptions() fwpr.BestOptions {
	opts := fwpr.BestOptions{DiagonalOnly: b.method == "best-diagonal", Plane: b.loop.Plane, Nonnegative: b.nonnegative}
	if b.pairsGiven || !b.byCount {
		opts.MaxPairs = b.loop.Index.MaxPairs
	}
	return opts
}

func (b *bounder) bestByCount(ctx context.Context, p *fwpr.Problem) (outcome, error) {
	split, err := p.BestByCount(ctx, b.bestOptions())
	least := split.Least().Relaxation
	return outcome{
		relaxation: least, iterations: len(split.Parts), status: split.Status, byCount: split,
		text: func() string { return split.String() + gapLine(p, split.Bound()) },
		page: func() viz.View { return viz.ByCountPage(p, split) },
	}, err
}

func (b *bounder) best(ctx context.Context, c *console, p *fwpr.Problem) (outcome, error) {
	best, err := p.Best(ctx, b.bestOptions())
	if best.Status == fwpr.PairLimit {
		c.note("more pairs might raise the bound: --max-pairs is %d", b.loop.Index.MaxPairs)
	}
	text := func() string {
		s := "round  pairs  violated           bound  seconds\n"
		for i, r := range best.Rounds {
			s += fmt.Sprintf("%5d  %5d  %8d  %#14.8g  %7.3f\n", i+1, r.Pairs, r.Violated, r.Bound, r.Elapsed.Seconds())
		}
		return s + best.String() + gapLine(p, best.Bound())
	}
	return outcome{
		relaxation: best.Relaxation, iterations: len(best.Rounds), status: best.Status,
		text: text, page: func() viz.View { return viz.BestPage(p, best) },
	}, err
}

// startWithNonnegative makes the best diagonal with N the start of Frank-Wolfe, and
// returns it.
func (b *bounder) startWithNonnegative(ctx context.Context, c *console, p *fwpr.Problem) (outcome, error) {
	diagonal := bounder{method: "best-diagonal", nonnegative: true}
	start, err := diagonal.best(ctx, c, p)
	b.loop.Start, b.loop.Plane = &start.relaxation.Decomposition, true
	return start, err
}

func (b *bounder) frankWolfe(ctx context.Context, c *console, p *fwpr.Problem) (outcome, error) {
	if b.nonnegative {
		start, err := b.startWithNonnegative(ctx, c, p)
		if err != nil || ctx.Err() != nil {
			return start, err
		}
	}
	b.variant.Options = b.loop
	trace := fwpr.Trace{Name: b.variant.Name, Problem: p, Options: b.loop}
	for it, err := range b.variant.Iterate(ctx, p) {
		if err != nil {
			return outcome{}, err
		}
		if b.method == "first" || b.loop.MaxIterations == 0 {
			r := it.Step.Relaxation
			return outcome{
				relaxation: r, status: cmp.Or(it.Stop, r.Solver.Status),
				text: func() string { return fmt.Sprintf("%v\n%v%s", r.Decomposition, r, gapLine(p, r.Bound)) },
				page: func() viz.View { return viz.RelaxationPage(p, r) },
			}, nil
		}
		trace.Stamp, trace.Iterations = it.Stamp, append(trace.Iterations, it)
		c.heading = fmt.Sprintf("bound %.7g; iteration %d, ", trace.Bound(), it.Number+1)
	}
	if i := slices.IndexFunc(trace.Iterations, func(it fwpr.Iteration) bool { return it.Set.Assets(fwpr.KeptOut) != nil }); i >= 0 {
		set := trace.Iterations[i].Set
		c.note("--max-pairs %d kept I to its %d most fractional indices, and left out %d, at iteration %d",
			cmp.Or(b.loop.Index.MaxPairs, fwpr.DefaultMaxPairs), len(set.Members), len(set.Assets(fwpr.KeptOut)), i)
	}
	last := trace.Last()
	return outcome{
		relaxation: trace.Highest().Step.Relaxation, iterations: last.Number, status: last.Stop, variant: trace.Name, ceiling: last.Ceiling,
		text: trace.String, page: func() viz.View { return viz.RunPage(trace) },
	}, nil
}

func gapLine(p *fwpr.Problem, bound float64) string {
	if upper, known := p.KnownUpper(); known {
		return fmt.Sprintf("\ngap %.3f%% to the upper bound %v", 100*upper.Gap(bound), upper)
	}
	return ""
}

// asideTime caps each piece of work that the user did not ask for, and hurriedTime
// any that comes after the time limit.
const asideTime, hurriedTime = 2 * time.Second, 200 * time.Millisecond

// findUpper gives a problem that has no upper bound the heuristic's. It aims at the least
// variance, whatever the goal, since that is what the bounds are on.
func findUpper(ctx context.Context, p *fwpr.Problem, r fwpr.Relaxation) {
	if _, known := p.KnownUpper(); known || ctx.Err() != nil {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, asideTime)
	defer cancel()
	plain := *p
	plain.Goal, r.Fingerprint, r.Decomposition.Fingerprint = fwpr.Goal{}, "", ""
	if s, err := plain.Round(ctx, r); err == nil && s.X != nil {
		p.Upper = s.Upper()
		p.Upper.Fingerprint = p.Fingerprint()
	}
}
