package datasets

import (
	"fmt"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/internal/plural"
)

// Format is the form that an instance came in.
type Format string

// The formats. Table covers CSV, TSV and workbooks, and folders of them.
const (
	Generated Format = "generated"
	FourFile  Format = "four-file"
	ORLibrary Format = "OR-Library"
	JSON      Format = "JSON"
	Table     Format = "table"
	// IndexTracking is OR-Library's format for the prices of an index and its stocks.
	IndexTracking Format = "index-tracking"
)

// Report says what [Read] read, and what it left out, assumed or repaired.
type Report struct {
	// Source is the file, the stem of the four files, or the generated name.
	Source string `json:"source"`
	Format Format `json:"format"`
	// Files are the files on disk that were opened. For a path into an archive, that is the archive.
	Files []string `json:"files,omitempty"`
	// Kind is what a table held; it is empty for the other formats.
	Kind Kind `json:"kind,omitempty"`
	// Layout is how a table of prices or returns was read, as the flags that would choose that. Each can be changed.
	Layout string `json:"layout,omitempty"`
	// Assets counts the assets.
	Assets int `json:"assets"`
	// Benchmark is the column that returns are in excess of, as the file names it.
	Benchmark string `json:"benchmark,omitempty"`
	// Rows counts the rows of prices or returns that were used, and Observations
	// the returns that they gave.
	Rows         int `json:"rows,omitempty"`
	Observations int `json:"observations,omitempty"`
	// HeldOut counts the later returns that Options.Holdout kept out of the estimate.
	HeldOut int `json:"held_out,omitempty"`
	// From and To are the oldest and newest dates used, as the file has them.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// Dropped lists the rows that were not used, by cause.
	Dropped []Drop `json:"dropped,omitempty"`
	// Columns says what became of each column of a table, and of each sheet or file that was not read.
	Columns []Column `json:"columns,omitempty"`
	// Shrinkage is the weight, from 0 to 1, that Options.Shrink gave its target.
	Shrinkage float64 `json:"shrinkage,omitempty"`
	// PublishedLower is the best lower bound in BestUBLB.txt. It is 0 if there is
	// none, or if an option changed the problem.
	PublishedLower float64 `json:"published_lower,omitempty"`
	// Notes are what a user should know before trusting the result.
	Notes []string `json:"notes,omitempty"`
}

// Column is what became of a column, a security, a sheet or a file. It has a Name and a Role: "asset", "benchmark",
// "field", "label" for what dates, counts or names the rows, or "left out". Asset is the security that a field is of,
// and Reason says why it has the role.
type Column = text.Column

// Drop is a set of rows left out for one Cause. It has their Dates, or else their Lines in the file, from 1.
type Drop = text.Drop

// String gives a summary line, then a line for each drop and each note.
func (r Report) String() string {
	what := string(r.Format) + " instance"
	if r.Format == Table {
		what = string(r.Kind) + " table"
	}
	s := fmt.Sprintf("%s: %s, %s", r.Source, what, plural.Count(r.Assets, "asset"))
	if r.Rows > 0 {
		s += fmt.Sprintf(", %s used", plural.Count(r.Rows, "row"))
	}
	if r.From != "" {
		s += fmt.Sprintf(" (%s to %s)", r.From, r.To)
	}
	if r.PublishedLower != 0 {
		s += fmt.Sprintf(", published lower bound %.8g", r.PublishedLower)
	}
	for _, d := range r.Dropped {
		s += fmt.Sprintf("\n  dropped %v", d)
	}
	for _, note := range r.Notes {
		s += "\n  note: " + note
	}
	return s
}
