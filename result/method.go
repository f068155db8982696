package result

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/tabular"
)

// The names of the methods.
const (
	FrankWolfe   = "fw"
	First        = "first"
	BestDiagonal = "best-diagonal"
	Best         = "best"
)

// Method chooses a bound, as the flags of the command bound do.
type Method struct {
	Name string
	// Variant has the rules and the options of Frank-Wolfe. Its Plane and MaxPairs hold for the other methods too.
	Variant fwpr.Variant
	// Nonnegative allows the term N. Frank-Wolfe then starts from the best diagonal with N, unless it has a start.
	Nonnegative bool
	// ByCount, Pairs and Gap are for the best bounds; see [fwpr.BestOptions].
	ByCount bool
	Gap     float64
	Pairs   []fwpr.Pair
	// Progress, if set, is called after each iteration of Frank-Wolfe.
	Progress func(fwpr.Trace)
}

// Outcome is what a method found.
type Outcome struct {
	// Method is the last that ran: a run that is stopped early may end with the best diagonal that it starts from.
	Method     string
	Relaxation fwpr.Relaxation
	Iterations int
	Status     fwpr.Status
	Ceiling    float64
	Settings   Settings
	// Notes say where the limit on the pairs held the bound back.
	Notes []string
	// At most one of these is set. Relaxation is then its highest iterate, its own, or that of its least part.
	Trace   fwpr.Trace
	Best    *fwpr.Best
	ByCount fwpr.ByCount
}

// Run computes the bound. When ctx is done, it returns the best so far.
func (m Method) Run(ctx context.Context, p *fwpr.Problem) (Outcome, error) {
	loop := &m.Variant.Options
	if m.Name == Best || m.Name == BestDiagonal {
		return m.best(ctx, p)
	}
	if p.Factors != nil && p.N() > fwpr.MaxDenseAssets && loop.Start == nil && !loop.Plane && !m.Nonnegative {
		return specificBound(ctx, p, m.Name)
	}
	if m.Nonnegative && loop.Start == nil {
		start, err := Method{Name: BestDiagonal, Nonnegative: true}.best(ctx, p)
		if err != nil || ctx.Err() != nil || m.Name == First {
			return start, err
		}
		loop.Start, loop.Plane = &start.Relaxation.Decomposition, true
	}
	return m.frankWolfe(ctx, p)
}

// specificBound is the first bound of a factor model. Unlike Frank-Wolfe, it does not need all of Q.
func specificBound(ctx context.Context, p *fwpr.Problem, asked string) (o Outcome, err error) {
	d, err := p.Decompose(ctx, fwpr.DecomposeOptions{})
	if err == nil {
		o.Relaxation, err = p.Relax(ctx, d)
	}
	o.Method, o.Status = First, o.Relaxation.Solver.Status
	if asked != First {
		o.Notes = []string{"the model is too large for Frank-Wolfe, so the bound uses only the specific variances"}
	}
	return o, err
}

func (m Method) best(ctx context.Context, p *fwpr.Problem) (Outcome, error) {
	opts := fwpr.BestOptions{
		DiagonalOnly: m.Name == BestDiagonal, Pairs: m.Pairs, Nonnegative: m.Nonnegative, Gap: m.Gap,
		Plane: m.Variant.Options.Plane, MaxPairs: m.Variant.Options.Index.MaxPairs,
	}
	o := Outcome{Method: m.Name, Settings: Settings{MaxPairs: opts.MaxPairs, Gap: m.Gap}}
	if m.ByCount {
		split, err := p.BestByCount(ctx, opts)
		o.ByCount, o.Relaxation = split, split.Least().Relaxation
		o.Iterations, o.Status = len(split.Parts), split.Status
		return o, err
	}
	best, err := p.Best(ctx, opts)
	o.Best, o.Relaxation, o.Iterations, o.Status = &best, best.Relaxation, len(best.Rounds), best.Status
	o.Ceiling = best.Ceiling
	if best.Status == fwpr.PairLimit {
		o.Notes = []string{fmt.Sprintf("more pairs might raise the bound: --max-pairs is %d", m.maxPairs())}
	}
	return o, err
}

func (m Method) maxPairs() int { return cmp.Or(m.Variant.Options.Index.MaxPairs, fwpr.DefaultMaxPairs) }

func (m Method) frankWolfe(ctx context.Context, p *fwpr.Problem) (Outcome, error) {
	opts := m.Variant.Options
	o := Outcome{Method: m.Name, Settings: Settings{MaxPairs: opts.Index.MaxPairs, Direction: opts.Direction}}
	trace := fwpr.Trace{Name: m.Variant.Name, Problem: p, Options: opts}
	for it, err := range m.Variant.Iterate(ctx, p) {
		if err != nil {
			return o, err
		}
		if m.Name == First {
			o.Relaxation, o.Status = it.Step.Relaxation, cmp.Or(it.Stop, it.Step.Relaxation.Solver.Status)
			return o, nil
		}
		trace.Stamp, trace.Iterations = it.Stamp, append(trace.Iterations, it)
		if left := it.Set.Assets(fwpr.KeptOut); left != nil && o.Notes == nil {
			o.Notes = []string{fmt.Sprintf(
				"--max-pairs %d allows blocks on only the %d most fractional assets, and left out %d at iteration %d",
				m.maxPairs(), len(it.Set.Members), len(left), it.Number)}
		}
		if m.Progress != nil {
			m.Progress(trace)
		}
	}
	last := trace.Last()
	o.Trace, o.Relaxation = trace, trace.Highest().Step.Relaxation
	o.Iterations, o.Status, o.Ceiling = last.Number, last.Stop, last.Ceiling
	return o, nil
}

// Describe gives the outcome as text, with the gap to p's upper bound if it has one.
func (o Outcome) Describe(p *fwpr.Problem) string {
	var text string
	switch {
	case o.Trace.Iterations != nil:
		return o.Trace.String()
	case o.ByCount.Parts != nil:
		text = o.ByCount.String()
	case o.Best != nil:
		t := tabular.Table{Note: o.Best.String()}
		t.Columns = []string{"round", "pairs", "violated", "bound", "seconds", "ceiling"}
		for i, r := range o.Best.Rounds {
			violated, ceiling := tabular.Blank, tabular.Blank
			if r.Priced {
				violated = fmt.Sprint(r.Violated)
			}
			if r.Ceiling != 0 {
				ceiling = fmt.Sprintf("%#.8g", r.Ceiling)
			}
			row := fmt.Sprintf("%d %d %s %#.8g %.3f %s", i+1, r.Pairs, violated, r.Bound, r.Elapsed.Seconds(), ceiling)
			t.Rows = append(t.Rows, strings.Fields(row))
		}
		text = t.String()
	default:
		text = fmt.Sprintf("%v\n%v", o.Relaxation.Decomposition, o.Relaxation)
	}
	if upper, known := p.KnownUpper(); known {
		text += "\n" + upper.Describe(o.Relaxation.Bound)
	}
	return text
}
