package main

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
	"github.com/perspective/perspective/returns"
	"github.com/perspective/perspective/viz"
)

// searcher is the flags of the commands that run branch and bound.
type searcher struct {
	c   *console
	csv string
	gap float64
	// proof is the file of solve's certificate, and points the length of a frontier.
	proof  string
	points int
}

func (s *searcher) addFlags(cmd *cobra.Command, csvUsage string) {
	s.gap = 1e-4
	numberFlag(cmd, &s.gap, "gap", 0, 1,
		"stop at this relative gap between the portfolio and the bound; 0.01 is 1%, and the least is 1e-9")
	cmd.Flags().StringVar(&s.csv, "csv", "", csvUsage)
	s.c.addFlags(cmd)
}

func (s *searcher) options() fwpr.SolveOptions { return fwpr.SolveOptions{Gap: max(s.gap, 1e-9)} }

// run reads the instance and searches. From then on, however the search ends, no output keeps an earlier result.
func (s *searcher) run(ctx context.Context, name string, search task) error {
	if err := s.c.declare(s.csv, s.proof); err != nil {
		return err
	}
	return s.c.runOn(ctx, name, func(ctx context.Context, instance datasets.Instance) error {
		return cmp.Or(search(ctx, instance), s.c.emptyEarlier())
	})
}

func solveCommand(c *console) *cobra.Command {
	s := searcher{c: c}
	cmd := &cobra.Command{
		Use:   "solve INSTANCE",
		Short: "Find the best portfolio, and prove it optimal",
		Long: `Find the portfolio of least variance by branch and bound, and prove it optimal.
--risk-aversion, --max-volatility or --max-sharpe sets another goal.
Ctrl-C prints the best portfolio and bound so far.`,
		Example: `  fwpr solve prices.csv --min-weight 0.05 --max-assets 10 --csv weights.csv
  fwpr solve prices.csv --min-weight 0.02 --max-assets 20 --benchmark Index --time-limit 1m`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringVar(&s.proof, "certificate", "",
		"write a proof of the result to this `file`, for verify to check")
	s.addFlags(cmd, "write the weights, and any trades, to this `file`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := s.run(cmd.Context(), args[0], s.solve)
		return endEarly(c, err, result.NewSolve(&fwpr.Problem{Name: args[0]}, fwpr.Solution{Status: stopStatus(err)}))
	}
	return cmd
}

func (s *searcher) solve(ctx context.Context, instance datasets.Instance) error {
	c, p, opts := s.c, instance.Problem, s.options()
	rival, err := s.solveRival(ctx, p)
	if err != nil {
		return err
	}
	opts.Certificate = s.proof != ""
	found, err := p.Solve(ctx, opts)
	if err != nil {
		return err
	}
	c.remark(result.Explain(p, found))
	known, _ := p.KnownUpper()
	if found.X != nil && found.Goal.Name == "" && found.Objective < known.Value*(1-1e-4) {
		c.remark("this portfolio is better than the best known, " + known.String())
	}
	brief := found
	brief.Cause = "" // a note has given it
	r, text := result.NewSolve(p, found), p.String()+"\n"+result.Describe(p, brief)
	var fault error // the portfolio is printed even if its test fails
	if c.in.Holdout > 0 && found.X != nil {
		how := returns.HoldoutOptions{
			MeanSquare: c.in.MeanSquare, PeriodsPerYear: c.in.PeriodsPerYear, AsIs: c.in.AsIs,
		}
		r.Holdout, fault = returns.Compare(instance.Sample, instance.HeldOut, found.X, rival, how)
	}
	if r.Holdout != nil {
		c.remark(r.Holdout.Notes()...)
		text += "\n" + r.Holdout.Table().String()
	}
	r.Notes = c.notes
	err = printResult(c, r, text)
	if found.Certificate != nil {
		encode := func(w io.Writer) error { return json.NewEncoder(w).Encode(found.Certificate) }
		err = cmp.Or(err, c.writeFile(s.proof, encode))
	}
	return cmp.Or(err, fault, c.writeText(s.csv, result.Sheet(p, found).CSV()), c.writePage(func() viz.View {
		view := viz.SolutionPage(p, found)
		if h := r.Holdout; h != nil {
			view = viz.Stack(view, viz.Paths(h.Paths()...).Titled("On the held-out rows"), tableView(h.Table()))
		}
		return view
	}))
}

// solveRival returns the optimal weights without thresholds, if rows are held out to compare them on. It takes at
// most a quarter of the time limit.
func (s *searcher) solveRival(ctx context.Context, p *fwpr.Problem) ([]float64, error) {
	if s.c.in.Holdout == 0 {
		return nil, nil
	}
	if s.c.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(s.c.limit)/4)
		defer cancel()
	}
	rival, err := p.WithoutThresholds().Solve(ctx, s.options())
	if err == nil && rival.Status != fwpr.Optimal {
		s.c.remark("the search for the portfolio without minimum weights or counts ended as " + string(rival.Status))
	}
	return rival.X, err
}
