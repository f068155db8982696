package fwpr

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/internal/plural"
)

// Solution is a portfolio, with a bound on how far it is from the optimum.
type Solution struct {
	Stamp
	// Status is Optimal only if objective − bound is at most gap·|objective|, or
	// 1e-12 of the largest variance. For another goal the gap is that of Goal. It is Infeasible
	// only if that is proved. A search that was stopped says TimeLimit or Interrupted. Feasible and NotFound claim
	// nothing: they come from [Problem.Round], or from a search whose proof the
	// rounding in Q kept from closing.
	Status Status `json:"status"`
	// Cause names the constraints at fault, as [Problem.Validate] does, if the problem is infeasible even
	// with fractional y. It is empty if only the search shows that.
	Cause string `json:"cause,omitempty"`
	// Objective is the variance with any further terms, whatever the goal. It is 0 if there is no portfolio.
	Objective float64 `json:"objective"`
	// Bound is a lower bound on the optimum. After a search it is the least bound
	// of any part of the tree, closed or open. With another goal it is just a bound on the variance.
	Bound float64 `json:"bound"`
	// Goal is set for a goal other than the least variance.
	Goal GoalResult `json:"goal,omitzero"`
	// X holds every asset's weight. It is empty if no portfolio was found.
	X []float64 `json:"x"`
	// Holdings lists the assets that are held, by falling weight.
	Holdings []Holding `json:"holdings,omitempty"`
	// Trades lists the changes from the current weights, if the problem has those.
	Trades []Trade `json:"trades,omitempty"`
	// Violation is the most that X breaks a constraint by, in that constraint's own units. It is due
	// to rounding, and at most [certificate.Tolerance] of the constraint's size.
	Violation float64 `json:"violation,omitempty"`
	// Certificate is set if it was asked for. It has a file of its own, and is not in the solution's JSON.
	Certificate *certificate.Certificate `json:"-"`
	// Nodes is the number of branch-and-bound nodes solved.
	Nodes int `json:"nodes"`
	// History follows the two bounds on the least variance as they close.
	History []Snapshot `json:"history,omitempty"`
}

// Holding is one asset of a portfolio.
type Holding struct {
	Asset  int     `json:"asset"`
	Name   string  `json:"name"`
	Weight float64 `json:"weight"`
}

// Snapshot is the state of a search at one moment.
type Snapshot struct {
	Elapsed time.Duration `json:"elapsed_ns"`
	Nodes   int           `json:"nodes"`
	Bound   float64       `json:"bound"`
	// Found says whether a portfolio was known, and Objective is its value.
	Found     bool    `json:"found"`
	Objective float64 `json:"objective"`
}

// Return returns μᵀx for the problem that was solved, with the return on any cash, and less the costs of
// trading and borrowing and the return of any benchmark weights. It is 0 if there is no portfolio.
func (s Solution) Return(p *Problem) float64 {
	if p == nil || len(s.X) == 0 {
		return 0
	}
	mean, trades := Limit{Coefficients: p.Mean}, p.Trades(s.X)
	gross := mean.Value(s.X) - mean.Value(p.BenchmarkWeights)
	if !p.FullyInvested() {
		gross += p.CashReturn*(1-floats.Sum(s.X)) - p.BorrowCost*Shorts(s.X)
	}
	return gross - p.Trading.Cost*Turnover(trades) - p.Trading.Fee*float64(len(trades))
}

// Volatility returns the square root of the objective. For a problem with a
// benchmark that is the tracking error.
func (s Solution) Volatility() float64 { return math.Sqrt(max(0, s.Objective)) }

// Upper returns the solution as an upper bound on [Problem.Objective], to store in [Problem.Upper]. It
// is the zero value if there is no portfolio, or a utility from before version 4, which lacks its γ.
func (s Solution) Upper() UpperBound {
	upper, utility := UpperBound{s.Objective, Heuristic, s.Fingerprint}, s.Goal.Name == MostUtility
	if len(s.X) == 0 || utility && s.Goal.RiskAversion == 0 {
		return UpperBound{}
	}
	if utility {
		upper.Value = -2 * s.Goal.Value / s.Goal.RiskAversion
	}
	if s.Status == Optimal && (s.Goal.Name == "" || utility) {
		upper.Source = Proved
	}
	return upper
}

// Lower returns the solution's lower bound on [Problem.Objective].
func (s Solution) Lower() float64 {
	switch g := s.Goal; {
	case g.Name != MostUtility:
		return s.Bound
	case g.Bounded && g.RiskAversion > 0:
		return -2 * g.Bound / g.RiskAversion
	}
	return -largest
}

// cause returns why there is no portfolio, as far as that is known.
func (s Solution) cause() string {
	return cmp.Or(strings.TrimPrefix(s.Cause, ErrInfeasible.Error()+": "), "no portfolio meets the constraints")
}

// leastFixedPoint is the least weight of which six decimals show three digits.
const leastFixedPoint = 1e-4

// gapInWords gives the relative gap, or the absolute one if it is so wide that a share says nothing.
func gapInWords(relative, absolute float64, wide bool) string {
	if wide {
		return fmt.Sprintf(", gap %.2g in absolute terms", absolute)
	}
	return fmt.Sprintf(", gap %.2g%%", 100*relative)
}

// String gives the status, the two bounds, the holdings and any trades.
func (s Solution) String() string {
	if s.Status == Infeasible {
		return "infeasible: " + s.cause()
	}
	value, bound := fmt.Sprintf("objective %.8g", s.Objective), fmt.Sprintf("bound %.8g", s.Bound)
	gap := gapInWords(s.Upper().Gap(s.Bound), s.Objective-s.Bound, s.Bound <= 0)
	if g := s.Goal; g.Name != "" {
		value, bound = fmt.Sprintf("%s %.8g", g.Name, g.Value), fmt.Sprintf("upper bound %.8g", g.Bound)
		gap = gapInWords(g.Gap(), g.Bound-g.Value, g.Gap() >= 1)
		if !g.Bounded {
			bound, gap = "no bound", ""
		}
		gap += fmt.Sprintf(", variance %.8g", s.Objective)
	}
	if len(s.X) == 0 {
		return fmt.Sprintf("%s: no portfolio found; %s, %s", s.Status, bound, plural.Count(s.Nodes, "node"))
	}
	var out strings.Builder
	fmt.Fprintf(&out, "%s: %s, %s%s, %s", s.Status, value, bound, gap, plural.Count(s.Nodes, "node"))
	width := len("0.000000")
	for _, h := range s.Holdings {
		width = max(width, len(fmt.Sprintf("%.6f", h.Weight)))
	}
	for _, t := range s.Trades {
		width = max(width, len(fmt.Sprintf("%.6f", t.From)))
	}
	fmt.Fprintf(&out, "\n  %-*s  asset", width, "weight")
	for _, h := range s.Holdings {
		format := "\n  %*.6f  %s"
		if math.Abs(h.Weight) < leastFixedPoint {
			format = "\n  %*.2e  %s"
		}
		fmt.Fprintf(&out, format, width, h.Weight, h.Name)
	}
	if len(s.Trades) > 0 {
		fmt.Fprintf(&out, "\n%s, turnover %.6g\n  %-9s  %-*s  %-*s  asset",
			plural.Count(len(s.Trades), "trade"), Turnover(s.Trades), "change", width, "from", width, "to")
	}
	for _, t := range s.Trades {
		fmt.Fprintf(&out, "\n  %+.6f  %*.6f  %*.6f  %s", t.To-t.From, width, t.From, width, t.To, t.Name)
	}
	return out.String()
}
