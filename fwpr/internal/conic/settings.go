package conic

// Settings tune one solve.
type Settings struct {
	// Tolerance is the Solution.Error to reach.
	Tolerance float64
	// Floor is the size of objective below which the gap counts as absolute.
	Floor float64
	// Thin says that the dual feasible set may have no interior. The residuals
	// then fall no faster than μ, which keeps the variables bounded.
	Thin bool
	// Steep says that the objective's terms may be far above 1. The multipliers then start at their size.
	Steep bool
	// KeepMatrix asks for Y in the solution.
	KeepMatrix bool
	// Progress, if set, is called once an iteration with the best iterate's error.
	Progress func(iteration int, err float64)
}

// These constants decide when a solve ends.
const (
	// maxIterations ends a solve that keeps making slow progress. A portfolio model
	// takes a few tens of iterations.
	maxIterations = 150
	// sufficientDecrease is the factor by which the error or the merit must fall
	// for an iteration to count as progress.
	sufficientDecrease = 0.9
	// meritRange is the error above which a fall in the merit counts as progress.
	// Below it, the merit can go on falling after rounding has stopped the error.
	meritRange = 1e-4
	// maxStagnation is the most iterations in a row that may make no progress.
	maxStagnation = 12
	// Within nearOptimalFactor of the tolerance, a lack of progress is due to
	// rounding and seldom ends, so only maxStagnationNearOptimum are allowed.
	nearOptimalFactor, maxStagnationNearOptimum = 100, 2
	// minStepLength is the step below which the iterate no longer moves usefully.
	minStepLength = 1e-7
	// uninformativeError is the error above which the gap is about as large as the
	// objective. The error then cannot rank iterates, and the later one is kept.
	uninformativeError = 0.5
)

// These constants shape the search direction.
const (
	// The exponent of the centering parameter grows with the predictor's step from
	// minCenteringExponent to maxCenteringExponent, which is Mehrotra's.
	minCenteringExponent, maxCenteringExponent = 2, 3
	// maxCentering limits σ. Among thousands of cones a few cut the predictor short, though the corrector can go far.
	maxCentering = 0.25
	// safeguardAfter is the number of iterations without progress that Mehrotra's
	// heuristic is allowed before a safeguarded step replaces it.
	safeguardAfter = 1
	// safeguardCentering is the least σ of a safeguarded step. It is large enough
	// to bring the iterate back towards the central path.
	safeguardCentering = 0.3
	// maxRefinements limits the rounds of iterative refinement of one direction.
	maxRefinements = 4
	// refinementTolerance ends refinement once the direction's error can move the
	// bound by only this share of the complementarity, which then hides it.
	refinementTolerance = 0.01
	// refinementDecrease is the factor by which a round of refinement must reduce
	// that error. A round that does less has met the limit of the factors.
	refinementDecrease = 0.5
)

// These constants set the step length.
const (
	// A step goes the share minStepFraction + stepFractionGain·α of the way to the
	// boundary, where α is the predictor's step. A short predictor shows a badly
	// centred iterate, which should keep further from the boundary. The rule is
	// that of SDPT3 (Tütüncü, Toh and Todd, 2003).
	minStepFraction, stepFractionGain = 0.9, 0.09
	// predictorStepTolerance is the relative accuracy of the predictor's step in
	// the large matrix. It can be loose, because that step is never taken.
	predictorStepTolerance = 0.05
	// correctorStepTolerance is the same for the corrector. It equals the least
	// share of the way that a step leaves to the boundary.
	correctorStepTolerance = 0.01
	// A step that leaves the large cone is multiplied by backtrackFactor, at most
	// maxBacktracks times. An estimate that is still too long, at 3% of its first
	// length, shows that rounding has spoilt the direction.
	backtrackFactor, maxBacktracks = 0.75, 12
)
