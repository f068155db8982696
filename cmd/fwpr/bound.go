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
	// Upper is the best known objective, and Gap the relative gap to it.
	Upper         fwpr.UpperBound    `json:"upper,omitzero"`
	Gap           *float64           `json:"gap,omitempty"`
	Repair        fwpr.Repair        `json:"repair"`
	Decomposition fwpr.Decomposition `json:"decomposition"`
}

func newBoundResult(p *fwpr.Problem, method string, o outcome) boundResult {
	r := boundResult{
		Instance: p.Name, Method: method, Bound: o.relaxation.Bound, Iterations: o.iterations, Status: o.status,
		Repair: o.relaxation.Repair, Decomposition: o.relaxation.Decomposition,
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
	text       func() string
	page       func() viz.View
}

// bounder is the flags that choose a bound.
type bounder struct {
	method string
	loop   fwpr.Options
}

func (b *bounder) addFlags(cmd *cobra.Command, usage string) {
	cmd.Flags().Var(choice{&b.method, []string{"fw", "first", "best-diagonal", "best"}}, "method", usage)
	cmd.Flags().BoolVar(&b.loop.Plane, "plane", false, "work on the budget plane, where the bounds are stronger")
	b.loop.Index.MaxPairs = fwpr.DefaultMaxPairs
	numberFlag(cmd, &b.loop.Index.MaxPairs, "max-pairs", 1, math.MaxInt32, "the most pairs with a block")
}

func boundCommand(c *console) *cobra.Command {
	var (
		b      = bounder{method: "fw"}
		in     reader
		html   page
		limit  duration
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "bound [INSTANCE]",
		Short: "Compute a lower bound",
		Long: `Compute a lower bound on the least variance. With no instance it takes gen:25-o-b.

  fw             the report's Frank-Wolfe method
  first          its starting point, the diagonal of largest trace
  best-diagonal  the best diagonal
  best           the best decomposition with 2×2 blocks

On Ctrl-C or at the time limit it prints the best bound so far, which is valid.`,
		Args: cobra.MaximumNArgs(1),
	}
	b.addFlags(cmd, "how to choose the decomposition")
	addLoopFlags(cmd, &b.loop)
	cmd.Flags().Var(&limit, "time-limit", "stop after this long")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the bound and its decomposition as JSON")
	html.addFlags(cmd)
	in.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(onlyWith(cmd, b.method == "fw", "--method fw", "stabilize", "squared"), html.check()); err != nil {
			return err
		}
		p, err := in.read(cmd.Context(), c, append(args, "gen:25-o-b")[0])
		if err != nil {
			return err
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
		advisePlane(ctx, c, p, o.relaxation)
		return cmp.Or(err, html.save(c, o.page))
	}
	return cmd
}

func (b *bounder) run(ctx context.Context, c *console, p *fwpr.Problem) (o outcome, err error) {
	if b.method == "best" || b.method == "best-diagonal" {
		o, err = b.best(ctx, c, p)
	} else {
		o, err = b.frankWolfe(ctx, c, p)
	}
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("stopped before the problem was checked: %w", err)
	}
	return o, err
}

func (b *bounder) best(ctx context.Context, c *console, p *fwpr.Problem) (outcome, error) {
	best, err := p.Best(ctx, fwpr.BestOptions{DiagonalOnly: b.method == "best-diagonal", Plane: b.loop.Plane, MaxPairs: b.loop.Index.MaxPairs})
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
	return outcome{best.Relaxation, len(best.Rounds), best.Status, text, func() viz.View { return viz.BestPage(p, best) }}, err
}

func (b *bounder) frankWolfe(ctx context.Context, c *console, p *fwpr.Problem) (outcome, error) {
	trace := fwpr.Trace{Problem: p, Options: b.loop}
	for it, err := range p.Iterate(ctx, b.loop) {
		if err != nil {
			return outcome{}, err
		}
		if b.method == "first" || b.loop.MaxIterations == 0 {
			r := it.Step.Relaxation
			return outcome{
				r, 0, cmp.Or(it.Stop, r.Solver.Status),
				func() string { return fmt.Sprintf("%v\n%v%s", r.Decomposition, r, gapLine(p, r.Bound)) },
				func() viz.View { return viz.RelaxationPage(p, r) },
			}, nil
		}
		trace.Stamp, trace.Iterations = it.Stamp, append(trace.Iterations, it)
		c.heading = fmt.Sprintf("bound %.7g; iteration %d, ", it.Bound(), it.Number+1)
	}
	if i := slices.IndexFunc(trace.Iterations, func(it fwpr.Iteration) bool { return it.Set.Assets(fwpr.KeptOut) != nil }); i >= 0 {
		set := trace.Iterations[i].Set
		c.note("--max-pairs %d kept I to its %d most fractional indices, and left out %d, at iteration %d",
			b.loop.Index.MaxPairs, len(set.Members), len(set.Assets(fwpr.KeptOut)), i)
	}
	last := trace.Last()
	return outcome{last.Step.Relaxation, last.Number, last.Stop, trace.String, func() viz.View { return viz.RunPage(trace) }}, nil
}

func gapLine(p *fwpr.Problem, bound float64) string {
	if upper, known := p.KnownUpper(); known {
		return fmt.Sprintf("\ngap %.3f%% to the upper bound %v", 100*upper.Gap(bound), upper)
	}
	return ""
}

// asideTime caps each piece of work that the user did not ask for.
const asideTime = 2 * time.Second

// findUpper gives a problem that has no upper bound the heuristic's.
func findUpper(ctx context.Context, p *fwpr.Problem, r fwpr.Relaxation) {
	if _, known := p.KnownUpper(); known || ctx.Err() != nil {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, asideTime)
	defer cancel()
	if s, err := p.Round(ctx, r); err == nil {
		p.Upper = s.Upper()
	}
}

// advisePlane says so if the bound is poor and the budget plane would raise it.
func advisePlane(ctx context.Context, c *console, p *fwpr.Problem, r fwpr.Relaxation) {
	if r.Decomposition.Plane || ctx.Err() != nil {
		return
	}
	// Rounding y at random would raise the objective by this much over the bound.
	var loss float64
	for _, i := range r.Fractional() {
		loss += (p.Covariance[i][i] - r.Decomposition.Diagonal[i]) * r.X[i] * r.X[i] * (1/r.Y[i] - 1)
	}
	const poor = 0.03
	if upper, known := p.KnownUpper(); known && upper.Gap(r.Bound) < poor || loss <= poor*r.Bound {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, asideTime)
	defer cancel()
	plane, err := p.Best(ctx, fwpr.BestOptions{DiagonalOnly: true, Plane: true})
	if err != nil || plane.Bound()-r.Bound <= poor*plane.Bound() || plane.Bound() < 1e-6*loss {
		return
	}
	c.note("this bound is poor, and the budget plane would help: --plane --method best-diagonal gives %.6g", plane.Bound())
}
