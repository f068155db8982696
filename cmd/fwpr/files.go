package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/perspective/perspective/internal/atomicfile"
	"github.com/perspective/perspective/viz"
)

// declare names a command's outputs besides its page, of which any may be empty. It checks that each can be written,
// and is no other.
func (c *console) declare(outputs ...string) error {
	for _, path := range append(outputs, c.page) {
		if path == "" {
			continue
		}
		if slices.ContainsFunc(c.outputs, sameFile(path)) && !atomicfile.IsStream(path) {
			return usagef("%s is given for two outputs: give each a name of its own", path)
		}
		if !isFolder(filepath.Dir(path)) {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
		if isFolder(path) {
			return fmt.Errorf("cannot write %s: it is a folder", path)
		}
		c.outputs = append(c.outputs, path)
	}
	if c.script == "" {
		return nil
	}
	return errors.Join(c.protect(c.script), viz.Script(c.script).Err())
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// protect refuses an output that is one of the inputs, under any name. Every command calls it before its work.
func (c *console) protect(inputs ...string) error {
	for _, path := range c.outputs {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			continue // such as a terminal, which is both
		}
		if slices.ContainsFunc(inputs, sameFile(path)) {
			return usagef("%s is an input of this command: give the output another name", path)
		}
	}
	return nil
}

// sameFile returns a test of whether a path leads to the given file, which need not exist yet.
func sameFile(path string) func(string) bool {
	info, err := os.Stat(path)
	return func(other string) bool {
		if err != nil {
			return other != "" && atomicfile.Target(path) == atomicfile.Target(other)
		}
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	}
}

// earlier returns the outputs that still hold what was there before this run.
func (c *console) earlier() []string {
	return slices.DeleteFunc(slices.Clone(c.outputs), func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || info.Size() == 0 || atomicfile.IsStream(path)
	})
}

// emptyEarlier keeps an earlier result from passing for this run's. It comes after protect.
func (c *console) emptyEarlier() (err error) {
	for _, path := range c.earlier() {
		c.note("%s is emptied, since this run has no result for it", path)
		err = errors.Join(err, atomicfile.WriteData(path, ""))
	}
	return err
}

// done takes a file off the outputs that are yet to be written.
func (c *console) done(path string) {
	c.outputs = slices.DeleteFunc(c.outputs, func(other string) bool { return other == path })
}

// writeFile writes one of the outputs, unless its path is empty.
func (c *console) writeFile(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	if err := atomicfile.Write(path, write); err != nil {
		return err
	}
	c.done(path)
	c.note("wrote %s", path)
	return nil
}

func (c *console) writeText(path, text string) error {
	return c.writeFile(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// writePage builds and writes the page, if one was asked for, with the run's notes.
func (c *console) writePage(build func() viz.View) error {
	if c.page == "" {
		return nil
	}
	view := build().Noted(c.notes...)
	if c.script != "" {
		view = viz.Stack(viz.Script(c.script), view)
	}
	text, err := view.Page()
	if err != nil {
		return err
	}
	return c.writeText(c.page, text)
}
