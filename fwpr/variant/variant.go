// Package variant holds ready-made variants of the Frank-Wolfe method.
//
// The report's method stalls where φ has a kink, because one supergradient sees one side
// of it. [Averaged] and [Bundle] remember the earlier ones, and converge to the best bound.
// Their ceiling falls to meet it, so a run shows how much is left to gain:
//
//	run, err := variant.Bundle().Run(ctx, p)
//	ceiling, proved := run.Ceiling()
//
// Each function returns a plain [fwpr.Variant], whose Options may be edited. They are
// written with the public rules, so each file is an example to copy.
package variant

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

// All returns the ready-made variants.
func All() []fwpr.Variant { return []fwpr.Variant{Averaged(), Pairwise(), Bundle()} }

// Names returns the names of [All].
func Names() (names []string) {
	for _, v := range All() {
		names = append(names, v.Name)
	}
	return names
}

// Named returns the ready-made variant of that name.
func Named(name string) (fwpr.Variant, error) {
	for _, v := range All() {
		if v.Name == name {
			return v, nil
		}
	}
	return fwpr.Variant{}, fmt.Errorf("unknown variant %q: choose among %s", name, strings.Join(Names(), ", "))
}

// options allow five times the report's iterations.
func options() fwpr.Options { return fwpr.Options{MaxIterations: 100} }

// withMeans returns a variant whose memory chooses a mean of supporting planes, and the next iterate
// outright. Its bound and its ceiling can both stand still for some iterations, so it is
// patient.
func withMeans(name string, begin func(*fwpr.Variant)) fwpr.Variant {
	fullStep := func(context.Context, fwpr.State) (float64, error) { return 1, nil }
	return fwpr.Variant{Name: name, Options: options(), Pairs: pairs, Step: fullStep, Begin: begin, Patience: 10}
}

// Unless MaxPairs is given, all pairs of up to 50 assets get a block. Of more assets, 32 get
// blocks, since a hundred iterations make no use of more.
const allPairs, somePairs = 50 * 49 / 2, 32 * 31 / 2

// pairs takes all pairs if they fit, and otherwise the report's. Those leave out the assets
// with a whole y, which the best decomposition may need.
func pairs(_ context.Context, s fwpr.State) ([]fwpr.Pair, error) {
	n, opts := len(s.Relaxation.Y), s.Run.Options.Index
	if n*(n-1)/2 > cmp.Or(opts.MaxPairs, allPairs) {
		opts.MaxPairs = cmp.Or(opts.MaxPairs, somePairs)
		set, err := s.Run.Problem.IndexSet(s.Relaxation, opts)
		return set.Pairs(), err
	}
	return fwpr.PairsOf(lo.Range(n)), nil
}
