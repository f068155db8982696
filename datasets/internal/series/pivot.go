package series

import (
	"cmp"
	"math"
	"slices"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Pivot gathers values by asset and date, from one table or from many.
type Pivot struct {
	// File names the whole in errors.
	text.File
	option.Set
	*timeline
	columns []*history
	byKey   map[string]*history
	count   int
	// published is set for a published set, which is not checked.
	published bool
	// doubt says why the order of the rows is not known.
	doubt error

	// Once the histories are joined, rows has their times, the oldest first. Orders are those of day and month that
	// fit the dates best.
	rows   []stamp
	orders []string
}

// history is the values of one security.
type history struct {
	Column
	// name is the asset's. Stem is what its file is called, if that has only one security, and alias is the last name
	// that its rows give.
	name, stem, alias string
	// key tells it from the others while it is read.
	key              string
	observed, splits []observation
	// signed counts the values with a percent sign, and bare those without that are not 0.
	signed, bare int
	// lastPlace is the power of ten of the last value's last digit.
	lastPlace int
	// fault is the first cell that is no number. It does not count if the security is left out.
	fault error
	// values has the value in each of the joined rows, or NaN.
	values []float64
}

type observation struct {
	value float64
	stamp int
}

func (h *history) String() string { return h.name }

// NewPivot returns an empty pivot for the instance with a name.
func NewPivot(name string, opts option.Set) *Pivot {
	return &Pivot{
		File: text.File{Name: name}, Set: opts, timeline: &timeline{ids: map[string]int{}},
		byKey: map[string]*history{},
	}
}

// Add reads a table, and those of the later ones that go on with it. It returns the others. The stem names a table's
// only security, unless the table does.
func (p *Pivot) Add(l *Layout, later []*grid.Table, stem string) (unread []*grid.Table, err error) {
	if p.columns == nil { // the files of a folder mostly have the same columns
		p.Columns = append(p.Columns, l.Log.Columns...)
	}
	for _, note := range l.Notes {
		p.Notef("%s", note)
	}
	err = p.read(l, stem)
	for _, t := range later {
		next, fault := Propose(t, p.Set)
		isAlike, isLater := t.Head != nil && slices.Equal(t.Header.Cells, l.Header.Cells), p.hasNewDates(l, next)
		sharesAsset := slices.Contains(assetsOf(next.Columns), l.Columns[0].Asset)
		switch {
		case isAlike && (l.Ticker >= 0 || l.Alias >= 0):
			l.Table, l.Ticker = t, max(l.Ticker, l.Alias)
			err = cmp.Or(err, p.read(l, stem))
		case fault == nil && isLater && sharesAsset && next.Columns[0].Title == l.Columns[0].Title:
			err = cmp.Or(err, p.read(next, stem))
		case isAlike && !l.Dated, isLater && t.Len > 1:
			p.Doubtf("the rows from line %d on may go on with the table above: give both one header, or choose "+
				"one with --table", t.Sample[0].Line)
		default:
			unread = append(unread, t)
		}
	}
	return unread, err
}

// hasNewDates reports whether most of a table's first dates are not yet known, and are written like another's.
func (p *Pivot) hasNewDates(l, next *Layout) bool {
	usual, _ := anySpan(l.label(l.Sample[len(l.Sample)/2]))
	return l.Dated && next.Dated && text.Most(next.Sample, func(row grid.Row) bool {
		label := next.label(row)
		_, known := p.ids[label]
		span, _ := anySpan(label)
		return !known && math.Abs(math.Log2(span.To.Sub(span.From).Seconds()/usual.To.Sub(usual.From).Seconds())) < 1
	})
}
