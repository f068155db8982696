package fwpr

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"

	"github.com/perspective/perspective/internal/memo"
)

// Options tune the Frank-Wolfe loop. The zero value is the report's method with
// the settings of §7.
type Options struct {
	// Start is the first decomposition. Nil means the diagonal of largest trace.
	Start *Decomposition `json:"start,omitempty"`
	// Resume continues after an iteration of an earlier run, in place of Start.
	// With that run's other options it repeats the rest of that run exactly.
	Resume *Iteration `json:"-"`
	// Plane works on the budget plane; see [Decomposition]. A start on the budget plane
	// stays there in any case.
	Plane bool `json:"plane,omitempty"`
	// MaxIterations is the number of the last iteration; zero means 20.
	MaxIterations int `json:"max_iterations,omitempty"`
	// Tolerance is the relative gain below which an iteration counts as idle; zero means 1e-6.
	Tolerance float64 `json:"tolerance,omitempty"`

	Index IndexOptions `json:"index"`
	// Direction.Stabilize is the first t. It falls tenfold whenever the loop
	// stagnates, and the loop goes on until t no longer matters.
	Direction DirectionOptions `json:"direction"`
	Search    SearchOptions    `json:"search"`
}

func (o Options) check() error {
	if o.Start != nil && o.Resume != nil {
		return errors.New("the options give both Start and Resume: choose one")
	}
	_, err := o.Search.filled()
	return cmp.Or(err, o.Index.check(), o.Direction.check(),
		checkSize("the option MaxIterations", o.MaxIterations, math.MaxInt),
		checkSize("the option Tolerance", o.Tolerance, 1))
}

// Iterate runs the Frank-Wolfe method and yields each iteration as it ends. The
// first value is the start: iteration 0, or the one resumed from. The last has
// its Stop set.
//
// An iteration is [Problem.IndexSet], [Problem.Supergradient],
// [Problem.Direction] and [Problem.LineSearch], so calling those on the last
// relaxation gives the very numbers of the run.
//
// When ctx is done, the sequence ends without an error on the best bound so far.
// A [Variant] runs the same loop with steps of the caller's own.
func (p *Problem) Iterate(ctx context.Context, opts Options) iter.Seq2[Iteration, error] {
	return Variant{Options: opts}.Iterate(ctx, p)
}

// FrankWolfe runs [Problem.Iterate] to its end and keeps every iteration.
func (p *Problem) FrankWolfe(ctx context.Context, opts Options) (Trace, error) {
	return Variant{Options: opts}.Run(ctx, p)
}

// loop is the state between iterations.
type loop struct {
	*instance
	variant Variant
	opts    Options
	current Iteration
	// from is the current relaxation, and ceilings are the current ones, in storage that
	// the caller cannot edit.
	from     Relaxation
	ceilings ceilings
	// majorants has the supporting plane of each iteration, and majorant is the mean of them
	// that the iteration in hand maximises.
	majorants []majorant
	majorant  majorant
	// restricted is the ceiling of the restricted problem, or 0 before that is solved.
	restricted float64
	// highest is the best bound so far.
	highest float64
	// shown and shownPlanes are the rules' own copy of the run. The loop never reads them.
	shown       Trace
	shownPlanes []SupportingPlane
	// idle counts the latest iterations that left the bound where it was.
	idle int
}

func (v Variant) newLoop(ctx context.Context, p *Problem) (*loop, error) {
	ctx, watch := memo.Start(ctx)
	defer watch.Stop()
	if v.Begin != nil {
		v.Begin(&v)
	}
	opts := v.Options
	if err := cmp.Or(opts.check(), checkSize("the option Patience", v.Patience, math.MaxInt)); err != nil {
		return nil, err
	}
	ruled := v.Rules() != nil
	if ruled {
		p = p.Clone() // a rule may hold the caller's problem, and edit it
	}
	in, stop, err := p.prepareRun(ctx, multipliedOut)
	defer stop()
	if err != nil {
		return nil, err
	}
	defer func() { in.grace = nil }() // only the start has a grace period
	l := &loop{instance: in, variant: v, opts: opts, highest: math.Inf(-1)}
	if ruled {
		l.shown = v.newTrace(p, in.stamp)
	}
	if opts.Resume != nil {
		return l, l.resume(ctx, *opts.Resume)
	}
	start := func() (Relaxation, error) { return l.start(ctx, opts.Start) }
	r, err := memo.Step(ctx, "a run's start", start, in.stamp, opts.Start, opts.Plane)
	if err != nil {
		return nil, err
	}
	return l, l.settle(ctx, Iteration{
		Stamp: in.stamp, Step: Step{Stamp: in.stamp, Relaxation: r},
		NextStabilize: opts.Direction.Stabilize, Elapsed: watch.Elapsed(),
	})
}

// start relaxes a decomposition, or else the diagonal of largest trace.
func (l *loop) start(ctx context.Context, given *Decomposition) (Relaxation, error) {
	var d Decomposition
	var err error
	if given == nil {
		d, err = l.decompose(ctx, DecomposeOptions{Plane: l.opts.Plane})
	} else {
		d, err = l.checkShape(*given)
	}
	if err != nil {
		return Relaxation{}, err
	}
	d.Plane = d.Plane || l.opts.Plane
	return l.relaxAnyway(ctx, d)
}

