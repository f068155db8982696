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
	in    reader
	html  page
	csv   string
	gap   float64
	limit duration
	// proof is the file of solve's certificate, and points the length of a frontier.
	proof  string
	points int
}

func (s *searcher) addFlags(c *console, cmd *cobra.Command, csvUsage string) {
	s.gap = 1e-4
	numberFlag(cmd, &s.gap, "gap", 0, 1,
		"stop when the portfolio is proved within this fraction of the optimum; at least 1e-9")
	f := cmd.Flags()
	f.Var(&s.limit, "time-limit", "stop after this long, such as 30s or 5m")
	f.BoolVar(&c.asJSON, "json", false, "print the result as JSON")
	f.StringVar(&s.csv, "csv", "", csvUsage)
	s.html.addFlags(cmd)
	s.in.addFlags(cmd)
}

func (s *searcher) options() fwpr.SolveOptions { return fwpr.SolveOptions{Gap: max(s.gap, 1e-9)} }

type searchFunc func(context.Context, *console, datasets.Instance) error

// run reads the instance and searches. From then on, however the search ends, no output keeps an earlier result.
func (s *searcher) run(cmd *cobra.Command, c *console, name string, search searchFunc) error {
	ctx, cancel := c.follow(cmd.Context(), s.limit)
	defer cancel()
	instance, err := c.open(ctx, &s.in, name)
	if err != nil {
		return err
	}
	return cmp.Or(search(ctx, c, instance), c.emptyEarlier())
}

func solveCommand(c *console) *cobra.Command {
	var s searcher
	cmd := &cobra.Command{
		Use:   "solve INSTANCE",
		Short: "Find the optimal portfolio and prove it",
		Long: `Find the portfolio of least variance by branch and bound, and prove it optimal.
--risk-aversion, --max-volatility or --max-sharpe sets another goal.
Ctrl-C or --time-limit prints the best portfolio and bound so far.`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().StringVar(&s.proof, "certificate", "",
		"write a proof of the result to this `file`, for verify to check")
	s.addFlags(c, cmd, "write the weights, and any trades, to this `file`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := s.html.declare(c, s.csv, s.proof); err != nil {
			return err
		}
		err := s.run(cmd, c, args[0], s.solve)
		return endEarly(c, err, result.NewSolve(&fwpr.Problem{Name: args[0]}, fwpr.Solution{Status: stopStatus(err)}))
	}
	return cmd
}

func (s *searcher) solve(ctx context.Context, c *console, instance datasets.Instance) error {
	p, opts := instance.Problem, s.options()
	rival, err := s.solveRival(ctx, c, p)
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
	r, text := result.NewSolve(p, found), p.String()+"\n"+result.Describe(p, found)
	var fault error // the portfolio is printed even if its test fails
	if s.in.Holdout > 0 && found.X != nil {
		how := returns.HoldoutOptions{
			MeanSquare: s.in.MeanSquare, PeriodsPerYear: s.in.PeriodsPerYear, AsIs: s.in.AsIs,
		}
		r.Holdout, fault = returns.Compare(instance.Sample, instance.HeldOut, found.X, rival, how)
	}
	if r.Holdout != nil {
		c.remark(r.Holdout.Notes()...)
		text += "\n" + r.Holdout.Table().String()
	}
	r.Notes = c.notes
	err = printResult(c, r, func() string { return text })
	if found.Certificate != nil {
		encode := func(w io.Writer) error { return json.NewEncoder(w).Encode(found.Certificate) }
		err = cmp.Or(err, c.writeFile(s.proof, encode))
	}
	return cmp.Or(err, fault, c.writeText(s.csv, result.Sheet(p, found).CSV), s.html.save(c, func() viz.View {
		view := viz.SolutionPage(p, found)
		if h := r.Holdout; h != nil {
			view = viz.Stack(view, viz.Paths(h.Paths()...).Titled("On the held-out rows"), tableView(h.Table()))
		}
		return view
	}))
}

// solveRival returns the optimal weights without thresholds, if rows are held out to compare them on. It takes at
// most a quarter of the time limit.
func (s *searcher) solveRival(ctx context.Context, c *console, p *fwpr.Problem) ([]float64, error) {
	if s.in.Holdout == 0 {
		return nil, nil
	}
	if s.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(s.limit)/4)
		defer cancel()
	}
	rival, err := p.WithoutThresholds().Solve(ctx, s.options())
	if err == nil && rival.Status != fwpr.Optimal {
		c.remark("the search without thresholds ended with the status " + string(rival.Status))
	}
	return rival.X, err
}
