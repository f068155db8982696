package main

import (
	_ "embed"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"

	"github.com/perspective/perspective/fwpr"
)

// openBLAS calls the library from Python, since this module has no cgo.
//
//go:embed openblas.py
var openBLAS string

// Go lets only fwpr import its kernels, so they are timed by their own benchmarks.
const kernelPackage = "github.com/perspective/perspective/fwpr/internal/dense"

var kernelLine = regexp.MustCompile(`(?m)^Benchmark(\w+/\w+)/n=.*\s(\S+) GFLOP/s`)

func kernels() {
	n, count := 1300, 5
	if *quick {
		n, count = 400, 1
	}
	out := fwpr.Must(exec.CommandContext(ctx, "go", "test", kernelPackage, "-run=^$", "-benchtime=100ms",
		fmt.Sprint("-count=", count), fmt.Sprintf("-bench=^Benchmark(Product|Cholesky)$/./^n=%d$", n)).Output())
	rates := map[string]float64{}
	for _, m := range kernelLine.FindAllStringSubmatch(string(out), -1) {
		rates[m[1]] = max(rates[m[1]], fwpr.Must(strconv.ParseFloat(m[2], 64)))
	}

	core, product, cholesky := "not found", "", ""
	if out, err := exec.CommandContext(ctx, "python3", "-c", openBLAS, strconv.Itoa(n)).Output(); err == nil {
		var seconds [2]float64
		fwpr.Must(fmt.Sscan(string(out), &core, &seconds[0], &seconds[1]))
		cube := float64(n*n*n) / 1e9
		product, cholesky = figure(2*cube/seconds[0]), figure(cube/3/seconds[1])
	}
	say("Ours and gonum's are the best of %d means over a tenth of a second, "+
		"and OpenBLAS's the best of 50 single runs.", count)
	table(fmt.Sprintf("GFLOP/s at n = %d", n), "ours", "OpenBLAS ("+core+")", "gonum")
	row("product", figure(rates["Product/ours"]), product, figure(rates["Product/gonum"]))
	row("Cholesky", figure(rates["Cholesky/ours"]), cholesky, figure(rates["Cholesky/gonum"]))
}