// resume takes up a saved iteration. Its bound is computed again and its ceilings are
// dropped, since a stored number proves nothing.
func (l *loop) resume(ctx context.Context, it Iteration) (err error) {
	err = cmp.Or(l.checkStamp("the iteration", it.Stamp), checkSize("NextStabilize", it.NextStabilize, largest))
	if err != nil {
		return err
	}
	if it.Step.Relaxation, err = l.start(ctx, &it.Step.Relaxation.Decomposition); err != nil {
		return err
	}
	if it.NextStabilize == 0 || l.opts.Direction.Stabilize == 0 {
		it.NextStabilize = l.opts.Direction.Stabilize
	}
	it.Stamp, it.Stop = l.stamp, ""
	it.Ceiling, it.PairCeiling = 0, 0
	return l.settle(ctx, it)
}

// settle makes it the current iteration, and the last if a limit is reached.
func (l *loop) settle(ctx context.Context, it Iteration) (err error) {
	if ctx.Err() != nil {
		it.Stop = stopped(ctx)
	} else if it.Stop == "" && it.Number >= cmp.Or(l.opts.MaxIterations, 20) {
		it.Stop = IterationLimit
	}
	l.current, l.ceilings = l.capped(it), ceilings{it.Ceiling, it.PairCeiling, it.Gradient.pairs()}
	if l.from, err = l.checkRelaxation(it.Step.Relaxation); err != nil {
		return err
	}
	p := l.supportingPlane(l.from)
	l.highest = max(l.highest, it.Bound())
	l.majorants = append(l.majorants, p)
	if l.shown.Problem != nil {
		l.shown.Iterations = append(l.shown.Iterations, deepCopy(it))
		l.shownPlanes = append(l.shownPlanes, SupportingPlane{p.Intercept, p.Slopes.Clone()})
	}
	return nil
}

// advance runs one iteration.
func (l *loop) advance(ctx context.Context) (err error) {
	ctx, watch := memo.Start(ctx)
	defer watch.Stop()
	it := Iteration{Stamp: l.stamp, Number: l.current.Number + 1, NextStabilize: l.current.NextStabilize}

	if it.Set, err = l.chooseSet(ctx, it); err != nil {
		return err
	}
	if it.Gradient, err = l.chooseGradient(ctx, it); err != nil {
		return err
	}
	l.inheritCeilings(&it)
	beforeDirection := watch.Elapsed()
	if err = l.chooseDirection(ctx, &it); err != nil {
		return err
	}
	beforeStep := watch.Elapsed()
	if it.Step, err = l.chooseStep(ctx, it); err != nil {
		return err
	}
	end := watch.Elapsed()
	it.DirectionTime, it.SearchTime = beforeStep-beforeDirection, end-beforeStep

	if !sameKind(l.from.Decomposition, it.Step.Relaxation.Decomposition) {
		it.Ceiling, it.PairCeiling, l.restricted = 0, 0, 0
		for k := range l.majorants {
			l.majorants[k].proved = false
		}
	}
	if l.restricted == 0 {
		l.restricted = l.restrictedCeiling(ctx, it.Step.Relaxation)
	}
	if bound := max(l.highest, it.Bound()); l.restricted < bound-l.negligible(bound) { // that solve has failed
		l.restricted = math.Inf(1)
	}
	it.Elapsed = l.current.Elapsed + watch.Elapsed()
	l.judge(&it)
	return l.settle(ctx, it)
}

// defaultTolerance is the report's ε for a gain that ends the loop.
const defaultTolerance = 1e-6

func (l *loop) tolerance() float64 { return cmp.Or(l.opts.Tolerance, defaultTolerance) }

// negligibleStabilize is the t, relative to ‖g‖, below which t no longer matters.
const negligibleStabilize = 1e-4

// judge lowers t or stops the run if the iteration left the bound where it was. A mean
// of supporting planes need not raise the bound in any one iteration, so such a run goes on while
// its ceiling falls, and stops as soon as that closes.
func (l *loop) judge(it *Iteration) {
	small := l.tolerance() * math.Abs(l.from.Bound)
	averages := l.majorant.mixed
	if averages { // an iteration then closes about that share of the gap
		small /= float64(it.Number)
	}
	small += l.from.noise()
	closed := func(ceiling float64) bool { return l.closed(ceiling, max(l.highest, it.Bound()), l.tolerance()) }
	switch {
	case averages && closed(it.Ceiling):
		it.Stop = Converged
	case math.Abs(it.Bound()-l.from.Bound) > small, averages && l.ceilings.onPairs-it.PairCeiling > small:
		l.idle = 0
	case it.NextStabilize > negligibleStabilize*it.Gradient.Norm():
		it.NextStabilize /= 10
	case l.idle+1 < l.variant.Patience:
		l.idle++
	case closed(it.Ceiling):
		it.Stop = Converged
	default:
		it.Stop = Stalled
	}
}
