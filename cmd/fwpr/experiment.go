package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/fwpr/variant"
	"github.com/perspective/perspective/internal/atomicfile"
)

func experimentCommand(c *console) *cobra.Command {
	var (
		tables            tableFiles
		opts              experiment.Options
		methods, variants []string
		sources           experiment.PlanOptions
		shard             string
	)
	cmd := &cobra.Command{
		Use:   "experiment INSTANCE|DIR|report… --out FILE.jsonl",
		Short: "Run the methods over many instances",
		Long: `Run several methods on each of many instances, and print tables of their gaps and times.
Name the instances, a folder of them, or a built-in plan:

  report       210 instances: ten of each size and family in Milizia's report (2017)
  report-rows  only the 156 instances for which that report gives figures

The methods are:

  first, fw, best-diagonal, best    the bounds that "fwpr bound --help" describes
  best-diagonal-plane, best-plane   the last two, with --plane
  nonnegative                       best-diagonal with --nonnegative
  by-count                          best with --by-count and --plane
  solve                             the optimum, which the gaps are measured to

Each instance's results are appended to --out as they finish. After an interruption,
run the same command again to resume.`,
		Example: `  fwpr experiment gen:10-o-a gen:10-m-a --out results.jsonl --html tables.html
  fwpr experiment report --generated --method fw,solve --out report.jsonl`,
		Args: cobra.MinimumNArgs(1),
	}
	f := cmd.Flags()
	f.StringVar(&opts.Out, "out", "", "append the results to this JSON Lines `file`")
	f.StringSliceVar(&methods, "method", nil,
		"the `methods` to run, separated by commas (default all but nonnegative and by-count)")
	f.StringSliceVar(&variants, "variant", nil,
		"`variants` of Frank-Wolfe to compare with fw, at equal iterations: "+strings.Join(variant.Names(), ", "))
	f.StringVar(&sources.Data, "data", "",
		"take the published instances from this `folder`, and generate any that it lacks")
	f.BoolVar(&sources.Generated, "generated", false,
		"use generated instances in place of the published ones, and download nothing")
	f.StringVar(&shard, "shard", "1/1", "with `I/N`, such as 2/8, run only the Ith of N parts of the instances")
	numberFlag(cmd, &opts.Workers, "workers", 1, 4096, "how many instances to run at once (default one for each core)")
	addLoopFlags(cmd, &opts.Settings.FrankWolfe)
	f.BoolVar(&opts.Settings.FrankWolfe.Plane, "plane", false, "run first and fw on the budget plane")
	numberFlag(cmd, &opts.Settings.MaxPairs, "max-pairs", 1, math.MaxInt32,
		"the most pairs of assets that get a 2×2 block (default 2000, or 496 for by-count)")
	numberFlag(cmd, &opts.Settings.Gap, "gap", 1e-9, 1, "the relative gap at which solve stops (default 1e-6)")
	f.Var((*duration)(&opts.Settings.TimeLimit), "time-limit",
		"the time limit for each method on each instance (default 10m, also for 0)")
	tables.addFlags(c, cmd)
	c.in.addFlags(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if atomicfile.IsStream(opts.Out) {
			return fmt.Errorf("%s is not an ordinary file of its own, so the experiment could not resume from it: "+
				"give --out a file that gets no other output", opts.Out)
		}
		err := cmp.Or(chooseMethods(cmd, &opts, methods, variants), c.in.check(),
			c.declare(opts.Out, tables.csv, tables.markdown, tables.latex))
		if err != nil {
			return err
		}
		sources.Read = c.in.Options
		whole, err := experiment.Plan(args, sources)
		if err != nil {
			return err
		}
		plan, err := takeShard(whole, shard)
		if err = cmp.Or(err, protectPlan(cmd.Context(), c, whole, sources)); err != nil {
			return err
		}
		c.done(opts.Out) // it is added to, and its earlier rows count
		opts.Progress = func(p experiment.Progress) { showProgress(c, p) }
		opts.Note = func(text string) { c.remark(text) }
		rows, err := experiment.Run(cmd.Context(), plan, opts)
		if stopStatus(err) != "" {
			c.note("interrupted with %d of %d rows in %s: run the same command to resume",
				len(rows), len(plan), opts.Out)
		} else if err != nil {
			return err
		}
		if len(rows) == 0 {
			return c.emptyEarlier()
		}
		return tables.write(c, rows)
	}
	return cmd
}

// chooseMethods completes a batch's options with the named methods and variants.
func chooseMethods(cmd *cobra.Command, opts *experiment.Options, methods, variants []string) error {
	loop := &opts.Settings.FrankWolfe
	loop.Index.MaxPairs = opts.Settings.MaxPairs
	opts.Revision = "ready-made" // the variants are reused as the built-in methods are
	for _, name := range methods {
		if !slices.Contains(experiment.AllMethods(), experiment.Method(name)) {
			return usagef("unknown method %q", name)
		}
		opts.Settings.Methods = append(opts.Settings.Methods, experiment.Method(name))
	}
	for _, name := range variants {
		v, err := readyMade(cmd, name, *loop)
		if err != nil {
			return err
		}
		opts.Variants, loop.MaxIterations = append(opts.Variants, v), v.Options.MaxIterations
	}
	if loop.MaxIterations == 0 {
		return usagef("--max-iter 0 would run no iteration: use --method first")
	}
	return onlyWith(cmd, false, "the other commands: an experiment compares bounds on the least variance",
		"risk-aversion", "max-volatility", "max-sharpe")
}

// protectPlan protects the files of every instance, also of one that cannot be read or is another shard's. Only
// reading shows which those are, so it reads each one if an output exists already.
func protectPlan(ctx context.Context, c *console, plan []experiment.Instance, sources experiment.PlanOptions) error {
	read, inputs := sources.Read, []string{sources.Data}
	isPipe := func(name string) bool { return atomicfile.IsStream(name) && !isFolder(name) }
	sides := []*string{&read.Bounds, &read.Groups, &read.Means, &read.Current, &read.Benchmark, &read.BenchmarkWeights}
	for _, side := range sides {
		inputs = append(inputs, filesNamedBy(*side)...)
		if isPipe(*side) { // it can be read only once
			*side = ""
		}
	}
	exists, offline := len(c.earlier()) > 0, false
	for _, instance := range plan {
		inputs = append(inputs, instance.Name)
		published := strings.HasPrefix(instance.Name, datasets.PublishedPrefix)
		skipped := strings.HasPrefix(instance.Name, "gen:") || isPipe(instance.Name) || published && offline
		if !exists || skipped || ctx.Err() != nil {
			continue
		}
		_, report, err := datasets.Read(instance.Name, read) // its row will have any error
		inputs = append(inputs, report.Files...)
		offline = offline || published && len(report.Files) == 0 && !errors.Is(err, fs.ErrNotExist)
	}
	if exists && ctx.Err() != nil {
		return errors.Join(errUnread, ctx.Err())
	}
	return c.protect(inputs...)
}

// filesNamedBy returns the files that a flag may name, as in FILE, ARCHIVE/FILE and FILE:COLUMN.
func filesNamedBy(name string) []string {
	files := []string{name}
	for i, b := range []byte(name) {
		if b == ':' || os.IsPathSeparator(b) {
			files = append(files, name[:i])
		}
	}
	return files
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
