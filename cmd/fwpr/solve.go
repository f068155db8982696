package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz"
)

// solveResult is the JSON of solve.
type solveResult struct {
	Version  fwpr.Version `json:"version"`
	Instance string       `json:"instance"`
	Status   fwpr.Status  `json:"status"`
	// Objective is null without a portfolio, and Bound if the problem is infeasible.
	Objective *float64       `json:"objective"`
	Bound     *float64       `json:"bound"`
	X         []float64      `json:"x"`
	Holdings  []fwpr.Holding `json:"holdings"`
	Nodes     int            `json:"nodes"`
}

func newSolveResult(p *fwpr.Problem, s fwpr.Solution) solveResult {
	r := solveResult{Instance: p.Name, Status: s.Status, X: []float64{}, Holdings: []fwpr.Holding{}, Nodes: s.Nodes}
	if s.X != nil {
		r.Objective, r.X, r.Holdings = &s.Objective, s.X, s.Holdings
	}
	if s.Status != fwpr.Infeasible {
		r.Bound = &s.Bound
	}
	return r
}

func solveCommand(c *console) *cobra.Command {
	var (
		in     reader
		html   page
		limit  duration
		asJSON bool
		gap    = 1e-4
	)
	cmd := &cobra.Command{
		Use:   "solve INSTANCE",
		Short: "Find the optimal portfolio and prove it",
		Long: `Find the optimal portfolio and prove it, by branch and bound on every core.
On Ctrl-C or at the time limit it prints the best portfolio and bound so far.`,
		Args: cobra.ExactArgs(1),
	}
	numberFlag(cmd, &gap, "gap", 0, 1, "the relative gap to prove; under 1e-9 counts as 1e-9")
	cmd.Flags().Var(&limit, "time-limit", "stop after this long")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	html.addFlags(cmd)
	in.addFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := html.check(); err != nil {
			return err
		}
		p, err := in.read(cmd.Context(), c, args[0])
		if err != nil {
			return err
		}
		ctx, cancel := c.follow(cmd.Context(), limit)
		defer cancel()
		s, err := p.Solve(ctx, fwpr.SolveOptions{Gap: max(gap, 1e-9)})
		if err != nil {
			return err
		}
		if s.Status == fwpr.Infeasible {
			if cause := p.Validate(); cause != nil {
				c.note("%v", cause)
			}
		}
		if known, ok := p.KnownUpper(); ok && s.X != nil && s.Objective < known.Value*(1-1e-4) {
			c.note("this portfolio is better than the best known, %v", known)
		}
		if asJSON {
			err = printJSON(c, newSolveResult(p, s))
		} else {
			err = c.print(p.String(), s.String())
		}
		return cmp.Or(err, html.save(c, func() viz.View { return viz.SolutionPage(p, s) }))
	}
	return cmd
}
