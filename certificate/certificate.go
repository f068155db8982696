// Package certificate defines the proofs that the solver writes, and checks them.
//
// It uses the standard library alone, and shares no code with the solver. Every
// computation is rounded outward, so what [Check] returns is proved for the exact problem.
// docs/certificates.md defines the format, and shows why each rule is sound.
package certificate

// Version is the newest version of the format. The earlier one is read too.
const Version = 2

// Certificate is a claim about a problem, with its proof.
type Certificate struct {
	Version int `json:"version"`
	// Fingerprint names the problem. It proves nothing, and [Check] does not read it.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Bound, if not nil, is claimed for the goal. Infeasible claims that there is no portfolio.
	Bound      *float64 `json:"bound,omitempty"`
	Infeasible bool     `json:"infeasible,omitempty"`
	// The steps cover the portfolios with Σ|x| ≤ Gross, and measure the variables of the standard form in
	// multiples of Unit, a power of two. For both, 0 is 1.
	Gross float64 `json:"gross,omitempty"`
	Unit  float64 `json:"unit,omitempty"`
	// Scales, if not empty, has a power of two for each asset. All but X is then about [Problem.Scaled].
	Scales []float64 `json:"scales,omitempty"`
	// FactorShift is for a factor model, and is the diagonal of a Δ ≥ 0 for which F + Δ is proved positive
	// semidefinite. Empty is 0.
	FactorShift []float64 `json:"factor_shift,omitempty"`
	// Outside is needed if the problem's limits do not keep Σ|x| within the gross.
	Outside *Outside `json:"outside,omitempty"`
	// X is the best portfolio found, if any. Its weights are signed, and in the problem's units.
	X     []float64 `json:"x,omitempty"`
	Parts []Part    `json:"parts"`
}

// Part bounds the variance less Slope times the return, from a least return on.
type Part struct {
	MinReturn      *float64        `json:"min_return,omitempty"`
	Slope          float64         `json:"slope,omitempty"`
	Decompositions []Decomposition `json:"decompositions,omitempty"`
	Points         []Point         `json:"points,omitempty"`
	Cuts           []Cut           `json:"cuts,omitempty"`
	// Steps list a binary tree in preorder.
	Steps []Step `json:"steps,omitempty"`
}

// Outside bounds the portfolios beyond the gross, by how fast the variance grows away from a centre.
type Outside struct {
	Eigenvalue float64   `json:"eigenvalue"`       // positive, and at most the least one of Q
	Centre     []float64 `json:"centre,omitempty"` // a signed weight for each asset; empty is 0
}

// Decomposition takes a diagonal and nonnegative products out of Q, on some assets. Here and below, an asset
// is a variable of the standard form: a long leg, a short leg or the slack.
type Decomposition struct {
	Assets   []int     `json:"assets"`
	Diagonal []float64 `json:"diagonal"`
	Plane    []float64 `json:"plane"`
	// The factors are the Sides and then the Assets. Products[i][j], for j < i, is N's entry.
	Sides    []Side      `json:"sides,omitempty"`
	Products [][]float64 `json:"products,omitempty"`
}

// Side is the min or the max of a row.
type Side struct {
	Row int  `json:"row"`
	Max bool `json:"max,omitempty"`
}

// Point is where a leaf takes the tangent of a decomposition's convex part.
type Point struct {
	Decomposition int `json:"decomposition"`
	// Specific takes the place of a decomposition in a factor model. The diagonal is then the specific variances.
	Specific bool      `json:"specific,omitempty"`
	Assets   []int     `json:"assets,omitempty"`
	Weights  []float64 `json:"weights,omitempty"`
}

// Cut is a further whole row: the sum of the coefficients of the assets that are held.
type Cut struct {
	Assets       []int `json:"assets"`
	Coefficients []int `json:"coefficients"`
}

// Rule is a kind of step.
type Rule string

// The first three rules split a node, and the others end it.
const (
	SplitRanges Rule = "ranges"
	SplitWeight Rule = "weight"
	SplitCount  Rule = "count"
	Bound       Rule = "bound"
	Empty       Rule = "empty"
)

// Range is one of the ranges in which an asset's weight may lie.
type Range string

// The ranges, by ascending weight. Without trading, an asset that is held is Bought.
const (
	Out    Range = "out"
	Sold   Range = "sold"
	Kept   Range = "kept"
	Bought Range = "bought"
)

// The rows that every problem has. Its limits follow, then its counts, then Σx and the sum of the short positions
// if it has a slack, and then a part's cuts.
const (
	BudgetRow = iota
	ReturnRow
	HoldingsRow
	TurnoverRow
	TradesRow
	FirstLimitRow
)

// Step is one node of the tree. Each rule reads only its own fields.
type Step struct {
	Rule Rule `json:"rule"`
	// A split's first child has Asset in one of Ranges, or its weight at most Weight, or
	// the value of Row at most Count.
	Asset  int     `json:"asset,omitempty"`
	Ranges []Range `json:"ranges,omitempty"`
	Weight float64 `json:"weight,omitempty"`
	Row    int     `json:"row,omitempty"`
	Count  int     `json:"count,omitempty"`
	// A leaf has Multipliers for some Rows and, under the rule Bound, a Point.
	Point       int       `json:"point,omitempty"`
	Rows        []int     `json:"rows,omitempty"`
	Multipliers []float64 `json:"multipliers,omitempty"`
	// Why is the solver's label for the step, such as "reduced cost". It proves nothing.
	Why string `json:"why,omitempty"`
}
