package result

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/returns"
)

// Solve is the JSON of solve.
type Solve struct {
	Version   fwpr.Version `json:"version"`
	Instance  string       `json:"instance"`
	Benchmark string       `json:"benchmark,omitempty"`
	Portfolio
	// Cause says why the problem is infeasible.
	Cause string `json:"cause,omitempty"`
	// Holdout is there if rows are held out, and there is a portfolio.
	Holdout *returns.Holdout `json:"holdout,omitempty"`
	Notes   []string         `json:"notes,omitempty"`
}

// NewSolve returns the JSON of a solution.
func NewSolve(p *fwpr.Problem, s fwpr.Solution) Solve {
	r := Solve{Version: fwpr.LatestVersion, Instance: p.Name, Benchmark: p.Benchmark, Portfolio: newPortfolio(p, s)}
	if s.Status == fwpr.Infeasible {
		r.Cause = Explain(p, s)
	}
	return r
}

// Portfolio is the JSON of a solution, in solve and in each point of frontier.
type Portfolio struct {
	Status fwpr.Status `json:"status"`
	// Objective and Bound are on the variance with any further terms, whatever the goal. The first is null without a
	// portfolio, and the second if the problem is infeasible.
	Objective *float64       `json:"objective"`
	Bound     *float64       `json:"bound"`
	Goal      *Goal          `json:"goal,omitempty"`
	X         []float64      `json:"x"`
	Holdings  []fwpr.Holding `json:"holdings"`
	Nodes     int            `json:"nodes"`
	// A portfolio has the first two or, against a benchmark, the last two. With further terms it has no risk.
	Return        *float64 `json:"return,omitempty"`
	Volatility    *float64 `json:"volatility,omitempty"`
	ExcessReturn  *float64 `json:"excess_return,omitempty"`
	TrackingError *float64 `json:"tracking_error,omitempty"`
	// Long, Short and Cash are the sizes of each side, and 1 − Σx, unless the problem is fully invested.
	Long   *float64 `json:"long,omitempty"`
	Short  *float64 `json:"short,omitempty"`
	Cash   *float64 `json:"cash,omitempty"`
	Limits []Limit  `json:"limits,omitempty"`
	Counts []Limit  `json:"counts,omitempty"`
	// A portfolio has Trades and Turnover if the problem has current weights.
	Trades    []fwpr.Trade `json:"trades,omitzero"`
	Turnover  *float64     `json:"turnover,omitempty"`
	Violation *float64     `json:"violation,omitempty"`
}

// Goal is the JSON of a goal. Value is null without a portfolio, and Bound if none is proved.
type Goal struct {
	Name  fwpr.GoalName `json:"name"`
	Value *float64      `json:"value"`
	Bound *float64      `json:"bound"`
}

// Limit is how a portfolio stands to a limit or a count. An open side is left out.
type Limit struct {
	Name    string        `json:"name"`
	Value   float64       `json:"value"`
	Min     *float64      `json:"min,omitempty"`
	Max     *float64      `json:"max,omitempty"`
	Binding fwpr.Standing `json:"binding,omitempty"`
}

// finite returns v for JSON, which has null in place of an infinity or NaN.
func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}

func newPortfolio(p *fwpr.Problem, s fwpr.Solution) Portfolio {
	r := Portfolio{Status: s.Status, X: []float64{}, Holdings: []fwpr.Holding{}, Nodes: s.Nodes}
	if s.Status != fwpr.Infeasible {
		r.Bound = &s.Bound
	}
	goal := Goal{Name: s.Goal.Name}
	if goal.Name != "" {
		r.Goal = &goal
	}
	if s.Goal.Bounded {
		goal.Bound = &s.Goal.Bound
	}
	if s.X == nil {
		return r
	}
	r.Objective, goal.Value, r.Violation = &s.Objective, finite(s.Goal.Value), &s.Violation
	r.X, r.Holdings = s.X, s.Holdings
	for k, l := range p.Limits {
		name := cmp.Or(l.Name, fmt.Sprint("limit ", k))
		r.Limits = append(r.Limits, Limit{name, l.Value(s.X), finite(l.Min), finite(l.Max), l.Standing(s.X)})
	}
	for k, c := range p.Counts {
		name := cmp.Or(c.Name, fmt.Sprint("count ", k))
		low, high := c.Sides()
		r.Counts = append(r.Counts, Limit{name, float64(c.Value(s.X)), finite(low), finite(high), c.Standing(s.X)})
	}
	if len(p.Trading.Current) > 0 {
		r.Trades, r.Turnover = append([]fwpr.Trade{}, s.Trades...), finite(fwpr.Turnover(s.Trades))
	}
	if short, net := fwpr.Shorts(s.X), floats.Sum(s.X); !p.FullyInvested() {
		r.Long, r.Short, r.Cash = finite(net+short), &short, finite(1-net)
	}
	mean, risk := finite(s.Return(p)), finite(s.Volatility())
	if p.HasCosts() {
		risk = nil
	}
	if benchmarkName(p) == "" {
		r.Return, r.Volatility = mean, risk
	} else {
		r.ExcessReturn, r.TrackingError = mean, risk
	}
	return r
}

// benchmarkName returns what return and risk are relative to, or nothing.
func benchmarkName(p *fwpr.Problem) string {
	if p.Benchmark == "" && len(p.BenchmarkWeights) > 0 {
		return "the benchmark's weights"
	}
	return p.Benchmark
}

// measureNames returns what μᵀx and the root of the objective are called.
func measureNames(p *fwpr.Problem) (mean, risk string) {
	if benchmarkName(p) != "" {
		return "excess return", "tracking error"
	}
	return "return", "volatility"
}
