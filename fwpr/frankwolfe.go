package fwpr

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"time"

	"github.com/perspective/perspective/fwpr/internal/model"
)

// Options tune the Frank-Wolfe loop. The zero value is the report's method with
// the settings of §7.
type Options struct {
	// Start is the first decomposition. Nil means the diagonal of largest trace.
	Start *Decomposition `json:"start,omitempty"`
	// Resume continues after an iteration of an earlier run, in place of Start.
	// With that run's other options it repeats the rest of that run exactly.
	Resume *Iteration `json:"-"`
	// Plane works on the budget plane; see [Decomposition]. A start on the plane
	// stays there in any case.
	Plane bool `json:"plane,omitempty"`
	// MaxIterations is the number of the last iteration; zero means 20.
	MaxIterations int `json:"max_iterations,omitempty"`
	// Tolerance is the relative gain at which the loop stagnates; zero means 1e-6.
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
		checkOption("MaxIterations", o.MaxIterations, math.MaxInt), checkOption("Tolerance", o.Tolerance, 1))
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
func (p *Problem) Iterate(ctx context.Context, opts Options) iter.Seq2[Iteration, error] {
	return func(yield func(Iteration, error) bool) {
		l, err := p.newLoop(ctx, opts)
		for err == nil {
			if !yield(l.current, nil) || l.current.Stop != "" {
				return
			}
			err = l.advance(ctx)
		}
		yield(Iteration{}, err)
	}
}

// FrankWolfe runs [Problem.Iterate] to its end and keeps every iteration.
func (p *Problem) FrankWolfe(ctx context.Context, opts Options) (Trace, error) {
	var t Trace
	for it, err := range p.Iterate(ctx, opts) {
		if err != nil {
			return Trace{}, err
		}
		t.Iterations = append(t.Iterations, it)
	}
	// The first iteration holds the start.
	opts.Start, opts.Resume = nil, nil
	t.Stamp, t.Problem, t.Options = t.Iterations[0].Stamp, p.Clone(), opts
	return t, nil
}

// loop is the state between iterations.
type loop struct {
	*instance
	opts    Options
	current Iteration
	// from is the current relaxation, in storage that the caller cannot edit.
	from Relaxation
}

func (p *Problem) newLoop(ctx context.Context, opts Options) (*loop, error) {
	began := time.Now()
	ctx, stop := model.WithGrace(ctx, p.N())
	defer stop()
	if err := opts.check(); err != nil {
		return nil, err
	}
	in, err := p.prepare(ctx)
	if err != nil {
		return nil, err
	}
	l := &loop{instance: in, opts: opts}
	if opts.Resume != nil {
		return l, l.resume(ctx, *opts.Resume)
	}
	var d Decomposition
	if opts.Start == nil {
		d, err = in.decompose(ctx, DecomposeOptions{Plane: opts.Plane})
	} else {
		d, err = in.checkShape(*opts.Start)
	}
	if err != nil {
		return nil, err
	}
	d.Plane = d.Plane || opts.Plane
	r, err := in.relaxAnyway(ctx, d)
	if err != nil {
		return nil, err
	}
	return l, l.settle(ctx, Iteration{
		Stamp: in.stamp, Step: Step{Stamp: in.stamp, Relaxation: r}, NextStabilize: opts.Direction.Stabilize, Elapsed: time.Since(began),
	})
}

// resume takes up a saved iteration. Its bound is computed again, since a
// stored number proves nothing.
func (l *loop) resume(ctx context.Context, it Iteration) error {
	if err := cmp.Or(l.checkStamp("iteration", it.Stamp), checkOption("NextStabilize", it.NextStabilize, largest)); err != nil {
		return err
	}
	d, err := l.checkShape(it.Step.Relaxation.Decomposition)
	if err != nil {
		return err
	}
	d.Plane = d.Plane || l.opts.Plane
	if it.Step.Relaxation, err = l.relaxAnyway(ctx, d); err != nil {
		return err
	}
	if it.NextStabilize == 0 || l.opts.Direction.Stabilize == 0 {
		it.NextStabilize = l.opts.Direction.Stabilize
	}
	it.Stamp, it.Stop = l.stamp, ""
	return l.settle(ctx, it)
}

// settle makes it the current iteration, and the last if a limit is reached.
func (l *loop) settle(ctx context.Context, it Iteration) (err error) {
	if ctx.Err() != nil {
		it.Stop = stopped(ctx)
	} else if it.Stop == "" && it.Number >= cmp.Or(l.opts.MaxIterations, 20) {
		it.Stop = IterationLimit
	}
	l.current = it
	l.from, err = l.checkRelaxation(it.Step.Relaxation)
	return err
}

// advance runs one iteration.
func (l *loop) advance(ctx context.Context) (err error) {
	began, from := time.Now(), l.from
	stabilize := DirectionOptions{l.current.NextStabilize, l.opts.Direction.Squared}
	it := Iteration{Stamp: l.stamp, Number: l.current.Number + 1, NextStabilize: stabilize.Stabilize}

	it.Set = l.indexSet(from, l.opts.Index)
	it.Gradient = l.supergradient(from, it.Set.Pairs())

	clock := time.Now()
	if it.Direction, err = l.direction(ctx, from.Decomposition, it.Gradient, stabilize); err != nil {
		return err
	}
	it.DirectionTime, clock = time.Since(clock), time.Now()
	if it.Step, err = l.lineSearch(ctx, from, it.Direction, l.opts.Search); err != nil {
		return err
	}
	it.SearchTime, it.Elapsed = time.Since(clock), l.current.Elapsed+time.Since(began)

	if small := cmp.Or(l.opts.Tolerance, 1e-6)*math.Abs(from.Bound) + from.noise(); it.Bound()-from.Bound <= small {
		switch {
		case stabilize.Stabilize > 1e-4*it.Gradient.Norm():
			it.NextStabilize /= 10
		case stabilize.Stabilize == 0 && it.Direction.Gap <= small && it.Direction.Solver.Status == Optimal:
			it.Stop = Converged
		default:
			it.Stop = Stalled
		}
	}
	return l.settle(ctx, it)
}
