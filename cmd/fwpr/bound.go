package main

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
	"github.com/perspective/perspective/result"
	"github.com/perspective/perspective/viz"
)

// bounder is the flags that choose a bound.
type bounder struct {
	c *console
	result.Method
}

func (b *bounder) addFlags(cmd *cobra.Command, usage string) {
	f, loop := cmd.Flags(), &b.Variant.Options
	f.Var(choice{&b.Name, []string{result.FrankWolfe, result.First, result.BestDiagonal, result.Best}}, "method", usage)
	f.BoolVar(&loop.Plane, "plane", false,
		"require the residual to be semidefinite only where the budget holds, which gives stronger bounds")
	f.BoolVar(&b.Nonnegative, "nonnegative", false,
		"add a nonnegative term, which a covariance of low rank needs; implies --plane")
	numberFlag(cmd, &loop.Index.MaxPairs, "max-pairs", 1, math.MaxInt32,
		"the most pairs of assets that get a 2×2 block (default 2000, or 496 with --by-count)")
}

// check refuses flags that the method does not take.
func (b *bounder) check(cmd *cobra.Command) error {
	best := b.Name == result.Best || b.Name == result.BestDiagonal
	return cmp.Or(
		onlyWith(cmd, best, "--method best or best-diagonal", "by-count", "gap"),
		onlyWith(cmd, b.Name == result.FrankWolfe, "--method fw", "stabilize", "squared", "variant"),
		onlyWith(cmd, b.Name != result.First, "--method fw, best or best-diagonal", "nonnegative"))
}

// run computes the bound, and shows its progress and its notes.
func (b bounder) run(ctx context.Context, p *fwpr.Problem) (result.Outcome, error) {
	b.Progress = func(t fwpr.Trace) {
		b.c.heading = fmt.Sprintf("bound %.7g; iteration %d, ", t.Bound(), t.Last().Number+1)
	}
	o, err := b.Run(ctx, p)
	b.c.remark(o.Notes...)
	return o, err
}

func boundCommand(c *console) *cobra.Command {
	b := bounder{c, result.Method{Name: result.FrankWolfe}}
	var name string
	cmd := &cobra.Command{
		Use:   "bound [INSTANCE]",
		Short: "Compute a lower bound",
		Long: `Compute a lower bound on the optimum, by splitting the covariance Q into simple parts.
With no instance it takes gen:25-o-b. --method chooses the split:

  fw             the Frank-Wolfe method of Milizia (2017), with 2×2 blocks
  first          the diagonal of largest trace, which fw starts from
  best-diagonal  the diagonal that gives the highest bound
  best           the diagonal and 2×2 blocks that give the highest bound

fw often stalls below the best bound; --variant averaged and --variant bundle converge
to it. The ceiling in the output is a value that the best bound cannot exceed.
If Q is estimated from fewer observations than it has assets, add --nonnegative.

The bound is on the least variance, plus any linear term and fixed costs. With
--risk-aversion γ it is on the variance less 2/γ times the return. Ctrl-C or
--time-limit prints the best bound so far, which is valid.`,
		Args: cobra.MaximumNArgs(1),
	}
	f := cmd.Flags()
	b.addFlags(cmd, "how to choose the decomposition")
	f.BoolVar(&b.ByCount, "by-count", false,
		"with best or best-diagonal, split on the number of holdings and bound each range separately")
	numberFlag(cmd, &b.Gap, "gap", 1e-9, 1,
		"with best or best-diagonal, stop once the bound is within this share of the ceiling (default 1e-5)")
	f.Var(choice{&name, variant.Names()}, "variant", "with fw, a variant in place of the report's method")
	addLoopFlags(cmd, &b.Variant.Options)
	c.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if name != "" {
			b.Variant, err = readyMade(cmd, name, b.Variant.Options)
		}
		if err = cmp.Or(err, b.check(cmd), c.declare()); err != nil {
			return err
		}
		if b.Name == result.FrankWolfe && b.Variant.Options.MaxIterations == 0 {
			b.Name = result.First
		}
		source := append(args, "gen:25-o-b")[0]
		err = c.runOn(cmd.Context(), source, b.bound)
		blank := result.Outcome{Method: b.Name, Status: stopStatus(err)}
		return endEarly(c, err, result.NewBound(&fwpr.Problem{Name: source}, blank))
	}
	return cmd
}

func (b bounder) bound(ctx context.Context, instance datasets.Instance) error {
	c, p := b.c, instance.Problem
	if p.Goal.Name() != "" { // what is stored for a goal may be on another quantity than the bound
		p.Upper = fwpr.UpperBound{}
	}
	o, err := b.run(ctx, p)
	if err != nil {
		return err
	}
	c.heading = "checking the bound's quality; "
	if !c.asJSON || c.page != "" {
		p.Upper = result.Upper(ctx, p, o.Relaxation)
	}
	if !b.Nonnegative {
		c.remark(result.Advise(ctx, p, o.Relaxation))
	}
	return cmp.Or(printBound(c, p, o, o.Describe(p)), c.writePage(func() viz.View {
		switch {
		case o.Trace.Iterations != nil:
			return viz.RunPage(o.Trace)
		case o.ByCount.Parts != nil:
			return viz.ByCountPage(p, o.ByCount)
		case o.Best != nil:
			return viz.BestPage(p, *o.Best)
		}
		return viz.RelaxationPage(p, o.Relaxation)
	}))
}

func printBound(c *console, p *fwpr.Problem, o result.Outcome, text string) error {
	c.remark(p.Relaxes())
	if p.Goal.Name() != "" && p.Relaxes() == "" && o.Notes == nil {
		c.remark("this bound is on " + p.Objective())
	}
	r := result.NewBound(p, o)
	r.Notes = c.notes
	return printResult(c, r, p.String()+"\n"+text)
}
