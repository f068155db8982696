package text

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/perspective/perspective/internal/plural"
)

// Log is what one reading left out, assumed or repaired. The zero value is empty.
type Log struct {
	Notes []string
	// Doubts are the checks that failed. Together they stop the reading, unless the user accepts the data as it is.
	Doubts  []string
	Dropped []Drop
	Columns []Column
	// Unmatched are the names to exclude that no file has had so far.
	Unmatched []string
}

// Column is what became of a column, a sheet or a file.
type Column struct {
	Name   string `json:"name"`
	Role   string `json:"role"`
	Asset  string `json:"asset,omitempty"`
	Reason string `json:"reason,omitempty"`
}

// String gives the name, the role and the reason.
func (c Column) String() string {
	role := strings.TrimSuffix(fmt.Sprintf("%s of %q", c.Role, c.Asset), ` of ""`)
	return strings.TrimSuffix(fmt.Sprintf("%q: %s, %s", c.Name, role, c.Reason), ", ")
}

// The roles of a Column.
const (
	Asset     = "asset"
	Benchmark = "benchmark"
	Field     = "field"
	Label     = "label"
	LeftOut   = "left out"
)

// Account records that some columns have a role.
func (l *Log) Account(role, reason string, names ...string) {
	for _, name := range names {
		l.Columns = append(l.Columns, Column{Name: strings.Clone(name), Role: role, Reason: reason})
	}
}

// LeaveOut records and notes that some things, such as "columns", are not read. The reason
// follows "left out for".
func (l *Log) LeaveOut(things, reason string, names []string) {
	l.Account(LeftOut, "for "+reason, names...)
	if len(names) > 0 {
		l.Notef("%s left out for %s: %s", things, reason, QuoteFew(names))
	}
}

// Drop is a set of rows left out for one cause.
type Drop struct {
	Cause string   `json:"cause"`
	Lines []int    `json:"lines"`
	Dates []string `json:"dates,omitempty"`
}

// String gives the count, the cause and the first lines or dates.
func (d Drop) String() string {
	where := cmp.Or(Few(d.Dates), "lines "+Few(Map(d.Lines, strconv.Itoa)))
	return fmt.Sprintf("%s: %s (%s)", plural.Count(len(d.Lines)+len(d.Dates), "row"), d.Cause, where)
}

// Notef adds a note, unless the log has it already.
func (l *Log) Notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(l.Notes, note) {
		l.Notes = append(l.Notes, note)
	}
}

// Doubtf adds a doubt. It says what looks wrong, and how to put it right.
func (l *Log) Doubtf(format string, args ...any) {
	l.Doubts = append(l.Doubts, fmt.Sprintf(format, args...))
}
