// Package option holds the options that the stages of reading share.
package option

import "github.com/perspective/perspective/datasets/internal/text"

// Set is the part of datasets.Options that says how to read a table, with the log of that reading. The fields
// have the same meanings.
type Set struct {
	*text.Log
	Kind                     string
	Percent, AllAssets       bool
	Field, Benchmark         string
	DateColumn, TickerColumn string
	Exclude                  []string
	Mark                     text.Mark
	DateOrder, RowOrder      string
	From, To                 string
	Holdout                  int
	// OwnMeans is set if a file gives the means, and Test if the held-out returns are wanted.
	OwnMeans, Test bool
}

// Exposures is the Set.Kind of a factor model.
const Exposures = "exposures"

// The values of Set.RowOrder.
const (
	OldestFirst = "oldest-first"
	NewestFirst = "newest-first"
)
