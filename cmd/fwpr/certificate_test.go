package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

func problemToProve() *fwpr.Problem {
	return &fwpr.Problem{
		Covariance: fwpr.Matrix{{0.04, 0.01, 0}, {0.01, 0.09, 0.02}, {0, 0.02, 0.06}}, Mean: []float64{0.05, 0.12, 0.08},
		MinReturn: math.Inf(-1), MinWeight: []float64{0.2, 0.2, 0.2}, MaxAssets: 2,
	}
}

func saveJSON[T *fwpr.Problem | *certificate.Certificate](t *testing.T, value T) string {
	return save(t, "stored.json", string(fwpr.Must(json.Marshal(value))))
}

func certify(t *testing.T, p *fwpr.Problem) fwpr.Solution {
	return fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
}

func verdictOf(t *testing.T, instance, file string) (v result.Verdict) {
	t.Helper()
	out, _ := call(t, 0, "verify --json", instance, file)
	fwpr.Must(0, json.Unmarshal([]byte(out), &v))
	return v
}

func TestVerifyConfirmsCertificates(t *testing.T) {
	for goal, edit := range map[string]func(*fwpr.Problem){
		"variance": func(p *fwpr.Problem) { p.BenchmarkWeights = []float64{0.3, 0.3, 0.4} },
		"return":   func(p *fwpr.Problem) { p.Goal.MaxVolatility = 0.2 },
		"sharpe":   func(p *fwpr.Problem) { p.Goal = fwpr.Goal{MaxSharpe: true, RiskFree: 0.02} },
		"utility": func(p *fwpr.Problem) {
			p.Goal.RiskAversion, p.Trading = 3, fwpr.Trading{Current: []float64{0.5, 0.5, 0}, MinTrade: 0.1, Fee: 0.001}
		},
	} {
		p := problemToProve()
		edit(p)
		s := certify(t, p)
		value := s.Goal.Value
		if goal == "variance" {
			value = s.Objective
		}
		instance, proof := saveJSON(t, p), saveJSON(t, s.Certificate)
		if v := verdictOf(t, instance, proof); v.Goal != goal || *v.Value != value || math.Abs(*v.Bound/value-1) > 1e-4 || *v.Gap > 1e-4 || *v.Violation > 1e-12 || v.Infeasible {
			t.Errorf("%s: got %v, want %g", goal, v, value)
		}
		out, _ := call(t, 0, "verify", instance, proof)
		contains(t, out, "proved: every portfolio has "+goal, "gap", "largest violation")
	}
}

func TestVerifyConfirmsInfeasibility(t *testing.T) {
	p := problemToProve()
	p.MinReturn = 0.2
	instance, proof := saveJSON(t, p), saveJSON(t, certify(t, p).Certificate)
	out, _ := call(t, 0, "verify --json", instance, proof)
	contains(t, out, `"bound":null,"infeasible":true,"value":null`)
	out, _ = call(t, 0, "verify", instance, proof)
	contains(t, out, "proved: no portfolio")
}

func TestVerifyTrustsNoClaim(t *testing.T) {
	p := problemToProve()
	instance, valid := saveJSON(t, p), *certify(t, p).Certificate
	for want, edit := range map[string]func(*certificate.Certificate){
		"another problem":             func(c *certificate.Certificate) { c.Fingerprint, c.Infeasible = "0123", true },
		"the claim is the bound 1":    func(c *certificate.Certificate) { c.Bound = fwpr.AtMost(1.0) },
		"that there is no portfolio":  func(c *certificate.Certificate) { c.Infeasible = true },
		"only -Inf is proved":         func(c *certificate.Certificate) { c.Parts = []certificate.Part{{}} },
		`the constraint "holdings"`:   func(c *certificate.Certificate) { c.X = []float64{0.3, 0.3, 0.4} },
		"x is not a portfolio":        func(c *certificate.Certificate) { c.X = []float64{1e308, 1e308, 0} },
		"a finite weight for each of": func(c *certificate.Certificate) { c.X = []float64{1} },
		"has version 9":               func(c *certificate.Certificate) { c.Version = 9 },
	} {
		c := valid
		edit(&c)
		out, log := call(t, 1, "verify", instance, saveJSON(t, &c))
		if contains(t, log, want); out != "" {
			t.Errorf("%s: a refused file printed %q", want, out)
		}
	}

	// Without a fingerprint or a claim, the bound is still the one that the steps prove.
	c := valid
	c.Fingerprint, c.Bound, c.X = "", nil, []float64{0, 1, 0}
	if v := verdictOf(t, instance, saveJSON(t, &c)); *v.Bound < *valid.Bound || *v.Gap < 0.5 {
		t.Errorf("got %v", v)
	}
	c.Parts = []certificate.Part{{}}
	if v := verdictOf(t, instance, saveJSON(t, &c)); v.Bound != nil || v.Gap != nil || v.Infeasible {
		t.Errorf("a proof without steps gives %v", v)
	}
	c = valid
	c.Fingerprint = "0123" // as from a processor whose estimate differs in the last bit
	call(t, 0, "verify", instance, saveJSON(t, &c))
	call(t, 1, "verify --max-assets 3", instance, saveJSON(t, &c))
	call(t, 2, "verify --plane", instance, saveJSON(t, &c))
}

