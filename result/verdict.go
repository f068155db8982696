package result

import (
	"fmt"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/plural"
)

// Verdict is what [Stored.Verify] finds, and the JSON of verify for any file but a bound. It repeats nothing that
// the file claims. A number that is unknown or infinite is nil.
type Verdict struct {
	Version  fwpr.Version `json:"version"`
	Instance string       `json:"instance"`
	Method   string       `json:"method"`
	Status   fwpr.Status  `json:"status"`
	// Goal names what Bound and Value measure. Bound is from below for the variance or the objective, and
	// otherwise from above.
	Goal string `json:"goal"`
	// Bound is nil if none is proved, or if it is proved that there is no portfolio.
	Bound      *float64 `json:"bound"`
	Infeasible bool     `json:"infeasible"`
	// These are nil without a portfolio. Gap is a share of |Value|.
	Value             *float64 `json:"value"`
	Gap               *float64 `json:"gap"`
	Violation         *float64 `json:"violation"`
	RelativeViolation *float64 `json:"relative_violation"`
	// Points counts the portfolios of a frontier.
	Points int      `json:"points,omitempty"`
	Notes  []string `json:"notes,omitempty"`
	// Outcome is set for a bound, in place of the figures above.
	Outcome *Outcome `json:"-"`
}

// The method and the status of every verdict.
const verify, valid = "verify", "valid"

// The names of what is minimised: a variance, or one with further terms.
const variance, objective = "variance", "objective"

// String gives what is proved, and then the portfolio. It writes a certificate's bound in full, since
// fewer digits could say more than is proved.
func (v Verdict) String() (text string) {
	switch o := v.Outcome; {
	case o != nil && o.ByCount.Parts != nil:
		return fmt.Sprintf(
			"%v\nvalid: the parts cover every possible number of holdings, and their least bound is %.10g",
			o.ByCount, o.Relaxation.Bound)
	case o != nil:
		r := o.Relaxation
		text = fmt.Sprintf("%v\nvalid: the decomposition is feasible, and its bound is %.10g",
			r.Decomposition, r.Bound)
		if r.Repair.Penalty > 0 {
			text += fmt.Sprintf(", after subtracting %.2g for rounding", r.Repair.Penalty)
		}
		return text
	case v.Points > 0:
		return "no bound was checked\nthe constraints hold for " + plural.Count(v.Points, "portfolio")
	case v.Infeasible:
		text = "proved: no portfolio meets the constraints"
	case v.Bound == nil:
		text = "no bound was checked"
	case v.Goal == variance, v.Goal == objective:
		text = fmt.Sprintf("proved: every portfolio has %s at least %v", v.Goal, *v.Bound)
	default:
		text = fmt.Sprintf("proved: every portfolio has %s at most %v", v.Goal, *v.Bound)
	}
	if v.Violation == nil {
		return text + "\nthe file has no portfolio"
	}
	if v.Value == nil {
		text += fmt.Sprintf("\nthe file's portfolio has no finite %s", v.Goal)
	} else {
		text += fmt.Sprintf("\nthe file's portfolio has %s %.10g", v.Goal, *v.Value)
	}
	if v.Gap != nil {
		text += fmt.Sprintf(", gap %.2g%%", 100**v.Gap)
	}
	return text + fmt.Sprintf(", largest violation %.2g", *v.Violation)
}
