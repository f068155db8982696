package notebooks

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// cellsDir is where the go command is told that the cells' packages lie. Nothing
// is written there. A fixed place lets it cache them from one run to the next.
const cellsDir = "internal/cells"

// programs is the path of one executable that holds every cell of some
// notebooks. Linking takes most of a cell's time, so it is done once.
type programs string

// buildPrograms compiles each cell as a package, and links them all in dir.
func buildPrograms(ctx context.Context, dir string, notebooks []notebook) (programs, error) {
	packages, err := asPackages(ctx, notebooks)
	if err != nil {
		return "", err
	}
	head, cases := "package main\nimport \"os\"\n", ""
	for _, id := range slices.Sorted(maps.Keys(packages)) {
		head += fmt.Sprintf("import c%s %q\n", id, module+"/notebooks/"+cellsDir+"/"+id)
		cases += fmt.Sprintf("case %q: c%[1]s.RunCell()\n", id)
	}
	packages["."] = head + "func main() { switch os.Args[1] {\n" + cases + "default: panic(os.Args[1]) } }\n"
	return link(ctx, dir, packages)
}

// programs returns each cell's program, under the declarations in force at that cell.
func (nb notebook) programs() ([]string, error) {
	var all []string
	s := newSession()
	for i, c := range nb.cells {
		body, err := s.enter(string(c.Source), i == 0)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", nb.place(i), err)
		}
		all = append(all, s.program(body))
	}
	return all, nil
}

// programID names a program by its content, so that cells that are alike compile once.
func programID(program string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(program))) }

// importLine matches an import of a cell's program.
var importLine = regexp.MustCompile(`(?m)^import \S+ "(.*)"$`)

// asPackages checks the types of every cell, and returns their packages by programID.
func asPackages(ctx context.Context, notebooks []notebook) (map[string]string, error) {
	places, imports := map[string]string{}, map[string]bool{}
	for _, nb := range notebooks {
		all, err := nb.programs()
		if err != nil {
			return nil, err
		}
		for i, program := range all {
			if !nb.cells[i].skip {
				places[program] = nb.place(i)
			}
			for _, match := range importLine.FindAllStringSubmatch(program, -1) {
				imports[match[1]] = true
			}
		}
	}
	compiled, err := newImporter(ctx, slices.Collect(maps.Keys(imports)))
	if err != nil {
		return nil, err
	}
	packages := map[string]string{}
	var faults []error
	for program, place := range places {
		packages[programID(program)], err = asPackage(program, compiled)
		if err != nil {
			faults = append(faults, fmt.Errorf("%s does not compile: %w", place, err))
		}
	}
	return packages, errors.Join(faults...)
}

func goCommand(ctx context.Context, args ...string) ([]byte, error) {
	var log bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, &log)
	}
	return out, nil
}

// newImporter gives the type checker the compiled packages.
func newImporter(ctx context.Context, paths []string) (types.Importer, error) {
	list := []string{"list", "-export", "-deps", "-f", "{{.ImportPath}}={{.Export}}"}
	out, err := goCommand(ctx, append(list, paths...)...)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "=")
		exports[path] = file
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	return importer.ForCompiler(token.NewFileSet(), "gc", open), nil
}

