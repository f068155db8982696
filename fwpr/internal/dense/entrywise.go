package dense

// AddProduct adds alpha·a[i]·b[i] to each y[i].
func AddProduct(y []float64, alpha float64, a, b []float64) {
	a, b = a[:len(y)], b[:len(y)]
	if hasSIMD {
		addProductSIMD(y, alpha, a, b)
		return
	}
	for i := range y {
		y[i] += alpha * a[i] * b[i]
	}
}

//go:noescape
func addProductSIMD(y []float64, alpha float64, a, b []float64)

// AddTriple adds alpha·a[i]·b[i]·c[i] to each y[i].
func AddTriple(y []float64, alpha float64, a, b, c []float64) {
	a, b, c = a[:len(y)], b[:len(y)], c[:len(y)]
	if hasSIMD {
		addTripleSIMD(y, alpha, a, b, c)
		return
	}
	for i := range y {
		y[i] += alpha * a[i] * b[i] * c[i]
	}
}

//go:noescape
func addTripleSIMD(y []float64, alpha float64, a, b, c []float64)
