package perspective_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the outputs that the README and the docs show")

// runElsewhere lists the commands that take minutes or need more than Go, by how they begin.
// Each names a file that runs it, and a text which that file must hold. Of the benchmarks, only a quick part is run.
var runElsewhere = map[string]struct{ file, text string }{
	"go test ./...":    {".ci/run", "go test ./..."},
	"go run ./bench":   {"bench/bench_test.go", "func TestSections"},
	"sh lab/start.sh":  {".github/workflows/notebooks.yml", "sh lab/start.sh --no-browser"},
	"sh lab/export.sh": {".github/workflows/notebooks.yml", "sh lab/export.sh notebooks/3-two-assets.ipynb two-assets.pdf"},
	"docker build":     {".github/workflows/image.yml", "docker build -t perspective ."},
	"docker run":       {".github/workflows/image.yml", "-p 127.0.0.1:8888:8888 perspective"},
}

// TestExamples runs the shell commands, the Go code and the problems in JSON of each page, in a folder of its own.
func TestExamples(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	pages := readPages(t)
	bin := build(t, pages)
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("PERSPECTIVE_MIRROR", "off")
	help := shell(t, ".", "for c in solve frontier bound verify experiment tables export; do fwpr $c --help; done")
	help += read(t, "lab/start.sh")
	for _, p := range pages {
		t.Run(p.name(), func(t *testing.T) {
			t.Parallel()
			for _, m := range regexp.MustCompile("[` ](--[a-z][a-z-]*)").FindAllStringSubmatch(fence.ReplaceAllString(p.text, ""), -1) {
				if !slices.Contains(strings.Fields(help), m[1]) {
					t.Errorf("there is no flag %s", m[1])
				}
			}
			p.run(t)
			p.compare(t)
		})
	}
}

func (p page) name() string { return strings.TrimSuffix(filepath.Base(p.path), ".md") }

func (p page) run(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "notebooks", "data"), os.DirFS("notebooks/data")); err != nil {
		t.Fatal(err)
	}
	for _, e := range p.in("sh") {
		for line := range strings.Lines(strings.ReplaceAll(e.code, "\\\n", "")) {
			e.printed += runCommand(t, dir, strings.TrimSpace(line))
		}
	}
	for _, e := range p.in("json") {
		if strings.Contains(e.code, `"min_weight"`) {
			write(t, filepath.Join(dir, "example.json"), e.code)
			if out := shell(t, dir, "fwpr solve example.json"); !strings.Contains(out, "\noptimal") {
				t.Errorf("%sis not solved:\n%s", e.code, out)
			}
		}
	}
	if snippets := p.in("go"); len(snippets) > 0 {
		outputs := strings.Split(shell(t, dir, "snippets "+p.name()), endOfSnippet)
		for i, e := range snippets {
			e.printed = outputs[i]
		}
	}
}

// runCommand runs one command of a page, or checks it as far as is possible with Go alone.
func runCommand(t *testing.T, dir, command string) string {
	for prefix, place := range runElsewhere {
		if strings.HasPrefix(command, prefix) {
			if !strings.Contains(read(t, place.file), place.text) {
				t.Errorf("%s no longer runs %q", place.file, command)
			}
			return ""
		}
	}
	words := strings.Fields(command)
	switch {
	case strings.HasPrefix(command, "go install "), strings.HasPrefix(command, "go get "):
		// These would change the machine or need a network, so only the package's path is checked.
		return shell(t, ".", "go list "+strings.TrimSuffix(words[2], "@latest"))
	case strings.HasPrefix(command, "go doc "):
		return shell(t, ".", command)
	case strings.HasPrefix(command, "fwpr experiment report "):
		// The plan takes minutes. With --help, the command parses its flags and stops.
		return shell(t, dir, command+" --help")
	case words[0] == "sbatch":
		return shell(t, dir, `sbatch() { SLURM_ARRAY_TASK_ID=1 sh -c "$3 --help"; }; `+command)
	case words[0] == "csdp":
		if _, err := exec.LookPath("csdp"); err != nil {
			t.Logf("csdp is not installed, so this is not run: %s", command)
			return ""
		}
	}
	return shell(t, dir, strings.Replace(command, "go run ./cmd/fwpr ", "fwpr ", 1))
}

// shell returns the standard output of a command that must succeed.
func shell(t *testing.T, dir, command string) string {
	t.Helper()
	var log strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", command)
	cmd.Dir, cmd.Stderr = dir, &log
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &log)
	}
	return string(out)
}

