package export_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/export"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/bruteforce"
)

// The random problems have so many assets, and their weights are whole numbers of lots. Portfolios
// of whole lots then lie exactly on many sides.
const assets, lots = 4, 8

func randomWeights(r *rand.Rand, invested int) []float64 {
	x := make([]float64, assets)
	for range invested {
		x[min(r.IntN(assets), r.IntN(assets))] += 1.0 / lots
	}
	return x
}

// randomProblem combines the options at random. The goal takes turns with the seed, and one in five is a factor model.
func randomProblem(seed int) *fwpr.Problem {
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	sometimes := func() bool { return r.IntN(3) == 0 }
	size := func(least, most int) float64 { return float64(least+r.IntN(most-least+1)) / lots }
	p := &fwpr.Problem{Covariance: fwpr.NewMatrix(assets), MinReturn: math.Inf(-1), MaxAssets: []int{0, 2, 3}[r.IntN(3)]}
	p.Goal = []fwpr.Goal{{}, {RiskAversion: 0.1}, {MaxVolatility: 1 + r.Float64()}, {MaxSharpe: true, RiskFree: 0.02}}[seed%4]
	beta, least := make([]float64, assets), r.IntN(2)
	for i := range assets {
		beta[i], p.Mean = r.NormFloat64(), append(p.Mean, 0.3*r.Float64())
		p.MinWeight, p.MaxWeight = append(p.MinWeight, size(least, 2)), append(p.MaxWeight, size(3, 9))
		for j := range i + 1 {
			p.Covariance[i][j], p.Covariance[j][i] = beta[i]*beta[j], beta[i]*beta[j]
		}
		p.Covariance[i][i] += 1 + 3*r.Float64()
	}
	if seed%5 == 0 {
		f := &fwpr.Factors{Covariance: fwpr.Matrix{{4}}}
		for i, b := range beta {
			f.Exposures, f.SpecificVariance = append(f.Exposures, []float64{b / 2}), append(f.SpecificVariance, p.Covariance[i][i]-b*b)
		}
		p.Covariance, p.Factors = nil, f
	}
	if sometimes() {
		p.BenchmarkWeights = []float64{0.1, 0.2, 0.3, 0.4}
	}
	if sometimes() {
		p.MinReturn = 0.15*r.Float64() - 0.03
	}
	if sometimes() {
		p.Limits = []fwpr.Limit{{Coefficients: beta, Min: -0.5, Max: 0.5}}
	}
	if sometimes() {
		p.Counts = []fwpr.Count{{Assets: []int{3, 0, 1}, Min: least * r.IntN(3), Max: 2}}
	}
	if sometimes() {
		return p
	}
	t := &p.Trading
	if t.Current = randomWeights(r, lots-r.IntN(2)); sometimes() {
		t.MaxTurnover = fwpr.AtMost(size(0, 9))
	}
	if sometimes() {
		t.MaxTrades = fwpr.AtMost(r.IntN(4))
	}
	if sometimes() {
		t.MinTrade = size(1, 3)
	}
	t.Cost, t.Fee = 0.02*float64(r.IntN(2)), 0.005*float64(r.IntN(2))
	return p
}

// grid lists all weights of whole lots that sum to 1.
func grid(start []float64, left int) (all [][]float64) {
	for k := range left + 1 {
		if x := append(slices.Clone(start), float64(k)/lots); len(x) < assets {
			all = append(all, grid(x, left-k)...)
		} else if k == left {
			all = append(all, x)
		}
	}
	return all
}

// choices lists the settings of asset i's variables, at the weight x and the scale 1, that break none of
// the rows that have no others. It tries every value of y, buy and sell.
func (m model) choices(p *fwpr.Problem, i int, x float64) (list []point) {
	var current float64
	if len(p.Trading.Current) > 0 {
		current = p.Trading.Current[i]
	}
	for bits := range 8 {
		y, at := float64(bits&1), point{"scale": 1, "one": 1}
		values := point{"x": x, "y": y}
		if current > 0 {
			maps.Copy(values, point{
				"buy": float64(bits >> 1 & 1), "sell": float64(bits >> 2), "out": 1 - y, "up": max(0, x-current*y), "down": max(0, current*y-x),
			})
		} else if bits > 1 {
			break
		}
		for stem, v := range values {
			name := fmt.Sprint(stem, i)
			if at[name] = v; slices.Contains(m.binaries, name) {
				at[name+"_scaled"] = v
			}
		}
		foreign := func(t term) bool { _, ok := at[t.first]; return !ok || t.second != "" }
		if !slices.ContainsFunc(m.rows, func(r row) bool {
			return r.name != "over_riskless" && !slices.ContainsFunc(r.terms, foreign) && at.breaks(r)
		}) {
			list = append(list, at)
		}
	}
	return list
}

