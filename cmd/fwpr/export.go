package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/result"
)

// exporter is the flags of export.
type exporter struct {
	bounder
	format, out, stored string
}

func exportCommand(c *console) *cobra.Command {
	e := exporter{bounder: bounder{c: c}}
	cmd := &cobra.Command{
		Use:   "export INSTANCE --format mv|json|lp|sdpa --out PATH",
		Short: "Write the instance, or a model of it, for other programs",
		Long: `Write the instance, or a model of it, for other programs.

  mv    Frangioni and Gentile's four files: PATH.mat, .txt, .bds and .rho
  json  the whole problem, as plain numbers
  lp    the mixed-integer model, in CPLEX LP format; with --method or --decomposition,
        its perspective reformulation (not for --max-sharpe)
  sdpa  the semidefinite problem that --method solves (default best); for fw, that of
        one direction, from --decomposition or else from the diagonal of largest trace

"fwpr bound --help" describes the methods. Comments in an lp or sdpa file say how to read
its objective, and what it leaves out. A factor model is kept in factored form in json
and lp, and is multiplied out in mv and sdpa.`,
		Example: `  fwpr export gen:25-o-b --format json --out problem.json
  fwpr export gen:25-o-b --format lp --method best-diagonal --plane --out model.lp`,
		Args: cobra.ExactArgs(1),
	}
	f := cmd.Flags()
	f.Var(choice{&e.format, []string{"mv", "json", "lp", "sdpa"}}, "format", "what to write")
	f.StringVar(&e.out, "out", "", "the `path` to write")
	f.StringVar(&e.stored, "decomposition", "", "use the decomposition in this `file`, which bound --json wrote")
	e.addFlags(cmd)
	c.in.addFlags(cmd)
	cobra.CheckErr(cmp.Or(cmd.MarkFlagRequired("format"), cmd.MarkFlagRequired("out")))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		outputs := []string{e.out}
		if e.format == "mv" {
			outputs = datasets.MVFiles(e.out)
		}
		if err := cmp.Or(e.checkFlags(cmd), c.declare(outputs...), c.protect(e.stored)); err != nil {
			return err
		}
		return c.runOn(cmd.Context(), args[0], e.write)
	}
	return cmd
}

// checkFlags refuses flags that do not go together.
func (e *exporter) checkFlags(cmd *cobra.Command) error {
	if e.out == "" {
		return usagef("--out needs a path")
	}
	if e.format == "mv" && atomicfile.IsStream(e.out) && !isFolder(e.out) {
		return usagef("--format mv writes four files, which cannot go to %s: give a path without its extension", e.out)
	}
	lp, sdpa, fw := e.format == "lp", e.format == "sdpa", e.Name == result.FrankWolfe
	takesStored := e.Name == "" || sdpa && (fw || e.Name == result.Best)
	return cmp.Or(
		onlyWith(cmd, lp || sdpa, "--format lp or sdpa",
			"method", "decomposition", "plane", "nonnegative", "max-pairs"),
		onlyWith(cmd, !lp || e.Name != "" || e.stored != "", "--method or --decomposition", "plane"),
		onlyWith(cmd, takesStored, "lp without --method, or sdpa for fw or best", "decomposition"),
		onlyWith(cmd, !lp || e.Name != "", "--method, for --format lp", "nonnegative"),
		onlyWith(cmd, !fw || e.stored == "", "fw without --decomposition, which keeps its own term", "nonnegative"),
		e.check(cmd))
}

// write writes the file. A stored decomposition becomes the method's start.
func (e *exporter) write(ctx context.Context, instance datasets.Instance) error {
	p, prepare := instance.Problem, e.sdpa
	switch e.format {
	case "mv":
		return datasets.WriteMV(e.out, p)
	case "json":
		return datasets.WriteJSON(e.out, p)
	case "lp":
		prepare = e.lp
	}
	if loop := &e.Variant.Options; e.stored != "" {
		stored, err := result.Read(e.stored)
		switch {
		case err != nil:
			return err
		case !stored.IsBound():
			return fmt.Errorf(`%s has no key "decomposition": make it with bound --json`, e.stored)
		case stored.Decomposition == nil:
			return fmt.Errorf("%s is a bound by count, which has no decomposition for the whole problem: "+
				"make one with bound --json, without --by-count", e.stored)
		}
		d := stored.Decomposition
		d.Plane = d.Plane || loop.Plane
		loop.Start, loop.Plane, e.Nonnegative = d, d.Plane, e.Nonnegative || d.Nonnegative != nil
	}
	write, err := prepare(ctx, p)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	return e.c.writeFile(e.out, write)
}

func (e *exporter) lp(ctx context.Context, p *fwpr.Problem) (write func(io.Writer) error, err error) {
	d := e.Variant.Options.Start
	if p.Goal.MaxSharpe && (e.Name != "" || d != nil) {
		return nil, usageError{export.ErrRatioIsPlain}
	}
	if e.Name != "" {
		var o result.Outcome
		o, err = e.run(ctx, p)
		d = &o.Relaxation.Decomposition
	}
	return func(w io.Writer) error { return export.LP(ctx, w, p, d) }, err
}

func (e *exporter) sdpa(ctx context.Context, p *fwpr.Problem) (write func(io.Writer) error, err error) {
	loop := e.Variant.Options
	opts := fwpr.BestOptions{DiagonalOnly: e.Name == result.BestDiagonal, Plane: loop.Plane, Nonnegative: e.Nonnegative}
	best := func(w io.Writer) error { return export.Best(w, p, opts) }
	start := e.bounder
	start.Name = result.First
	switch n := p.N(); {
	case e.Name == result.First:
		return func(w io.Writer) error { return export.Trace(w, p, loop.Plane) }, nil
	case e.Name == result.FrankWolfe:
		o, err := start.run(ctx, p)
		return func(w io.Writer) error { return writeDirection(w, p, o.Relaxation, loop.Index) }, err
	case opts.DiagonalOnly, loop.Start == nil && n*(n-1)/2 <= cmp.Or(loop.Index.MaxPairs, fwpr.DefaultMaxPairs):
		return best, nil
	case loop.Start == nil:
		e.c.note("there are more pairs than --max-pairs: the file has those that --method best chooses")
		start.Name = result.Best
	}
	o, err := start.run(ctx, p)
	for _, b := range o.Relaxation.Decomposition.Blocks {
		opts.Pairs = append(opts.Pairs, b.Pair())
	}
	opts.DiagonalOnly = opts.Pairs == nil
	return best, err
}

// writeDirection writes the problem of the direction that Frank-Wolfe would take from r.
func writeDirection(w io.Writer, p *fwpr.Problem, r fwpr.Relaxation, opts fwpr.IndexOptions) error {
	set, err := p.IndexSet(r, opts)
	if err != nil {
		return err
	}
	g, err := p.Supergradient(r, set)
	if err != nil {
		return err
	}
	return export.Direction(w, p, r.Decomposition, g)
}
