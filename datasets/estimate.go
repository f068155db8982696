package datasets

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

// estimate sets p's μ and Q from returns, a row an observation, and overwrites
// them with their deviations from the mean.
func (r *reader) estimate(p *fwpr.Problem, returns *mat.Dense) {
	count, n := returns.Dims()
	r.report.Observations = count
	p.Mean = make([]float64, n)
	for t := range count {
		floats.Add(p.Mean, returns.RawRowView(t))
	}
	floats.Scale(1/float64(count), p.Mean)
	for t := range count {
		floats.Sub(returns.RawRowView(t), p.Mean)
	}
	var sample mat.SymDense
	sample.SymOuterK(1/float64(count-1), returns.T())
	p.Covariance = fwpr.NewMatrix(n)
	var riskless []string
	for i, row := range p.Covariance {
		for j := range row {
			row[j] = sample.At(i, j)
		}
		if row[i] <= 1e-24*p.Mean[i]*p.Mean[i] {
			riskless = append(riskless, text.Quote(p.Asset(i)))
		}
	}
	if len(riskless) > 0 {
		r.notef("assets whose return never varies count as riskless: %s", text.Few(riskless))
	}
	if r.opts.Shrink {
		r.report.Shrinkage = shrink(p.Covariance, returns)
		r.notef("the covariance is shrunk by %.3g%% towards a multiple of the identity (Ledoit–Wolf)", 100*r.report.Shrinkage)
	} else if count <= n {
		r.notef("%s of %s make Q singular, which weakens the bound; shrinkage helps: set %s", text.Count(count, "return"), text.Count(n, "asset"), optShrink)
	}
}

// shrink replaces the sample covariance q of the centred returns x by
// (1 − δ)·q + δ·m·I, where m is the mean variance, and returns δ.
//
// The weight δ is that of O. Ledoit and M. Wolf, "A well-conditioned estimator for
// large-dimensional covariance matrices", 2004. They divide by T where q divides
// by T − 1: δ is theirs, and q keeps its divisor.
func shrink(q fwpr.Matrix, x *mat.Dense) float64 {
	rows, n := x.Dims()
	count := float64(rows)
	var mean float64
	for i, row := range q {
		mean += row[i] / float64(n)
	}
	if mean == 0 {
		return 0
	}
	// All in units of the mean variance with divisor T, so that nothing overflows.
	var norm, distance, fourth float64
	for i, row := range q {
		for j, v := range row {
			v /= mean
			if norm += v * v; i == j {
				v--
			}
			distance += v * v
		}
	}
	for t := range rows {
		length := floats.Dot(x.RawRowView(t), x.RawRowView(t)) / (mean * (count - 1) / count)
		fourth += length * length
	}
	if distance == 0 {
		return 0
	}
	weight := max(0, min(1, (fourth/count-norm)/count/distance))
	for i, row := range q {
		floats.Scale(1-weight, row)
		row[i] += weight * mean
	}
	return weight
}
