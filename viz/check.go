package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// largest is the greatest magnitude that a view takes, so that products of its
// input can still be drawn.
const largest = 1e100

// subject is a problem with sound data, against which results are checked.
type subject struct {
	*fwpr.Problem
	// Covariance and Mean hide the problem's own. They are relative to any benchmark weights.
	Covariance  fwpr.Matrix
	Mean        []float64
	fingerprint string
	upper       fwpr.UpperBound // zero if none is known
	infeasible  error
	terms
	// onPage says that the view is a section of a page, whose title names the problem.
	onPage bool
}

// newSubject accepts an infeasible problem, which is still worth a look.
func newSubject(p *fwpr.Problem) (subject, error) {
	if p == nil {
		return subject{}, errors.New("the problem is nil")
	}
	err := p.Validate()
	if err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
		return subject{}, err
	}
	s := subject{Problem: p.WithDefaults(), fingerprint: p.Fingerprint(), infeasible: err, terms: termsOf(p)}
	excess := p.Excess()
	s.Covariance, s.Mean = excess.Covariance, excess.Mean
	s.upper, _ = p.KnownUpper()
	if p.MaxShort > 0 {
		written, stated := *s.Problem, p.Statement()
		written.MinShortWeight, written.MaxShortWeight = stated.MinShortWeight, stated.MaxShortWeight
		s.Problem = &written
	}
	return s, nil
}

// ofProblem builds a view of the problem p, if its data are sound.
func ofProblem(p *fwpr.Problem, build func(subject) View) View {
	s, err := newSubject(p)
	if err != nil {
		return failed(err)
	}
	return build(s)
}

// about builds a view of a result on the problem p, once check has passed it.
func about[T any](p *fwpr.Problem, result T, check func(subject, T) error, build func(subject, T) View) View {
	return ofProblem(p, func(s subject) View {
		if err := check(s, result); err != nil {
			return failed(err)
		}
		return build(s, result)
	})
}

// checkNumbers reports the first number in v that cannot be drawn, by its path.
func checkNumbers[T any](what string, v T) error {
	if path, bad, found := findUnusable(reflect.ValueOf(v)); found {
		return fmt.Errorf("%s%s is %g: a view needs finite numbers, at most %g in size", what, path, bad, largest)
	}
	return nil
}

