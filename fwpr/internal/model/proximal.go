package model

// Proximal returns the weight x that minimises an envelope plus ½·ε·x² − pull·x, and the rate at which x rises with
// the pull.
func Proximal(pieces []Piece, d, epsilon, pull float64) (x, rate float64) {
	x = pieces[0].End
	for k := 1; k < len(pieces); k++ {
		piece, bend := &pieces[k], epsilon
		if piece.Curved() {
			bend += 2 * d
		}
		if pull-piece.Slope <= bend*x {
			break
		} else if pull-piece.Slope < bend*piece.End {
			return (pull - piece.Slope) / bend, 1 / bend
		}
		x = piece.End
	}
	return x, 0
}
