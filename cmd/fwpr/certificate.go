package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// verdict is what verify finds of a certificate or a portfolio, and its JSON. It repeats
// nothing that the file claims. JSON has no infinities, so such a number is nil.
type verdict struct {
	Version  fwpr.Version `json:"version"`
	Instance string       `json:"instance"`
	Method   string       `json:"method"`
	Status   fwpr.Status  `json:"status"`
	// Goal names what Bound and Value measure. Bound is from below for the variance, and otherwise from above.
	Goal string `json:"goal"`
	// Bound is nil if none is proved, or if it is proved that there is no portfolio.
	Bound      *float64 `json:"bound"`
	Infeasible bool     `json:"infeasible"`
	// The rest is nil without a portfolio. Gap is a share of |Value|.
	Value             *float64 `json:"value"`
	Gap               *float64 `json:"gap"`
	Violation         *float64 `json:"violation"`
	RelativeViolation *float64 `json:"relative_violation"`
}

// judge checks a file's certificate or, if it has none, its portfolio alone.
func (s storedResult) judge(ctx context.Context, p *fwpr.Problem) (verdict, error) {
	if own := p.Fingerprint(); s.Fingerprint != "" && s.Fingerprint != own {
		return verdict{}, fmt.Errorf("%w: the file has fingerprint %.40q and this problem has %q; give the instance the flags that solve had",
			fwpr.ErrForeign, s.Fingerprint, own)
	}
	r, err := certificate.Result{Bound: math.NaN()}, error(nil)
	if s.proof != nil {
		r, err = certificate.Check(ctx, p.Statement(), s.proof)
	} else {
		r.Portfolio, err = certificate.Evaluate(p.Statement(), s.X)
	}
	if err != nil {
		return verdict{}, err
	}
	v := verdict{Instance: p.Name, Method: "verify", Status: "valid", Goal: "variance", Bound: ifFinite(r.Bound), Infeasible: r.Infeasible}
	sense := 1.0
	if name := p.Goal.Name(); name != "" {
		v.Goal, sense = string(name), -1
	}
	x := r.Portfolio
	if x == nil {
		return v, nil
	}
	// However small, a negative weight with a huge coefficient could hide the breach of a row.
	if i := slices.IndexFunc(s.X, func(weight float64) bool { return weight < 0 }); i >= 0 {
		return verdict{}, fmt.Errorf("x is not a portfolio: weight %d is negative, %g", i, s.X[i])
	}
	if !(x.Relative <= certificate.Tolerance) {
		return verdict{}, fmt.Errorf("x is not a portfolio: it breaks the constraint %q by %.3g of its size, where %g is allowed",
			x.Where, x.Relative, certificate.Tolerance)
	}
	v.Value, v.Violation, v.RelativeViolation = ifFinite(x.Value), &x.Violation, &x.Relative
	if v.Bound != nil && v.Value != nil {
		// A portfolio meets the rows only to rounding, so its value may pass the bound.
		if v.Gap = new(float64); sense*x.Value > sense*r.Bound {
			v.Gap = ifFinite(math.Abs((x.Value - r.Bound) / x.Value))
		}
	}
	return v, nil
}

func ifFinite(v float64) *float64 { return when(!math.IsInf(v, 0) && !math.IsNaN(v), v) }

// String gives what is proved, and then the portfolio. It writes the bound in full, since
// fewer digits could say more than is proved.
func (v verdict) String() string {
	var out strings.Builder
	switch {
	case v.Infeasible:
		out.WriteString("proved: no portfolio meets the constraints")
	case v.Bound == nil:
		out.WriteString("no bound is proved")
	case v.Goal == "variance":
		fmt.Fprintf(&out, "proved: every portfolio has variance at least %v", *v.Bound)
	default:
		fmt.Fprintf(&out, "proved: every portfolio has %s at most %v", v.Goal, *v.Bound)
	}
	if v.Violation == nil {
		return out.String() + "\nthe file has no portfolio"
	}
	if v.Value == nil {
		fmt.Fprintf(&out, "\nthe file's portfolio has no finite %s", v.Goal)
	} else {
		fmt.Fprintf(&out, "\nthe file's portfolio has %s %.10g", v.Goal, *v.Value)
	}
	if v.Gap != nil {
		fmt.Fprintf(&out, ", gap %.2g%%", 100**v.Gap)
	}
	fmt.Fprintf(&out, ", largest violation %.2g", *v.Violation)
	return out.String()
}

func (v verdict) print(c *console, p *fwpr.Problem, asJSON bool) error {
	if !asJSON {
		return c.print(p.String(), v.String())
	}
	return printJSON(c, v)
}
