package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/source"
	"github.com/perspective/perspective/datasets/internal/text"
)

// check enforces the size limit before anything is unpacked, and makes sure that
// the sheets are whole: excelize takes broken XML for the end of a sheet. It
// returns the doubtful numbers that were typed as text, which excelize's stream
// of rows does not tell from stored ones.
func check(data []byte) (typed map[string]bool, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, source.MaxBytes+1); size > source.MaxBytes {
			return nil, source.ErrTooLarge
		}
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }) {
		return nil, errors.New("this is not an xlsx workbook: save it as xlsx or CSV, or name it .zip if it is an archive")
	}
	typed = map[string]bool{}
	for _, f := range archive.File {
		name := strings.ToLower(f.Name)
		if strings.HasSuffix(name, "sharedstrings.xml") || strings.Contains(name, "worksheets") && strings.HasSuffix(name, ".xml") {
			if err := checkPart(f, typed); err != nil {
				return nil, fmt.Errorf("the workbook is damaged: %s: %w", f.Name, err)
			}
		}
	}
	return typed, nil
}

func checkPart(f *zip.File, typed map[string]bool) error {
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	d := xml.NewDecoder(r)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for inText := false; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if data, ok := token.(xml.CharData); ok && inText && isDoubtful(string(data)) {
			typed[string(data)] = true
		}
		start, _ := token.(xml.StartElement)
		inText = start.Name.Local == "t"
	}
}

// isDoubtful reports whether the point in a number, as in 1.234, might separate
// thousands.
func isDoubtful(s string) bool {
	_, grouped := text.Written(s, text.Comma)
	return grouped && strings.Contains(s, ".") && !strings.ContainsAny(s, "eE,")
}
