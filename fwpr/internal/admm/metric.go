package admm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// This file adapts the metric: the scales sᵢ and the penalty β, which together put β·sᵢ²·sⱼ² on entry (i, j). The
// method is quickest where the scaled multiplier U and the iterate Z are of like size. The rows of the assets that
// the relaxation hardly holds have a small Z and a large U, so they get a larger scale. β then steers the two
// norms to a fixed ratio, whatever the units of the problem.

const (
	// The metric changes every adaptEvery iterations.
	adaptEvery = 10
	// An asset's scale is its risk's, times (y + leastUse)^−useExponent.
	leastUse, useExponent = 3e-3, 0.3
	// β moves by the power penaltyDamping of ‖U‖/‖Z‖ over normRatio, and by at most the factor penaltyStep.
	firstPenalty, normRatio, penaltyDamping, penaltyStep = 13, 3, 0.8, 2.0
)

// useScale returns the factor on an asset's scale, given its weight and that of a typical holding. Their ratio
// stands for y, which says nothing where l = 0.
func useScale(weight, typical float64) float64 {
	y := 1.0
	if weight < typical {
		y = weight / typical
	}
	return math.Pow(y+leastUse, -useExponent)
}

// adaptMetric leaves Z and the multiplier βU as they are in the problem's own units.
func (s *Solver) adaptMetric() {
	var typical float64 // the trace of W, which is the mean weight of what is held
	for i, point := range s.set.points {
		if !s.data.IsSlack(i) {
			typical += point.w / (s.scale[s.head+i] * s.scale[s.head+i])
		}
	}
	x, _ := s.Point()
	if s.data.Owners != nil { // the legs sum to less than 1
		typical /= max(leastUse, floats.Sum(x[:len(x)-1]))
		x[len(x)-1] = math.Inf(1)
	}
	change := slices.Repeat([]float64{1}, len(s.scale))
	for i, weight := range x {
		change[s.head+i] = s.risk[i] * useScale(weight, typical) / s.scale[s.head+i]
	}
	var zz, uu float64
	for i, own := range change {
		for j := i; j < len(change); j++ {
			z, by := s.z(i, j), own*change[j]
			u := (s.t.At(i, j) - z) / by
			zz, uu = zz+z*z*by*by, uu+u*u
		}
	}
	factor := min(penaltyStep, max(1/penaltyStep, math.Pow(math.Sqrt(uu/zz)/normRatio, penaltyDamping)))
	for i, own := range change {
		for j := i; j < len(change); j++ {
			z, by := s.z(i, j), own*change[j]
			s.t.Set(i, j, z*by+(s.t.At(i, j)-z)/(by*factor))
		}
	}
	floats.Mul(s.scale, change)
	s.penalty *= factor
	floats.Scale(1/factor, s.prices.At)
	floats.Scale(1/factor, s.prices.Metric)
	s.applyScales()
}
