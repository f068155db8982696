// Package text turns bytes into lines, and what people write into numbers. It also has
// the vocabulary, and the log in which every stage of reading says what it did.
package text

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// File is decoded text whose lines end in "\n".
type File struct{ Name, Text string }

// Errorf returns an error that names the file.
func (f File) Errorf(format string, args ...any) error { return f.ErrorAt(0, format, args...) }

// ErrorAt is Errorf, and names the line too unless it is 0.
func (f File) ErrorAt(line int, format string, args ...any) error {
	if line > 0 {
		f.Name += fmt.Sprint(", line ", line)
	}
	return fmt.Errorf("%s: %w", f.Name, fmt.Errorf(format, args...))
}

// LineAt returns the line of a byte offset, from 1.
func (f File) LineAt(offset int) int {
	return 1 + strings.Count(f.Text[:offset], "\n")
}

// Encoding returns the encoding that has a name in the WHATWG standard, or UTF-8 for "".
func Encoding(name string) (encoding.Encoding, error) { return htmlindex.Get(cmp.Or(name, "utf-8")) }

// Decode decodes a file that is in the named encoding, unless a byte-order mark says otherwise.
func Decode(name, data, encodingName string) (File, error) {
	f, faults := File{name, data}, "\x00"
	if encodingName != "" || !utf8.ValidString(data) {
		e, err := Encoding(encodingName)
		if err != nil {
			return f, err
		}
		// A decoder does not fail: it marks what it cannot read.
		f.Text, _, _ = transform.String(unicode.BOMOverride(e.NewDecoder()), f.Text)
		faults += string(utf8.RuneError)
	}
	f.Text = strings.Trim(f.Text, "\ufeff\x1a") // DOS ends a file with Ctrl-Z
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		f.Text = strings.ReplaceAll(f.Text, end, "\n")
	}
	if at := strings.IndexAny(f.Text, faults); at >= 0 {
		return f, f.ErrorAt(f.LineAt(at), "this is binary data, or text that is not %s: save it as UTF-8 or xlsx, "+
			"or set --encoding, such as windows-1252 or utf-16le", cmp.Or(encodingName, "UTF-8"))
	}
	return f, nil
}
