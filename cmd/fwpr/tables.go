package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"
	"github.com/spf13/cobra"

	"github.com/perspective/perspective/fwpr/experiment"
	"github.com/perspective/perspective/viz"
)

func tablesCommand(c *console) *cobra.Command {
	var tables tableFiles
	cmd := &cobra.Command{
		Use:     "tables FILE.jsonl…",
		Short:   "Tabulate the results of experiments",
		Long:    "Print the tables of one or more results files that experiment wrote.",
		Example: "  fwpr tables part1.jsonl part2.jsonl --html tables.html",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := cmp.Or(c.declare(tables.csv, tables.markdown, tables.latex), c.protect(args...)); err != nil {
				return err
			}
			rows, damage, err := experiment.Salvage(args...)
			if err != nil {
				return err
			}
			c.remark(damage...)
			if len(rows) == 0 {
				return fmt.Errorf("there is no row in %s", strings.Join(args, ", "))
			}
			return tables.write(c, rows)
		},
	}
	tables.addFlags(c, cmd)
	return cmd
}

// tableFiles is the flags that say where tables go.
type tableFiles struct{ csv, markdown, latex string }

func (t *tableFiles) addFlags(c *console, cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&c.page, "html", "", "write a web page of sortable tables to this `file`")
	f.StringVar(&t.csv, "csv", "", "write one CSV table, with a row for each instance, to this `file`")
	f.StringVar(&t.markdown, "markdown", "", "write the tables in Markdown to this `file`")
	f.StringVar(&t.latex, "latex", "", "write the tables in LaTeX to this `file`")
}

func (t *tableFiles) write(c *console, rows []experiment.Row) error {
	tables := append(experiment.Tables(rows), experiment.ByFamily(rows), experiment.BesideReport(rows))
	compared := slices.ContainsFunc(rows, hasNewcomer)
	if compared {
		tables = slices.Insert(tables, 0, experiment.Compare(rows))
	}
	tables = slices.DeleteFunc(tables, func(t experiment.Table) bool { return len(t.Rows) == 0 })
	// On the screen, a line of the legend is printed only once.
	var printed []string
	onScreen := func(t experiment.Table) string {
		lines := lo.Without(strings.Split(t.Note, "\n"), printed...)
		t.Note, printed = strings.Join(lines, "\n"), append(printed, lines...)
		return t.String()
	}
	for _, row := range rows {
		for _, note := range row.Notes {
			c.remark(row.Instance + ": " + note)
		}
	}
	return cmp.Or(
		c.print(strings.TrimSuffix(joined(tables, onScreen), "\n")),
		c.writeText(t.csv, experiment.Results(rows).CSV()),
		c.writeText(t.markdown, joined(tables, experiment.Table.Markdown)),
		c.writeText(t.latex, joined(tables, experiment.Table.LaTeX)),
		c.writePage(func() viz.View {
			var views []viz.View
			for _, table := range tables {
				views = append(views, tableView(table))
			}
			if compared {
				views = slices.Insert(views, min(1, len(views)), comparison(rows))
			}
			return viz.Stack(views...).Titled("Experiments")
		}))
}

// joined returns the text of some tables in a format.
func joined(tables []experiment.Table, format func(experiment.Table) string) string {
	var parts []string
	for _, table := range tables {
		parts = append(parts, strings.TrimSuffix(format(table), "\n")+"\n")
	}
	return strings.Join(parts, "\n")
}

func tableView(t experiment.Table) viz.View { return viz.TextTable(t.Title, t.Columns, t.Rows, t.Note) }

// hasNewcomer reports whether a row has a method beyond the default ones, which the
// tables then compare with the others.
func hasNewcomer(r experiment.Row) bool {
	onRequest := func(m experiment.Method) bool { return !slices.Contains(experiment.Methods(), m) }
	return len(r.Settings.Own) > 0 || slices.ContainsFunc(r.Settings.Methods, onRequest)
}

// comparison draws the methods' paired differences, and the performance profiles of gap and time.
func comparison(rows []experiment.Row) viz.View {
	return viz.Stack(
		viz.Beside(viz.Dots(experiment.Gains(rows)), viz.Dots(experiment.Closed(rows))),
		viz.Beside(
			viz.Profile("Performance profile of the gap", experiment.Costs[viz.Series](rows, experiment.GapCost)...),
			viz.Profile("Performance profile of the time", experiment.Costs[viz.Series](rows, experiment.TimeCost)...)))
}
