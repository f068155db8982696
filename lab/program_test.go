package lab

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

const module = "github.com/perspective/perspective"

// program is a cell as GoNB writes it. Its blanks are a factor that Mine uses, and
// the body of main.
const program = `package main

import (
	"context"
	"fmt"
	"os"

	. "` + module + `/lab"
)

var (
	kept = CachedAs("key", func() int {
		x := 1
		x = Must(Mine(Context(), x))
		return x
	})
	_    = Must(0, failure())
)

func factor() int { return %d }

func Mine(_ context.Context, x int) (int, error) {
	fmt.Print("computed ")
	return factor() * x, nil
}

func failure() error { return nil }

func main() {
	_ = os.Args
	%s
}
`

// TestCellsAsPrograms builds cells in one folder as the kernel does, since only a
// real program has a source, a main goroutine and signals of its own.
func TestCellsAsPrograms(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("GoNB does not run on Windows")
	}
	dir, checkout := t.TempDir(), fwpr.Must(filepath.Abs(".."))
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	requirements := strings.Replace(string(fwpr.Must(os.ReadFile("../go.mod"))), module, "cell", 1)
	write("go.mod", fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, module, checkout))
	write("go.sum", string(fwpr.Must(os.ReadFile("../go.sum"))))
	run := func(name string, args ...string) string {
		cmd := exec.CommandContext(t.Context(), name, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GONB_TMP_DIR="+dir, "GOWORK=off")
		out, _ := cmd.CombinedOutput() // A failure shows in the output.
		return string(out)
	}
	// want builds a cell, and checks what it prints each time that it is run.
	want := func(source string, outputs ...string) {
		t.Helper()
		write("main.go", source)
		if log := run("go", "build", "-ldflags=-s -w", "-o", "cell"); log != "" {
			t.Fatal(log)
		}
		for _, want := range outputs {
			if got := run(filepath.Join(dir, "cell")); got != want {
				t.Errorf("the cell printed %q, want %q:\n%s", got, want, source)
			}
		}
	}

	// A function always runs, and its result outlives the cell only under a key.
	want(fmt.Sprintf(program, 2, `fmt.Print(Must(Mine(Context(), 10)), kept)`),
		"computed computed 20 2", "computed 20 2")

	// A call that is interrupted is not kept.
	interrupted := `ctx := Context()
	fmt.Print(kept, CachedAs("cut", func() int {
		fmt.Print("began ")
		Must(0, Must(os.FindProcess(os.Getpid())).Signal(os.Interrupt))
		<-ctx.Done()
		return 7
	}))`
	want(fmt.Sprintf(program, 2, interrupted), "began 2 7", "began 2 7")

	// A failed variable says how to go on.
	edited := strings.NewReplacer("return nil }", "return fmt.Errorf(`got %d`, kept) }", "_    =", "bad =").
		Replace(fmt.Sprintf(program, 3, ""))
	const advice = "got 2\nThis is in var bad, which every cell computes again. " +
		"Fix it, or remove it by running %rm bad in a cell.\n"
	want(edited, advice)
	literal := strings.Replace(edited, "Must(0, failure())",
		"func() (x int) {\n\tx = Must(0, failure())\n\treturn x\n}()", 1)
	want(literal, advice)
}
