package fwpr

// ResidualForm returns a quadratic xᵀPx + linear·x + constant that equals xᵀRx at every portfolio, for the residual
// R of d. Off the budget plane P is R. On it, P is positive semidefinite everywhere if R is so on the plane, which
// is the form that a convex solver needs.
func (p *Problem) ResidualForm(d Decomposition) (matrix Matrix, linear []float64, constant float64, err error) {
	in, d, err := p.prepareWith(d)
	if err != nil {
		return nil, nil, 0, err
	}
	form := in.residualForm(d)
	return matrixOf(form.P), form.Linear, form.Constant, nil
}
