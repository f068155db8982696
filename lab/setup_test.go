package lab_test

import (
	"archive/zip"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The set-up takes the newest GoNB, whatever GONB_VERSION says, and the second time needs no
// proxy. The proxy here is a folder with two empty stand-ins for GoNB.
func TestSetUpIgnoresTheReportedVersion(t *testing.T) {
	const gonb = "github.com/janpfeifer/gonb"
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	proxy, cache := t.TempDir(), t.TempDir()
	write := func(path, text string) {
		must(os.MkdirAll(filepath.Dir(path), 0o700))
		must(os.WriteFile(path, []byte(text), 0o600))
	}
	versions := filepath.Join(proxy, gonb, "@v")
	write(filepath.Join(versions, "list"), "v0.1.0\nv0.2.0\n")
	for _, v := range []string{"v0.1.0", "v0.2.0"} {
		var archive strings.Builder
		z := zip.NewWriter(&archive)
		file, err := z.Create(gonb + "@" + v + "/gonbui/widgets/widgets.go")
		must(err)
		_, err = io.WriteString(file, "package widgets\n")
		must(err)
		must(z.Close())
		write(filepath.Join(versions, v+".zip"), archive.String())
		write(filepath.Join(versions, v+".mod"), "module "+gonb+"\n")
		write(filepath.Join(versions, v+".info"), `{"Version":"`+v+`"}`)
	}
	for _, c := range []struct{ proxy, reported string }{
		{"file://" + proxy, "v0.1.0"}, {"off", ""}, {"off", "v0.2.0-dirty"},
	} {
		kernel := t.TempDir()
		write(filepath.Join(kernel, "go.mod"), "module cell\n\ngo 1.24.0\n")
		cmd := exec.Command("sh", "setup.sh")
		cmd.Env = append(os.Environ(), "GONB_TMP_DIR="+kernel, "GONB_VERSION="+c.reported,
			"GOPROXY="+c.proxy, "GOMODCACHE="+cache, "GOFLAGS=-modcacherw", "GONOSUMDB=*", "GONOPROXY=none", "GOWORK=")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%+v: %v\n%s", c, err, out)
		}
		mod, err := os.ReadFile(filepath.Join(kernel, "go.mod"))
		if err != nil || !strings.Contains(string(mod), gonb+" v0.2.0") {
			t.Errorf("%+v: got %s, %v", c, mod, err)
		}
	}
}
