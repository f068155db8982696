package fwpr

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/perspective/perspective/internal/plural"
)

// Problem is a quadratic problem with semicontinuous variables. By default it is the mean-variance problem
// with buy-in thresholds:
//
//	min xᵀQx  s.t.  Σx = 1,  μᵀx ≥ ρ,  l·y ≤ x ≤ u·y,  y binary,  Σy ≤ K
//
// It may have a linear term and fixed costs, another budget or none, short positions, linear limits on x,
// ranges for numbers of holdings, a benchmark, conditions on trades and another goal.
//
// Fill it in or edit it freely: every step validates it, and none changes it.
// Steps may run on one Problem from several goroutines.
type Problem struct {
	// Name labels the problem in tables and pictures.
	Name string `json:"name,omitempty"`
	// Assets names the assets. It may be empty.
	Assets []string `json:"assets,omitempty"`
	// Covariance is Q, symmetric and positive semidefinite up to rounding.
	Covariance Matrix `json:"covariance,omitempty"`
	// Factors, if not nil, gives Q as a factor model, and Covariance is then empty.
	Factors *Factors `json:"factors,omitempty"`
	// Mean is μ, the expected returns. Empty means that all are 0.
	Mean []float64 `json:"mean"`
	// MinReturn is ρ, the least expected return. Zero asks for nothing, and neither
	// does math.Inf(-1). To ask for μᵀx ≥ 0, call [Problem.SetMinReturn].
	MinReturn float64 `json:"-"`
	// NonnegativeReturn makes a MinReturn of zero a constraint.
	NonnegativeReturn bool `json:"-"`
	// MinWeight is l ≥ 0, the least weight of an asset that is held.
	MinWeight []float64 `json:"min_weight"`
	// MaxWeight is u ≥ l, and may be math.Inf(1). Empty means no limit but the budget's.
	MaxWeight []float64 `json:"max_weight"`
	// Linear, FixedCost and Constant add cᵀx + fᵀy + constant to the objective, with f ≥ 0.
	Linear    []float64 `json:"linear,omitempty"`
	FixedCost []float64 `json:"fixed_cost,omitempty"`
	Constant  float64   `json:"constant,omitempty"`
	// Budget is the range of Σx; see [Exactly] and [Unlimited]. Nil means that the weights sum to 1. What they
	// leave of 1 is cash, whose return is CashReturn.
	Budget     *Range  `json:"budget,omitempty"`
	CashReturn float64 `json:"cash_return,omitempty"`
	// MaxShort allows short positions, whose sizes sum to at most this. It may be math.Inf(1).
	MaxShort float64 `json:"max_short,omitempty"`
	// MinShortWeight and MaxShortWeight are the least and the greatest size of each. Empty means l and u.
	MinShortWeight []float64 `json:"min_short_weight,omitempty"`
	MaxShortWeight []float64 `json:"max_short_weight,omitempty"`
	// BorrowCost is taken from the return for each unit that is held short.
	BorrowCost float64 `json:"borrow_cost,omitempty"`
	// MaxAssets is K, the most assets held. Zero means no limit.
	MaxAssets int `json:"max_assets,omitempty"`
	// MinAssets is the fewest assets held. Zero means no limit. More than one
	// needs l > 0 for every asset that can be held.
	MinAssets int `json:"min_assets,omitempty"`
	// Limits are further linear constraints on the weights.
	Limits []Limit `json:"limits,omitempty"`
	// Counts are ranges for the number of holdings in groups.
	Counts []Count `json:"counts,omitempty"`
	// BenchmarkWeights, if not empty, is a portfolio b. The return and the variance are then those of x − b.
	BenchmarkWeights []float64 `json:"benchmark_weights,omitempty"`
	// Trading has today's weights and the conditions on trades, if any.
	Trading Trading `json:"trading,omitzero"`
	// Goal is what Solve aims at, if not the least variance.
	Goal Goal `json:"goal,omitzero"`
	// Benchmark, if not empty, names the series that μ and Q are in excess of.
	// The objective is then the squared tracking error. It changes no result.
	Benchmark string `json:"benchmark,omitempty"`
	// Upper is the best known objective, if any. Read it with [Problem.Gap],
	// [Problem.UpperValue] or [Problem.KnownUpper], which notice an edit to the problem.
	Upper UpperBound `json:"upper,omitzero"`
}

// N returns the number of assets.
func (p *Problem) N() int {
	if p == nil {
		return 0
	}
	if p.Factors != nil {
		return len(p.Factors.Exposures)
	}
	return len(p.Covariance)
}

