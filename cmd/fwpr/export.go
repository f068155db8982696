package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
)

// exporter is the flags of export.
type exporter struct {
	bounder
	format, out, stored string
}

func exportCommand(c *console) *cobra.Command {
	var in reader
	e := exporter{bounder: bounder{loop: fwpr.Options{MaxIterations: 20}}}
	cmd := &cobra.Command{
		Use:   "export INSTANCE --format mv|json|lp|sdpa --out PATH",
		Short: "Write the instance, or a model of it, for other programs",
		Long: `Write the instance, or a model of it, for other programs.

  mv    the four files PATH.mat, .txt, .bds and .rho
  json  the whole problem
  lp    the mixed-integer model in CPLEX LP format: plain, or reformulated with
        the decomposition of --decomposition or of --method
  sdpa  the semidefinite problem of --method, by default best; for fw it is the
        direction at --decomposition, or at the start

With --nonnegative, or a decomposition that has a nonnegative term, the lp model
stays convex and keeps the problem's optimum, and the direction keeps that term.

The lp model holds the whole problem and its goal, and its comments say how to read
the objective. That of the best Sharpe ratio is always plain. An sdpa problem bounds
the variance, and its comments say what it leaves out.`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().Var(choice{&e.format, []string{"mv", "json", "lp", "sdpa"}}, "format", "what to write")
	cmd.Flags().StringVar(&e.out, "out", "", "the `path` to write")
	cmd.Flags().StringVar(&e.stored, "decomposition", "", "a `file` that bound --json wrote")
	e.addFlags(cmd, "whose decomposition or semidefinite problem to write")
	in.addFlags(cmd)
	cobra.CheckErr(cmp.Or(cmd.MarkFlagRequired("format"), cmd.MarkFlagRequired("out")))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(
			onlyWith(cmd, e.format == "lp" || e.format == "sdpa", "--format lp or sdpa", "method", "decomposition", "plane", "nonnegative", "max-pairs"),
			onlyWith(cmd, e.format != "lp" || e.method != "" || e.stored != "", "--method or --decomposition", "plane"),
			onlyWith(cmd, e.method == "" || e.format == "sdpa" && (e.method == "fw" || e.method == "best"), "lp without --method, or sdpa for fw or best", "decomposition"),
			onlyWith(cmd, e.format != "lp" || e.method != "", "--method, for --format lp", "nonnegative"),
			onlyWith(cmd, e.method != "fw" || e.stored == "", "fw from the start: a stored decomposition keeps its own nonnegative term", "nonnegative"),
			e.check(cmd),
		); err != nil {
			return err
		}
		p, err := in.read(cmd.Context(), c, args[0])
		if err != nil {
			return err
		}
		ctx, cancel := c.follow(cmd.Context(), 0)
		defer cancel()
		return e.export(ctx, c, p)
	}
	return cmd
}

func (e *exporter) export(ctx context.Context, c *console, p *fwpr.Problem) error {
	switch e.format {
	case "mv":
		if info, err := os.Stat(e.out); err == nil && !info.IsDir() && atomicfile.IsStream(e.out) {
			return usagef("--format mv writes four files, which cannot go to %s: give their stem, or use --format json", e.out)
		}
		return datasets.WriteMV(e.out, p)
	case "json":
		return datasets.WriteJSON(e.out, p)
	}
	if err := checkFolder(e.out); err != nil {
		return err
	}
	var d *fwpr.Decomposition
	if e.stored != "" {
		stored, err := readResult(e.stored)
		if err != nil {
			return err
		}
		if !stored.isBound() {
			return fmt.Errorf(`%s has no key "decomposition": make it with bound --json`, e.stored)
		}
		if d = stored.Decomposition; d == nil {
			return fmt.Errorf("%s is a bound by count, which has a decomposition for each range of holdings and none for the whole problem: "+
				"make one with bound --json, without --by-count", e.stored)
		}
		e.nonnegative = e.nonnegative || d.Nonnegative != nil
		d.Plane = d.Plane || e.loop.Plane
		e.loop.Plane = d.Plane
	}
	prepare := e.sdpa
	if e.format == "lp" {
		prepare = e.lp
	}
	write, err := prepare(ctx, c, p, d)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	return writeFile(c, e.out, write)
}

func (e *exporter) lp(ctx context.Context, c *console, p *fwpr.Problem, d *fwpr.Decomposition) (func(io.Writer) error, error) {
	if p.Goal.MaxSharpe && (e.method != "" || d != nil) {
		return nil, usageError{export.ErrRatioIsPlain}
	}
	if e.method != "" {
		o, err := e.run(ctx, c, p)
		if err != nil {
			return nil, err
		}
		d = &o.relaxation.Decomposition
	}
	return func(w io.Writer) error { return export.LP(ctx, w, p, d) }, nil
}

func (e *exporter) sdpa(ctx context.Context, c *console, p *fwpr.Problem, d *fwpr.Decomposition) (func(io.Writer) error, error) {
	plane := e.loop.Plane
	var pairs []fwpr.Pair
	var err error
	switch e.method {
	case "first":
		return func(w io.Writer) error { return export.Trace(w, p, plane) }, nil
	case "fw":
		from, g, err := e.gradient(ctx, c, p, d)
		return func(w io.Writer) error { return export.DirectionFrom(w, p, from, g) }, err
	case "best", "":
		pairs, err = e.pairs(ctx, c, p, d)
	}
	if e.nonnegative {
		return func(w io.Writer) error { return export.BestNonnegative(w, p, pairs) }, err
	}
	return func(w io.Writer) error { return export.Best(w, p, pairs, plane) }, err
}

// gradient returns Frank-Wolfe's start, which is d if that is given, and the
// supergradient that it would use there.
func (e *exporter) gradient(ctx context.Context, c *console, p *fwpr.Problem, d *fwpr.Decomposition) (from fwpr.Decomposition, g fwpr.Supergradient, err error) {
	if e.loop.Start = d; d == nil && e.nonnegative {
		if _, err := e.startWithNonnegative(ctx, c, p); err != nil {
			return from, g, err
		}
	}
	for start, err := range p.Iterate(ctx, e.loop) {
		if err != nil {
			return from, g, err
		}
		r := start.Step.Relaxation
		set, err := p.IndexSet(r, e.loop.Index)
		if err == nil {
			g, err = p.Supergradient(r, set)
		}
		return r.Decomposition, g, err
	}
	return from, g, ctx.Err()
}

// pairs returns d's pairs, or all of them, or if those are too many the ones that
// the method best generates.
func (e *exporter) pairs(ctx context.Context, c *console, p *fwpr.Problem, d *fwpr.Decomposition) (pairs []fwpr.Pair, err error) {
	if n := p.N(); d == nil && n*(n-1)/2 <= e.loop.Index.MaxPairs {
		var all fwpr.IndexSet
		for i := range n {
			all.Members = append(all.Members, i)
		}
		return all.Pairs(), nil
	}
	var r fwpr.Relaxation
	if d != nil {
		r, err = p.Relax(ctx, *d)
	} else {
		c.note("all pairs exceed --max-pairs: writing those that --method best generates")
		var o outcome
		o, err = e.best(ctx, c, p)
		r = o.relaxation
	}
	for _, b := range r.Decomposition.Blocks {
		pairs = append(pairs, b.Pair())
	}
	return pairs, err
}
