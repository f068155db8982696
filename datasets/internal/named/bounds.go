package named

import (
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/datasets/internal/heading"
	"github.com/perspective/perspective/datasets/internal/text"
)

// Bounds sets the problem's l and u for the assets that the file lists.
func (f *File) Bounds() error {
	tables, err := f.Tables()
	if err != nil {
		return err
	}
	isBound := func(name string) bool { return heading.Lower.In(name) || heading.Upper.In(name) }
	t := preferHeaded(tables, isBound)[0]
	rows, others, err := t.ByAsset()
	if err != nil {
		return err
	} else if others != nil {
		return t.Errorf("%q is not one of the assets: correct the name, or remove the row", others[0])
	}
	columns := t.numeric()
	headed := text.Filter(t.Columns, func(j int) bool {
		return isBound(t.Heading(j)) && (slices.Contains(columns, j) || slices.ContainsFunc(t.Cells(j), isFormulaError))
	})
	unknown := lo.Without(columns, headed...)
	switch {
	case headed == nil && len(columns) != 2 || len(headed) > 2:
		return t.Errorf(`there must be two columns of numbers, l and then u, or columns headed "min" or "max"`)
	case len(headed) == 1 && len(unknown) > 0:
		f.Doubtf("%v",
			t.Errorf(`%s is not read: name it "min" or "max" if it is a bound, or pick the other with %s:%s`,
				t.Describe(unknown[0]), f.Name, t.Heading(headed[0])))
	}
	for k, j := range lo.CoalesceSliceOrEmpty(headed, columns) {
		bounds, name := f.Problem.MinWeight, t.Heading(j)
		if heading.Upper.In(name) || headed == nil && k == 1 {
			bounds = f.Problem.MaxWeight
		}
		values, err := t.Figures(rows, j)
		if err != nil {
			return err
		}
		for i, v := range values {
			if heading.SaysPercent(name) && !v.Percent {
				v.Value /= 100
			}
			switch cell := rows[i].Cell(j); {
			case isFormulaError(cell):
				return t.ErrorAt(rows[i].Line, "%q is a formula's error: correct it, or empty the cell", cell)
			case v.Value < 0 || v.Value > 1 && !f.Problem.Leveraged():
				return t.ErrorAt(rows[i].Line, "the bound %q is not from 0 to 1: write 0.05 or 5%%, not 5; "+
					"bounds are on the size of a position, and --max-short allows short ones", cell)
			case !math.IsNaN(v.Value):
				bounds[i] = v.Value
			}
		}
	}
	return nil
}

// isFormulaError reports whether a cell has a spreadsheet's error, such as #REF! or Err:502.
func isFormulaError(cell string) bool {
	return strings.HasPrefix(cell, "#") || strings.HasPrefix(cell, "Err:")
}