// Asset returns the name of asset i, or its index if it has none.
func (p *Problem) Asset(i int) string {
	if i >= 0 && i < len(p.Assets) && p.Assets[i] != "" {
		return p.Assets[i]
	}
	return fmt.Sprint(i)
}

// RequiredReturn returns ρ, or −∞ if the problem asks for no least return.
func (p *Problem) RequiredReturn() float64 {
	if p.MinReturn == 0 && !p.NonnegativeReturn {
		return math.Inf(-1)
	}
	return p.MinReturn
}

// SetMinReturn asks for μᵀx ≥ ρ, also where ρ is zero.
func (p *Problem) SetMinReturn(rho float64) {
	p.MinReturn, p.NonnegativeReturn = rho, rho == 0
}

// WithDefaults returns p, or a shallow copy in which an empty Mean or MaxWeight is
// written out.
func (p *Problem) WithDefaults() *Problem {
	if p.N() == 0 || len(p.Mean) > 0 && len(p.MaxWeight) > 0 {
		return p
	}
	c := *p
	if len(c.Mean) == 0 {
		c.Mean = make([]float64, p.N())
	}
	if len(c.MaxWeight) == 0 {
		c.MaxWeight = slices.Repeat([]float64{infinite(p.greatestSize())}, p.N())
	}
	return &c
}

// Clone returns a copy that shares no storage with p.
func (p *Problem) Clone() *Problem { return deepCopy(p) }

