package series

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/text"
)

// cutWindow keeps the rows from Options.From to Options.To. It goes by their dates and places, and never by their
// values.
func (p *Pivot) cutWindow() error {
	all := len(p.rows)
	if p.From == "" && p.To == "" && p.Holdout == 0 {
		return nil
	}
	from, _, err := p.locate(p.From)
	_, to, fault := p.locate(p.To)
	if err := cmp.Or(p.doubt, err, fault); err != nil {
		return err
	} else if to-from-p.Holdout < 2 {
		return p.Errorf(
			"--from, --to and --holdout leave too few rows for a covariance: the table has %d, and runs from %s to %s",
			all, p.rows[0].label, p.rows[all-1].label)
	} else if to-from < all {
		p.Notef("the window has %d of the %d rows, from %s to %s",
			to-from, all, p.rows[from].label, p.rows[to-1].label)
	}
	p.keep(lo.Range(to)[from:])
	return nil
}

// locate returns the range of rows that an end of the window names: a row, or those of a day, a month or a year. It
// is all of them for "".
func (p *Pivot) locate(end string) (from, to int, err error) {
	// The end has the order of day and month that the file has, or else the only one that fits it.
	var spans []dates.Span
	for _, order := range dates.Orders {
		span, fits := dates.Read(end, order)
		if fits && (span.Fixed || p.orders == nil || order == p.orders[0]) && cmp.Or(p.DateOrder, order) == order {
			spans = append(spans, span)
		}
	}
	before := func(t time.Time) int { return lo.CountBy(p.rows, func(s stamp) bool { return s.From.Before(t) }) }
	switch number, _ := strconv.Atoi(end); {
	case end == "":
		return 0, len(p.rows), nil
	case !p.rows[0].dated && number >= 1 && number <= len(p.rows):
		return number - 1, number, nil
	case !p.rows[0].dated || spans == nil:
		return 0, 0, p.Errorf("--from or --to is %q: if the table has dates, give one such as 2018-04-11, 2018-04 "+
			"or 2018; if not, the number of a row, from 1 for the oldest to %d", end, len(p.rows))
	case len(p.orders) > 1 || len(lo.Uniq(spans)) > 1:
		return 0, 0, p.ambiguous()
	}
	return before(spans[0].From), before(spans[0].To), nil
}

// day counts the days to a date from 1970.
func (s stamp) day() float64 { return float64(s.Last().Unix()) / dates.Day.Seconds() }

// periodsPerYear returns the usual number of periods that are so many days long, or 0.
func periodsPerYear(days float64) float64 {
	lengths := map[float64][2]float64{252: {1, 2}, 52: {6, 8}, 12: {27, 35}, 4: {85, 100}, 1: {350, 380}}
	for periods, length := range lengths {
		if days >= length[0] && days <= length[1] {
			return periods
		}
	}
	return 0
}

// present returns the values that are not missing.
func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// median returns the middle one of the magnitudes that are not missing, or 0 for none.
func median(values []float64) float64 {
	sorted := append(text.Map(present(values), math.Abs), 0)
	slices.Sort(sorted)
	return sorted[len(sorted)/2]
}