// asPackage turns a cell's program into a package that does nothing until its
// RunCell is called: that initialises the variables, in Go's order, and calls
// main. Otherwise each cell would run the initialisers of all the others.
func asPackage(program string, compiled types.Importer) (string, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "", program, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	var faults []error
	config := types.Config{Importer: compiled, Error: func(err error) {
		var fault types.Error
		unusedImport := strings.Contains(err.Error(), "imported") && strings.HasSuffix(err.Error(), "not used")
		if errors.As(err, &fault) && !unusedImport {
			line := strings.Split(program, "\n")[positions.Position(fault.Pos).Line-1]
			faults = append(faults, fmt.Errorf("%s, in: %s", fault.Msg, strings.TrimSpace(line)))
		}
	}}
	info := types.Info{Uses: map[*ast.Ident]types.Object{}}
	pkg, _ := config.Check("cell", positions, []*ast.File{file}, &info) // Its errors are in faults.
	if faults != nil {
		return "", errors.Join(faults...)
	}

	imports := map[string]string{}
	for _, spec := range file.Imports {
		if spec.Name.Name == "_" {
			imports["_"] = strings.Trim(spec.Path.Value, `"`)
		}
	}
	for _, object := range info.Uses {
		if name, ok := object.(*types.PkgName); ok {
			imports[name.Name()] = name.Imported().Path()
		}
		if from := object.Pkg(); from != nil && from.Path() == labPath { // The set-up cell imports it with a dot.
			imports["."] = labPath
		}
	}
	qualify := func(other *types.Package) string {
		if other == pkg {
			return ""
		}
		alias := fmt.Sprintf("_%x", other.Path())
		imports[alias] = other.Path()
		return alias
	}
	quote := func(n ast.Node) string { return program[n.Pos()-file.FileStart : n.End()-file.FileStart] }

	var b strings.Builder
	for _, decl := range file.Decls {
		general, ok := decl.(*ast.GenDecl)
		switch {
		case ok && general.Tok == token.IMPORT:
		case ok && general.Tok == token.VAR && general.Specs[0].(*ast.ValueSpec).Values != nil:
		default:
			b.WriteString(quote(decl) + "\n")
		}
	}
	var run string
	for _, initialiser := range info.InitOrder {
		var names []string
		for _, v := range initialiser.Lhs {
			fmt.Fprintf(&b, "var %s %s\n", v.Name(), types.TypeString(v.Type(), qualify))
			names = append(names, v.Name())
		}
		run += strings.Join(names, ", ") + " = " + quote(initialiser.Rhs) + "\n"
	}
	head := "package cell\n"
	for _, name := range slices.Sorted(maps.Keys(imports)) {
		head += fmt.Sprintf("import %s %q\n", name, imports[name])
	}
	return head + b.String() + "func RunCell() {\n" + run + "main()\n}\n", nil
}

// link builds the packages, given by their folders below cellsDir.
func link(ctx context.Context, dir string, packages map[string]string) (programs, error) {
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for id, source := range packages {
		file := filepath.Join(dir, fmt.Sprintf("%d.go", len(overlay.Replace)))
		overlay.Replace[filepath.Join(cellsDir, id, "cell.go")] = file
		if err := os.WriteFile(file, []byte(source), 0o600); err != nil {
			return "", err
		}
	}
	list, executable := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "cells.exe")
	data, err := json.Marshal(overlay)
	if err == nil {
		err = os.WriteFile(list, data, 0o600)
	}
	if err == nil {
		// The work is in the library, so optimising the cells would only cost time.
		_, err = goCommand(ctx, "build", "-overlay", list, "-gcflags=./"+cellsDir+"/...=-N -l -dwarf=false",
			"-ldflags=-s -w", "-o", executable, "./"+cellsDir)
	}
	return programs(executable), err
}

// newFolder makes a folder "notebooks" in root, with the data, so that the files that
// cells write are not left in the checkout.
func newFolder(t *testing.T, root string) string {
	folder := filepath.Join(root, "notebooks")
	if err := os.CopyFS(filepath.Join(folder, "data"), os.DirFS("data")); err != nil {
		t.Fatal(err)
	}
	return folder
}

// run runs each cell as its own process in a folder, and returns the notebook with
// their outputs. The cells also share the folder cache, as they do a kernel's.
func (p programs) run(t *testing.T, nb notebook, folder, cache string) notebook {
	all, err := nb.programs()
	if err != nil {
		t.Fatal(err)
	}
	nb.cells = slices.Clone(nb.cells)
	for i, program := range all {
		if nb.cells[i].skip {
			continue
		}
		var log bytes.Buffer
		cmd := exec.CommandContext(t.Context(), string(p), programID(program))
		cmd.Dir, cmd.Stderr = folder, &log
		cmd.Env = append(os.Environ(), "GONB_TMP_DIR="+cache, "PERSPECTIVE_MIRROR=off") // No cell may download.
		out, err := cmd.Output()
		outputs := []output{{Type: "stream", Name: "stdout", Text: text(out)}}
		if log.Len() > 0 {
			outputs = append(outputs, output{Type: "stream", Name: "stderr", Text: text(log.String())})
		}
		if err != nil {
			outputs = append(outputs, output{Type: "error", Value: err.Error()})
		}
		nb.cells[i].Outputs = outputs
	}
	return nb
}
