package fwpr_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// stored has one value of each kind that can be stored; the trace holds the rest.
type stored struct {
	Trace    fwpr.Trace    `json:"trace"`
	Best     fwpr.Best     `json:"best"`
	Solution fwpr.Solution `json:"solution"`
	Frontier fwpr.Frontier `json:"frontier"`
}

func computeStored(t *testing.T, minReturn float64) stored {
	p := identityProblem()
	p.Covariance = fwpr.Matrix{{4, -1, 1}, {-1, 5, -2}, {1, -2, 6}}
	p.SetMinReturn(minReturn)
	s := stored{Solution: fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))}
	p.Upper = s.Solution.Upper()
	s.Trace = fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{MaxIterations: 2}))
	s.Best = fwpr.Must(p.Best(t.Context(), fwpr.BestOptions{Plane: true}))
	s.Frontier = fwpr.Must(p.Frontier(t.Context(), fwpr.FrontierOptions{Points: 2}))
	return s
}

func checkRoundTrip[T fmt.Stringer](t *testing.T, v T) {
	t.Helper()
	var viaGob, viaJSON T
	var buf bytes.Buffer
	text, err := json.Marshal(v)
	if err = errors.Join(
		err,
		json.Unmarshal(text, &viaJSON),
		gob.NewEncoder(&buf).Encode(v),
		gob.NewDecoder(&buf).Decode(&viaGob),
	); err != nil {
		t.Fatalf("%T: %v", v, err)
	}
	if !reflect.DeepEqual(v, viaGob) || !reflect.DeepEqual(v, viaJSON) {
		t.Errorf("%T changed:\n%v\nvia gob  %v\nvia JSON %v", v, v, viaGob, viaJSON)
	}
	later := regexp.MustCompile(`^{"version":\d`).ReplaceAll(text, []byte(`{"version":5`))
	checkError(t, json.Unmarshal(later, &viaJSON), "format version is 5")

	var zero T
	if _, isProblem := any(v).(*fwpr.Problem); !isProblem && zero.String() == v.String() {
		t.Errorf("%T prints as if it were empty: %v", v, v)
	}
}

func TestResultsSurviveGobAndJSON(t *testing.T) {
	for _, minReturn := range []float64{0, 1.8, math.Inf(-1)} {
		s := computeStored(t, minReturn)
		it := s.Trace.Iterations[1]
		checkRoundTrip(t, s.Trace.Problem)
		checkRoundTrip(t, it.Direction.From)
		checkRoundTrip(t, it.Step.Relaxation)
		checkRoundTrip(t, it.Set)
		checkRoundTrip(t, it.Gradient)
		checkRoundTrip(t, it.Direction)
		checkRoundTrip(t, it.Step)
		checkRoundTrip(t, it)
		checkRoundTrip(t, s.Trace)
		checkRoundTrip(t, s.Best)
		checkRoundTrip(t, s.Solution)
		checkRoundTrip(t, s.Frontier)
		if n := strings.Count(string(fwpr.Must(json.Marshal(s.Trace))), `"covariance"`); n != 1 {
			t.Errorf("a trace holds Q %d times", n)
		}
	}
}

// The fixtures are never written again: what a release stored must keep opening.
func TestVersion1Opens(t *testing.T) {
	text := fwpr.Must(os.ReadFile("testdata/results-v1.json"))
	var fromJSON, fromGob stored
	strict := json.NewDecoder(bytes.NewReader(text))
	strict.DisallowUnknownFields()
	if err := errors.Join(
		strict.Decode(&fromJSON),
		gob.NewDecoder(bytes.NewReader(fwpr.Must(os.ReadFile("testdata/results-v1.gob")))).Decode(&fromGob),
	); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(fromJSON, fromGob) {
		t.Error("the two fixtures open to different values")
	}
	p, it := fromJSON.Trace.Problem, fromJSON.Trace.Iterations[1]
	checkClose(
		t,
		"the stored best bound",
		fwpr.Must(p.Relax(t.Context(), fromJSON.Best.Relaxation.Decomposition)).Bound,
		fromJSON.Best.Bound(),
		1e-6,
	)
	checkAtMost(
		t,
		"a resumed run",
		it.Bound(),
		fwpr.Must(p.FrankWolfe(t.Context(), fwpr.Options{Resume: &it})).Bound(),
		1e-8,
	)
	checkPortfolio(t, p, fromJSON.Solution)
	if _, known := p.KnownUpper(); !known {
		t.Error("the stored upper bound no longer fits its problem")
	}
}

// storedV2 has one value of each kind that version 2 adds.
type storedV2 struct {
	Problem *fwpr.Problem `json:"problem"`
	Best    fwpr.Best     `json:"best"`
	ByCount fwpr.ByCount  `json:"by_count"`
}