// compare holds each output that the page shows against the real one. Under -update it rewrites them.
func (p page) compare(t *testing.T) {
	text := p.text
	for _, e := range slices.Backward(p.examples) {
		switch {
		case e.shownAt < 0:
		case *update:
			text = text[:e.shownAt] + e.printed + text[e.shownAt+len(e.shown):]
		case !sameOutput(e.shown, e.printed):
			t.Errorf("after\n%sthe page shows\n%sbut the output is\n%sTo accept it, run: go test . -update", e.code, e.shown, e.printed)
		}
	}
	if text != p.text {
		write(t, p.path, text)
	}
}

var number = regexp.MustCompile(`\d+(\.\d+)?(e[-+]\d+)?`)

// sameOutput requires the same words, and agreement to 0.1% in each number that is shown with four digits or more.
// Shorter numbers include times, counts of nodes and rounding errors, which differ between machines.
func sameOutput(shown, printed string) bool {
	words := func(text string) []string { return strings.Fields(number.ReplaceAllString(text, "#")) }
	return slices.Equal(words(shown), words(printed)) &&
		slices.EqualFunc(number.FindAllString(shown, -1), number.FindAllString(printed, -1), func(a, b string) bool {
			mantissa, _, _ := strings.Cut(a, "e")
			digits := strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "0")
			x, _ := strconv.ParseFloat(a, 64) // both match number
			y, _ := strconv.ParseFloat(b, 64)
			return len(digits) < 4 || math.Abs(x-y) <= 1e-3*x
		})
}

func TestSameOutput(t *testing.T) {
	const shown = "optimal: objective 22.369247, 7 nodes, 0.003 s"
	for printed, want := range map[string]bool{
		"optimal:  objective 22.369251, 9 nodes, 0.120 s": true,
		"optimal: objective 22.469247, 7 nodes, 0.003 s":  false,
		"feasible: objective 22.369247, 7 nodes, 0.003 s": false,
		"": false,
	} {
		if sameOutput(shown, printed) != want {
			t.Errorf("%q: want %t", printed, want)
		}
	}
}

// endOfSnippet is printed between the outputs of a page's snippets.
const endOfSnippet = "\f"

// build compiles the command, and one program, snippets, which runs the Go code of the page that it is given.
// It returns their folder. An overlay puts the program in the module without writing to the checkout.
func build(t *testing.T, pages []page) string {
	dir, overlay := t.TempDir(), map[string]string{}
	add := func(path, source string) {
		overlay[path] = filepath.Join(dir, fmt.Sprint(len(overlay), ".go"))
		write(t, overlay[path], source)
	}
	var imports, calls string
	for i, p := range pages {
		if len(p.in("go")) > 0 {
			add("snippets/"+p.name()+"/page.go", p.program())
			imports += fmt.Sprintf("import page%d %q\n", i, module+"snippets/"+p.name())
			calls += fmt.Sprintf("case %q: page%d.Main()\n", p.name(), i)
		}
	}
	add("snippets/main.go", "package main\nimport \"os\"\n"+imports+"func main() { switch os.Args[1] {\n"+calls+"} }\n")
	data, _ := json.Marshal(map[string]map[string]string{"Replace": overlay}) // strings always encode
	file := filepath.Join(dir, "overlay.json")
	write(t, file, string(data))
	cmd := exec.CommandContext(t.Context(), "go", "build", "-overlay", file, "-ldflags=-s -w", "-o", dir, "./cmd/fwpr", "./snippets")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("the examples do not compile: %v\n%s", err, out)
	}
	return dir
}

// assumed is the program that a page's snippets are added to, unless the first of them is a program itself.
const assumed = `package main
import (
	"context"
	"fmt"
	"` + module + `datasets"
	"` + module + `fwpr"
	"` + module + `fwpr/experiment"
	"` + module + `fwpr/variant"
	"` + module + `viz"
)
var _, _, _, _ = fmt.Print, experiment.Run, variant.All, viz.Run
var ctx, p = context.Background(), fwpr.Must(datasets.Open("gen:12-o-a"))
func main() {
}
`

// program joins the page's snippets as a reader would: an import goes above main, and other code at its end.
// After each statement that sets err, it checks that.
func (p page) program() string {
	setsErr := regexp.MustCompile(`(?m)^.*\berr :?= .*[^{,\n]$`)
	head, body, _ := strings.Cut(strings.TrimSuffix(assumed, "}\n"), "func main() {")
	for _, e := range p.in("go") {
		switch {
		case strings.HasPrefix(e.code, "package main"):
			head, body, _ = strings.Cut(strings.TrimSuffix(e.code, "}\n"), "func main() {")
		case strings.HasPrefix(e.code, "import "):
			head += e.code
		default:
			body += setsErr.ReplaceAllString(e.code, "$0\nif err != nil { panic(err) }")
		}
		body += fmt.Sprintf("fmt.Print(%q)\n", endOfSnippet)
	}
	return strings.Replace(head, "package main", "package page", 1) + "func Main() {" + body + "}\n"
}
