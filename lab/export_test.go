package lab_test

import (
	"encoding/json"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

func TestExportSetsFormulasOrSaysThatItCannot(t *testing.T) {
	m := newMachine(t, "")
	m.link("jupyter")
	m.link("jupyter-nbconvert")
	export := func(markdown string) (said, page string) {
		m.write("in.ipynb", `{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [`+
			`{"cell_type": "markdown", "metadata": {}, "source": `+string(fwpr.Must(json.Marshal(markdown)))+`}]}`)
		said, err := m.run("FAIL=", "export.sh", "in.ipynb", "out.html")
		if err != nil {
			t.Fatal(err, said)
		}
		return said, m.read("out.html")
	}
	const formulas = "If $a<b$,\n\n$$\n\\frac{x^2}{y} \\tag{13}\n$$\n\n" +
		"\\begin{align}c &= d\\end{align}\n\nand `$code$`."
	said, page := export(formulas)
	wantText(t, said, "pandoc is not on the PATH", "raw TeX")
	wantText(t, page, "/mathjax/")

	m.link("pandoc")
	said, page = export(formulas)
	wantText(t, said, "!export.sh")
	wantText(t, page, "<mo>&lt;</mo>", "<mfrac>", ">(13)</mtext>", "<mtable", "<code>$code$</code>",
		"!>$$", "!/mathjax/")

	said, page = export(`$a$ and $\unknown{b}$`)
	wantText(t, said, `cannot convert $\unknown{b}$`)
	wantText(t, page, "<mi>a</mi>", "/mathjax/")
}

func TestExportFindsTheJupyterOfStart(t *testing.T) {
	m := newMachine(t, "go python3")
	m.write("in.ipynb", "{}")
	out, err := m.run("FAIL=", "export.sh", "in.ipynb", "out.html")
	wantText(t, out, "start.sh --install")
	if err == nil {
		t.Error("no failure without Jupyter")
	}
	_, err = m.run("FAIL=", "start.sh", "--install")
	m.must(err)
	out, err = m.run("FAIL=", "export.sh", "in.ipynb", "out.html")
	m.must(err)
	wantText(t, out, "jupyter nbconvert")
}
