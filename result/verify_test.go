package result_test

import (
	"encoding/json"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
	"github.com/perspective/perspective/result"
)

func verify(t *testing.T, p *fwpr.Problem, text string, checks result.Checks) error {
	t.Helper()
	path := filepath.Join(t.TempDir(), "result.json")
	fwpr.Must(0, os.WriteFile(path, []byte(text), 0o600))
	stored, err := result.Read(path)
	if err == nil {
		_, err = stored.Verify(t.Context(), p, checks)
	}
	return err
}

// expect requires an error with some words, or none if there are no words.
func expect(t *testing.T, what string, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("%.200s: got the error %v, want %q", what, err, want)
	}
}

func encode[T any](value T) string { return string(fwpr.Must(json.Marshal(value))) }

func TestFalseFilesAreRefused(t *testing.T) {
	for file, c := range map[string]struct{ problem, want string }{
		"claim-without-proof": {"two", "--weights-only"},
		"false-objective":     {"two", "/objective is 0.5, and it is 1"},
		"repeated-key":        {"two", `"bound" is repeated`},
		"nulls":               {"two", "null"},
		"sharpe-as-bound":     {"sharpe", "weight 1 is negative"},
		"infeasible-with-x":   {"infeasible", "proves that there is none"},
		"near-gap":            {"near", `breaks the constraint "return"`},
	} {
		p, text := fwpr.Must(datasets.Open("testdata/"+c.problem+".json")), fwpr.Must(os.ReadFile("testdata/"+file+".json"))
		expect(t, file, verify(t, p, string(text), result.Checks{}), c.want)
		honest := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{Certificate: true}))
		expect(t, c.problem, verify(t, p, encode(honest.Certificate), result.Checks{}), "")
	}
}

// The problem has Q = I, μ = (0.1, 0.2) and l = 0.4, so the optimum is 0.5 and the best diagonal is I.
func TestEveryKeyIsJudged(t *testing.T) {
	p := fwpr.Must(datasets.Open("testdata/two.json"))
	const x, zero, full = `"x":[1,0],`, `"decomposition":{"diagonal":[0,0]},`, `"decomposition":{"diagonal":[1,1]},`
	p.MaxAssets = 1 // the optimum is then 1, which I proves, and 0 only 0.5
	for keys, want := range map[string]string{
		x: "",
		x + `"status":"feasible","objective":1,"bound":null,"return":0.1,"volatility":1,"nodes":7,`: "",
		x + `"holdings":[{"asset":0,"weight":1.0}],"violation":0,"infeasible":false,"trades":[],`:   "",
		x + `"status":"optimal",`:                    "no proof",
		x + `"status":"infeasible",`:                 "no proof",
		x + `"status":"Optimal",`:                    "no proof",
		x + `"bound":0.9,`:                           "no proof",
		x + `"Bound":2,`:                             "/Bound",
		x + `"gap":0,`:                               "no proof",
		x + `"upper":{"value":0},`:                   "no proof",
		x + `"ceiling":2,`:                           "no proof",
		x + `"infeasible":true,`:                     "/infeasible",
		x + `"goal":{"name":"sharpe","value":9},`:    "/goal",
		x + `"history":[{"bound":2}],`:               "/history",
		x + `"holdout":{"returns":3},`:               "/holdout",
		x + `"points":[{"min_return":0,"bound":9}],`: "no proof",
		x + `"return":0.2,`:                          "/return is 0.2",
		x + `"volatility":"1",`:                      "/volatility",
		x + `"holdings":[],`:                         "/holdings",
		x + `"holdings":[{"asset":1,"weight":1}],`:   "/holdings/0/asset",
		x + `"holdings":[{"name":"Gold"}],`:          "/holdings/0/name",
		x + `"x":[0,1],`:                             "/x is repeated",
		`"x":[null,1],`:                              "null",
		`"status":"infeasible","x":[],`:              "no proof",

		full + `"bound":1,"status":"optimal","ceiling":1.1,"upper":{"value":1,"source":"proved"},"gap":0,`: "",
		full + `"status":"converged",`:                                       "",
		full + `"status":"optimal","method":"first",`:                        "",
		full + x + `"objective":1,`:                                          "",
		zero + `"bound":0.5,"status":"stalled","ceiling":1,`:                 "",
		zero + `"bound":0.6,`:                                                "claims the bound 0.6",
		zero + `"status":"optimal",`:                                         "but a decomposition has",
		zero + `"status":"optimal","method":"best-diagonal",`:                "but a decomposition has",
		zero + `"status":"optimal","method":"first",`:                        "but a diagonal has",
		zero + `"status":"converged",`:                                       "but a decomposition has",
		zero + `"status":"converged","version":1,`:                           "but a decomposition has",
		zero + `"status":"infeasible",`:                                      "--bound-only",
		zero + `"ceiling":0.7,`:                                              "the ceiling 0.7, but",
		zero + `"ceiling":0.1,`:                                              "the ceiling 0.1, but",
		zero + `"upper":{"value":0.7,"source":"heuristic"},`:                 "upper bound",
		zero + `"upper":{"value":2,"source":"proved"},`:                      "upper bound",
		zero + `"upper":{"value":1,"source":"proved"},"gap":0,`:              "the gap 0",
		zero + `"upper":{"value":0},`:                                        "upper bound 0,",
		zero + `"gap":0,`:                                                    "the gap 0",
		zero + `"objective":0.5,`:                                            "/objective",
		zero + `"x":[0.5,0.5],`:                                              "not a portfolio",
		zero + `"x":[7,-6],"y":[0.5,0.5],`:                                   "/x/0",
		full + x + `"status":"optimal",`:                                     "no proof",
		`"decomposition":{"diagonal":[null,1]},`:                             "null",
		`"decomposition":{"diagonal":[9,9],"Diagonal":[1,1]},`:               "/decomposition/Diagonal",
		`"decomposition":{"diagonal":[9,9],"diagonal":[1,1]},`:               "repeated",
		`"parts":[{"min_assets":1,"max_assets":2,` + full + `"ceiling":0}],`: "/parts/0/ceiling",
	} {
		expect(t, keys, verify(t, p, "{"+keys+`"instance":"two"}`, result.Checks{}), want)
	}
	expect(t, "the bound alone", verify(t, p, "{"+zero+`"status":"optimal"}`, result.Checks{BoundOnly: true}), "")
	p.Goal.MaxSharpe = true
	expect(t, "beside a goal", verify(t, p, "{"+zero+x+`"bound":0.05}`, result.Checks{}), "on the variance")
}

