// Command bench measures the figures of docs/performance.md, and prints them as
// Markdown tables. Run it in a checkout, on an idle machine:
//
//	go run ./bench                  all sections
//	go run ./bench markets reading  some, by name
//	go run ./bench -quick           a few small cases of each, to see that they run
//	go run ./bench -help            the list of sections
//
// Times are wall times, and all work runs in turn, on all cores. A section that
// lacks the reference data or another program says so and is skipped.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"
)

// section is one group of figures.
type section struct {
	name, title string
	run         func(*bench)
}

var sections = []section{
	{"steps", "The steps of Frank-Wolfe", (*bench).steps},
	{"runs", "Frank-Wolfe, rounding and the best bound", (*bench).runs},
	{"report", "The report's method on four instances", (*bench).report},
	{"variants", "The ready-made variants, with 100 iterations", (*bench).variants},
	{"proofs", "Proofs to 0.01% on published and generated instances", (*bench).proofs},
	{"growth", "The first bound as n grows", (*bench).growth},
	{"markets", "The S&P 500 problems: portfolios and proofs", (*bench).markets},
	{"root", "The S&P 500 problems: the bound with a nonnegative term", (*bench).root},
	{"shrunk", "The S&P 500 problems with Q shrunk by a tenth", (*bench).shrunk},
	{"by-count", "The bound by count", (*bench).byCount},
	{"limits", "Ten sector limits that bind", (*bench).limits},
	{"portfolios", "Index tracking: portfolios under a time limit", (*bench).portfolios},
	{"tracking", "Index tracking, and 1,319 stocks: proofs", (*bench).tracking},
	{"certificates", "Certificates", (*bench).certificates},
	{"goals", "Goals and rebalancing", (*bench).goals},
	{"everyday", "Everyday requests, with 5 s each", (*bench).everyday},
	{"shorts", "Proofs with short positions", (*bench).shorts},
	{"subsets", "Best-subset regression on the diabetes data, beside R's leaps", (*bench).subsets},
	{"sdp", "Beside CSDP and SDPA", (*bench).sdp},
	{"scip", "Beside SCIP", (*bench).scip},
	{"kernels", "The dense kernels, beside OpenBLAS and gonum", (*bench).kernels},
	{"views", "Views", (*bench).views},
	{"reading", "Reading files", (*bench).reading},
}

func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

// run executes a command line, and returns 1 if a section failed and 2 for wrong usage.
func run(ctx context.Context, args []string, out, log io.Writer) (status int) {
	b := &bench{ctx: ctx, out: out}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(log)
	flags.BoolVar(&b.quick, "quick", false, "take a few small cases of each section, with short time limits")
	flags.Usage = func() {
		fmt.Fprintln(log, "Usage: go run ./bench [-quick] [SECTION…]")
		flags.PrintDefaults()
		for _, s := range sections {
			fmt.Fprintf(log, "  %-12s %s\n", s.name, s.title)
		}
	}
	if flags.Parse(args) != nil {
		return 2
	}
	for _, name := range flags.Args() {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			fmt.Fprintf(log, "There is no section %q.\n", name)
			flags.Usage()
			return 2
		}
	}
	fmt.Fprintf(out, "%d cores, %s/%s, %s\n", runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, runtime.Version())
	for _, s := range sections {
		if flags.NArg() > 0 && !slices.Contains(flags.Args(), s.name) {
			continue
		}
		fmt.Fprintf(out, "\n## %s (%s)\n", s.title, s.name)
		began := time.Now()
		if err := b.runSection(s); err != nil {
			fmt.Fprintf(log, "The section %s failed: %v\n", s.name, err)
			status = 1
		}
		fmt.Fprintf(log, "%s took %.0f s\n", s.name, time.Since(began).Seconds())
	}
	return status
}

// runSection gives a section a scratch folder. Sections use fwpr.Must, and a failure
// in one must not cost the figures of the others.
func (b *bench) runSection(s section) (err error) {
	if b.scratch, err = os.MkdirTemp("", "bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
	}()
	s.run(b)
	return nil
}
