package export

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"
)

// lpFile is the contents of a CPLEX LP file. Variables are nonnegative unless
// they are listed as free.
type lpFile struct {
	comments []string
	// sense is Minimize or Maximize, and objective names what.
	sense, objective string
	// unit is the factor on every variance in the model.
	unit float64
	// The objective is linear + quadratic/2, as the format has it.
	linear, quadratic lpSum
	rows              []lpRow
	indicators        []string // rows that hold if a binary has some value, as the file has them
	free, binary      []string
}

// lpSum is a sum of variables or of their products.
type lpSum = combination[string]

type lpRow struct {
	name              string
	linear, quadratic lpSum
	relation          string
	rhs               float64
}

// writeSum breaks lines well short of the 255 characters that some readers allow.
// The format has no empty sum.
func writeSum(out *bufio.Writer, s lpSum) {
	if len(s) == 0 {
		fmt.Fprint(out, " 0 x0")
	}
	for i, t := range s {
		if i > 0 && i%4 == 0 {
			fmt.Fprint(out, "\n   ")
		}
		if t.coef < 0 {
			fmt.Fprint(out, " -")
		} else if i > 0 {
			fmt.Fprint(out, " +")
		}
		fmt.Fprint(out, " ", number(math.Abs(t.coef)), " ", t.variable)
	}
}

func (r lpRow) write(out *bufio.Writer) {
	fmt.Fprintf(out, " %s:", r.name)
	if r.linear != nil || r.quadratic == nil {
		writeSum(out, r.linear)
	}
	if r.quadratic != nil {
		if r.linear != nil {
			fmt.Fprint(out, "\n    +")
		}
		fmt.Fprint(out, " [")
		writeSum(out, r.quadratic)
		fmt.Fprint(out, " ]")
	}
	fmt.Fprintf(out, " %s %s\n", r.relation, number(r.rhs))
}

// row adds a linear row.
func (f *lpFile) row(name string, sum lpSum, relation string, rhs float64) {
	f.rows = append(f.rows, lpRow{name, sum.merged(), nil, relation, rhs})
}

// define adds the row that makes a variable equal to a sum. The row's name is the variable's, after a prefix.
func (f *lpFile) define(prefix, variable string, sum lpSum) {
	f.row(prefix+variable, sum.plus(-1, variable), "=", 0)
}

func (f *lpFile) comment(format string, args ...any) {
	f.comments = append(f.comments, commentLines(fmt.Sprintf(format, args...))...)
}

// commentLines escapes control characters and folds long text, so that a name cannot run
// on into a model.
func commentLines(text string) (lines []string) {
	var line string
	for _, r := range text {
		if len(line) > 200 {
			lines, line = append(lines, line), ""
		}
		if unicode.IsGraphic(r) {
			line += string(r)
		} else {
			line += fmt.Sprintf("%U", r)
		}
	}
	return append(lines, line)
}

func (f *lpFile) write(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, c := range f.comments {
		fmt.Fprintln(out, `\`, c)
	}
	fmt.Fprintf(out, "%s\n %s:", f.sense, f.objective)
	writeSum(out, f.linear)
	if f.quadratic != nil {
		fmt.Fprint(out, "\n    + [")
		writeSum(out, f.quadratic)
		fmt.Fprint(out, " ] / 2")
	}
	fmt.Fprintln(out, "\nSubject To")
	for _, r := range f.rows {
		r.write(out)
	}
	for _, r := range f.indicators {
		fmt.Fprintln(out, "", r)
	}
	if f.free != nil {
		fmt.Fprintf(out, "Bounds\n %s free\n", strings.Join(f.free, " free\n "))
	}
	fmt.Fprintf(out, "Binaries\n %s\nEnd\n", strings.Join(f.binary, "\n "))
	return out.Flush()
}
