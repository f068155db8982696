package moments

import (
	"fmt"
	"math"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
)

const (
	// tolerated is the fault, as a share of the variances, that package fwpr
	// accepts and pays for in its bounds. It is left as it is.
	tolerated = 1e-6
	// repairable is the largest fault, as such a share, that is put down to
	// rounding, however few digits were printed.
	repairable = 0.01
	// noise is the share below which an eigenvalue is zero.
	noise = 1e-12
)

// Printed is a square matrix, with where and how finely it was printed.
type Printed struct {
	Q fwpr.Matrix
	// Names may be nil. Percent is set if the entries bore percent signs, and Listed if they came from a list.
	Names           []string
	Percent, Listed bool
	// exact is set for the covariance of factors, in which package fwpr tolerates no fault.
	exact bool

	text.File
	lines []int // where each row is
	// digits are the most significant digits of an entry, and place is the least power of ten: 0 if all are whole.
	digits, place int
}

// NewPrinted returns a matrix of order n, to be read from f.
func NewPrinted(f text.File, n int) *Printed {
	return &Printed{File: f, Q: fwpr.NewMatrix(n), lines: make([]int, n)}
}

// Set sets an entry, which is on the given line.
func (m *Printed) Set(i, j int, v text.Number, line int) {
	m.Q[i][j], m.lines[i] = v.Value, line
	m.digits, m.place = max(m.digits, v.Digits), min(m.place, v.Place)
}

// slack returns the most that printing can have changed v, with a fixed number of decimals or of significant digits.
func (m *Printed) slack(v float64) float64 {
	return math.Pow(10, max(float64(m.place), math.Floor(math.Log10(math.Abs(v)))+float64(1-m.digits))) / 2
}

// Scale turns correlations, whose diagonal is unit, into covariances: Q = diag(σ)·C·diag(σ).
func (m *Printed) Scale(sigma []float64, unit float64) {
	for i, row := range m.Q {
		for j := range row {
			row[j] *= sigma[i] * sigma[j] / unit
		}
	}
}

func (m *Printed) entry(i, j int) string {
	if m.Names == nil {
		return fmt.Sprintf("row %d, column %d", i+1, j+1)
	}
	return fmt.Sprintf("row %q, column %q", m.Names[i], m.Names[j])
}

// Mend makes a covariance symmetric and positive semidefinite where the digits
// printed explain why it is not, and refuses it where they do not.
func (m *Printed) Mend(log *text.Log) error {
	var scale float64
	for i, row := range m.Q {
		if row[i] < 0 {
			return m.ErrorAt(m.lines[i], "the variance in %s is %g, so the covariance is not positive "+
				"semidefinite: a variance cannot be negative", m.entry(i, i), row[i])
		}
		scale = max(scale, row[i])
	}
	if err := m.mendSymmetry(scale, log); err != nil || m.place == 0 {
		return err // whole numbers were not rounded, and Problem.Validate judges them
	} else if !m.exact && m.Q.IsDefinite() {
		return nil
	}
	least, err := m.Q.LeastEigenvalue()
	if err != nil {
		return m.Errorf("%w", err)
	}
	// Independent errors of some size move an eigenvalue by about 1.15·√n times as much.
	reach := 2 * math.Sqrt(float64(len(m.Q))) * m.slack(scale)
	switch {
	case least >= 0, least >= -noise*scale && !m.exact:
	case least >= -2*tolerated*scale && !m.exact && accepted(m.Q):
		log.Notef("the covariance is indefinite by rounding (least eigenvalue %.3g); it is left as it is, and the "+
			"bounds allow for that", least)
	case least >= -max(2*tolerated*scale, min(repairable*scale, reach)):
		raise := -least + noise*scale
		for i, row := range m.Q {
			row[i] += raise
		}
		log.Notef("the matrix is indefinite by no more than the rounding of its digits (least eigenvalue %.3g), so "+
			"its diagonal was raised by %.3g", least, raise)
	default:
		return m.Errorf("the matrix is not positive semidefinite: its least eigenvalue is %.5g, too much to "+
			"put down to rounding; add %.5g to its diagonal, save it with more digits, or estimate it again from "+
			"complete rows", least, -least*1.0001)
	}
	return nil
}

// MendStored is [Printed.Mend] for a problem's Q or F that was stored with no more digits than it needs, as in JSON.
func MendStored(f text.File, p *fwpr.Problem, log *text.Log) error {
	m := Printed{File: f, Q: p.Covariance}
	if p.Factors != nil {
		m.Q, m.exact = p.Factors.Covariance, true
	}
	m.lines = make([]int, len(m.Q))
	for i, row := range m.Q {
		if len(row) != len(m.Q) {
			return nil // Problem.Validate says so
		}
		for j, v := range row {
			n, _ := text.Plain(fmt.Sprint(v))
			m.Set(i, j, n, 0)
		}
	}
	return m.Mend(log)
}

// accepted asks package fwpr, whose test of the least eigenvalue is the one that
// counts at the margin.
func accepted(q fwpr.Matrix) bool {
	zeros := make([]float64, len(q))
	return (&fwpr.Problem{Covariance: q, Mean: zeros, MinWeight: zeros}).Validate() == nil
}

// mendSymmetry averages the mirror entries that differ by more than is tolerated. Package fwpr averages the others.
func (m *Printed) mendSymmetry(scale float64, log *text.Log) error {
	var worst float64
	for i, row := range m.Q {
		for j, below := range row[:i] {
			above := m.Q[j][i]
			gap, size := math.Abs(above-below), math.Sqrt(row[i]*m.Q[j][j])
			worst = max(worst, gap)
			if gap <= 2*tolerated*size+noise*scale {
				continue
			} else if m.place == 0 || gap > min(1.000001*(m.slack(above)+m.slack(below)), repairable*size) {
				return m.ErrorAt(m.lines[i],
					"the covariance is not symmetric: %s is %g and %s is %g, which rounding does not explain",
					m.entry(i, j), below, m.entry(j, i), above)
			}
			row[j] = (below + above) / 2
			m.Q[j][i] = row[j]
		}
	}
	if worst > 0 {
		log.Notef("the covariance is asymmetric by rounding (by at most %.3g), so the mean of each entry and its "+
			"mirror image is used", worst)
	}
	return nil
}