// Fingerprint returns a short hash of Q, μ, the constraints and the goal. Names do not count.
// It is the same on every machine, and makes a good cache key.
func (p *Problem) Fingerprint() string {
	p = p.WithDefaults()
	hash := sha256.New()
	var buf []byte
	write := func(values ...float64) {
		buf = binary.LittleEndian.AppendUint64(buf[:0], uint64(len(values)))
		for _, v := range values {
			buf = binary.LittleEndian.AppendUint64(buf, math.Float64bits(v+0)) // −0 + 0 is 0
		}
		hash.Write(buf)
	}
	for _, row := range p.Covariance {
		write(row...)
	}
	if f := p.Factors; f != nil {
		hash.Write([]byte("factors"))
		for _, row := range slices.Concat(f.Exposures, f.Covariance, Matrix{f.SpecificVariance}) {
			write(row...)
		}
	}
	write(p.Mean...)
	write(p.MinWeight...)
	write(mapped(p.MaxWeight, finite)...)
	write(p.RequiredReturn(), float64(p.MaxAssets))
	// Each later part of a problem counts only if it is used, so that no earlier fingerprint changes.
	hasGoals := len(p.Counts) > 0 || len(p.BenchmarkWeights) > 0 || !p.Trading.IsZero() || p.Goal != Goal{}
	if hasGoals || p.MinAssets != 0 || len(p.Limits) > 0 {
		write(float64(p.MinAssets))
		for _, l := range p.Limits {
			write(l.Coefficients...)
			write(l.Min, l.Max)
		}
	}
	if hasGoals {
		t, g := p.Trading, p.Goal
		turnover, trades := t.limits()
		write(float64(len(p.Limits)), turnover, trades, t.MinTrade, t.Cost, t.Fee,
			g.RiskAversion, g.MaxVolatility, g.RiskFree)
		hash.Write([]byte(g.Name()))
		write(t.Current...)
		write(p.BenchmarkWeights...)
		for _, c := range p.Counts {
			values := []float64{float64(c.Min), float64(c.Max)}
			for _, i := range c.Assets {
				values = append(values, float64(i))
			}
			write(values...)
			hash.Write([]byte(c.Side))
		}
	}
	if p.HasCosts() || !p.FullyInvested() {
		least, most := p.shortSizes()
		write(p.Constant, p.Sum().Min, p.Sum().Max, p.CashReturn, finite(p.MaxShort), p.BorrowCost)
		for _, values := range [...][]float64{p.Linear, p.FixedCost, least, mapped(most, finite)} {
			write(values...)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// String gives the size and the constraints in one line.
func (p *Problem) String() string {
	p = p.WithDefaults()
	s := plural.Count(p.N(), "asset")
	if p.Factors != nil {
		s += " in a model of " + plural.Count(p.Factors.K(), "factor")
	}
	if p.Name != "" {
		s = p.Name + ": " + s
	}
	if len(p.MinWeight) > 0 && len(p.MaxWeight) > 0 {
		s += ", " + sizes("weight", p.MinWeight, p.MaxWeight)
	}
	for _, condition := range p.describeGeneral() {
		s += ", " + condition
	}
	if !math.IsInf(p.RequiredReturn(), -1) {
		s += fmt.Sprintf(", return at least %.4g", p.MinReturn)
	}
	switch {
	case p.MinAssets > 0 && p.MinAssets == p.MaxAssets:
		s += fmt.Sprintf(", exactly %d held", p.MinAssets)
	case p.MinAssets > 0 && p.MaxAssets > 0:
		s += fmt.Sprintf(", from %d to %d held", p.MinAssets, p.MaxAssets)
	case p.MinAssets > 0:
		s += fmt.Sprintf(", at least %d held", p.MinAssets)
	case p.MaxAssets > 0:
		s += fmt.Sprintf(", at most %d held", p.MaxAssets)
	}
	if len(p.Limits) > 0 {
		s += ", " + plural.Count(len(p.Limits), "limit")
	}
	for _, c := range p.Counts {
		s += ", " + c.String()
	}
	if !p.Trading.IsZero() {
		s += "; " + p.Trading.String()
	}
	if p.Benchmark != "" || len(p.BenchmarkWeights) > 0 {
		s += "; the objective is the squared tracking error against " + cmp.Or(p.Benchmark, "the benchmark's weights")
	}
	if p.Goal.Name() != "" {
		s += "; the goal is " + p.Goal.String()
	}
	return s
}

// WithoutThresholds returns a shallow copy of p without the conditions that make it hard: l = 0, no fixed
// costs, any number of holdings in all and in groups, and of the conditions on trades only the turnover and the
// proportional cost. That problem is convex, and every portfolio of p is one of it.
func (p *Problem) WithoutThresholds() *Problem {
	c := *p
	c.MinWeight, c.MinShortWeight, c.FixedCost = make([]float64, p.N()), nil, nil
	c.MinAssets, c.MaxAssets, c.Counts = 0, 0, nil
	c.Upper = UpperBound{}
	c.Trading.MaxTrades, c.Trading.MinTrade, c.Trading.Fee = nil, 0, 0
	return &c
}

// decodeStrictly reads JSON, refuses an unknown key, and words a value of the wrong kind without Go's types.
func decodeStrictly[T any](data []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	var mistyped *json.UnmarshalTypeError
	if !errors.As(err, &mistyped) {
		return err
	}
	where := "it"
	if mistyped.Field != "" {
		where = fmt.Sprintf("the key %q", strings.TrimPrefix(mistyped.Field, "fields."))
	}
	return fmt.Errorf("%s has the wrong kind of value (%s): it must be %s",
		where, mistyped.Value, cmp.Or(wantedKinds[mistyped.Type.Kind()], "a number"))
}

// wantedKinds says how to write a value that is not a float.
var wantedKinds = map[reflect.Kind]string{
	reflect.Struct: "an object", reflect.Slice: "a list", reflect.String: "text in quotes",
	reflect.Bool: "true or false", reflect.Int: "a whole number",
}

// problemFields is Problem without its methods.
type problemFields Problem

// Before utilityVersion, the upper bound of a problem with a utility was that of the least variance.
const utilityVersion = 4

type problemJSON struct {
	Version Version `json:"version"`
	*problemFields
	MinReturn *float64 `json:"min_return,omitempty"`
}

// mapLimits replaces each limit that may be infinite, and leaves the old lists as they are.
func (p *Problem) mapLimits(f func(float64) float64) {
	p.MaxWeight, p.MaxShortWeight, p.MaxShort = mapped(p.MaxWeight, f), mapped(p.MaxShortWeight, f), f(p.MaxShort)
}

// MarshalJSON writes the problem with the format's version. It writes 1e100 for a limit that is infinite.
func (p Problem) MarshalJSON() ([]byte, error) {
	p = *p.WithDefaults()
	p.mapLimits(finite)
	out := problemJSON{Version: LatestVersion, problemFields: (*problemFields)(&p)}
	if !math.IsInf(p.RequiredReturn(), -1) {
		out.MinReturn = &p.MinReturn
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON wrote. It does not validate the problem.
func (p *Problem) UnmarshalJSON(data []byte) error {
	*p = Problem{MinReturn: math.Inf(-1)}
	in := problemJSON{problemFields: (*problemFields)(p)}
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	p.mapLimits(infinite)
	if in.MinReturn != nil {
		p.SetMinReturn(*in.MinReturn)
	}
	if in.Version > 0 && in.Version < utilityVersion && p.Goal.Name() == MostUtility && p.Upper.Source != "" {
		least := *p
		least.Goal = Goal{}
		p.Upper.Fingerprint = least.Fingerprint()
	}
	return nil
}
