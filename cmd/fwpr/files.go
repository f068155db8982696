package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/viz"
)

// page is the flags for a result's web page.
type page struct{ path, script string }

func (p *page) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&p.path, "html", "", "write the result as one web page to this `file`")
	cmd.Flags().StringVar(&p.script, "echarts", "", "embed this `file`, echarts.min.js, so that the page is interactive offline")
}

// check finds, before any work is done, what would keep the page from being saved.
func (p *page) check() error {
	if p.script != "" {
		if err := viz.Script(p.script).Err(); err != nil {
			return err
		}
	}
	return checkFolder(p.path)
}

// checkFolder checks that a file can be made at path, if one is given.
func checkFolder(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	return nil
}

// checkOutputs checks that each path that is given can be written, and would replace
// neither another nor one of the inputs, which are called what.
func checkOutputs(paths []string, what string, inputs []string) error {
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == "" })
	for i, path := range paths {
		same := func(other string) bool { return other != "" && sameFile(path, other) }
		if slices.ContainsFunc(inputs, same) {
			return usagef("%s is %s: give the output another name", path, what)
		}
		if slices.ContainsFunc(paths[:i], same) && !atomicfile.IsStream(path) {
			return usagef("%s is given for two outputs: give each a name of its own", path)
		}
		if err := checkFolder(path); err != nil {
			return err
		}
	}
	return nil
}

// sameFile reports whether two paths lead to one file, which need not exist yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	return atomicfile.Target(a) == atomicfile.Target(b)
}

// save builds and writes the page, if one was asked for.
func (p *page) save(c *console, build func() viz.View) error {
	if p.path == "" {
		return nil
	}
	view := build()
	if p.script != "" {
		view = viz.Stack(viz.Script(p.script), view)
	}
	text, err := view.Page()
	if err != nil {
		return err
	}
	return writeText(c, p.path, text)
}

func writeText(c *console, path, text string) error {
	return writeFile(c, path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func writeFile(c *console, path string, write func(io.Writer) error) error {
	if err := atomicfile.Write(path, write); err != nil {
		return err
	}
	c.note("wrote %s", path)
	return nil
}
