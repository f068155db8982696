package main

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// bench is what the sections share.
type bench struct {
	ctx     context.Context
	out     io.Writer
	quick   bool
	scratch string // a folder that lasts as long as the section
}

// quickLimit is the longest time limit of a quick run.
const quickLimit = 2 * time.Second

// some returns the items, or in a quick run the first one.
func some[T any](b *bench, items ...T) []T {
	if b.quick {
		return items[:min(1, len(items))]
	}
	return items
}

// limit returns a time limit, which a quick run cuts short.
func (b *bench) limit(full time.Duration) time.Duration {
	if b.quick {
		return min(full, quickLimit)
	}
	return full
}

// within measures work under a time limit.
func (b *bench) within(limit time.Duration, work func(context.Context)) cost {
	return measure(func() {
		ctx, cancel := context.WithTimeout(b.ctx, b.limit(limit))
		defer cancel()
		work(ctx)
	})
}

// solve measures a proof to 0.01%.
func (b *bench) solve(p *fwpr.Problem, limit time.Duration) (s fwpr.Solution, c cost) {
	c = b.within(limit, func(ctx context.Context) { s = fwpr.Must(p.Solve(ctx, fwpr.SolveOptions{})) })
	return s, c
}

// first returns the relaxation of the largest-trace diagonal.
func (b *bench) first(p *fwpr.Problem) fwpr.Relaxation {
	return fwpr.Must(p.Relax(b.ctx, fwpr.Must(p.Decompose(b.ctx, fwpr.DecomposeOptions{}))))
}

// hasData reports whether the reference data are there, and says so if they are not.
func (b *bench) hasData() bool {
	_, found := reference.Folder()
	if !found {
		b.say("Figures on published instances are skipped: " +
			"the reference data are not in shared/data beside the checkout.")
	}
	return found
}

// data returns the path of a file of the reference data.
func data(name string) string {
	folder, _ := reference.Folder()
	return filepath.Join(folder, filepath.FromSlash(name))
}

// published lists the instances of Frangioni and Gentile in a folder of the reference
// data, or none if those are absent.
func (b *bench) published(folder string) []string {
	if _, found := reference.Folder(); !found {
		return nil
	}
	return some(b, fwpr.Must(datasets.List(data(folder)))...)
}

// generated lists the instances of a size and the families with the seeds 1 to count.
func (b *bench) generated(size, count int, families ...datasets.Family) (names []string) {
	for _, family := range families {
		for seed := 1; seed <= count; seed++ {
			names = append(names, fmt.Sprintf("gen:%d-%s-%d", size, family, seed))
		}
	}
	return some(b, names...)
}

func open(name string) *fwpr.Problem { return read(name, datasets.Options{}) }

func read(name string, opts datasets.Options) *fwpr.Problem {
	p, _, err := datasets.Read(name, opts)
	return fwpr.Must(p, err)
}

// stated returns the problem that the command reads from some arguments, in a folder.
func (b *bench) stated(folder, arguments string) *fwpr.Problem {
	const source = "github.com/perspective/perspective/cmd/fwpr"
	command, path := filepath.Join(b.scratch, "fwpr"), filepath.Join(b.scratch, "problem.json")
	fwpr.Must(exec.Command("go", "build", "-o", command, source).Output()) // only the first call compiles
	export := exec.Command(command, append(strings.Fields("export --format json "+arguments), "--out", path)...)
	export.Dir = folder
	fwpr.Must(export.Output())
	return open(path)
}

// holding returns the options for at most k holdings of 1% or more.
func holding(k int) datasets.Options {
	return datasets.Options{MinWeight: datasets.Is(0.01), MaxAssets: k}
}

// say prints a paragraph.
func (b *bench) say(format string, args ...any) { fmt.Fprintf(b.out, "\n"+format+"\n", args...) }

// table starts a table, whose first column is text.
func (b *bench) table(columns ...string) {
	fmt.Fprintln(b.out)
	b.row(columns...)
	fmt.Fprintln(b.out, "|---|"+strings.Repeat("--:|", len(columns)-1))
}

func (b *bench) row(cells ...string) { fmt.Fprintln(b.out, "|", strings.Join(cells, " | "), "|") }

// figure rounds to three significant digits, and writes no exponent.
func figure(v float64) string {
	return strconv.FormatFloat(fwpr.Must(strconv.ParseFloat(fmt.Sprintf("%.3g", v), 64)), 'f', -1, 64)
}

func percent(share float64) string { return fmt.Sprintf("%.3f%%", 100*share) }

// change gives how far a value lies above or below a reference.
func change(value, reference float64) string { return fmt.Sprintf("%+.3f%%", 100*(value/reference-1)) }

func objective(v float64) string { return fmt.Sprintf("%.7g", v) }

func outOf(part, all int) string { return fmt.Sprintf("%d of %d", part, all) }

func code(name string) string { return "`" + name + "`" }

// gap returns the relative gap from a bound to an objective.
func gap(bound, objective float64) float64 { return fwpr.UpperBound{Value: objective}.Gap(bound) }
