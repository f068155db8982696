package series

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/dates"
	"github.com/perspective/perspective/datasets/internal/text"
)

// timeline has each time that the tables name, so that it is parsed once.
type timeline struct {
	stamps []stamp
	ids    map[string]int
}

// stamp is a time as it is written, with the first line that has it.
type stamp struct {
	label string
	line  int
	// Span is the date in the first order that fits. A row without a date has a made-up one, in order.
	dates.Span
	dated bool
}

// anySpan reads a date in the first order that fits it.
func anySpan(label string) (span dates.Span, ok bool) {
	for k := 0; !ok && k < len(dates.Orders); k++ {
		span, ok = dates.Read(label, dates.Orders[k])
	}
	return span, ok
}

// date returns the index of a date, or −1 if the label is none.
func (t *timeline) date(label string, line int) int {
	if id, known := t.ids[label]; known {
		return id
	}
	span, ok := anySpan(label)
	if !ok {
		return -1
	}
	label = strings.Clone(label)
	t.ids[label], t.stamps = len(t.stamps), append(t.stamps, stamp{label, line, span, true})
	return t.ids[label]
}

// ordinal adds a place in the order of the rows, and returns its index.
func (t *timeline) ordinal(place int, label string, line int) int {
	span := dates.Span{To: time.Unix(0, 0).AddDate(0, 0, place), Fixed: true}
	t.stamps = append(t.stamps, stamp{strings.Clone(label), line, span, false})
	return len(t.stamps) - 1
}

// schedule is the rows that the stamps fall in under one order of day and month.
type schedule struct {
	// rows has the first stamp of each, the oldest first, and rowOf the row of each stamp.
	rows  []stamp
	rowOf []int
	// turns counts the changes of direction in the histories.
	turns int
}

// schedule returns the rows under the order of day and month that fits the dates and keeps the histories most nearly
// sorted. If another does as well and gives other rows, their order is in doubt.
func (p *Pivot) schedule() (best schedule, _ error) {
	var misfit string
orders:
	for _, order := range text.Prefer(dates.Orders, func(order string) bool { return order == p.DateOrder }) {
		stamps, fixed := slices.Clone(p.stamps), true
		for id, s := range stamps {
			if s.Fixed {
				continue
			}
			span, fits := dates.Read(s.label, order)
			stamps[id].Span, fixed = span, false
			if !fits {
				misfit = cmp.Or(misfit, s.label)
				continue orders
			}
		}
		switch s := p.scheduleOf(stamps); {
		case fixed:
			return s, nil
		case p.orders == nil || s.turns < best.turns:
			best, p.orders, p.doubt = s, []string{order}, nil
		case s.turns == best.turns:
			p.orders = append(p.orders, order)
			if !slices.Equal(s.rowOf, best.rowOf) {
				p.doubt = p.ambiguous()
			}
		}
	}
	if p.orders == nil {
		return best, p.Errorf("the dates, such as %q, do not all have day and month in one order: write them alike, "+
			"or correct --date-order", misfit)
	}
	return best, nil
}

func (p *Pivot) ambiguous() error {
	return p.Errorf(
		"the dates are ambiguous, as nothing shows which number is the day: set --date-order to dmy, mdy or ymd")
}

// scheduleOf joins by the calendar day, so that markets in different time zones meet, unless some history has two
// times in one day.
func (p *Pivot) scheduleOf(stamps []stamp) schedule {
	instant := func(s stamp) time.Time { return s.From.Add(-s.Zone) }
	s := group(stamps, stamp.Last)
	for _, h := range p.columns {
		step := 0
		for k := 1; k < len(h.observed); k++ {
			before, id := h.observed[k-1].stamp, h.observed[k].stamp
			next := s.rowOf[id] - s.rowOf[before]
			if next == 0 && !instant(stamps[id]).Equal(instant(stamps[before])) {
				s = group(stamps, instant)
			} else if next*step < 0 {
				s.turns++
			}
			step = next
		}
	}
	return s
}

// group gives the stamps of one time one row.
func group(stamps []stamp, timeOf func(stamp) time.Time) schedule {
	times, ids := text.Map(stamps, timeOf), lo.Range(len(stamps))
	slices.SortFunc(ids, func(a, b int) int { return cmp.Or(times[a].Compare(times[b]), a-b) })
	s := schedule{rowOf: make([]int, len(stamps))}
	for k, id := range ids {
		if k == 0 || !times[id].Equal(times[ids[k-1]]) {
			s.rows = append(s.rows, stamps[id])
		}
		s.rowOf[id] = len(s.rows) - 1
	}
	return s
}
