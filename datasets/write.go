package datasets

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/atomicfile"
)

// WriteMV writes the four-file set stem.mat, stem.txt, stem.bds and stem.rho,
// with the leading n. A factor model is multiplied out. [Open] reads every number back exactly, and names the
// problem after the stem. The problem must be valid, though it may be infeasible.
//
// The format cannot hold linear limits, numbers of holdings, benchmark weights, trading, a goal, short positions,
// another budget or further terms of the objective, so a problem with any is refused: use [WriteJSON]. The names of
// the assets and the benchmark, and the known upper bound, go into a comment after ρ, which other
// programs do not read. A problem without ρ gets the least mean, which every
// portfolio reaches, and the comment says that it had none.
func WriteMV(stem string, p *fwpr.Problem) error {
	p = p.WithDefaults()
	if _, base := filepath.Split(stem); base == "" || base == "." || base == ".." {
		return fmt.Errorf("writing %q: give the stem of the four files, such as %s",
			stem, filepath.Join(stem, "instance"))
	}
	if err := check("writing "+stem, p, false); err != nil {
		return err
	}
	held := fwpr.Problem{
		Covariance: p.Covariance, Factors: p.Factors, Mean: p.Mean, MinWeight: p.MinWeight, MaxWeight: p.MaxWeight,
	}
	held.SetMinReturn(p.RequiredReturn())
	if held.Fingerprint() != p.Fingerprint() {
		return fmt.Errorf("writing %s: the four-file format holds only Q, the means, the bounds on weights and a "+
			"minimum return, and this problem has more, such as --max-assets, limits or a goal: write JSON", stem)
	}
	p, err := p.Dense()
	if err != nil {
		return fmt.Errorf("writing %s: %w", stem, err)
	}
	e, rho := extras{Assets: p.Assets, Benchmark: p.Benchmark, Upper: p.Upper}, p.RequiredReturn()
	if rho == -unbounded {
		rho, e.NoMinReturn = slices.Min(p.Mean), &rho
	}
	files := [][]any{{p.N()}, {p.N()}, nil, {rho}} // their lines
	for i, mean := range p.Mean {
		for k, row := range [][]float64{p.Covariance[i], {mean, 0}, {p.MinWeight[i], p.MaxWeight[i]}} {
			files[k] = append(files[k], row)
		}
	}
	comment, err := json.Marshal(e)
	if len(e.Assets) > 0 || e.Benchmark+string(e.Upper.Source) != "" || e.NoMinReturn != nil {
		files[3] = append(files[3], extrasMark+string(comment))
	}
	for k := 0; k < len(files) && err == nil; k++ {
		err = atomicfile.Write(MVFiles(stem)[k], func(w io.Writer) (err error) {
			for _, line := range files[k] {
				_, err = fmt.Fprintln(w, strings.Trim(fmt.Sprint(line), "[]")) // the writer keeps its first fault
			}
			return err
		})
	}
	return err
}

// extrasMark starts the comment in a .rho file that holds the extras as JSON.
const extrasMark = "// perspective "

// extras is what the four-file format has no place for.
type extras struct {
	Version   fwpr.Version `json:"version"`
	Assets    []string     `json:"assets,omitempty"`
	Benchmark string       `json:"benchmark,omitempty"`
	// NoMinReturn is the value that stands in for "no ρ". If the file is edited
	// to another value, that value holds.
	NoMinReturn *float64        `json:"no_min_return,omitempty"`
	Upper       fwpr.UpperBound `json:"upper,omitzero"`
}

func readExtras(f text.File, p *fwpr.Problem) error {
	at := strings.Index(f.Text, extrasMark+"{")
	if at < 0 {
		return nil
	}
	line, _, _ := strings.Cut(f.Text[at+len(extrasMark):], "\n")
	var e extras
	if err := json.Unmarshal([]byte(line), &e); err != nil {
		return f.ErrorAt(f.LineAt(at), "cannot read the comment with the assets' names: %w", err)
	}
	p.Assets, p.Benchmark, p.Upper = e.Assets, e.Benchmark, e.Upper
	if e.NoMinReturn != nil && *e.NoMinReturn == p.MinReturn {
		p.MinReturn = -unbounded
	}
	return nil
}