func computeStoredV2(t *testing.T) storedV2 {
	p := open("gen:6-f3-a")
	p.MinAssets, p.MaxAssets, p.Benchmark = 2, 3, "Index"
	p.MinWeight = slices.Repeat([]float64{0.3}, 6)
	p.Limits = []fwpr.Limit{
		{Name: "first half", Coefficients: []float64{1, 1, 1, 0, 0, 0}, Min: 0, Max: 0.7},
		{Name: "beta", Coefficients: []float64{1.2, 0.8, 1, 0.9, 1.1, 0.7}, Min: 0.8, Max: math.Inf(1)},
	}
	return storedV2{
		p,
		fwpr.Must(p.Best(t.Context(), withN)),
		fwpr.Must(p.BestByCount(t.Context(), fwpr.BestOptions{Nonnegative: true})),
	}
}

func TestTheLatestVersionIsWritten(t *testing.T) {
	s := computeStoredV2(t)
	checkRoundTrip(t, s.Problem)
	checkRoundTrip(t, s.Best)
	checkRoundTrip(t, s.ByCount)
	text := slices.Concat(fwpr.Must(json.Marshal(s)), fwpr.Must(json.Marshal(computeStored(t, 0))),
		fwpr.Must(json.Marshal(fwpr.Relaxation{})))
	all, latest := bytes.Count(text, []byte(`"version":`)), bytes.Count(text, []byte(`"version":4`))
	if latest == 0 || latest != all {
		t.Errorf("%d of %d values are marked as version 4: %s", latest, all, text)
	}
}

func TestVersion2Opens(t *testing.T) {
	fromJSON := openStored[storedV2](t, "results-v2")
	p, best, byCount := fromJSON.Problem, fromJSON.Best, fromJSON.ByCount
	checkClose(
		t,
		"the stored bound with N",
		fwpr.Must(p.Relax(t.Context(), best.Relaxation.Decomposition)).Bound,
		best.Bound(),
		1e-6*best.Bound(),
	)
	checkClose(
		t,
		"the stored bound by count",
		fwpr.Must(p.RelaxByCount(t.Context(), byCount.Parts)).Bound(),
		byCount.Bound(),
		1e-6*byCount.Bound(),
	)
}

// storedV3 has what version 3 adds, with a limit of 0, which gob drops unless it is told otherwise.
type storedV3 struct {
	Problem  *fwpr.Problem `json:"problem"`
	Frozen   *fwpr.Problem `json:"frozen"`
	Solution fwpr.Solution `json:"solution"`
}

func computeStoredV3(t *testing.T) storedV3 {
	p := open("gen:6-f3-a")
	p.MinReturn, p.MaxAssets, p.BenchmarkWeights = math.Inf(-1), 4, []float64{0.3, 0.2, 0.2, 0.1, 0.1, 0.1}
	p.Counts, p.Goal = []fwpr.Count{
		{Name: "first half", Assets: []int{0, 1, 2}, Min: 1, Max: 2},
	}, fwpr.Goal{
		RiskAversion: 0.5,
	}
	p.Trading = fwpr.Trading{
		Current:     []float64{0.25, 0.25, 0.25, 0, 0.25, 0},
		MaxTurnover: fwpr.AtMost(0.9),
		MaxTrades:   fwpr.AtMost(4),
		MinTrade:    0.05,
		Cost:        1e-4,
		Fee:         1e-5,
	}
	frozen := p.Clone()
	frozen.Trading.MaxTrades = fwpr.AtMost(0)
	return storedV3{p, frozen, fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))}
}

func TestVersion3Opens(t *testing.T) {
	fresh := computeStoredV3(t)
	checkRoundTrip(t, fresh.Frozen)
	checkRoundTrip(t, fresh.Solution)
	fromJSON := openStored[storedV3](t, "results-v3")
	if fromJSON.Frozen.Trading.MaxTrades == nil {
		t.Error("a limit of 0 trades was lost")
	}
	p, s := fromJSON.Problem, fromJSON.Solution
	if s.Version != 3 || s.Fingerprint != p.Fingerprint() || !reflect.DeepEqual(s.Trades, p.Trades(s.X)) {
		t.Errorf("the stored solution no longer fits its problem: %v", s)
	}
	c := fwpr.Must(certificate.Read(bytes.NewReader(fwpr.Must(os.ReadFile("testdata/certificate-v1.json")))))
	checkClose(
		t,
		"the stored certificate's bound",
		fwpr.Must(certificate.Check(t.Context(), p.Statement(), c)).Bound,
		s.Goal.Value,
		1e-4*math.Abs(s.Goal.Value),
	)
}

// storedV4 has what version 4 adds, with limits that are infinite, and a budget of 0, which gob drops
// unless it is told otherwise.
type storedV4 struct {
	Problem  *fwpr.Problem `json:"problem"`
	Solution fwpr.Solution `json:"solution"`
}