// goalAt returns the best value of the goal that the model gives to the weights x, as its comments say to
// read it, or NaN if it does not allow them. The first i assets have their variables in at.
func (m model) goalAt(p *fwpr.Problem, d *fwpr.Decomposition, x []float64, i int, at point) float64 {
	best := math.NaN()
	if i < len(x) {
		for _, next := range m.choices(p, i, x[i]) {
			maps.Copy(next, at)
			if v := m.goalAt(p, d, x, i+1, next); math.IsNaN(best) || !math.IsNaN(v) && v > best == (p.Goal.Name() != "") {
				best = v
			}
		}
		return best
	}
	if d != nil {
		r := fwpr.Relaxation{X: x, Y: make([]float64, len(x))}
		for j := range x {
			r.Y[j] = at[fmt.Sprint("y", j)]
		}
		for _, b := range d.Blocks {
			r.Splits = append(r.Splits, fwpr.Must(r.MinNormSplit(b.Pair())))
		}
		maps.Copy(at, pointOf(r.X, r.Y, r.Splits))
	}
	if k := slices.IndexFunc(m.rows, func(r row) bool { return r.name == "over_riskless" }); k >= 0 {
		scale := m.rows[k].side / at.sum(m.rows[k].terms)
		for name := range at {
			if !slices.Contains(m.binaries, name) {
				at[name] *= scale
			}
		}
	}
	objective, err := m.evaluate(at)
	if err != nil {
		return best
	}
	return goalOf(p, objective)
}

func goalOf(p *fwpr.Problem, objective float64) float64 {
	if p.Goal.MaxSharpe {
		return 1 / math.Sqrt(objective)
	}
	return objective
}

// decompositions lists nil for the plain model, and one reformulation if the problem has any.
func decompositions(t *testing.T, p *fwpr.Problem, seed int) []*fwpr.Decomposition {
	opts := []fwpr.BestOptions{{DiagonalOnly: true}, {Plane: true}, {DiagonalOnly: true, Nonnegative: true}}[seed%3]
	if p.Goal.MaxSharpe || p.Validate() != nil {
		return []*fwpr.Decomposition{nil}
	}
	best := fwpr.Must(p.Best(t.Context(), opts))
	return []*fwpr.Decomposition{nil, &best.Relaxation.Decomposition}
}

// A model must allow just the portfolios, and give each its value. One of them is the optimum.
func TestLPHoldsEveryProblemAndGoal(t *testing.T) {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-5*max(0.1, math.Abs(b)) }
	var allowed, refused int
	for seed := range 120 {
		p, points := randomProblem(seed), grid(nil, lots)
		if optimum, found := bruteforce.Best(fwpr.Must(p.Dense()).Statement()); found && (!p.Goal.MaxSharpe || optimum > 0) {
			s, err := p.Solve(t.Context(), fwpr.SolveOptions{Gap: 1e-7})
			if at, _ := certificate.Evaluate(p.Statement(), s.X); at == nil || !near(at.Value, optimum) {
				t.Errorf("seed %d: Solve gives %v (%v), and enumeration %g", seed, s, err, optimum)
			} else {
				points = append(points, s.X)
			}
		}
		for _, d := range decompositions(t, p, seed) {
			var file strings.Builder
			if err := export.LP(t.Context(), &file, p, d); err != nil {
				t.Fatal(err)
			}
			m := readModel(file.String())
			if m.maximize != (p.Goal.Name() != "" && !p.Goal.MaxSharpe) {
				t.Fatalf("seed %d: the sense is wrong in:\n%s", seed, &file)
			}
			for _, x := range points {
				want, got := fwpr.Must(certificate.Evaluate(p.Statement(), x)), m.goalAt(p, d, x, 0, nil)
				if want.Relative > certificate.Tolerance || p.Goal.MaxSharpe && want.Value <= 0 {
					if refused++; math.IsNaN(got) {
						continue
					}
				} else if allowed++; near(got, want.Value) {
					continue
				}
				t.Fatalf("seed %d: %v is %+v, and has the value %g in:\n%s", seed, x, want, got, &file)
			}
		}
	}
	if min(allowed, refused) < 1000 {
		t.Errorf("only %d points were allowed, and %d refused", allowed, refused)
	}
}