// An honest solution lacks only a proof, and a change to any of its figures is called false.
func TestFiguresOfASolution(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:8-n-c"))
	p.Goal.RiskAversion, p.Counts = 0.01, []fwpr.Count{{Assets: []int{0, 1, 2}, Max: 1}}
	p.Limits = []fwpr.Limit{{Coefficients: []float64{1, 1, 1, 1, 0, 0, 0, 0}, Min: 0.2, Max: math.Inf(1)}}
	p.Trading = fwpr.Trading{Current: []float64{0.5, 0.5, 0, 0, 0, 0, 0, 0}, Cost: 1e-5}
	s := fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))
	for _, text := range []string{encode(s), encode(result.NewSolve(p, s))} {
		if err := verify(t, p, text, result.Checks{}); !errors.Is(err, result.ErrUnproved) {
			t.Errorf("got %v for %s", err, text)
		}
		expect(t, text, verify(t, p, text, result.Checks{WeightsOnly: true}), "")
	}
	s.Status, s.Goal.Bounded = fwpr.Feasible, false
	var honest map[string]json.RawMessage
	fwpr.Must(0, json.Unmarshal([]byte(encode(result.NewSolve(p, s))), &honest))
	delete(honest, "bound")
	expect(t, "without its bounds", verify(t, p, encode(honest), result.Checks{}), "")
	for _, key := range []string{"objective", "goal", "holdings", "return", "volatility", "limits", "trades", "turnover"} {
		edited := maps.Clone(honest)
		edited[key] = []byte(strings.Replace(string(honest[key]), ".", ".99", 1))
		if key == "turnover" {
			edited[key] = []byte("0.123")
		}
		expect(t, key, verify(t, p, encode(edited), result.Checks{}), "claims that /"+key)
	}
}

func TestHonestBoundsPass(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:10-n-a"))
	bundle := fwpr.Must(variant.Named("bundle"))
	bundle.Options.MaxIterations = 8
	for _, m := range []result.Method{
		{Name: result.First}, {Name: result.FrankWolfe}, {Name: result.Best}, {Name: result.BestDiagonal, ByCount: true},
		{Name: result.FrankWolfe, Variant: bundle}, {Name: result.FrankWolfe, Variant: bundle, Nonnegative: true},
	} {
		o := fwpr.Must(m.Run(t.Context(), p))
		stored := result.NewBound(p, o)
		expect(t, m.Name, verify(t, p, encode(stored), result.Checks{}), "")
		if !m.ByCount {
			expect(t, m.Name+" as a relaxation", verify(t, p, encode(o.Relaxation), result.Checks{}), "")
		}
		if stored.Ceiling > 0 { // as on a processor where the run takes another path
			stored.Variant, stored.Iterations = "", 1
			expect(t, m.Name+" with another run", verify(t, p, encode(stored), result.Checks{}), "")
		}
	}
}

func TestWholeRunsAreRefusedByName(t *testing.T) {
	ctx, p := t.Context(), fwpr.Must(datasets.Open("gen:4-n-a"))
	for _, text := range []string{
		encode(fwpr.Must(p.Best(ctx, fwpr.BestOptions{}))), encode(fwpr.Must(p.BestByCount(ctx, fwpr.BestOptions{}))),
		encode(fwpr.Must(p.FrankWolfe(ctx, fwpr.Options{}))),
	} {
		expect(t, text, verify(t, p, text, result.Checks{}), "store its Relaxation")
	}
	frontier := encode(fwpr.Must(p.Frontier(ctx, fwpr.FrontierOptions{Points: 2})))
	expect(t, frontier, verify(t, p, frontier, result.Checks{}), "--weights-only")
	expect(t, frontier, verify(t, p, frontier, result.Checks{WeightsOnly: true}), "")
}

func TestAFingerprintOnlyWordsAnError(t *testing.T) {
	p := fwpr.Must(datasets.Open("gen:8-n-c"))
	stored := encode(result.NewBound(p, fwpr.Must(result.Method{Name: result.First}.Run(t.Context(), p))))
	p.Covariance[0][0] = math.Nextafter(p.Covariance[0][0], 0)
	expect(t, "another last bit", verify(t, p, stored, result.Checks{}), "")
	p.Covariance[0][0] *= 2
	if err := verify(t, p, stored, result.Checks{}); !errors.Is(err, fwpr.ErrForeign) {
		t.Errorf("got %v", err)
	}
}
