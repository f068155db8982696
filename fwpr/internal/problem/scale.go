package problem

import (
	"cmp"
	"math"
	"slices"
)

const (
	// RoundingLevel is the asymmetry or negative eigenvalue, as a share of the
	// largest variance, that is put down to rounding. The bound pays for it.
	RoundingLevel = 1e-6
	// ShiftAllowance is the most that the residual of a computed decomposition
	// needs shifting beyond what Q itself needs, as a share of the largest variance.
	ShiftAllowance = RoundingLevel / 2
	// ZeroLevel is the difference between two objectives, as a share of the largest
	// variance, that double precision cannot be relied on to resolve.
	ZeroLevel = 1e-12
	// Roundoff is the relative error of one operation.
	Roundoff = 0x1p-53
)

// Allowance returns how much further than a given shift a computed residual may be
// shifted. The budget plane needs less shift than Q does, but its range ends at the same
// point, so that it holds every decomposition off the budget plane.
func (p *Problem) Allowance(shift float64) float64 {
	return ShiftAllowance*p.Scale() + max(0, p.Shift-shift)
}

// MostGross returns the most that Σ|x| can be at an optimum.
func (p *Problem) MostGross() float64 { return cmp.Or(p.Gross, p.Budget) }

// ShiftCost returns shift·Σ|x|·max |x| at their greatest, which is the most that shift·‖x‖² can be.
func (p *Problem) ShiftCost(shift float64) float64 {
	return shift * p.MostGross() * max(-slices.Min(p.Lower), slices.Max(p.Upper))
}

// outlierVariance is how many times the upper quartile of the variances an outlier exceeds.
const outlierVariance = 1e4

// Scale returns the largest variance of an asset that can be held, leaving out outliers. It
// is what "the largest variance" means in every tolerance. It is 1 if Q is zero.
func (p *Problem) Scale() float64 {
	var variances []float64
	for i := range p.N() {
		if v := p.Q.Diagonal(i); v > 0 && p.Size(i) > 0 {
			variances = append(variances, v)
		}
	}
	if variances == nil {
		return cmp.Or(p.Largest(), 1)
	}
	scale := slices.Max(variances)
	if scale > outlierVariance*slices.Min(variances) {
		slices.Sort(variances)
		ordinary, _ := slices.BinarySearch(variances, outlierVariance*variances[(3*len(variances)-1)/4])
		scale = variances[ordinary-1]
	}
	return scale
}

// Largest returns the largest variance of all, which no portfolio's exceeds for a budget of 1.
func (p *Problem) Largest() (largest float64) {
	for i := range p.N() {
		largest = max(largest, p.Q.Diagonal(i))
	}
	return largest
}

// The scale of an asset is at least these shares of the median risk and of the
// largest, so that an all but riskless asset does not blow the scaled matrix up.
const medianRiskShare, largestRiskShare = 1e-2, 1e-4

// Risks returns each asset's standard deviation, raised where it is all but 0.
func (p *Problem) Risks() []float64 {
	risk := make([]float64, p.N())
	for i := range risk {
		risk[i] = math.Sqrt(max(0, p.Q.Diagonal(i)))
	}
	floor := max(medianRiskShare*median(risk), largestRiskShare*math.Sqrt(p.Scale()))
	for i := range risk {
		risk[i] = max(risk[i], floor)
	}
	return risk
}

// TypicalRisk returns the risk to set units by. The solver recovers from a unit
// that is too large more easily than from one too small.
func (p *Problem) TypicalRisk(risk []float64) float64 {
	largest := math.Sqrt(p.Scale())
	return min(largest, max(median(risk), largest/10))
}

func median(v []float64) float64 { return slices.Sorted(slices.Values(v))[len(v)/2] }

// mostTypical is the most holdings that set a scale. More would leave a concentrated portfolio huge multipliers.
const mostTypical = 500

// TypicalWeight returns the size of a weight in a diversified portfolio.
func (p *Problem) TypicalWeight() float64 {
	return min(p.Budget, max(median(p.Lower), p.Budget/float64(min(p.MaxCount, mostTypical))))
}

// CostShare is the least unit, as a share of what the other terms add to the objective.
const CostShare = 1e-2

// Unit returns the size of a diversified portfolio's variance, or more if that is lost beside the cost.
func (p *Problem) Unit() float64 {
	risk, cost := p.TypicalRisk(p.Risks()), 0.0
	if slope := p.Choices.Cost.Slope; slope != nil { // an outlier counts only if it attracts
		cost += p.Budget * max(-slices.Min(slope), median(slope))
	}
	if fixed := p.Choices.Cost.Fixed; fixed != nil {
		cost += median(fixed)
	}
	return max(risk*risk*p.TypicalWeight()*p.Budget, CostShare*cost)
}
