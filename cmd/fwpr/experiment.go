package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/fwpr/variant"
	"github.com/perspective/perspective/internal/atomicfile"
)

func experimentCommand(c *console) *cobra.Command {
	var (
		in                reader
		tables            tableFiles
		opts              experiment.Options
		methods, variants []string
		data, shard       string
	)
	cmd := &cobra.Command{
		Use:   "experiment INSTANCE|DIR|report… --out FILE.jsonl",
		Short: "Run the methods over many instances",
		Long: `Run the methods over instances, folders of them, or a built-in plan:

  report       ten instances of each size and family in the report, 210 in all
  report-rows  the 156 of them that have a row in the report

Each finished row is appended to --out. After an interruption, the same command
goes on from there.`,
		Args: cobra.MinimumNArgs(1),
	}
	f := cmd.Flags()
	f.StringVar(&opts.Out, "out", "", "the JSON Lines `file` of results")
	f.StringSliceVar(&methods, "method", nil, fmt.Sprintf("the `methods` to run, among %v (default all but %s and %s)",
		experiment.AllMethods(), experiment.Nonnegative, experiment.ByCount))
	f.StringSliceVar(&variants, "variant", nil, fmt.Sprintf("`variants` of Frank-Wolfe to run as well, among %v; fw then gets as many iterations", variant.Names()))
	f.StringVar(&data, "data", "", "a `folder` of published instances, to use in place of generated ones")
	f.StringVar(&shard, "shard", "1/1", "run only part `I/N` of the plan")
	numberFlag(cmd, &opts.Workers, "workers", 1, 4096, "instances in hand at once (default one a core)")
	addLoopFlags(cmd, &opts.Settings.FrankWolfe)
	f.BoolVar(&opts.Settings.FrankWolfe.Plane, "plane", false, "run first and fw on the budget plane")
	numberFlag(cmd, &opts.Settings.MaxPairs, "max-pairs", 1, math.MaxInt32, "the most pairs with a block (default 1225 for best, 2000 for fw, 496 for by-count)")
	numberFlag(cmd, &opts.Settings.Gap, "gap", 1e-9, 1, "the relative gap that solve proves (default 1e-6)")
	f.Var((*duration)(&opts.Settings.TimeLimit), "time-limit", "for each method on each instance (default 10m)")
	tables.addFlags(cmd)
	in.addFlags(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		opts.Settings.FrankWolfe.Index.MaxPairs = opts.Settings.MaxPairs
		if err := onlyWith(cmd, false, "a single instance: a batch compares bounds on the least variance", "risk-aversion", "max-volatility", "max-sharpe", "risk-free"); err != nil {
			return err
		}
		if opts.Settings.Methods, err = parseMethods(methods); err != nil {
			return err
		}
		for _, name := range variants {
			v, err := readyMade(cmd, name, opts.Settings.FrankWolfe)
			if err != nil {
				return err
			}
			opts.Variants, opts.Settings.FrankWolfe.MaxIterations = append(opts.Variants, v), v.Options.MaxIterations
		}
		opts.Revision = "ready-made" // they are reused as the built-in methods are
		if opts.Settings.FrankWolfe.MaxIterations == 0 {
			return usagef("--max-iter 0 would run no iteration: use --method first")
		}
		if atomicfile.IsStream(opts.Out) {
			return fmt.Errorf("%s is not an ordinary file of its own, so a batch could not resume from it: name one, and send no other output there", opts.Out)
		}
		if err := cmp.Or(in.check(), tables.check(opts.Out), checkFolder(opts.Out)); err != nil {
			return err
		}
		plan, err := experiment.Plan(args, experiment.PlanOptions{Data: data, Read: in.Options})
		if err != nil {
			return err
		}
		if plan, err = takeShard(plan, shard); err != nil {
			return err
		}
		opts.Progress = func(p experiment.Progress) { showProgress(c, p) }
		opts.Note = func(text string) { c.note("%s", text) }
		rows, err := experiment.Run(cmd.Context(), plan, opts)
		if errors.Is(err, cmd.Context().Err()) && err != nil {
			c.note("interrupted with %d of %d rows in %s: the same command goes on from there", len(rows), len(plan), opts.Out)
		} else if err != nil {
			return err
		}
		return tables.write(c, rows)
	}
	return cmd
}

func parseMethods(names []string) (methods []experiment.Method, err error) {
	known := map[string]experiment.Method{}
	for _, m := range experiment.AllMethods() {
		known[string(m)] = m
	}
	for _, name := range names {
		if known[name] == "" {
			return nil, usagef("unknown method %q: choose among %v", name, experiment.AllMethods())
		}
		methods = append(methods, known[name])
	}
	return methods, nil
}

func takeShard(plan []experiment.Instance, shard string) ([]experiment.Instance, error) {
	before, after, _ := strings.Cut(shard, "/")
	i, errI := strconv.Atoi(before)
	n, errN := strconv.Atoi(after)
	if errI != nil || errN != nil {
		return nil, usagef("--shard is %q: write I/N, such as 2/8", shard)
	}
	part, err := experiment.Shard(plan, i, n)
	if err != nil {
		return nil, usageError{err}
	}
	return part, nil
}

// showProgress keeps one line up to date on a terminal, and logs a line for each
// row elsewhere.
func showProgress(c *console, p experiment.Progress) {
	if p.Row.Error != "" {
		c.note("%s failed: %s", p.Row.Instance, p.Row.Error)
	}
	if p.Done == p.Reused {
		return
	}
	line := fmt.Sprintf("%d of %d done (%s), about %v left", p.Done, p.Total, p.Row.Instance, p.Left.Round(time.Second))
	if c.width == 0 {
		c.note("%s", line)
		return
	}
	c.clearProgress()
	c.progress(line)
}
