package datasets

import (
	"math"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/text"
)

// habits are what tells prices from returns: prices are positive and close to
// the one before, and returns change sign.
type habits struct {
	values, negative, positive int
	// pairs counts successive positive values, and steady those within a half of
	// each other.
	pairs, steady int
	// small counts magnitudes under 0.2, and nearOne values from 0.8 to 1.25.
	small, nearOne int
	// spread sums squared distances from 1, and movement squared steps. Gross
	// returns have twice as much movement as spread, and prices far less.
	spread, movement float64
}

// habitsOf surveys the assets from index from up to to.
func habitsOf(s *series, from, to int) habits {
	var h habits
	last := slices.Repeat([]float64{math.NaN()}, to-from)
	for i := range s.Body {
		for j, v := range s.values.RawRowView(i)[from:to] {
			if math.IsNaN(v) {
				continue
			}
			h.values++
			h.negative += one(v < 0)
			h.positive += one(v > 0)
			h.small += one(math.Abs(v) < 0.2)
			h.nearOne += one(v > 0.8 && v < 1.25)
			if before := last[j]; v > 0 && before > 0 {
				h.pairs++
				h.steady += one(v < 1.5*before && before < 1.5*v)
				h.spread, h.movement = h.spread+(v-1)*(v-1), h.movement+(v-before)*(v-before)
			}
			last[j] = v
		}
	}
	return h
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func (h habits) likePrices() bool {
	return h.pairs > 0 && 4*h.steady >= 3*h.pairs && 10*h.negative <= 2*h.values && 2*h.positive > h.values && 10*h.small < 9*h.values
}

func (h habits) likeGrossReturns() bool {
	return 10*h.nearOne >= 9*h.values && h.movement > h.spread
}

// kindOf says whether a table holds prices or returns, or asks.
func (r *reader) kindOf(s *series) (Kind, error) {
	h := habitsOf(s, 0, len(s.assets))
	switch {
	case r.opts.Kind == Prices && s.percents > 0:
		return "", s.Errorf(0, "the numbers have percent signs, so they are not prices: set %s to returns", optKind)
	case r.opts.Kind != "":
		return r.opts.Kind, nil
	case len(s.Body) == len(s.assets) && s.date < 0 && isSymmetric(s):
		return "", s.Errorf(0, "the table is square and symmetric, but its rows are not named like its columns: set %s to covariance, prices or returns", optKind)
	case s.label >= 0 && !strings.ContainsAny(s.Body[0].Cells[s.label], "0123456789"):
		return "", s.Errorf(s.Body[0].Line, "the row is named %s, which is neither a date nor the name of a column: set %s to prices, returns or covariance", text.Quote(s.Body[0].Cells[s.label]), optKind)
	case s.Header == 0 && s.date < 0:
		return "", s.Errorf(0, "the table has neither names nor dates: set %s to prices, returns or covariance (if it is the .txt of a four-file set, its .mat, .bds and .rho are missing)", optKind)
	case s.percents > 0:
		return Returns, nil
	case r.opts.Percent && 4*h.steady > 3*h.pairs && h.negative == 0:
		return "", s.Errorf(0, "%s is for returns, and the numbers look like prices: leave it out, or set %s to returns", optPercent, optKind)
	case r.opts.Percent:
		return Returns, nil
	case h.likeGrossReturns():
		return "", s.Errorf(0, "the numbers scatter around 1, like gross returns: subtract 1 from them, or set %s to prices if that is what they are", optKind)
	case h.likePrices():
		return Prices, nil
	case 10*h.negative >= h.values, h.negative > 0 && 10*h.small >= 9*h.values:
		return Returns, nil
	case len(s.Body) < 2:
		return Prices, nil // too short for either, as reading it will say
	}
	return "", s.Errorf(0, "the numbers do not show whether they are prices or returns: set %s to prices or returns, with %s if returns are in percent", optKind, optPercent)
}

func isSymmetric(s *series) bool {
	for i := range s.assets {
		for j := range i {
			a, b := s.values.At(i, j), s.values.At(j, i)
			if math.Abs(a-b) > 0.01*math.Sqrt(math.Abs(s.values.At(i, i)*s.values.At(j, j))) {
				return false
			}
		}
	}
	return true
}

// checkReturns refuses returns whose unit is in doubt.
func (r *reader) checkReturns(s *series) error {
	if s.percents > 0 && s.bare != nil {
		return s.errorAt(s.bare[0], s.bare[1], "has no percent sign, and other returns have one: write them alike, or set %s if all are in percent", optPercent)
	}
	for j, column := range s.assets {
		if h := habitsOf(s, j, j+1); r.opts.Kind == "" && h.values >= 10 && h.negative == 0 && h.likePrices() {
			return s.Errorf(s.Header, "%s looks like prices, and the others like returns: leave it out with %s, or set %s to returns", grid.Column(s.Names, column), optExclude, optKind)
		}
	}
	marked := r.opts.Percent || s.percents > 0
	for i := range s.Body {
		j := slices.IndexFunc(s.values.RawRowView(i), func(v float64) bool { return v < -1 })
		if j >= 0 && marked {
			return s.errorAt(i, j, "is a loss of more than 100%%: leave the cell empty if it marks a missing value")
		} else if j >= 0 {
			return s.errorAt(i, j, "would be a loss of more than 100%%: set %s if the returns are in percent", optPercent)
		}
	}
	// One return in four beyond ±20% is unheard of, but for yearly data.
	if h := habitsOf(s, 0, len(s.assets)); !marked && 10*h.small < 9*h.values {
		if r.opts.Kind == "" && 4*h.small < 3*h.values {
			return s.Errorf(0, "the returns are large enough to be in percent: set %s if they are, or set %s to returns if 0.5 means 50%%", optPercent, optKind)
		}
		r.notef("the returns are read as fractions, 0.5 for a gain of 50%%, and they are large: set %s if they are in percent", optPercent)
	}
	return nil
}
