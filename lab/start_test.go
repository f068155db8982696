package lab_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// standIn plays every tool, by the name that it is called by. It logs the call, fails if
// that matches $FAIL, and installs copies of itself.
const standIn = `#!/bin/sh
call="${0##*/} $*"
printf '%s\n' "$call" >>"$HOME/calls"
put() { mkdir -p "$1" && cp "$0" "$1/$2"; }
case $0\ $call in $FAIL) exit 1 ;; esac
case $call in
"go install"*) name=${2##*/}; put "$GOBIN" "${name%@*}" ;;
*"mamba create"* | "conda create"*) put "$5/bin" jupyter ;;
"python3 -m venv"*) put "$3/bin" python ;;
"python -m pip"*) put "${0%/*}" jupyter ;;
"jupyter --data-dir") printf '%s\n' "$HOME/jupyter" ;;
"jupyter kernelspec list") echo "  ${KERNEL:-python3}  /somewhere" ;;
"jupyter lab"*) printf '%s\n' "kernels in $JUPYTER_PATH" >>"$HOME/calls" ;;
esac
`

// machine is a home folder, and a PATH with only the shell's utilities and some stand-ins.
type machine struct {
	t         *testing.T
	home, bin string
}

func newMachine(t *testing.T, tools string) machine {
	if runtime.GOOS == "windows" {
		t.Skip("the scripts need a Unix shell")
	}
	home := filepath.Join(t.TempDir(), `a "home" \ of $x`)
	m := machine{t, home, filepath.Join(home, "bin")}
	m.must(os.MkdirAll(m.bin, 0o700))
	for _, name := range strings.Fields("basename cat cmp cp dirname grep id ln mkdir mktemp mv rm sed tail") {
		m.link(name)
	}
	for _, name := range strings.Fields(tools) {
		m.write("bin/"+name, standIn)
	}
	return m
}

func (m machine) must(err error) {
	m.t.Helper()
	if err != nil {
		m.t.Fatal(err)
	}
}

// link puts a real program on the PATH.
func (m machine) link(name string) {
	path, err := exec.LookPath(name)
	if err != nil {
		m.t.Skipf("%s is not on the PATH", name)
	}
	m.must(os.Symlink(path, filepath.Join(m.bin, name)))
}

func (m machine) write(name, text string) {
	path := filepath.Join(m.home, name)
	m.must(os.MkdirAll(filepath.Dir(path), 0o700))
	m.must(os.WriteFile(path, []byte(text), 0o700))
}

// read returns a file of the home folder, or "".
func (m machine) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(m.home, name))
	return string(data)
}

// run runs a script, and returns what it printed and then the calls of stand-ins.
func (m machine) run(variable, script string, args ...string) (string, error) {
	m.write("calls", "")
	cmd := exec.Command("sh", append([]string{fwpr.Must(filepath.Abs(script))}, args...)...)
	cmd.Dir, cmd.Env = m.home, []string{"HOME=" + m.home, "PATH=" + m.bin, "LANG=C.UTF-8", variable}
	out, err := cmd.CombinedOutput()
	return string(out) + m.read("calls"), err
}

// wantText checks for each text, or for its absence if it starts with "!".
func wantText(t *testing.T, got string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if part, absent := strings.CutPrefix(text, "!"); strings.Contains(got, part) == absent {
			t.Errorf("want %q in:\n%.3000s", text, got)
		}
	}
}

const (
	allTools = "go gonb goimports gopls jupyter"
	served   = "--LabApp.default_url=/lab/tree/notebooks/1-tour.ipynb"
	ourSpec  = ".local/share/perspective/kernels/gonb/kernel.json"
	userSpec = "jupyter/kernels/gonb/kernel.json"
)

