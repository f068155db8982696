package viz

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
	"github.com/perspective/perspective/viz/internal/page"
)

// largest is the greatest magnitude that a view takes, so that products of its
// input can still be drawn.
const largest = 1e100

// subject is a problem with sound data, against which results are checked.
type subject struct {
	*fwpr.Problem
	// excess is [fwpr.Problem.Excess], whose Q the steps decompose, and variances is the diagonal of that Q.
	excess    *fwpr.Problem
	variances []float64
	// means and risks are each asset's, relative to any benchmark weights.
	means, risks []float64
	fingerprint  string
	upper        fwpr.UpperBound // zero if none is known
	// infeasible gives the reason, if the problem's data show it to be infeasible.
	infeasible page.Note
	terms
	// onPage says that the view is a section of a page, whose title names the problem.
	onPage bool
}

// newSubject accepts an infeasible problem, which is still worth a look. With an error it returns the zero subject,
// which has no assets, so that a view can gather all its checks in one place.
func newSubject(p *fwpr.Problem) (subject, error) {
	if p == nil {
		return subject{}, errors.New("there is no problem to show: it is nil")
	}
	err := p.Validate()
	if err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
		return subject{}, err
	}
	written := *p.WithDefaults()
	s := subject{Problem: &written, excess: p.Excess(), fingerprint: p.Fingerprint(), terms: termsOf(p)}
	if err != nil {
		s.infeasible = sentence(err.Error())
	}
	if p.MaxShort > 0 {
		stated := p.Statement()
		s.MinShortWeight, s.MaxShortWeight = stated.MinShortWeight, stated.MaxShortWeight
	}
	s.upper, _ = p.KnownUpper()
	s.variances = s.each(s.excess.Variance)
	s.means, s.risks = s.meansAndRisks()
	return s, nil
}

// meansAndRisks measures each asset against any benchmark weights b, if the portfolio is fully invested. Its squared
// risk is then Qᵢᵢ − 2(Qb)ᵢ + bᵀQb.
func (s subject) meansAndRisks() (means, risks []float64) {
	b := make([]float64, s.N())
	if s.FullyInvested() {
		copy(b, s.excess.BenchmarkWeights) // none, if Q and μ have taken them in
	}
	image := s.excess.Times(b)
	mean, variance := floats.Dot(s.excess.Mean, b), floats.Dot(image, b)
	return s.each(func(i int) float64 { return s.excess.Mean[i] - mean }),
		s.each(func(i int) float64 { return math.Sqrt(max(0, s.variances[i]-2*image[i]+variance)) })
}

// about builds a view of a result on the problem p, if the data of p are sound and check passes the result.
func about[T any](p *fwpr.Problem, result T, check func(subject, T) error, build func(subject, T) View) View {
	s, err := newSubject(p)
	if err == nil {
		err = check(s, result)
	}
	if err != nil {
		return failed(err)
	}
	return build(s, result)
}

// checkNumbers reports the first number in v that cannot be drawn, by its path.
func checkNumbers[T any](what string, v T) error { return checkResult(subject{}, what, v) }

// checkResult checks all the numbers, the stamps and the assets that a result has.
func checkResult[T any](s subject, what string, v T) error {
	if err := s.checkValue(reflect.ValueOf(v)); err != nil {
		return fmt.Errorf("%s%w", what, err)
	}
	return nil
}

// checkValue returns an error that starts with the path from v to the fault.
func (s subject) checkValue(v reflect.Value) error {
	switch v.Kind() {
	case reflect.Float64:
		if !(math.Abs(v.Float()) <= largest) {
			return fmt.Errorf(" is %g: a view needs finite numbers, at most %g in size", v.Float(), largest)
		}
	case reflect.Slice:
		for i := range v.Len() {
			if err := s.checkValue(v.Index(i)); err != nil {
				return fmt.Errorf("[%d]%w", i, err)
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if err := s.checkValue(v.Field(i)); err != nil {
				return fmt.Errorf(".%s%w", v.Type().Field(i).Name, err)
			}
		}
		if s.Problem != nil && v.CanInterface() {
			return s.checkPart(v.Interface())
		}
	}
	return nil
}

// checkPart checks a part of a result that speaks of the problem.
func (s subject) checkPart(part any) error {
	var assets []int
	switch part := part.(type) {
	case fwpr.Stamp:
		if part.Fingerprint != "" && part.Fingerprint != s.fingerprint {
			return fmt.Errorf(": %w: it has fingerprint %s and this problem has %s; compute it again",
				fwpr.ErrForeign, part.Fingerprint, s.fingerprint)
		}
	case fwpr.Block:
		return s.checkPart(part.Pair())
	case fwpr.Pair:
		assets = []int{part.H, part.K}
		if part.H == part.K {
			return fmt.Errorf(" pairs asset %d with itself", part.H)
		}
	case fwpr.IndexSet:
		assets = slices.Collect(maps.Keys(eventsOf(part)))
	}
	for _, i := range assets {
		if i < 0 || i >= s.N() {
			return fmt.Errorf(" names asset %d, and the assets are 0 to %d", i, s.N()-1)
		}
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

func (s subject) checkDecomposition(d fwpr.Decomposition) (err error) {
	for i, row := range d.Nonnegative {
		err = cmp.Or(err, checkLength("the decomposition's N", d.Nonnegative, s.N(), "asset"),
			s.checkEach(fmt.Sprintf("row %d of the decomposition's N", i), row))
	}
	return cmp.Or(checkResult(s, "decomposition", d), s.checkEach("the decomposition's diagonal", d.Diagonal), err)
}

// checkPoint is for the views that need only x and y, which may be built by hand.
func (s subject) checkPoint(r fwpr.Relaxation) error {
	return cmp.Or(checkResult(s, "relaxation", r), s.checkEach("the relaxation's x", r.X),
		s.checkEach("the relaxation's y", r.Y))
}

func (s subject) checkRelaxation(r fwpr.Relaxation) error {
	return cmp.Or(
		s.checkPoint(r),
		s.checkDecomposition(r.Decomposition),
		s.checkEach("the relaxation's Shares.Diagonal", r.Shares.Diagonal),
		checkLength("the relaxation's Shares.Blocks", r.Shares.Blocks, len(r.Decomposition.Blocks), "block"),
	)
}

func (s subject) checkTrace(t fwpr.Trace) error {
	if len(t.Iterations) == 0 {
		return errors.New("the run has no iterations")
	}
	for _, it := range t.Iterations {
		if err := cmp.Or(checkResult(s, "iteration", it), s.checkRelaxation(it.Step.Relaxation)); err != nil {
			return fmt.Errorf("iteration %d: %w", it.Number, err)
		}
	}
	return cmp.Or(checkResult(s, "run", t.Stamp), checkNumbers("run.Options.Tolerance", t.Options.Tolerance))
}

func (s subject) checkSolution(sol fwpr.Solution) error {
	if sol.Status == "" {
		return errors.New("the solution has no status")
	}
	if sol.Status == fwpr.Infeasible {
		sol.Bound, sol.History = 0, nil // not shown, and rightly infinite
	}
	err := checkResult(s, "solution", sol)
	if len(sol.X) > 0 {
		return cmp.Or(err, s.checkEach("the solution's x", sol.X))
	}
	return err
}
