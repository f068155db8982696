package tabular

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/perspective/perspective/internal/atomicfile"
)

// Save writes the table to a file, atomically: [Table.LaTeX] if its name ends in .tex, and
// [Table.CSV] if it ends in .csv.
func (t Table) Save(path string) error { return Save(path, t) }

// unlabelled matches what a label cannot safely hold.
var unlabelled = regexp.MustCompile(`[^A-Za-z0-9]+`)

// Save writes tables to a file, atomically: any number to one whose name ends in .tex, or
// one to a .csv file. Those in run.tex get the labels tab:run, tab:run-1 and so on.
func Save(path string, tables ...Table) error {
	var parts []string
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case len(tables) == 0:
		return fmt.Errorf("saving %s: there is no table", path)
	case extension == ".tex":
		for i, t := range tables {
			label := unlabelled.ReplaceAllString(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "-")
			if i > 0 {
				label += fmt.Sprint("-", i)
			}
			parts = append(parts, t.latex(`\label{tab:`+label+`}`))
		}
	case extension != ".csv":
		return fmt.Errorf("saving %s: a table's file must end in .csv or .tex", path)
	case len(tables) == 1:
		parts = []string{tables[0].CSV()}
	default:
		for i, t := range tables {
			parts = append(parts, fmt.Sprintf("%d is %q", i, t.Title))
		}
		choices := strings.Join(parts, ", ")
		return fmt.Errorf("saving %s: a CSV file holds one table, so choose one with Table(i): %s", path, choices)
	}
	return atomicfile.WriteData(path, strings.Join(parts, "\n"))
}
