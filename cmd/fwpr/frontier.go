package main

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
	"github.com/perspective/perspective/viz"
)

func frontierCommand(c *console) *cobra.Command {
	s := searcher{c: c, points: 25}
	cmd := &cobra.Command{
		Use:   "frontier INSTANCE",
		Short: "Trace the efficient frontier",
		Long: `Find the least risk at evenly spaced returns, from the return of the least risky
portfolio to the highest that can be reached, and mark the best ratio of return to risk.
--min-return and goals such as --max-sharpe are ignored. Ctrl-C prints the points that
are finished.`,
		Example: "  fwpr frontier prices.csv --min-weight 0.05 --points 10 --html frontier.html",
		Args:    cobra.ExactArgs(1),
	}
	numberFlag(cmd, &s.points, "points", 1, 1e6, "the number of points on the frontier")
	s.addFlags(cmd, "write a row for each point, with its weights, to this `file`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if c.in.MinReturn != nil {
			c.remark("--min-return has no effect: a frontier covers all returns")
		}
		c.in.MinReturn = datasets.Is(math.Inf(-1))
		err := s.run(cmd.Context(), args[0], s.frontier)
		return endEarly(c, err, result.NewFrontier(&fwpr.Problem{Name: args[0]}, fwpr.Frontier{}, stopStatus(err)))
	}
	return cmd
}

func (s *searcher) frontier(ctx context.Context, instance datasets.Instance) error {
	c, p, points := s.c, instance.Problem, s.points
	if p.Goal.Name() != "" {
		c.remark("a frontier ignores the goal, " + p.Goal.String() + ": each point has the least variance")
		p.Goal = fwpr.Goal{}
	}
	f, err := p.Frontier(ctx, fwpr.FrontierOptions{Points: points, Solve: s.options()})
	if err != nil {
		return err
	}
	status := result.Complete
	if ctx.Err() != nil && len(f.Points) < points {
		status = stopStatus(ctx.Err())
		const note = "stopped with %d of %d points finished (%s): a wider --gap makes each point quicker"
		c.remark(fmt.Sprintf(note, len(f.Points), points, status))
	}
	r := result.NewFrontier(p, f, status)
	r.Notes = c.notes
	return cmp.Or(
		printResult(c, r, p.String()+"\n"+result.DescribeFrontier(p, f, status)),
		c.writeText(s.csv, result.FrontierSheet(p, f).CSV()),
		c.writePage(func() viz.View {
			if len(f.Points) == 0 {
				return viz.Stack()
			}
			return viz.FrontierPage(p, f)
		}))
}
