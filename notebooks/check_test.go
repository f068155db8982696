package notebooks

import (
	"errors"
	"fmt"
	"html"
	"regexp"
	"strings"
)

const (
	maxSize  = 1_500_000
	gonbPath = "github.com/janpfeifer/gonb"
)

var (
	localPath = regexp.MustCompile(
		`(?:^|[\s"'(=>]|file://)(/(?:home|root|tmp|work|Users|var|usr|opt|mnt|private|notebooks)/|[A-Z]:\\)[^\s"<]*`)
	failedClaim = regexp.MustCompile(`(?s)class="pv-(?:fails|unjudged)".*?</div>`)
	tag         = regexp.MustCompile(`<[^>]*>`)
	mainMarker  = regexp.MustCompile(`(?m)^%%$`)
)

// faults lists what is wrong with the outputs, whether they are saved or fresh.
func (nb notebook) faults() (faults []error) {
	for i, c := range nb.cells {
		if !c.skip {
			faults = append(faults, nb.faultsOf(i)...)
		}
	}
	return faults
}

func (nb notebook) faultsOf(i int) (faults []error) {
	var shown, failure string
	for _, o := range nb.cells[i].Outputs {
		shown += o.String()
		if o.Type == "error" || o.Name == "stderr" {
			failure += o.String()
		}
	}
	if failure != "" {
		faults = append(faults, fmt.Errorf("%s has an error output: %s", nb.place(i), failure))
	}
	for _, claim := range failedClaim.FindAllString(shown, -1) {
		words := strings.Fields(html.UnescapeString(tag.ReplaceAllString("<"+claim, " ")))
		faults = append(faults, fmt.Errorf("%s has a failed claim: %s", nb.place(i), strings.Join(words, " ")))
	}
	if path := localPath.FindString(shown); path != "" {
		faults = append(faults, fmt.Errorf("%s shows a local path: %s", nb.place(i), path))
	}
	if strings.TrimSpace(shown) == "" && mainMarker.MatchString(string(nb.cells[i].Source)) {
		faults = append(faults, fmt.Errorf("%s has no output", nb.place(i)))
	}
	return faults
}

// checkSaved reports what makes a notebook unfit to be committed.
func (nb notebook) checkSaved() error {
	faults := nb.faults()
	if nb.size >= maxSize {
		faults = append(faults, fmt.Errorf("%s is too big: %d bytes, and the limit is %d", nb.name, nb.size, maxSize))
	}
	for i, c := range nb.cells {
		if c.Count != i+1 {
			faults = append(faults, fmt.Errorf("%s was not saved from one run of all the cells in order", nb.place(i)))
		}
		if path := localPath.FindString(string(c.Source)); path != "" {
			faults = append(faults, fmt.Errorf("%s names a local path: %s", nb.place(i), path))
		}
		if i > 0 && (strings.Contains(string(c.Source), gonbPath) || strings.Contains(string(c.Source), "gonbui.")) {
			faults = append(faults, fmt.Errorf("%s uses GoNB, which only the set-up cell may", nb.place(i)))
		}
	}
	return errors.Join(faults...)
}
