package chart

import (
	"math"
	"slices"
)

// labelHeight is the height of a point's label, and labelGap its distance from the
// edge of the point's marker. digitHeight is the least room of a number.
const (
	labelHeight = 10
	labelGap    = 4
	digitHeight = 8
)

// rect is a rectangle, by its centre and half its sides.
type rect struct{ x, y, halfWidth, halfHeight float64 }

func (r rect) overlaps(other rect) bool {
	return math.Abs(r.x-other.x) < r.halfWidth+other.halfWidth && math.Abs(r.y-other.y) < r.halfHeight+other.halfHeight
}

// placedLabel is the label of one point of one series, and the room that it takes.
type placedLabel struct {
	series, point int
	text          string
	turned        bool
	rect
}

// sides lists where a label may stand, the best first, as the signs of its offset.
// Only a label that asks for no side may move.
func (s Series) sides() [][2]float64 {
	switch s.Side {
	case Right:
		return [][2]float64{{1, 0}}
	case Inside:
		return [][2]float64{{0, 0}}
	case Above:
		return [][2]float64{{0, 1}}
	}
	return [][2]float64{{0, 1}, {1, 0}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}
}

// labelReach returns the distance from a point to the near edge of its label.
func (s Series) labelReach() float64 {
	if s.Shape == "" {
		return labelGap + 1
	}
	return labelGap + s.markerSize()/2
}

// turnedLength returns the height that the labels Above need if they must turn upright, and
// otherwise 0. It reports whether they fit either way.
func (l layout) turnedLength(s Series) (length float64, fit bool) {
	if s.Side != Above {
		return 0, true
	}
	var xs []float64
	for _, point := range s.Points {
		xs, length = append(xs, l.across(l.X.transform(point.X))), max(length, tickFont.width(point.Label)*fontSlack)
	}
	slices.Sort(xs)
	pitch := math.Inf(1)
	for i := 1; i < len(xs); i++ {
		pitch = min(pitch, xs[i]-xs[i-1])
	}
	if length+2 <= pitch || pitch < digitHeight {
		return 0, pitch >= digitHeight
	}
	return length, true
}

// placeLabels gives each label the first of its sides that is free of earlier
// labels, and for one that may move also of markers and levels. A label without
// such a side is left out.
func (l layout) placeLabels() []placedLabel {
	var placed []placedLabel
	marks := l.marks()
	for k, s := range l.Series {
		turned, fit := l.turnedLength(s)
		for i, point := range s.Points {
			if point.Label == "" || !fit {
				continue
			}
			x, y := l.place(point)
			if x < l.left-1 || x > l.width-l.right+1 || y < l.bottom-1 || y > l.height-l.top+1 {
				continue
			}
			text, sides := tickFont.shorten(point.Label, (l.width-2*margin)/fontSlack), s.sides()
			half := tickFont.width(text) * fontSlack / 2
			if turned > 0 {
				placed = append(placed,
					placedLabel{k, i, text, true, rect{x, y + labelGap + half, digitHeight / 2, half}})
				continue
			}
			for _, side := range sides {
				reach := s.labelReach() / max(1, math.Hypot(side[0], side[1]))
				r := rect{x + side[0]*(reach+half), y + side[1]*(reach+labelHeight/2), half + 1, labelHeight/2 + 1}
				r.x = max(r.halfWidth, min(r.x, l.width-r.halfWidth))
				blocked := slices.ContainsFunc(placed, func(other placedLabel) bool { return r.overlaps(other.rect) })
				if len(sides) > 1 {
					onTicks := r.y-r.halfHeight < l.bottom-labelGap || r.x-r.halfWidth < l.left-labelGap
					blocked = blocked || onTicks || slices.ContainsFunc(marks, r.overlaps)
				}
				if !blocked {
					placed = append(placed, placedLabel{k, i, text, false, r})
					break
				}
			}
		}
	}
	return placed
}

// marks returns the room that the markers and the levels take.
func (l layout) marks() []rect {
	var marks []rect
	for _, s := range l.Series {
		for _, point := range s.Points {
			if s.Kind == Level {
				marks = append(marks, rect{y: l.up(l.Y.transform(point.Y)), halfWidth: l.width})
			} else if s.Shape != "" {
				x, y := l.place(point)
				marks = append(marks, rect{x, y, s.markerSize() / 2, s.markerSize() / 2})
			}
		}
	}
	return marks
}

// overhang returns how far the labels that stand to the right of their points
// would reach beyond the chart.
func (l layout) overhang() float64 {
	var most float64
	for _, s := range l.Series {
		for _, point := range s.Points {
			if x, _ := l.place(point); s.Side == Right && point.Label != "" && x <= l.width-l.right+1 {
				most = max(most, x+s.labelReach()+tickFont.width(point.Label)*fontSlack+1-l.width)
			}
		}
	}
	return most
}
