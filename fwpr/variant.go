package fwpr

import (
	"cmp"
	"context"
	"iter"
	"strings"
)

// Variant is the Frank-Wolfe method under a name, with rules of the caller's own
// in place of some of its steps. A nil rule is the report's step, so the zero
// value is the report's method.
//
// No rule can make a bound invalid: a rule is shown copies, its answer is checked,
// and every bound is that of [Problem.Relax] at a feasible decomposition.
type Variant struct {
	// Name labels the run in tables and charts.
	Name string
	// Options tune the loop, and the steps that have no rule.
	Options Options

	// Pairs chooses the pairs that get a block, in any order and with any
	// repeats. A pair whose block has not vanished keeps it in any case.
	Pairs Rule[[]Pair]
	// Planes gives a weight to each of State.Planes, and the direction then maximises
	// their mean. The report's step gives all the weight to the last. The weights must be
	// nonnegative, and are scaled to sum to 1. Any such mean lies above φ, so the run has
	// a ceiling, and ends as Converged when that closes.
	Planes Rule[[]float64]
	// Supergradient gives the slopes g that the direction maximises. They need not
	// be a supergradient, so such a run has no ceiling and never ends as Converged.
	// They must cover every pair whose block has not vanished.
	Supergradient Rule[Supergradient]
	// Direction gives the far end of the segment, which may be any feasible
	// decomposition. It need not maximise g, so such a run has no ceiling either.
	Direction Rule[Decomposition]
	// Correction is shown the direction once it is found, and gives another far end in
	// its place, such as a [Combine] of it and earlier ones. The run keeps its ceiling.
	Correction Rule[Decomposition]
	// Step gives α in [0, 1]. The step is taken even if it lowers the bound.
	Step Rule[float64]

	// Begin gives the variant a memory. It is called at the start of each run, on a copy
	// of the variant, and sets rules there. Variables that it declares for them belong
	// to that run alone, so one variant can serve many runs at once.
	Begin func(v *Variant)

	// Patience is how many iterations in a row must leave the bound within
	// Options.Tolerance before the run stops. Zero means 1, as in the report, so
	// that runs compare fairly. Raise it if a rule may gain after an idle iteration,
	// as one that is random or has a memory may. A resumed run counts afresh.
	Patience int
}

// Rule is one step of an iteration. An error ends the run with that error, unless
// ctx is done, in which case the run ends as any interrupted one does.
type Rule[T any] func(ctx context.Context, s State) (T, error)

// State is what a [Rule] is shown. It shares no storage with the run, so a rule
// may edit it and return it. The rules of one run share one copy of Run and Planes.
type State struct {
	// Run is the run so far, with its Problem. Run.Last() is the iteration before.
	Run Trace
	// Planes has the supporting plane of φ at each iteration of Run.
	Planes []SupportingPlane
	// Number is that of the iteration in hand, from 1.
	Number int
	// Relaxation is the point from which the iteration starts.
	Relaxation Relaxation
	// Pairs are the report's for the rule Pairs, and those chosen for later rules.
	Pairs []Pair
	// Gradient is the report's on Pairs for the rule Planes, and then the one chosen so far.
	Gradient Supergradient
	// Direction is the segment, for the rules Correction and Step.
	Direction Direction
}

// Iterate is [Problem.Iterate] with the variant's rules.
func (v Variant) Iterate(ctx context.Context, p *Problem) iter.Seq2[Iteration, error] {
	return func(yield func(Iteration, error) bool) {
		l, err := v.newLoop(ctx, p)
		for err == nil {
			if !yield(l.current, nil) || l.current.Stop != "" {
				return
			}
			err = l.advance(ctx)
		}
		yield(Iteration{}, err)
	}
}

// Run is [Problem.FrankWolfe] with the variant's rules. If an iteration fails, Run
// returns those before it with the error.
func (v Variant) Run(ctx context.Context, p *Problem) (Trace, error) {
	var t Trace
	for it, err := range v.Iterate(ctx, p) {
		if err != nil {
			return t, err
		}
		if t.Iterations == nil {
			t = v.newTrace(p, it.Stamp)
		}
		t.Iterations = append(t.Iterations, it)
	}
	return t, nil
}

// newTrace returns a run without iterations. The first one will hold the start.
func (v Variant) newTrace(p *Problem, stamp Stamp) Trace {
	v.Options.Start, v.Options.Resume = nil, nil
	t := Trace{Stamp: stamp, Name: v.Name, Problem: p.WithDefaults().Clone(), Options: v.Options}
	if rules := v.Rules(); rules != nil {
		t.Name = cmp.Or(t.Name, "own "+strings.Join(rules, ", "))
	}
	return t
}

// Rules lists the steps that have a rule: "pairs", "planes", "supergradient",
// "direction", "correction" and "step", in that order. It ends with "memory" if
// Begin may set more.
func (v Variant) Rules() []string {
	var names []string
	add := func(name string, set bool) {
		if set {
			names = append(names, name)
		}
	}
	add("pairs", v.Pairs != nil)
	add("planes", v.Planes != nil)
	add("supergradient", v.Supergradient != nil)
	add("direction", v.Direction != nil)
	add("correction", v.Correction != nil)
	add("step", v.Step != nil)
	add("memory", v.Begin != nil)
	return names
}
