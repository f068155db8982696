package experiment

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

// Method is one computation on an instance: a built-in one, or the name of a
// variant or a custom method.
type Method string

// The methods. All but Solve give a lower bound.
const (
	// First is the bound of the largest-trace diagonal.
	First Method = "first"
	// FrankWolfe is the report's method. It gives First on its way.
	FrankWolfe Method = "fw"
	// BestDiagonal is the report's "heur".
	BestDiagonal Method = "best-diagonal"
	// Best is the best bound over all decompositions.
	Best Method = "best"
	// BestDiagonalPlane and BestPlane are the last two on the budget plane.
	BestDiagonalPlane Method = "best-diagonal-plane"
	BestPlane         Method = "best-plane"
	// Nonnegative is the best diagonal with a nonnegative term, on the budget plane.
	// It runs only if it is asked for.
	Nonnegative Method = "nonnegative"
	// ByCount is the bound by the number of holdings, with blocks and on the budget
	// plane. It runs only if it is asked for.
	ByCount Method = "by-count"
	// Solve finds the optimum, which the gaps are measured to.
	Solve Method = "solve"
)

// Methods returns the built-in methods that run by default, the weakest bound first.
func Methods() []Method {
	return []Method{First, FrankWolfe, BestDiagonal, Best, BestDiagonalPlane, BestPlane, Solve}
}

// AllMethods returns all the built-in methods: those of [Methods], and those that
// run only if they are asked for.
func AllMethods() []Method {
	methods := Methods()
	return slices.Insert(methods, slices.Index(methods, Solve), Nonnegative, ByCount)
}

const (
	// Up to exactAssets, a best bound is solved with all pairs. Beyond that it ends at printedGap, which is one unit
	// of the last digit of a table's percentages.
	exactAssets, printedGap = 63, 1e-4
	// Before zeroPairsVersion, a row stored the default of Settings.MaxPairs as formerDefaultPairs.
	zeroPairsVersion, formerDefaultPairs = 4, 1225
)

// Settings are all that a row depends on besides its instance. The zero value
// runs those of [Methods], and Frank-Wolfe as the report does.
type Settings struct {
	// Methods lists the built-in methods; empty means those of [Methods].
	Methods []Method `json:"methods"`
	// FrankWolfe tunes that method. It may not have a Start or a Resume.
	FrankWolfe fwpr.Options `json:"frank_wolfe"`
	// MaxPairs caps the pairs of Best, BestPlane and each part of ByCount. Zero leaves
	// each its own default; see [fwpr.BestOptions].
	MaxPairs int `json:"max_pairs"`
	// Gap is the relative gap that Solve proves; zero means 1e-6.
	Gap float64 `json:"gap"`
	// TimeLimit caps each method on each instance; zero means ten minutes.
	TimeLimit time.Duration `json:"time_limit_ns"`
	// Own has the batch's variants and custom methods. [Run] sets it from its
	// options, in place of anything that it held.
	Own []Signature `json:"own,omitempty"`
}

var errOneStart = errors.New("a batch cannot start Frank-Wolfe from one given decomposition")

// ownNames lists the caller's own methods.
func (s Settings) ownNames() []Method {
	return lo.Map(s.Own, func(own Signature, _ int) Method { return own.Name })
}

// methods lists the built-in methods and then the caller's own.
func (s Settings) methods() []Method { return slices.Concat(s.Methods, s.ownNames()) }

// filled returns the settings in one form for each meaning.
func (s Settings) filled() (Settings, error) {
	for _, m := range s.Methods {
		if !slices.Contains(AllMethods(), m) {
			return s, fmt.Errorf("unknown method %q: choose among %v", m, AllMethods())
		}
	}
	if s.FrankWolfe.Start != nil || s.FrankWolfe.Resume != nil {
		return s, errOneStart
	}
	if s.MaxPairs < 0 || s.TimeLimit < 0 || !(s.Gap >= 0 && s.Gap <= 1) {
		return s, fmt.Errorf("MaxPairs (%d) and TimeLimit (%v) must not be negative, and Gap (%g) must be from 0 to 1",
			s.MaxPairs, s.TimeLimit, s.Gap)
	}
	asked := s.Methods
	if len(asked) == 0 {
		asked = Methods()
	}
	s.Methods = slices.DeleteFunc(AllMethods(), func(m Method) bool {
		return !slices.Contains(asked, m) && (m != First || !slices.Contains(asked, FrankWolfe))
	})
	s.Gap = cmp.Or(s.Gap, 1e-6)
	s.TimeLimit = cmp.Or(s.TimeLimit, 10*time.Minute)
	s.FrankWolfe.MaxIterations = cmp.Or(s.FrankWolfe.MaxIterations, 20)
	if _, err := json.Marshal(s); err != nil {
		return s, fmt.Errorf("the settings are not finite: %w", err)
	}
	return s, nil
}

// settingsKey returns a string that is equal for rows whose settings ask for the same.
func (r Row) settingsKey() string {
	s := r.Settings
	// The command gave --max-pairs to Frank-Wolfe too, which tells it from the default. ByCount did not heed it.
	given := s.FrankWolfe.Index.MaxPairs == formerDefaultPairs && !slices.Contains(s.Methods, ByCount)
	if r.Version < zeroPairsVersion && s.MaxPairs == formerDefaultPairs && !given {
		s.MaxPairs = 0
	}
	text, _ := json.Marshal(s) // filled has tried it, or the settings came from JSON
	return string(text)
}
