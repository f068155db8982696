package export_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/perspective/perspective/fwpr"
)

// point gives the values of an LP file's variables.
type point map[string]float64

// term is coef·first, or coef·first·second.
type term struct {
	coef          float64
	first, second string
}

type row struct {
	name, relation string
	terms          []term
	side           float64
	// The row holds only if the binary has the value, if one is named.
	binary string
	value  float64
}

// model is what the tests read of an LP file.
type model struct {
	maximize       bool
	objective      []term
	rows           []row
	free, binaries []string
}

var (
	termPattern   = regexp.MustCompile(`([+-]?) ?(\d\S*) ([a-z]\w*)(?: (\^2)| \* (\w+))?`)
	factorPattern = regexp.MustCompile(`The objective is multiplied by (\S+),`)
	rowPattern    = regexp.MustCompile(`(?m)^ (\w+):(?: (\w+) = ([01]) ->)?(.*) ([<>]?=) (\S+)$`)
	modelPattern  = regexp.MustCompile(`(?s)\n(Minimize|Maximize)\n \w+:([^[]*?)(?:\[([^]]*)\] / 2)?\nSubject To\n(.*?)(?:Bounds\n(.*))?Binaries\n(.*)End\n$`)
)

func readNumber(text string) float64 { return fwpr.Must(strconv.ParseFloat(text, 64)) }

func readTerms(text string, factor float64) (terms []term) {
	for _, m := range termPattern.FindAllStringSubmatch(text, -1) {
		if m[4] != "" {
			m[5] = m[3]
		}
		terms = append(terms, term{factor * readNumber(m[1]+m[2]), m[3], m[5]})
	}
	return terms
}

func readModel(file string) model {
	parts := modelPattern.FindStringSubmatch(strings.ReplaceAll(file, "\n   ", ""))
	factor := 1.0
	if stated := factorPattern.FindStringSubmatch(file); stated != nil {
		factor = readNumber(stated[1])
	}
	m := model{
		maximize: parts[1] == "Maximize", objective: append(readTerms(parts[2], 1/factor), readTerms(parts[3], 0.5/factor)...),
		free: strings.Fields(parts[5]), binaries: strings.Fields(parts[6]),
	}
	for _, r := range rowPattern.FindAllStringSubmatch(parts[4], -1) {
		m.rows = append(m.rows, row{r[1], r[5], readTerms(r[4], 1), readNumber(r[6]), r[2], readNumber(cmp.Or(r[3], "0"))})
	}
	return m
}

func (at point) sum(terms []term) (total float64) {
	for _, t := range terms {
		if t.second != "" {
			t.coef *= at[t.second]
		}
		total += t.coef * at[t.first]
	}
	return total
}

// breaks reports whether a point is outside a row by more than a solver's rounding.
func (at point) breaks(r row) bool {
	const slack = 1e-8
	excess := at.sum(r.terms) - r.side
	return (r.binary == "" || at[r.binary] == r.value) && (excess > slack && r.relation != ">=" || excess < -slack && r.relation != "<=")
}

// evaluate completes a point with the variables that the rows define, and returns the
// objective. It is an error if the point breaks a row or a variable's sign.
func (m model) evaluate(at point) (float64, error) {
	for _, r := range m.rows {
		if v, ok := strings.CutPrefix(r.name, "def_"); ok && r.side == 0 {
			at[v] += at.sum(r.terms)
		} else if y, ok := strings.CutPrefix(r.name, "cone_"); ok && at[y] > 0 {
			at["t_"+y] += at.sum(r.terms) / at[y]
		} else if strings.HasPrefix(r.name, "z_") {
			// z rises until the row holds.
			at["z"] += max(0, at.sum(r.terms)-r.side) / -point{"z": 1}.sum(r.terms)
		}
		if at.breaks(r) {
			return 0, fmt.Errorf("row %s is off by %g", r.name, at.sum(r.terms)-r.side)
		}
	}
	for name, v := range at {
		if v < -1e-8 && !slices.Contains(m.free, name) {
			return 0, fmt.Errorf("%s is %g, and is not declared free", name, v)
		}
	}
	return at.sum(m.objective), nil
}
