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

func (b *bounder) addFlags(cmd *cobra.Command) {
	f, loop := cmd.Flags(), &b.Variant.Options
	f.Var(choice{&b.Name, []string{result.FrankWolfe, result.First, result.BestDiagonal, result.Best}}, "method",
		"how to choose the decomposition")
	f.BoolVar(&loop.Plane, "plane", false,
		"strengthen the bound: the residual need only be semidefinite on the budget plane, Σx = const")
	f.BoolVar(&b.Nonnegative, "nonnegative", false,
		"add a nonnegative matrix to the decomposition, as a covariance of low rank needs; implies --plane")
	numberFlag(cmd, &loop.Index.MaxPairs, "max-pairs", 1, math.MaxInt32,
		"the most pairs of assets that get a 2×2 block (default 2000)")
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
		Long: `Compute a lower bound on the optimum. The covariance is decomposed into a diagonal,
2×2 blocks and a residual, and each decomposition gives a bound by the perspective
reformulation. --method chooses the decomposition:

  fw             the Frank-Wolfe method of Milizia (2017)
  first          the diagonal of largest trace, which fw starts from
  best-diagonal  the diagonal that gives the highest bound
  best           the diagonal and 2×2 blocks that give the highest bound

fw often stalls below the best bound; --variant averaged and --variant bundle converge
to it. If there are fewer observations than assets, add --nonnegative.

fw prints a row for each iteration, and best for each round. Among the columns are:

  ceiling        a proved upper limit on the bound of any decomposition
  |I|, pairs     how many assets, or pairs of assets, may have blocks
  violated       how many other pairs might raise the bound; – if not checked
  FW gap         the gain that the supergradient predicts
  step, trials   the line search's step size, and how many steps it tried
  search         why it stopped: wolfe (the Wolfe conditions hold), full-step (the bound
                 still rises at 1), no-ascent (no step gains) or by-rule (a variant chose)

The bound is on the variance, plus any linear term and fixed costs. With --risk-aversion γ
it is on variance − 2/γ · return. Other goals are ignored. Ctrl-C prints the best bound
so far, which is valid. The default instance is gen:25-o-b.`,
		Example: `  fwpr bound gen:25-o-b --html run.html
  fwpr bound prices.csv --min-weight 0.05 --method best --plane`,
		Args: cobra.MaximumNArgs(1),
	}
	f := cmd.Flags()
	b.addFlags(cmd)
	f.BoolVar(&b.ByCount, "by-count", false,
		"with best or best-diagonal, branch on the number of holdings; --max-pairs is then 496 by default")
	numberFlag(cmd, &b.Gap, "gap", 1e-9, 1,
		"with best or best-diagonal, stop at this relative gap between the bound and the ceiling (default 1e-5)")
	f.Var(choice{&name, variant.Names()}, "variant", "with fw, run this variant of Frank-Wolfe")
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
	c.heading = "finding a portfolio to compare with; "
	if !c.asJSON || c.page != "" {
		p.Upper = result.Upper(ctx, p, o.Relaxation)
	}
	if b.Variant.Name == "" && (o.Trace.Last().Stop == fwpr.Stalled || o.Trace.Last().Stop == fwpr.IterationLimit) {
		c.remark("Frank-Wolfe has not converged: --method best or --variant bundle may give a higher bound")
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
