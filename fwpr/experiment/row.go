package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/memo"
)

// Row is the results on one instance, and one line of a results file.
type Row struct {
	fwpr.Stamp
	Identity
	// Origin is a hash of the name that the plan gave. It ties a failure to read
	// a file to a later success, and keeps local paths out of the results.
	Origin uint32 `json:"origin"`
	// Size is the number of assets.
	Size     int      `json:"size"`
	Settings Settings `json:"settings"`
	// Notes are the reader's: what to know before trusting the results.
	Notes []string `json:"notes,omitempty"`
	// Error says why the instance failed. The results before it are kept.
	Error   string            `json:"error,omitempty"`
	Results map[Method]Result `json:"results,omitempty"`
	// Run has the columns of §7 for Frank-Wolfe.
	Run fwpr.Summary `json:"run,omitzero"`
	// Upper is the objective that gaps are measured to: that of Solve if it is
	// proved or the best known, and otherwise the published one.
	Upper fwpr.UpperBound `json:"upper,omitzero"`
	// PublishedUpper is the published objective, or 0. The report's gaps use it.
	PublishedUpper float64 `json:"published_upper,omitempty"`
}

// Result is the outcome of one method.
type Result struct {
	// Bound is a valid lower bound, whatever the status. That of a [Custom] method
	// is its own claim.
	Bound   float64       `json:"bound"`
	Status  fwpr.Status   `json:"status"`
	Elapsed time.Duration `json:"elapsed_ns"`
	// Iterations is set for a variant. Those of FrankWolfe are in [Row.Run].
	Iterations int `json:"iterations,omitempty"`
	// Ceiling is [fwpr.Best.Ceiling] for a best bound, and the last [fwpr.Iteration.Ceiling] for a variant.
	Ceiling float64 `json:"ceiling,omitempty"`
}

func (r Row) has(m Method) bool { return lo.HasKey(r.Results, m) }

// iterations returns the number of iterations of Frank-Wolfe or of a variant.
func (r Row) iterations(m Method) (count float64, ok bool) {
	if m == FrankWolfe {
		return iterationCount(r), r.has(m)
	}
	variant := slices.ContainsFunc(r.Settings.Own, func(s Signature) bool { return s.Name == m && !s.Custom })
	return float64(r.Results[m].Iterations), variant && r.has(m)
}

// value returns what the gaps of a method are computed from. That is its bound, but for a best bound that was only
// enclosed to within 0.01%. On the published instances, the ceiling is then the nearer end.
func (r Row) value(m Method) float64 {
	result := r.Results[m]
	enclosed := result.Status == fwpr.GapLimit || result.Status == fwpr.Optimal
	if r.Size > exactAssets && enclosed {
		return cmp.Or(result.Ceiling, result.Bound)
	}
	return result.Bound
}

// Gap returns the method's gap to the upper bound in percent, if both are known.
// A bound below an upper bound of 0 has no such gap. Beyond 63 assets, a best bound
// that is within 0.01% of its ceiling counts as that ceiling.
func (r Row) Gap(m Method) (percent float64, ok bool) {
	return gapPercent(r.Upper.Value, r.value(m), r.has(m) && r.Upper.Source != "")
}

func gapPercent(upper, bound float64, known bool) (percent float64, ok bool) {
	return 100 * fwpr.UpperBound{Value: upper}.Gap(bound), known && (upper != 0 || bound >= 0)
}

// GapTo returns the gap from one method's bound to another's in percent, as in
// the report's columns "first", "final" and "heur", if both are known. It is 0
// where both bounds are next to nothing.
func (r Row) GapTo(m, reference Method) (percent float64, ok bool) {
	from, to, both := r.value(m), r.value(reference), r.has(m) && r.has(reference)
	if max(math.Abs(from), math.Abs(to)) < 1e-5*math.Abs(r.Upper.Value) {
		return 0, both
	}
	return gapPercent(to, from, both)
}

// String gives the instance and each method's bound, or the error.
func (r Row) String() string {
	s := fmt.Sprintf("%s (%s):", r.Instance, r.Source)
	for _, m := range append(AllMethods(), r.Settings.ownNames()...) {
		if result, ok := r.Results[m]; ok {
			s += fmt.Sprintf(" %s %.6g", m, result.Bound)
		}
	}
	if r.Error != "" {
		s += " failed: " + r.Error
	}
	return s
}

