package moments

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/option"
	"github.com/perspective/perspective/datasets/internal/text"
)

func TestMatrices(t *testing.T) {
	for content, want := range map[string]string{
		",A,B\nB,1,9\nA,4,1\n":                 "[A B] [[4 1] [1 9]]",
		",mean,A,B\nA,7,4\nB,8,1,9\nsd,,2,3\n": "[A B] [[4 1] [1 9]]",
		",A,X,B\nA,4,0,1\nX,0,1,0\nB,1,0,9\n":  "[A B] [[4 1] [1 9]]",
		"4 1\n1 9\n":                           "[] [[4 1] [1 9]]",
		",A,B\nA,4.000,1.001\nB,1.002,9.000\n": "[[4 1.0015] [1.0015 9]]",
		",A,B\nA,4.000,1.001\nB,1.009,9.000\n": "not symmetric",
		",A,B\nA,1.500,2.500\nB,2.500,1.500\n": "not positive semidefinite",
		",A,B,C\nA,4,1,0\nB,1,9,0\nD,0,0,1\n":  "same names",
	} {
		tables, _ := grid.Open(text.File{Name: "q.csv", Text: content}, 0).Tables(nil)
		log := &text.Log{}
		m, _, err := Read(tables[0], option.Set{Exclude: []string{"X"}, Log: log})
		if err == nil {
			err = m.Mend(log)
		}
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%v %.5g", m.Names, [][]float64(m.Q))
		}
		if !strings.Contains(got, want) || LabelColumn(tables[0]) < 0 && !IsSquare(tables[0]) {
			t.Errorf("%q gives %s, want %s", content, got, want)
		}
	}
}

func TestSlack(t *testing.T) {
	for numbers, want := range map[string][2]float64{
		"12.34 0.05 0.1":     {0.005, 0.005},
		"1.23e+1 5.00e-2":    {0.05, 0.00005},
		"12.3 0.05 0.000123": {0.05, 0.00005},
	} {
		m := NewPrinted(text.File{}, 1)
		for _, word := range strings.Fields(numbers) {
			m.Set(0, 0, text.Either(word), 1)
		}
		if got := []float64{m.slack(12.3), m.slack(0.05)}; !floats.EqualApprox(got, want[:], 1e-12) {
			t.Errorf("%s: %v, want %v", numbers, got, want)
		}
	}
}
