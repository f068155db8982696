package perspective_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/perspective/perspective/"

// layers lists the packages from the bottom up, each with those below it in the
// tree. A package may import only its own layer and earlier ones.
var layers = []string{
	"certificate", "internal",
	"fwpr/internal/dense", "fwpr/internal/conic", "fwpr/internal/problem", "fwpr/internal/model",
	"fwpr/internal/admm", "fwpr/internal/tabu", "fwpr/internal/search", "fwpr",
	"fwpr/variant", "regression", "returns", "result", "export", "datasets", "fwpr/experiment", "viz", "lab",
	"cmd", "notebooks", "bench",
}

// banned lists what a package must not link, even indirectly. Every notebook cell
// links what it imports, so the heavy dependencies stay at the top.
var banned = map[string][]string{
	"fwpr":            {"gonum.org/v1/plot", "go-echarts", "encoding/csv", "archive/", "cobra", "excelize", "runtime/cgo"},
	"returns":         {"gonum.org/v1/plot", "go-echarts", "cobra", "excelize"},
	"export":          {"gonum.org/v1/plot", "go-echarts", "cobra", "excelize"},
	"datasets":        {"gonum.org/v1/plot", "go-echarts", "cobra", "excelize", "net/http", module + "export"},
	"result":          {"gonum.org/v1/plot", "go-echarts", "cobra", "excelize"},
	"fwpr/experiment": {"gonum.org/v1/plot", "go-echarts", "cobra", "excelize", "net/http"},
	"viz":             {"cobra", "excelize", "chromedp", "net/http", module + "datasets", module + "export"},
	"lab":             {"cobra", "excelize", "chromedp", "net/http", "net/url", "crypto/rand", module + "export"},
}

func layerOf(pkg string) int {
	layer := -1
	for i, name := range layers {
		if strings.HasPrefix(pkg+"/", name+"/") && (layer < 0 || len(name) > len(layers[layer])) {
			layer = i
		}
	}
	return layer
}

func TestImportsPointOneWay(t *testing.T) {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}};{{join .Imports " "}};{{join .Deps " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(line, ";")
		pkg, below := strings.CutPrefix(fields[0], module)
		if below && layerOf(pkg) < 0 {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, path := range strings.Fields(fields[1]) {
			if imported, ours := strings.CutPrefix(path, module); ours && layerOf(imported) > layerOf(pkg) {
				t.Errorf("%s imports %s, which is above it", pkg, imported)
			}
		}
		for _, path := range strings.Fields(fields[2]) {
			if slices.ContainsFunc(banned[pkg], func(part string) bool { return strings.Contains(path, part) }) || strings.Contains(path, "janpfeifer") {
				t.Errorf("%s links %s", pkg, path)
			}
		}
	}
}
