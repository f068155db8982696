package conic

// maxTerms is the most variables in one expression. A fixed size lets a model
// of a hundred thousand expressions be built without allocating any.
const maxTerms = 4

// Expr is an affine expression in a model's variables. The zero value is 0.
type Expr struct {
	constant float64
	coefs    [maxTerms]float64
	vars     [maxTerms]int32
	n        int32
}

// Const returns the constant expression v.
func Const(v float64) Expr { return Expr{constant: v} }

// Plus returns e + c·f. The sum may have at most maxTerms variables.
func (e Expr) Plus(c float64, f Expr) Expr {
	if c == 0 {
		return e
	}
	e.constant += c * f.constant
	for t := range f.n {
		at := int32(0)
		for at < e.n && e.vars[at] != f.vars[t] {
			at++
		}
		if at == e.n {
			e.vars[at], e.coefs[at] = f.vars[t], 0
			e.n++
		}
		e.coefs[at] += c * f.coefs[t]
	}
	return e
}

// Minus returns e − f.
func (e Expr) Minus(f Expr) Expr { return e.Plus(-1, f) }

// Times returns c·e.
func (e Expr) Times(c float64) Expr { return Expr{}.Plus(c, e) }

// at returns the value of e at the variables w.
func (e Expr) at(w []float64) float64 {
	v := e.constant
	for t := range e.n {
		v += e.coefs[t] * w[e.vars[t]]
	}
	return v
}

// appendTerms appends the coefficients of e as a row of a sparse matrix.
func (e Expr) appendTerms(terms []term, row int) []term {
	for t := range e.n {
		terms = append(terms, term{int32(row), e.vars[t], e.coefs[t]})
	}
	return terms
}
