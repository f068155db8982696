package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/reference"
)

// some returns the items, or in a quick run the first one.
func some[T any](items ...T) []T {
	if *quick {
		return items[:1]
	}
	return items
}

// data returns the path of a file of the reference data. Without those it ends the section.
func data(name string) string {
	folder, found := reference.Folder()
	need(found, "the reference data, in shared/data beside the checkout")
	return filepath.Join(folder, name)
}

// references returns the rows of a table of the reference data.
func references(name string) []reference.Row {
	return some(fwpr.Must(reference.ReadTable(data(name)))...)
}

// published lists the instances of Frangioni and Gentile in a folder of the reference data.
func published(folder string) []string { return some(fwpr.Must(datasets.List(data(folder)))...) }

// generated lists the instances of a size and some families, such as "ym", with the seeds 1 to count.
func generated(size, count int, families string) (names []string) {
	for _, family := range families {
		for seed := range count {
			names = append(names, fmt.Sprintf("gen:%d-%c-%d", size, family, seed+1))
		}
	}
	return some(names...)
}

// open returns an instance. With flags after its name, it is what the command reads from those in the folder of the
// reference data.
func open(instance string) *fwpr.Problem {
	if strings.Contains(instance, " --") {
		return stated(data("."), instance)
	}
	return fwpr.Must(datasets.Open(instance))
}

// stated returns the problem that the command reads from some arguments, in a folder.
func stated(folder, arguments string) *fwpr.Problem {
	const source = "github.com/perspective/perspective/cmd/fwpr"
	command, path := filepath.Join(scratch, "fwpr"), filepath.Join(scratch, "problem.json")
	fwpr.Must(exec.Command("go", "build", "-o", command, source).Output()) // only the first call compiles
	export := exec.Command(command, append(strings.Fields("export --format json "+arguments), "--out", path)...)
	export.Dir = folder
	if said, err := export.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%s: %v: %s", arguments, err, said))
	}
	return fwpr.Must(datasets.Open(path))
}

// Flags that many instances have.
const (
	tenHoldings = " --min-weight 0.01 --max-assets 10"
	anyReturn   = " --min-return -inf"
	onIndex     = " --benchmark Index" + anyReturn
)
