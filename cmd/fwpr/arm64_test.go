package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// onARM64 builds the command for arm64, and returns a function that runs it there and gives its output.
func onARM64(t *testing.T) func(line string) string {
	if os.Getenv("PERSPECTIVE_ARM64") == "" || runtime.GOARCH != "amd64" {
		t.Skip("this needs amd64, qemu-aarch64-static and PERSPECTIVE_ARM64=1")
	}
	program := filepath.Join(t.TempDir(), "fwpr")
	build := exec.Command("go", "build", "-o", program, ".")
	build.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return func(line string) string {
		var log strings.Builder
		cmd := exec.Command("qemu-aarch64-static", append([]string{program}, strings.Fields(line)...)...)
		cmd.Stderr = &log
		out, err := cmd.Output()
		if err != nil {
			t.Errorf("%s on arm64: %v: %s", line, err, &log)
		}
		return string(out)
	}
}

func TestProcessorsAgree(t *testing.T) {
	arm64 := onARM64(t)
	const prices = "../../notebooks/data/prices.csv --min-weight 0.05 --max-assets 6"
	const goals = "testdata/goals/"
	path := filepath.Join(t.TempDir(), "file.json")
	for _, instance := range []string{
		prices, prices + " --shrink --periods-per-year 252", prices + " --groups ../../notebooks/data/sectors.csv --max-group 0.4",
		"../../notebooks/data/tracking.csv --benchmark Index --min-weight 0.05 --mean-square --holdout 20",
		goals + "market.csv --min-weight 0.1 --current " + goals + "current.csv --benchmark-weights " + goals + "index.csv" +
			" --groups " + goals + "sectors.csv --max-active 0.1",
		"gen:30-o-b", "gen:30-f3-a",
	} {
		call(t, 0, "export --format json "+instance+" --out", path)
		if arm64("export --format json "+instance+" --out /dev/stdout") != read(path) {
			t.Errorf("%s is another problem on arm64", instance)
		}
	}
	call(t, 0, "solve "+prices+" --certificate", path)
	contains(t, arm64("verify "+prices+" "+path), "proved")
	arm64("solve " + prices + " --certificate " + path)
	call(t, 0, "verify "+prices, path)

	bound, _ := call(t, 0, "bound --json "+prices)
	contains(t, arm64("verify "+prices+" "+save(t, "bound.json", bound)), "valid")
	call(t, 0, "verify "+prices, save(t, "bound.json", arm64("bound --json --nonnegative --max-iter 3 "+prices)))
}
