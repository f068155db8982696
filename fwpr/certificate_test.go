package fwpr_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// checkCertificate writes a solution's certificate, reads it, and checks that it claims what the solution does.
func checkCertificate(t *testing.T, p *fwpr.Problem, s fwpr.Solution) {
	t.Helper()
	c := fwpr.Must(certificate.Read(bytes.NewReader(fwpr.Must(json.Marshal(s.Certificate)))))
	r, err := certificate.Check(t.Context(), p.Statement(), c)
	if err != nil {
		t.Fatal(err)
	}
	value, bound := goalOf(s)
	if proved := r.Bound; p.Goal.Name() != "" && bound > -proved || p.Goal.Name() == "" && !r.Infeasible && bound > max(0, proved) {
		t.Errorf("the certificate proves %g: %v", proved, s)
	}
	if c.Infeasible != (s.Status == fwpr.Infeasible) || s.X != nil && (r.Portfolio.Relative > certificate.Tolerance || max(value, -value) != max(r.Portfolio.Value, -r.Portfolio.Value)) {
		t.Errorf("the certificate has %+v: %v", r.Portfolio, s)
	}
}

func TestRandomProblemsAreCertified(t *testing.T) {
	eachSeed(t, sized(2000, 30000), func(t *testing.T, rng *rand.Rand) {
		p := randomProblem(rng, 1+rng.IntN(12))
		if rng.IntN(2) == 0 {
			p = randomProblem(rng, 2+rng.IntN(7))
			addRandomLimits(rng, p)
		}
		s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-6, Certificate: true}))
		if checkSolve(t, p, s, 1e-6, bruteForce(p)); s.Status != fwpr.Optimal && s.Status != fwpr.Infeasible {
			t.Errorf("%v is not proved: %v", p, s)
		}
		checkCertificate(t, p, s)
	})
}

func TestGoalsAndTradesAreCertified(t *testing.T) {
	eachSeed(t, sized(1500, 30000), func(t *testing.T, rng *rand.Rand) {
		p := generalProblem(rng, 2+rng.IntN(5))
		if s, solved := checkAgainstEnumeration(t, p, fwpr.SolveOptions{Gap: 1e-6, Certificate: true}); solved {
			checkCertificate(t, p, s)
		}
	})
}