// inherit takes what stored rows with the same built-in key have already found.
func (r *Row) inherit(stored []Row) {
	for _, old := range stored {
		if !r.hasBuiltIn() && old.hasBuiltIn() {
			r.Run, r.Upper, r.PublishedUpper = old.Run, old.Upper, old.PublishedUpper
			for _, m := range r.Settings.Methods {
				r.Results[m] = old.Results[m]
			}
		}
		for _, own := range r.Settings.Own {
			if old.has(own.Name) && slices.Contains(old.Settings.Own, own) {
				r.Results[own.Name] = old.Results[own.Name]
			}
		}
	}
}

// hasBuiltIn reports whether the row has the results of all its built-in methods.
func (r Row) hasBuiltIn() bool {
	return lo.EveryBy(r.Settings.Methods, r.has)
}

// compute runs the methods that the row lacks. One of the caller's own that fails
// does not keep the others from running.
func (r *Row) compute(ctx context.Context, p *fwpr.Problem, own []ownMethod) error {
	if !r.hasBuiltIn() {
		if err := r.computeBuiltIn(ctx, p); err != nil {
			return err
		}
	}
	var failures []string
	for _, m := range own {
		if r.has(m.Name) || ctx.Err() != nil {
			continue
		}
		result, err := r.timed(ctx, func(ctx context.Context) (Result, error) { return m.run(ctx, p) })
		if err == nil && m.Custom {
			err = r.checkClaim(p, result.Bound)
		}
		if err != nil {
			failures = append(failures, fmt.Sprintf("%s: %v", m.Name, err))
			continue
		}
		r.Results[m.Name] = result
	}
	if failures != nil {
		return errors.New(strings.Join(failures, "; "))
	}
	return nil
}

// timed runs a method under the time limit, and adds its time to its result.
func (r *Row) timed(ctx context.Context, run func(context.Context) (Result, error)) (Result, error) {
	ctx, cancel := context.WithTimeout(ctx, r.Settings.TimeLimit)
	defer cancel()
	ctx, watch := memo.Start(ctx)
	defer watch.Stop()
	result, err := run(ctx)
	result.Elapsed = watch.Elapsed()
	return result, err
}

// computeBuiltIn runs the built-in methods, up to the first that fails.
func (r *Row) computeBuiltIn(ctx context.Context, p *fwpr.Problem) error {
	if upper, known := p.KnownUpper(); known {
		r.Upper = upper
		if upper.Source == fwpr.Published {
			r.PublishedUpper = upper.Value
		}
	}
	for _, m := range r.Settings.Methods {
		if m == First && slices.Contains(r.Settings.Methods, FrankWolfe) {
			continue
		}
		result, err := r.timed(ctx, func(ctx context.Context) (Result, error) { return r.run(ctx, p, m) })
		if err != nil {
			return fmt.Errorf("%s: %w", m, err)
		}
		r.Results[m] = result
	}
	return nil
}

func (r *Row) run(ctx context.Context, p *fwpr.Problem, m Method) (Result, error) {
	opts := fwpr.BestOptions{
		DiagonalOnly: m == BestDiagonal || m == BestDiagonalPlane || m == Nonnegative,
		Plane:        m != Best && m != BestDiagonal, Nonnegative: m == Nonnegative, MaxPairs: r.Settings.MaxPairs,
	}
	switch m {
	case First, FrankWolfe:
		var trace fwpr.Trace
		for it, err := range p.Iterate(ctx, r.Settings.FrankWolfe) {
			if err != nil {
				return Result{}, err
			}
			trace.Iterations = append(trace.Iterations, it)
			if it.Number > 0 {
				continue
			}
			status := cmp.Or(it.Stop, it.Step.Relaxation.Solver.Status)
			r.Results[First] = Result{Bound: it.Bound(), Status: status, Elapsed: it.Elapsed}
			if m == First {
				return r.Results[First], nil
			}
		}
		r.Run = trace.Summary()
		return Result{Bound: r.Run.Final, Status: r.Run.Stop}, nil
	case Solve:
		s, err := p.Bounded().Solve(ctx, fwpr.SolveOptions{Gap: r.Settings.Gap})
		s.Fingerprint = p.Fingerprint()
		if s.Status == fwpr.Optimal || s.X != nil && (r.Upper.Source == "" || s.Upper().Value < r.Upper.Value) {
			r.Upper = s.Upper()
		}
		return Result{Bound: s.Lower(), Status: s.Status}, err
	case ByCount:
		split, err := p.BestByCount(ctx, opts)
		return Result{Bound: split.Bound(), Status: split.Status}, err
	}
	if r.Size > exactAssets && !opts.DiagonalOnly {
		opts.Gap = printedGap
	}
	best, err := p.Best(ctx, opts)
	return Result{Bound: best.Bound(), Status: best.Status, Ceiling: best.Ceiling}, err
}
