package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/perspective/perspective/fwpr"
)

const (
	// solvedGap is the gap that Solved proves, well below what Ordered tells apart.
	solvedGap = 1e-7
	// solvedTime is how long it may take.
	solvedTime = 10 * time.Second
)

var errNoChoice = fmt.Errorf(
	"%w: no choice of assets meets the constraints with each weight 0 or from l to u", fwpr.ErrInfeasible)

// Solved is [SolvedWithin] ten seconds.
func Solved(p *fwpr.Problem) *fwpr.Problem { return SolvedWithin(p, solvedTime) }

// SolvedWithin stores the optimum in p and returns p, so that views and p.Gap give true
// gaps. It does nothing if p has a proved or published one. It ends the cell if the problem
// is infeasible.
//
// That optimum is of [fwpr.Problem.Objective], which is what the bounds are on. For the
// portfolio of p's own goal, call p.Solve.
//
// If the time runs out, it stores the best portfolio found, and gaps are marked as
// unproved. That result is kept too, so later cells do not search again.
func SolvedWithin(p *fwpr.Problem, limit time.Duration) *fwpr.Problem {
	if p == nil {
		stopOn(errors.New("there is no problem to solve: it is nil"))
	}
	*p = *p.WithDefaults()
	upper, known := p.KnownUpper()
	if known && upper.Source != fwpr.Heuristic {
		return p
	}
	least := p.Bounded()
	s := CachedAs([]any{"Solved", least.Fingerprint(), limit}, func() fwpr.Solution {
		s := working("Solved", func(ctx context.Context) (fwpr.Solution, error) {
			ctx, cancel := context.WithTimeout(ctx, limit)
			defer cancel()
			return least.Solve(ctx, fwpr.SolveOptions{Gap: solvedGap})
		})
		if s.Status != fwpr.Optimal && s.Status != fwpr.Infeasible {
			note(unproved(s, limit))
		}
		return s
	})
	if s.Status == fwpr.Infeasible {
		stopOn(cmp.Or(p.Validate(), errNoChoice))
	}
	if most := p.Goal.MaxVolatility; most > 0 && s.Bound > most*most {
		stopOn(fmt.Errorf("%w: every portfolio has a volatility of at least %.6g, and the goal allows %.6g",
			fwpr.ErrInfeasible, math.Sqrt(s.Bound), most))
	}
	s.Fingerprint = p.Fingerprint()
	improves := s.X != nil && s.Upper().Value < upper.Value
	if !known || s.Status == fwpr.Optimal || improves {
		p.Upper = s.Upper()
	}
	return p
}

// unproved says what a search left open.
func unproved(s fwpr.Solution, limit time.Duration) string {
	text := "No portfolio was found, so there are no gaps."
	if s.X != nil {
		text = fmt.Sprintf("The optimum is not proved: it lies between %.6g and %.6g. "+
			"Gaps are to the second, the best portfolio found.", s.Lower(), s.Upper().Value)
	}
	if s.Status == fwpr.TimeLimit {
		text += fmt.Sprintf(" The search had %v; SolvedWithin gives it longer.", limit)
	}
	return text
}