func computeStoredV4(t *testing.T) storedV4 {
	p := open("gen:6-f3-a")
	p.MinReturn, p.MaxAssets, p.Budget, p.MaxShort = math.Inf(-1), 4, fwpr.Exactly(0), math.Inf(1)
	p.MinShortWeight, p.MaxShortWeight = slices.Repeat([]float64{0.1}, 6), slices.Repeat([]float64{math.Inf(1)}, 6)
	p.Counts = []fwpr.Count{{Name: "shorts", Assets: []int{0, 1, 2, 3, 4, 5}, Min: 1, Max: 2, Side: fwpr.Short}}
	p.Linear, p.FixedCost = []float64{-900, 700, 0, 300, -500, 100}, []float64{1, 2, 3, 4, 5, 6}
	p.Constant, p.BorrowCost, p.CashReturn = 40, 1e-3, 1e-4
	return storedV4{p, fwpr.Must(p.Solve(t.Context(), fwpr.SolveOptions{}))}
}

func TestVersion4Opens(t *testing.T) {
	fresh := computeStoredV4(t)
	checkRoundTrip(t, fresh.Problem)
	checkRoundTrip(t, fresh.Solution)
	stored := openStored[storedV4](t, "results-v4")
	p, s := stored.Problem, stored.Solution
	if !reflect.DeepEqual(p, fresh.Problem) || s.Version != 4 || s.Fingerprint != p.Fingerprint() {
		t.Errorf("the stored problem %v or its solution %v has changed", p, s)
	}
	if fwpr.Shorts(s.X) == 0 {
		t.Errorf("the stored solution has lost its short positions: %v", s)
	}
	checkClose(t, "the stored optimum", s.Objective, fresh.Solution.Objective, 1e-4*math.Abs(s.Objective))
}

// openStored opens the JSON and the gob form of a fixture, which must agree.
func openStored[T storedV2 | storedV3 | storedV4](t *testing.T, name string) (fromJSON T) {
	t.Helper()
	var fromGob T
	strict := json.NewDecoder(bytes.NewReader(fwpr.Must(os.ReadFile("testdata/" + name + ".json"))))
	strict.DisallowUnknownFields()
	if err := errors.Join(
		strict.Decode(&fromJSON),
		gob.NewDecoder(bytes.NewReader(fwpr.Must(os.ReadFile("testdata/"+name+".gob")))).Decode(&fromGob),
	); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(fromJSON, fromGob) {
		t.Error("the two fixtures open to different values")
	}
	return fromJSON
}

func TestFingerprint(t *testing.T) {
	p := identityProblem()
	seen := map[string]bool{p.Fingerprint(): true}
	for _, edit := range []func(){
		func() { p.Covariance[1][1]++ }, func() { p.Mean[0]++ }, func() { p.MinReturn++ },
		func() { p.MinWeight[2] = 0 }, func() { p.MaxWeight[2] = 1 }, func() { p.MaxAssets = 2 },
		func() { p.MinAssets = 2 }, func() { p.Limits = []fwpr.Limit{{Coefficients: []float64{1, 0, 0}, Max: 1}} },
		func() { p.Limits[0].Min = 0.1 },
		func() { p.Limits[0].Max = math.Inf(1) }, func() { p.Limits[0].Coefficients[1] = 1 },
		func() { p.Counts = []fwpr.Count{{Assets: []int{0}}} }, func() { p.Counts[0].Max++ },
		func() { p.Counts[0].Min++ }, func() { p.Counts[0].Assets[0]++ },
		func() { p.BenchmarkWeights = []float64{1, 0, 0} },
		func() { p.Trading.Current, p.BenchmarkWeights = p.BenchmarkWeights, nil },
		func() { p.Trading.MaxTrades = fwpr.AtMost(0) }, func() { p.Trading.MaxTurnover = fwpr.AtMost(0.0) },
		func() { p.Trading.MinTrade++ }, func() { p.Trading.Cost++ }, func() { p.Trading.Fee++ },
		func() { p.Goal.MaxSharpe = true }, func() { p.Goal.RiskFree++ },
		func() { p.Goal = fwpr.Goal{RiskAversion: 1} }, func() { p.Goal = fwpr.Goal{MaxVolatility: 1} },
	} {
		edit()
		if seen[p.Fingerprint()] {
			t.Errorf("an edit left the fingerprint of %v as it was", p)
		}
		seen[p.Fingerprint()] = true
	}
	p.Name, p.Assets, p.MinWeight[2] = "renamed", nil, math.Copysign(0, -1)
	if !seen[p.Fingerprint()] {
		t.Error("names or the sign of zero changed the fingerprint")
	}
}