func TestVerifyReadsOrRefusesAFile(t *testing.T) {
	p := problemToProve()
	instance, text := saveJSON(t, p), read(saveJSON(t, certify(t, p).Certificate))
	call(t, 0, "verify", instance, save(t, "proof", fwpr.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))))
	for end := 0; end < len(text); end += 37 {
		call(t, 1, "verify", instance, save(t, "proof", text[:end]))
	}
	_, log := call(t, 1, "verify", instance, save(t, "proof", strings.Replace(text, `"steps"`, `"stops"`, 1)))
	contains(t, log, "not a certificate", "stops")
	for size, want := range map[int64]string{1<<30 + 1: "larger than the limit of 1024 MB", 4 << 20: "data follows"} {
		path := save(t, "proof", text)
		fwpr.Must(0, os.Truncate(path, size))
		_, log := call(t, 1, "verify", instance, path)
		contains(t, log, want)
	}
	_, log = call(t, 1, "export --format lp", instance, "--decomposition", save(t, "proof", text), "--out", filepath.Join(t.TempDir(), "model.lp"))
	contains(t, log, `no key "decomposition"`)
}

func TestVerifyChecksOnlyTheWeightsOfASolution(t *testing.T) {
	instance := saveJSON(t, problemToProve())
	for _, command := range []string{"solve", "frontier --points 3"} {
		solved, _ := call(t, 0, command+" --json", instance)
		path := save(t, "solution.json", solved)
		_, log := call(t, 1, "verify", instance, path)
		contains(t, log, "no proof", "--certificate", "--weights-only")
		out, _ := call(t, 0, "verify --weights-only", instance, path)
		if contains(t, out, "no bound was checked"); strings.Contains(out, "optimal") {
			t.Errorf("the file's status is repeated in %q", out)
		}
		call(t, 1, "verify --weights-only --max-assets 1", instance, path)
	}
}

// One huge number, of an asset that is not held, must not widen any tolerance.
func TestVerifyIsNotMisledByOutliers(t *testing.T) {
	weights := save(t, "weights.json", `{"x": [0.5, 0.5, 0]}`)
	for want, edit := range map[string]func(*fwpr.Problem){
		`"return"`: func(p *fwpr.Problem) { p.Mean[2], p.MinReturn = -1e10, 0.09 },
		`"limit 0"`: func(p *fwpr.Problem) {
			p.Limits = []fwpr.Limit{{Coefficients: []float64{10, 40, 1e13}, Min: math.Inf(-1), Max: 21.5}}
		},
	} {
		p := problemToProve()
		edit(p)
		_, log := call(t, 1, "verify", saveJSON(t, p), weights)
		contains(t, log, want)
		call(t, 1, "verify", saveJSON(t, p), save(t, "weights.json", `{"x": [0.5, 0.5, -1e-12]}`))
	}
	p := problemToProve()
	p.Covariance[2][2], p.MaxWeight, p.MinWeight[2] = 1e12, []float64{1, 1, 0}, 0
	_, log := call(t, 1, "verify", saveJSON(t, p), save(t, "bound.json", `{"bound": 0.5, "decomposition": {"diagonal": [0, 0, 0]}}`))
	contains(t, log, "claims the bound 0.5")
}

func TestBoundOfANewProblemIsVerifiedAndExported(t *testing.T) {
	p := problemToProve()
	p.BenchmarkWeights, p.Goal.MaxSharpe = []float64{0.3, 0.3, 0.4}, true
	instance := saveJSON(t, p)
	stored, _ := call(t, 0, "bound --json --method best --plane", instance)
	path := save(t, "bound.json", stored)
	out, log := call(t, 0, "verify --json", instance, path)
	if contains(t, log, "leaves out: the goal"); math.Abs(decode[result.Bound](t, out).Bound/decode[result.Bound](t, stored).Bound-1) > 1e-6 {
		t.Errorf("verify gives %s for %s", out, stored)
	}
	_, log = call(t, 2, "export --format lp", instance, "--decomposition", path, "--out", filepath.Join(t.TempDir(), "model.lp"))
	contains(t, log, "no perspective reformulation")
}