func findUnusable(v reflect.Value) (path string, bad float64, found bool) {
	switch v.Kind() {
	case reflect.Float64:
		return "", v.Float(), !(math.Abs(v.Float()) <= largest)
	case reflect.Slice:
		for i := range v.Len() {
			if path, bad, found := findUnusable(v.Index(i)); found {
				return fmt.Sprintf("[%d]%s", i, path), bad, true
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if path, bad, found := findUnusable(v.Field(i)); found {
				return "." + v.Type().Field(i).Name + path, bad, true
			}
		}
	}
	return "", 0, false
}

// checkResult checks a result's stamp and all its numbers.
func checkResult[T any](s subject, what string, stamp fwpr.Stamp, v T) error {
	return cmp.Or(s.checkStamp(what, stamp), checkNumbers(what, v))
}

func (s subject) checkStamp(what string, stamp fwpr.Stamp) error {
	if stamp.Fingerprint != "" && stamp.Fingerprint != s.fingerprint {
		return fmt.Errorf("%w: the %s has fingerprint %s and this problem has %s; compute it again",
			fwpr.ErrForeign, what, stamp.Fingerprint, s.fingerprint)
	}
	return nil
}

func checkLength[T any](what string, values []T, want int, per string) error {
	if len(values) != want {
		return fmt.Errorf("%s has %s for %s", what, plural.Count(len(values), "value"), plural.Count(want, per))
	}
	return nil
}

// checkEach checks that there is a value for each asset.
func (s subject) checkEach(what string, values []float64) error {
	return checkLength(what, values, s.N(), "asset")
}

func (s subject) checkAssets(what string, assets ...int) error {
	for _, i := range assets {
		if i < 0 || i >= s.N() {
			return fmt.Errorf("the %s names asset %d, and the assets are 0 to %d", what, i, s.N()-1)
		}
	}
	return nil
}

func (s subject) checkPair(what string, pair fwpr.Pair) error {
	if pair.H == pair.K {
		return fmt.Errorf("the %s pairs asset %d with itself", what, pair.H)
	}
	return s.checkAssets(what, pair.H, pair.K)
}

func (s subject) checkDecomposition(d fwpr.Decomposition) (err error) {
	for _, b := range d.Blocks {
		err = cmp.Or(err, s.checkPair("decomposition", b.Pair()))
	}
	return cmp.Or(err, checkResult(s, "decomposition", d.Stamp, d),
		s.checkEach("the decomposition's diagonal", d.Diagonal), s.checkNonnegative(d.Nonnegative))
}

// checkNonnegative checks that a decomposition's N is empty or n×n.
func (s subject) checkNonnegative(m fwpr.Matrix) (err error) {
	const what = "the decomposition's nonnegative term N"
	if len(m) > 0 && len(m) != s.N() {
		return fmt.Errorf("%s has %s for %s", what, plural.Count(len(m), "row"), plural.Count(s.N(), "asset"))
	}
	for i, row := range m {
		err = cmp.Or(err, s.checkEach(fmt.Sprintf("row %d of %s", i, what), row))
	}
	return err
}

// checkPoint is for the views that need only x and y, which may be built by hand.
func (s subject) checkPoint(r fwpr.Relaxation) error {
	return cmp.Or(
		checkResult(s, "relaxation", r.Stamp, r),
		s.checkEach("the relaxation's x", r.X),
		s.checkEach("the relaxation's y", r.Y),
	)
}

func (s subject) checkRelaxation(r fwpr.Relaxation) (err error) {
	for _, split := range r.Splits {
		err = cmp.Or(err, s.checkPair("relaxation's split", split.Pair))
	}
	return cmp.Or(
		err,
		s.checkPoint(r),
		s.checkDecomposition(r.Decomposition),
		s.checkEach("the relaxation's Shares.Diagonal", r.Shares.Diagonal),
		checkLength("the relaxation's Shares.Blocks", r.Shares.Blocks, len(r.Decomposition.Blocks), "block"),
	)
}

func (s subject) checkIndexSet(set fwpr.IndexSet) (err error) {
	for _, c := range set.Changes {
		err = cmp.Or(err, s.checkAssets("index set", c.Asset))
	}
	return cmp.Or(err, checkResult(s, "index set", set.Stamp, set), s.checkAssets("index set", set.Members...))
}

func (s subject) checkStep(step fwpr.Step) error {
	step.Relaxation = fwpr.Relaxation{} // checked where it is shown
	return checkResult(s, "step", step.Stamp, step)
}

// checkIteration checks the parts of an iteration that the views of a run show.
func (s subject) checkIteration(it fwpr.Iteration) error {
	err := cmp.Or(
		s.checkStamp("iteration", it.Stamp),
		s.checkRelaxation(it.Step.Relaxation),
		s.checkIndexSet(it.Set),
		s.checkStep(it.Step),
		checkNumbers("ceilings", []float64{it.Ceiling, it.PairCeiling}),
		checkNumbers("direction.Gap", it.Direction.Gap),
		checkNumbers("direction.Options", it.Direction.Options),
	)
	if err != nil {
		return fmt.Errorf("iteration %d: %w", it.Number, err)
	}
	return nil
}

func (s subject) checkTrace(t fwpr.Trace) error {
	if len(t.Iterations) == 0 {
		return errors.New("the run has no iterations")
	}
	for _, it := range t.Iterations {
		if err := s.checkIteration(it); err != nil {
			return err
		}
	}
	return cmp.Or(s.checkStamp("run", t.Stamp), checkNumbers("run.Options.Tolerance", t.Options.Tolerance))
}

func (s subject) checkSolution(sol fwpr.Solution) error {
	if sol.Status == "" {
		return errors.New("the solution has no status")
	}
	if err := s.checkEach("the solution's x", sol.X); err != nil && len(sol.X) > 0 {
		return err
	}
	if sol.Status == fwpr.Infeasible {
		sol.Bound, sol.History = 0, nil // not shown, and rightly infinite
	}
	return checkResult(s, "solution", sol.Stamp, sol)
}