// Fractions of a trade would pass for none under a limit, a least size or a fee.
func TestTradesAreBinaryWhereTheyCount(t *testing.T) {
	for want, cases := range map[bool][]fwpr.Trading{
		true: {{MaxTrades: fwpr.AtMost(2)}, {MinTrade: 0.1}, {Fee: 0.1}}, false: {{MaxTurnover: fwpr.AtMost(1.0), Cost: 0.1}},
	} {
		for _, trading := range cases {
			p, _ := withLargeTerm()
			p.Trading, p.Trading.Current = trading, []float64{1, 0}
			var file strings.Builder
			fwpr.Must(0, export.LP(t.Context(), &file, p, nil))
			if got := readModel(file.String()).binaries; slices.Contains(got, "buy0") != want || slices.Contains(got, "sell0") != want {
				t.Errorf("%v has the binaries %v", trading, got)
			}
		}
	}
}

func TestRatioIsPlain(t *testing.T) {
	p, d := withLargeTerm()
	p.Goal.MaxSharpe = true
	if err := export.LP(t.Context(), io.Discard, p, d); !errors.Is(err, export.ErrRatioIsPlain) {
		t.Errorf("got %v", err)
	}
}

func TestSDPAIsOnTheExcessAndSaysWhatItLeavesOut(t *testing.T) {
	p, _ := withLargeTerm()
	p.Mean, p.MinReturn, p.BenchmarkWeights = []float64{1, 2}, -0.1, []float64{0.25, 0.75}
	simpler := p.Excess()
	p.Trading = fwpr.Trading{Current: []float64{1, 0}, MaxTrades: fwpr.AtMost(1)}
	for _, write := range []func(io.Writer, *fwpr.Problem) error{
		func(w io.Writer, p *fwpr.Problem) error { return export.Trace(w, p, true) },
		func(w io.Writer, p *fwpr.Problem) error {
			return export.Best(w, p, fwpr.BestOptions{Nonnegative: true})
		},
		func(w io.Writer, p *fwpr.Problem) error {
			return export.Direction(w, p, fwpr.Decomposition{Plane: true}, fwpr.Supergradient{Diagonal: []float64{1, 2}})
		},
	} {
		var got, want strings.Builder
		fwpr.Must(0, errors.Join(write(&got, p), write(&want, simpler)))
		if lines := strings.SplitAfterN(got.String(), "\n", 3); lines[0]+lines[2] != want.String() ||
			!strings.HasPrefix(lines[1], "* ") || !strings.Contains(lines[1], "leaves out: at most 1 trade") {
			t.Errorf("got:\n%swant a note in:\n%s", &got, &want)
		}
	}
}

func ExampleLP_sharpe() {
	p := &fwpr.Problem{
		Covariance: fwpr.Matrix{{2, 1}, {1, 3}}, Mean: []float64{1, 1.5}, MinReturn: math.Inf(-1), MinWeight: []float64{0.3, 0.3},
		Goal: fwpr.Goal{MaxSharpe: true, RiskFree: 0.5},
	}
	if err := export.LP(context.Background(), os.Stdout, p, nil); err != nil {
		fmt.Println(err)
	}
	// Output:
	// \ 2 assets, minimum weight 0.3, maximum 1; the goal is the best Sharpe ratio at a riskless rate of 0.5
	// \ The objective is 1/S^2 for the Sharpe ratio S, so S is 1/sqrt(objective). The weights are x0/scale, x1/scale, and so on.
	// \ The model is infeasible if no portfolio has a return above the riskless rate. A solver needs indicator constraints.
	// Minimize
	//  inverse_square: 0 x0
	//     + [ 4 x0 ^2 + 4 x0 * x1 + 6 x1 ^2 ] / 2
	// Subject To
	//  max_y0_scaled: 1 y0_scaled - 1 scale <= 0
	//  max_y1_scaled: 1 y1_scaled - 1 scale <= 0
	//  min_x0: 1 x0 - 0.3 y0_scaled >= 0
	//  max_x0: 1 x0 - 1 y0_scaled <= 0
	//  min_x1: 1 x1 - 0.3 y1_scaled >= 0
	//  max_x1: 1 x1 - 1 y1_scaled <= 0
	//  budget: 1 x0 + 1 x1 - 1 scale = 0
	//  over_riskless: 1 x0 + 1.5 x1 - 0.5 scale = 1
	//  off_y0: y0 = 0 -> 1 y0_scaled <= 0
	//  on_y0: y0 = 1 -> 1 scale - 1 y0_scaled <= 0
	//  off_y1: y1 = 0 -> 1 y1_scaled <= 0
	//  on_y1: y1 = 1 -> 1 scale - 1 y1_scaled <= 0
	// Binaries
	//  y0
	//  y1
	// End
}