func TestStartInstallsWhatIsMissingOnce(t *testing.T) {
	for name, c := range map[string]struct {
		tools, fail string
		want        []string
	}{
		"nothing": {allTools + " conda python3", "", []string{"!install", "!create", "!venv"}},
		"gopls":   {"go gonb goimports jupyter", "", []string{"install golang.org/x/tools/gopls@v0.", "!gonb@"}},
		"all, by pip": {"go python3", "", []string{
			"install github.com/janpfeifer/gonb@v0.11.4", "/goimports@v0.", "/gopls@v0.", "jupyterlab==4.6."}},
		"by conda":    {"go conda python3", "", []string{"conda-forge jupyterlab=4.6.", "!venv"}},
		"conda fails": {"go micromamba python3", "*mamba create*", []string{"micromamba create", "pip install"}},
		"no lab":      {allTools + " python3", "*$x/bin/jupyter jupyter lab*", []string{"pip install"}},
		"no trust":    {allTools, "*jupyter trust*", []string{"could be trusted"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, c.tools)
			for _, want := range [][]string{c.want, {"!installing"}} {
				out, err := m.run("FAIL="+c.fail, "start.sh")
				m.must(err)
				wantText(t, out, want...)
				wantText(t, out, served, "--ip=127.0.0.1", "!token", "kernels in "+m.home+"/.local/share/perspective\n",
					"trust notebooks/1-tour.ipynb", "notebooks/12-", "notebooks/starter.ipynb")
			}
			wantToolsOnTheKernelsPath(t, m.read(ourSpec))
		})
	}
}

func wantToolsOnTheKernelsPath(t *testing.T, text string) {
	var spec struct {
		Argv []string
		Env  struct{ PATH string }
	}
	if err := json.Unmarshal([]byte(text), &spec); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	t.Setenv("PATH", os.Expand(spec.Env.PATH, func(name string) string { return map[string]string{"$": "$"}[name] }))
	for _, name := range []string{spec.Argv[0], "go", "goimports", "gopls"} {
		if _, err := exec.LookPath(name); err != nil {
			t.Error(err)
		}
	}
}

func TestStartSaysWhatToDoAndRecovers(t *testing.T) {
	for _, c := range []struct{ tools, variable, want string }{
		{"", "FAIL=", "https://go.dev/dl"},
		{"go", "FAIL=", "python3-venv"},
		{"go python3", "FAIL=*go install*gonb*", "put gonb on the PATH"},
		{"go python3", "FAIL=*go install*gopls*", "put gopls on the PATH"},
		{"go python3", "FAIL=*-m venv*", "python3-venv"},
		{"go python3", "FAIL=*pip install*", "put jupyter on the PATH"},
		{allTools, "FAIL=*go build*", "Go 1.24"},
		{allTools, "FAIL=*kernelspec list*", "cannot list"},
		{allTools, "PERSPECTIVE_TOOLS=calls/tools", "Name another folder"},
	} {
		m := newMachine(t, c.tools)
		out, err := m.run(c.variable, "start.sh")
		if err == nil {
			t.Errorf("%+v: no failure", c)
		}
		wantText(t, out, c.want, "!"+served)
		m.write("bin/go", standIn)
		m.write("bin/python3", standIn)
		out, _ = m.run("FAIL=", "start.sh")
		wantText(t, out, served)
	}
}

func TestStartLeavesTheUsersKernelAlone(t *testing.T) {
	m := newMachine(t, allTools)
	start := func(variable string) {
		out, err := m.run(variable, "start.sh", "--install")
		m.must(err)
		wantText(t, out, "!"+served)
	}
	start("KERNEL=gonb")
	wantText(t, m.read(userSpec), "!gonb") // It would hide one that is installed for all users.
	start("KERNEL=gonb2")
	wantText(t, m.read(userSpec), m.read(ourSpec))
	start("PATH=" + m.bin + ":/moved")
	wantText(t, m.read(userSpec), "/moved")
	m.write(userSpec, "the user's")
	start("KERNEL=")
	wantText(t, m.read(userSpec), "the user's")
}

func TestStartPassesFlagsOn(t *testing.T) {
	out, _ := newMachine(t, allTools).run("FAIL=", "start.sh", "--ip", "::1", "--no-browser")
	wantText(t, out, " --ip ::1 --no-browser", "!127.0.0.1")
}
