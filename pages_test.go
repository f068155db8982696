package perspective_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A page is the README or a file of docs.
type page struct {
	path, text string
	examples   []*example
}

// An example is a fenced block that names its language.
type example struct {
	language, code string
	// shown is the text block that directly follows, if any, and shownAt its offset in the page.
	shown   string
	shownAt int
	// printed is what the example wrote to standard output when it was run.
	printed string
}

var fence = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?")

func readPages(t *testing.T) (pages []page) {
	paths, _ := filepath.Glob("docs/*.md") // the pattern is valid
	for _, path := range append(paths, "README.md") {
		p := page{path: path, text: read(t, path)}
		for _, at := range fence.FindAllStringSubmatchIndex(p.text, -1) {
			e := &example{language: p.text[at[2]:at[3]], code: p.text[at[4]:at[5]], shownAt: at[6]}
			if e.shownAt >= 0 {
				e.shown = p.text[at[6]:at[7]]
			}
			p.examples = append(p.examples, e)
		}
		pages = append(pages, p)
	}
	return pages
}

// in returns the examples in one language.
func (p page) in(language string) []*example {
	return slices.DeleteFunc(slices.Clone(p.examples), func(e *example) bool { return e.language != language })
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// anchors returns the fragments that GitHub gives to the headings of a Markdown text.
func anchors(text string) (names []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	for _, m := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(text, -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	for _, pattern := range []string{"*.md", "docs/*.md", "notebooks/*.ipynb"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			text := read(t, path)
			if filepath.Ext(path) == ".ipynb" { // Leave out the code and the scripts.
				text = strings.Join(regexp.MustCompile(`\]\(\.\./[^)]*\)`).FindAllString(text, -1), "")
			}
			for _, m := range link.FindAllStringSubmatch(fence.ReplaceAllString(text, ""), -1) {
				target := path
				if m[1] != "" {
					target = filepath.Join(filepath.Dir(path), m[1])
				}
				if _, err := os.Stat(target); err != nil {
					t.Errorf("%s: %v", path, err)
				} else if m[2] != "" && !slices.Contains(anchors(read(t, target)), m[2]) {
					t.Errorf("%s: %s has no heading #%s", path, target, m[2])
				}
			}
		}
	}
}

func TestTheSiteListsEveryPage(t *testing.T) {
	contents := strings.ReplaceAll(read(t, "site/_quarto.yml"), ".qmd", ".md")
	docs, _ := filepath.Glob("docs/*.md")
	notebooks, _ := filepath.Glob("notebooks/*.ipynb")
	for _, path := range append(docs, notebooks...) {
		if !strings.Contains(contents, filepath.ToSlash(path)+"\n") {
			t.Errorf("site/_quarto.yml does not list %s", path)
		}
	}
}

func TestPerformanceNamesRealBenchmarks(t *testing.T) {
	sections := read(t, "bench/main.go")
	for _, heading := range regexp.MustCompile(`(?m)^## .*`).FindAllString(read(t, "docs/performance.md"), -1) {
		for _, m := range regexp.MustCompile("`(.*?)`").FindAllStringSubmatch(heading, -1) {
			if !strings.Contains(sections, `{"`+m[1]+`", `) {
				t.Errorf("bench has no part %s", m[1])
			}
		}
	}
}

func TestTheReadmeQuotesMeasuredTimes(t *testing.T) {
	_, speed, _ := strings.Cut(read(t, "README.md"), "\n## Speed\n")
	speed, _, _ = strings.Cut(speed, "\n## ")
	quoted := regexp.MustCompile(`([\d.]+) s\b`).FindAllStringSubmatch(speed, -1)
	if len(quoted) == 0 {
		t.Fatal("the README has no times under the heading Speed")
	}
	measured := number.FindAllString(read(t, "docs/performance.md"), -1)
	for _, m := range quoted {
		if !slices.Contains(measured, m[1]) {
			t.Errorf("the README has %s, and docs/performance.md does not", m[0])
		}
	}
}
