// Command bench measures the figures of docs/performance.md, and prints them as
// Markdown tables. Run it in a checkout, on an idle machine:
//
//	go run ./bench                  all sections
//	go run ./bench markets reading  some, by name
//	go run ./bench -quick           a few small cases of each, to see that they run
//	go run ./bench -help            the list of sections
//
// Times are wall times, and all work runs in turn, on all cores. A section ends
// where it lacks the reference data or another program, and says so.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/perspective/perspective/fwpr"
)

// section is one group of figures.
type section struct {
	name, title string
	run         func()
}

var sections = []section{
	{"steps", "The steps of Frank-Wolfe", steps},
	{"runs", "Frank-Wolfe and rounding", runs},
	{"best", "The best bound and its ceiling", ceilings},
	{"report", "The report's method on three instances", report},
	{"variants", "The ready-made variants, with 100 iterations", variants},
	{"proofs", "Proofs to 0.01% on published and generated instances", proofs},
	{"growth", "The first bound as n grows", growth},
	{"markets", "The S&P 500 problems: portfolios and proofs", markets},
	{"root", "The S&P 500 problems: the bound with a nonnegative term", root},
	{"shrunk", "The S&P 500 problems with Q shrunk by a tenth", shrunk},
	{"by-count", "The bound by count, with blocks on the budget plane", byCount},
	{"limits", "Ten sector limits that bind", limits},
	{"portfolios", "Index tracking: portfolios under a time limit", portfolios},
	{"tracking", "Index tracking, and 1,319 stocks: proofs", tracking},
	{"certificates", "Certificates", certificates},
	{"goals", "Goals and rebalancing", goals},
	{"everyday", "Everyday requests, with 5 s each", everyday},
	{"factors", "Factor models", factors},
	{"shorts", "Proofs with short positions", shorts},
	{"subsets", "Best-subset regression on the diabetes data, beside R's leaps", subsets},
	{"sdp", "Beside CSDP and SDPA", sdp},
	{"scip", "Beside SCIP", scip},
	{"kernels", "The dense kernels, beside OpenBLAS and gonum", kernels},
	{"views", "Views", views},
	{"reading", "Reading files", reading},
}

// Sections run one at a time, and share these.
var (
	quick = flag.Bool("quick", false, "take a few small cases of each section, with short time limits")
	ctx   = context.Background()
	// scratch is a folder that lasts as long as the section.
	scratch string
)

// main exits with 1 if a section failed, and with 2 for wrong usage.
func main() {
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: go run ./bench [-quick] [SECTION…]")
		flag.PrintDefaults()
		for _, s := range sections {
			fmt.Fprintf(os.Stderr, "  %-12s %s\n", s.name, s.title)
		}
	}
	flag.Parse()
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			fmt.Fprintf(os.Stderr, "There is no section %q.\n", name)
			flag.Usage()
			os.Exit(2)
		}
	}
	say("%d cores, %s/%s, %s", runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, runtime.Version())
	var status int
	for _, s := range sections {
		if chosen := flag.NArg() == 0 || slices.Contains(flag.Args(), s.name); chosen && s.fails() {
			status = 1
		}
	}
	os.Exit(status)
}

// missing is a panic that names what a section needs, and is no failure.
type missing string

// need ends the section unless something is at hand.
func need(found bool, what missing) {
	if !found {
		panic(what)
	}
}

// fails runs the section. Sections use fwpr.Must, and a failure in one must not cost the figures of the others.
func (s section) fails() (failed bool) {
	say("## %s (%s)", s.title, s.name)
	scratch = fwpr.Must(os.MkdirTemp("", "bench"))
	defer os.RemoveAll(scratch)
	began := time.Now()
	defer func() {
		switch fault := recover().(type) {
		case nil:
			fmt.Fprintf(os.Stderr, "%s took %.0f s\n", s.name, time.Since(began).Seconds())
		case missing:
			say("Skipped from here on: this needs %s.", fault)
		default:
			fmt.Fprintf(os.Stderr, "The section %s failed: %v\n", s.name, fault)
			failed = true
		}
	}()
	s.run()
	return false
}
