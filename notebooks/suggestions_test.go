package notebooks

import (
	"errors"
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var try = flag.Bool("try", false, `run every suggestion under "Try it", which takes minutes`)

// suggestion is an item under "Try it". Its text is its test:
//
//   - `old` to `new` replaces code that occurs once in the notebook;
//   - a go block is a new last cell;
//   - an sh block runs first, in the repository's root;
//   - words in “quotes” must be part of a fault in the outputs, and there may be no other fault.
type suggestion string

var (
	replacement = regexp.MustCompile("`([^`\n]+)` to `([^`\n]+)`")
	goBlock     = regexp.MustCompile("(?s)```go\n(.*?)```")
	shellBlock  = regexp.MustCompile("(?s)```sh\n(.*?)```")
	quotation   = regexp.MustCompile("“(.*?)”")
)

// suggestionsIn returns the items of a text cell that is headed "Try it".
func suggestionsIn(source text) (all []suggestion) {
	if strings.HasPrefix(string(source), "## Try it") {
		for _, item := range strings.Split(string(source), "\n- ")[1:] {
			all = append(all, suggestion(item))
		}
	}
	return all
}

// find returns the first group of every match.
func (s suggestion) find(pattern *regexp.Regexp) (found []string) {
	for _, match := range pattern.FindAllStringSubmatch(string(s), -1) {
		found = append(found, match[1])
	}
	return found
}

// apply returns the notebook as a reader leaves it who follows the suggestion.
func (s suggestion) apply(nb notebook) (notebook, error) {
	nb.cells = slices.Clone(nb.cells)
	edits := replacement.FindAllStringSubmatch(string(s), -1)
	for _, edit := range edits {
		var count int
		for i, c := range nb.cells {
			count += strings.Count(string(c.Source), edit[1])
			nb.cells[i].Source = text(strings.ReplaceAll(string(c.Source), edit[1], edit[2]))
		}
		if count != 1 {
			return nb, fmt.Errorf("the code has `%s` %d times, and not once", edit[1], count)
		}
	}
	for _, block := range s.find(goBlock) {
		nb.cells = append(nb.cells, cell{Source: text(strings.ReplaceAll("\n"+block, "\n  ", "\n"))})
	}
	if edits == nil && s.find(goBlock) == nil && s.find(shellBlock) == nil {
		return nb, errors.New("it has no edit, cell or command to test")
	}
	return nb, nil
}

// judge reports the faults that the suggestion does not foretell, and those that it
// foretells wrongly.
func (s suggestion) judge(faults []error) error {
	var wrong []error
	for _, quote := range s.find(quotation) {
		before := len(faults)
		faults = slices.DeleteFunc(faults, func(f error) bool { return strings.Contains(f.Error(), quote) })
		if len(faults) == before {
			wrong = append(wrong, fmt.Errorf("nothing goes wrong with the words %q", quote))
		}
	}
	return errors.Join(append(wrong, faults...)...)
}

// trial is a notebook after a suggestion. Cells that it leaves as they were are skipped.
type trial struct {
	notebook
	suggestion suggestion
}

// trials returns one for each suggestion, and one for a reader who undoes nothing: that
// follows in order all that foretell no fault and whose code is still there.
func trials(saved notebook) ([]trial, error) {
	var all []trial
	inOrder, followed := trial{notebook: saved}, 0
	inOrder.name += "/in order"
	for k, s := range saved.suggestions {
		nb, err := s.apply(saved)
		nb.name += fmt.Sprintf("/%d", k+1)
		if err != nil {
			return nil, fmt.Errorf("the suggestion %s: %w", nb.name, err)
		}
		all = append(all, trial{nb, s})
		if next, err := s.apply(inOrder.notebook); err == nil && s.find(quotation) == nil {
			inOrder, followed = trial{next, inOrder.suggestion + s}, followed+1
		}
	}
	if followed > 1 {
		all = append(all, inOrder)
	}
	before, err := saved.programs()
	for _, tr := range all {
		after, errAfter := tr.programs()
		err = errors.Join(err, errAfter)
		for i := range min(len(before), len(after)) {
			tr.cells[i].skip = before[i] == after[i]
		}
	}
	return all, err
}

// TestSuggestions checks that every suggestion fits its notebook and compiles. On
// request it runs them.
func TestSuggestions(t *testing.T) {
	t.Parallel()
	var all []trial
	var edited []notebook
	for _, nb := range savedNotebooks(t) {
		some, err := trials(nb)
		if err != nil || len(some) == 0 {
			t.Errorf("%s has %d suggestions (error: %v)", nb.name, len(some), err)
		}
		for _, tr := range some {
			all, edited = append(all, tr), append(edited, tr.notebook)
		}
	}
	if !*try {
		if _, err := asPackages(t.Context(), edited); err != nil {
			t.Error(err)
		}
		return
	}
	cells, err := buildPrograms(t.Context(), t.TempDir(), edited)
	if err != nil {
		t.Fatal(err)
	}
	command, cache := filepath.Join(t.TempDir(), "fwpr"), t.TempDir()
	if _, err := goCommand(t.Context(), "build", "-o", command, module+"/cmd/fwpr"); err != nil {
		t.Fatal(err)
	}
	for _, tr := range all {
		t.Run(tr.name, func(t *testing.T) {
			t.Parallel()
			folder := newFolder(t, t.TempDir())
			for _, script := range tr.suggestion.find(shellBlock) {
				script = strings.ReplaceAll(script, "go run ./cmd/fwpr", strconv.Quote(command))
				cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
				cmd.Dir = filepath.Dir(folder)
				if out, err := cmd.CombinedOutput(); err != nil {
					t.Fatalf("%s\n%v: %s", script, err, out)
				}
			}
			if err := tr.suggestion.judge(cells.run(t, tr.notebook, folder, cache).faults()); err != nil {
				t.Errorf("%s\n%v", tr.suggestion, err)
			}
		})
	}
}

func TestFaultsInSuggestions(t *testing.T) {
	nb := made(t, "made", "var a, b = 1, 1")
	for s, want := range map[suggestion]string{
		"Think about `a`.":     "no edit",
		"Change `= 2` to `3`.": "0 times",
		"Change ` 1` to `2`.":  "2 times",
	} {
		_, err := s.apply(nb)
		wantFault(t, err, want)
	}
	wantFault(t, suggestion("It says “no”.").judge(nil), "nothing goes wrong")
	wantFault(t, suggestion("It says “no”.").judge([]error{errors.New("no"), errors.New("other")}), "other")
}
