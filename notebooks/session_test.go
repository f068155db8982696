package notebooks

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	module      = "github.com/perspective/perspective"
	labPath     = module + "/lab"
	standinPath = module + "/notebooks/internal/standin"
)

// special matches a command to GoNB, which is not Go. A backslash continues it.
var special = regexp.MustCompile(`(?m)^[!%](?:.*\\\n)*.*$`)

// implicit are the packages that cells use without importing them. The kernel finds
// any standard package with goimports.
var implicit = []string{"context", "fmt", "math", "slices"}

// session is what GoNB remembers between cells: each declaration's source, under
// the name that a later one replaces it by.
type session struct {
	imports      map[string]string
	declarations map[string]*declaration
}

// declaration is shared by all the names that it declares, as in "var a, b = f()".
type declaration struct{ source string }

func newSession() session {
	s := session{map[string]string{}, map[string]*declaration{}}
	for _, name := range implicit {
		s.imports[name] = name
	}
	return s
}

// enter remembers a cell's declarations, and returns the body of its main. The
// set-up cell loses its commands, and imports package standin in GoNB's place.
func (s session) enter(source string, setUp bool) (body string, err error) {
	if at := mainMarker.FindStringIndex(source); at != nil {
		source, body = source[:at[0]], source[at[1]:]
	}
	if setUp {
		source = special.ReplaceAllString(source, "")
	}
	if line := special.FindString(source + body); line != "" {
		return "", fmt.Errorf("only the set-up cell may have a command such as %q", line)
	}
	source = "package main;" + source
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	for _, spec := range file.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value) // The parser has checked it.
		name := path.Base(strings.TrimSuffix(imported, "/v2"))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if strings.HasPrefix(imported, gonbPath) {
			if !setUp {
				return "", errors.New("only the set-up cell may import GoNB")
			}
			imported = standinPath
		}
		s.imports[name] = imported
	}
	quote := func(n ast.Node) string { return source[n.Pos()-file.FileStart : n.End()-file.FileStart] }
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			name := decl.Name.Name
			if decl.Recv != nil {
				name = strings.TrimPrefix(quote(decl.Recv.List[0].Type), "*") + "." + name
			}
			s.declare(quote(decl), name)
		case *ast.GenDecl:
			if decl.Tok == token.CONST { // A block stays whole, for the sake of iota.
				s.declare(quote(decl), declared(decl.Specs...)...)
				continue
			}
			for _, spec := range decl.Specs {
				s.declare(decl.Tok.String()+" "+quote(spec), declared(spec)...)
			}
		}
	}
	return body, nil
}

// declare replaces every declaration of any of the names.
func (s session) declare(source string, names ...string) {
	d := &declaration{source}
	for _, name := range names {
		old := s.declarations[name]
		maps.DeleteFunc(s.declarations, func(_ string, other *declaration) bool { return other == old })
		s.declarations[name] = d
	}
}

func declared(specs ...ast.Spec) (names []string) {
	for _, spec := range specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				names = append(names, cmp.Or(strings.Trim(name.Name, "_"), fmt.Sprintf("%p", name)))
			}
		}
	}
	return names
}

// program returns the Go program that GoNB would make of a cell with this body,
// before it drops the imports that are not used.
func (s session) program(body string) string {
	var b strings.Builder
	b.WriteString("package cell\n")
	for _, name := range slices.Sorted(maps.Keys(s.imports)) {
		fmt.Fprintf(&b, "import %s %q\n", name, s.imports[name])
	}
	written := map[*declaration]bool{}
	for _, name := range slices.Sorted(maps.Keys(s.declarations)) {
		if d := s.declarations[name]; !written[d] {
			written[d] = true
			b.WriteString(d.source + "\n")
		}
	}
	return b.String() + "func main() {" + body + "\n}\n"
}
