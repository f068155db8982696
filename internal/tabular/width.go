package tabular

import (
	"strings"
	"unicode"
)

// Prose is the width in ems beyond which a cell wraps.
const Prose = 14

// ems estimates the width of a text. It errs on the wide side of Computer Modern, as [latex] writes it.
func ems(text string) (width float64) {
	if part := numeral.FindStringSubmatch(text); part != nil && part[3] != "" {
		width = 2 // for ×10
	}
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;ijlft()", r):
			width += 0.4
		case strings.ContainsRune("mwMW…—→←∞∑", r):
			width += 1.2
		case unicode.IsDigit(r):
			width += 0.5
		case 'a' <= r && r <= 'z':
			width += 0.56
		default:
			width += 0.92
		}
	}
	return width
}

// Widths returns each column's width in ems, at most [Prose], if its heading wraps.
func (t Table) Widths() []float64 {
	widths := make([]float64, len(t.Columns))
	for j, heading := range t.Columns {
		for word := range strings.FieldsSeq(heading) {
			widths[j] = max(widths[j], ems(word))
		}
		for _, row := range t.Rows {
			if j < len(row) {
				widths[j] = max(widths[j], ems(row[j]))
			}
		}
		widths[j] = min(widths[j], Prose)
	}
	return widths
}

// Parts divides columns of these widths into lists that each fit the room, with the padding
// beside each column. Every list starts with the first column.
func Parts(widths []float64, padding, room float64) (parts [][]int) {
	var left float64
	for j, width := range widths {
		if j == 0 || left < width+padding {
			parts, left = append(parts, []int{0}), room-widths[0]-padding
		}
		if last := len(parts) - 1; j > 0 {
			parts[last], left = append(parts[last], j), left-width-padding
		}
	}
	return parts
}
