package main

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/perspective/perspective/fwpr"
)

// say prints a paragraph.
func say(format string, args ...any) { fmt.Printf("\n"+format+"\n", args...) }

// table starts a table, whose first column is text.
func table(columns ...string) {
	fmt.Println()
	row(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func row(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

// figures are what was measured on one instance, by their headings.
type figures map[string]float64

// with adds a figure.
func (f figures) with(heading string, value float64) figures {
	f[heading] = value
	return f
}

// summarise measures each of some instances, and prints a table of how each figure is spread over them.
func summarise(title string, instances []string, run func(*fwpr.Problem) figures) {
	samples := map[string][]float64{}
	for _, instance := range instances {
		for heading, value := range run(open(instance)) {
			samples[heading] = append(samples[heading], value)
		}
	}
	table(title, "instances", "least", "median", "mean", "most")
	for _, heading := range slices.Sorted(maps.Keys(samples)) {
		s := samples[heading]
		slices.Sort(s)
		n := len(s)
		row(heading, strconv.Itoa(n), figure(s[0]), figure(s[(n-1)/2]), figure(stat.Mean(s, nil)), figure(s[n-1]))
	}
}

// singly is summarise for instances that are each a class of their own.
func singly(run func(*fwpr.Problem) figures, instances ...string) {
	for _, instance := range some(instances...) {
		summarise(code(filepath.Base(instance)), []string{instance}, run)
	}
}

// figure rounds to three significant digits and at most six decimals, and writes no exponent.
func figure(v float64) string {
	v = math.Round(v*1e6) / 1e6
	return strconv.FormatFloat(fwpr.Must(strconv.ParseFloat(fmt.Sprintf("%.3g", v), 64)), 'f', -1, 64)
}

// change gives how far a value lies above or below a reference.
func change(value, reference float64) string { return fmt.Sprintf("%+.3f%%", 100*(value/reference-1)) }

func objective(v float64) string { return fmt.Sprintf("%.7g", v) }

func code(name string) string { return "`" + name + "`" }

// gap returns the relative gap from a bound to an objective, in percent.
func gap(bound, objective float64) float64 { return 100 * fwpr.UpperBound{Value: objective}.Gap(bound) }
