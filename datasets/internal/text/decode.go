// Package text turns bytes into lines, and what people write into numbers.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// File is decoded text whose lines end in "\n".
type File struct {
	Name, Text string
	// Guessed is set if the text is not Unicode and was taken for Windows-1252.
	Guessed bool
}

// Errorf returns an error that names the file, and the line unless it is 0.
func (f File) Errorf(line int, format string, args ...any) error {
	if line == 0 {
		return fmt.Errorf("%s: %w", f.Name, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s, line %d: %w", f.Name, line, fmt.Errorf(format, args...))
}

var (
	utf16LE = utf.UTF16(utf.LittleEndian, utf.UseBOM)
	utf16BE = utf.UTF16(utf.BigEndian, utf.UseBOM)
)

// Encoding returns the encoding with a name, or nil for "".
func Encoding(name string) (encoding.Encoding, error) {
	key := Fold(name)
	for _, alias := range [][2]string{{"cp125", "windows125"}, {"cp", "ibmcodepage"}, {"latin1", "iso88591"}, {"latin2", "iso88592"}, {"latin9", "iso885915"}, {"macroman", "macintosh"}} {
		if rest, ok := strings.CutPrefix(key, alias[0]); ok {
			key = alias[1] + rest
		}
	}
	switch key {
	case "":
		return nil, nil
	case "utf8":
		return utf.UTF8, nil
	case "utf16", "utf16le":
		return utf16LE, nil
	case "utf16be":
		return utf16BE, nil
	}
	for _, e := range charmap.All {
		if Fold(fmt.Sprint(e)) == key {
			return e, nil
		}
	}
	return nil, errors.New("choose utf-8, utf-16le, utf-16be or a one-byte code page such as windows-1250, iso-8859-15 or macintosh")
}

// Decode decodes a file. A byte-order mark wins over the given encoding, which
// may be nil.
func Decode(name string, data []byte, given encoding.Encoding) (File, error) {
	f := File{Name: name}
	e := marked(data)
	if e == nil {
		e = given
	}
	if e == nil {
		e = unmarkedUTF16(data)
	}
	if e == nil && !utf8.Valid(data) {
		e, f.Guessed = charmap.Windows1252, true
	}
	if e != nil {
		var err error
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return f, f.Errorf(0, "cannot decode the text: %w", err)
		}
	}
	f.Text = strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a") // DOS ends a file with Ctrl-Z
	if strings.Contains(f.Text, "\r") {
		f.Text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(f.Text)
	}
	if at := strings.IndexByte(f.Text, 0); at >= 0 {
		return f, f.Errorf(f.LineAt(at), "this is binary data, not text: save it as CSV or xlsx")
	}
	return f, nil
}

// LineAt returns the line of a byte offset, from 1.
func (f File) LineAt(offset int) int {
	return 1 + strings.Count(f.Text[:max(0, min(offset, len(f.Text)))], "\n")
}

func marked(data []byte) encoding.Encoding {
	switch starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }; {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return utf16LE
	case starts("\xef\xbb\xbf"):
		return utf.UTF8
	}
	return nil
}

// unmarkedUTF16 knows UTF-16 by the zero in every other byte.
func unmarkedUTF16(data []byte) encoding.Encoding {
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch many := len(head) / 4; {
	case zeros[1] > many && zeros[0] <= many/8:
		return utf16LE
	case zeros[0] > many && zeros[1] <= many/8:
		return utf16BE
	}
	return nil
}

// Trim removes padding, invisible characters included.
func Trim(s string) string {
	if n := len(s); n == 0 || s[0] > ' ' && s[0] < utf8.RuneSelf && s[n-1] > ' ' && s[n-1] < utf8.RuneSelf {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// Fold keeps only the letters, in lower case, and the digits.
func Fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// Quote quotes s for a message, shortened if it is long.
func Quote(s string) string {
	if short := fmt.Sprintf("%.40s", s); short != s {
		s = short + "…"
	}
	return fmt.Sprintf("%q", s)
}

// Count writes n with a noun, as in "1 row" and "2 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Few joins the first few items and counts the rest.
func Few(items []string) string {
	const shown = 5
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}
