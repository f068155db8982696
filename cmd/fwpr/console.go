package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/result"
)

// console is where a command writes: results to out and to files, and notes and one line of progress to log.
// It also holds the flags that several commands have.
type console struct {
	in     reader
	limit  duration
	asJSON bool
	// page is the path of the result's web page, and script that of a file to embed in it.
	page, script string

	out, log io.Writer
	width    int // of log if it is a terminal, and otherwise 0
	began    time.Time
	drawn    time.Time // when the progress line was drawn; zero if it is clear
	// heading starts the progress line of a running step.
	heading string
	// notes go with the result, into its JSON and its page.
	notes []string
	// outputs are the files that the command has yet to write.
	outputs []string
}

func newConsole(out, log io.Writer) *console {
	c := &console{out: out, log: log, began: time.Now()}
	if f, ok := log.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		width, _, _ := term.GetSize(int(f.Fd()))
		c.width = cmp.Or(max(0, width), 80)
	}
	return c
}

// addFlags adds the flags of a command that computes a result for an instance.
func (c *console) addFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	f.Var(&c.limit, "time-limit", "stop after this long, such as 30s or 5m, and print the best result so far")
	f.BoolVar(&c.asJSON, "json", false, "print the result as JSON")
	f.StringVar(&c.page, "html", "", "write the result as one web page to this `file`")
	f.StringVar(&c.script, "echarts", "",
		"embed this `file` of echarts.min.js in the page, so that its charts are interactive offline")
	c.in.addFlags(cmd)
}

// printable keeps the control characters in a name from reaching the terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

func (c *console) print(text string) error {
	c.clearProgress()
	_, err := fmt.Fprintln(c.out, printable(text))
	return err
}

// document is the JSON of a command.
type document interface {
	result.Solve | result.Frontier | result.Bound | result.Verdict
}

// printResult writes a result as text or, with --json, for programs.
func printResult[T document](c *console, r T, text string) error {
	if !c.asJSON {
		return c.print(text)
	}
	c.clearProgress()
	return json.NewEncoder(c.out).Encode(r)
}

// remark prints the notes that are not empty, and keeps them for the result.
func (c *console) remark(notes ...string) {
	for _, note := range notes {
		if note != "" {
			c.note("%s", note)
			c.notes = append(c.notes, note)
		}
	}
}

func (c *console) note(format string, args ...any) {
	c.clearProgress()
	fmt.Fprintln(c.log, "fwpr:", printable(optionName.ReplaceAllString(fmt.Sprintf(format, args...), "")))
}

// optionName matches the name in Go that the library puts after a flag.
var optionName = regexp.MustCompile(` \(\w*Options\.\w+\)`)

// progress redraws the progress line, on a terminal and at most ten times a second.
func (c *console) progress(line string) {
	if c.width == 0 || time.Since(c.drawn) < 100*time.Millisecond {
		return
	}
	text := []rune(printable(fmt.Sprintf("%5.1fs  %s", time.Since(c.began).Seconds(), line)))
	fmt.Fprintf(c.log, "\r%s\x1b[K", string(text[:min(len(text), c.width-1)]))
	c.drawn = time.Now()
}

func (c *console) clearProgress() {
	if !c.drawn.IsZero() {
		fmt.Fprint(c.log, "\r\x1b[K")
		c.drawn = time.Time{}
	}
}

// showStep draws the progress of a running step.
func (c *console) showStep(p fwpr.Progress) {
	if p.Stage == "branch" {
		c.progress(fmt.Sprintf("%d nodes, gap %.4f%%", p.Count, 100*p.Gap))
	} else {
		c.progress(fmt.Sprintf("%s%s: solver iteration %d, error %.0e", c.heading, p.Stage, p.Count, p.Gap))
	}
}
