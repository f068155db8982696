package experiment

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

// Read returns the rows of one or more results files, as one list in the report's
// order. A row that stands twice counts once, and a failure that was later made
// good is left out. A last line that a crash cut short is ignored, and so is
// a damaged line, which [Salvage] reports.
func Read(paths ...string) ([]Row, error) {
	rows, _, err := Salvage(paths...)
	return rows, err
}

// Salvage is [Read], and also returns a sentence on each damaged line.
func Salvage(paths ...string) (rows []Row, damage []string, err error) {
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, nil, err
		}
		found, err := parse(path, text)
		if err != nil {
			return nil, nil, err
		}
		rows, damage = append(rows, found.rows...), append(damage, found.damage...)
	}
	succeeded := map[rowKey]bool{}
	for _, r := range rows {
		if r.Error == "" {
			succeeded[r.key()], succeeded[r.unreadKey()] = true, true
		}
	}
	rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Error != "" && succeeded[r.key()] })
	slices.Reverse(rows) // Of rows with one key, the latest counts.
	rows = lo.UniqBy(rows, Row.key)
	slices.Reverse(rows)
	slices.SortStableFunc(rows, compareRows)
	return rows, damage, nil
}

// rowKey is equal for rows that answer the same question.
type rowKey struct{ instance, fingerprint, settings string }

func (r Row) key() rowKey {
	if r.Fingerprint == "" {
		return r.unreadKey()
	}
	return rowKey{r.Instance, r.Fingerprint, r.settingsKey()}
}

// unreadKey is the key that the row has if its instance cannot be read.
func (r Row) unreadKey() rowKey { return rowKey{fmt.Sprint(r.Origin), "", r.settingsKey()} }

// builtInKey is equal for rows that differ at most in the caller's own methods.
func (r Row) builtInKey() rowKey {
	r.Settings.Own = nil
	return r.key()
}

// instanceKey is equal for rows of one instance, whatever their settings.
func (r Row) instanceKey() rowKey { return rowKey{instance: r.Instance, fingerprint: r.Fingerprint} }

const (
	// opening is how a row starts, and stands nowhere else in one.
	opening = `{"version":`
	// padding may surround a row: a crash can leave zeros, and an editor a
	// byte-order mark.
	padding = " \t\r\n\x00\ufeff"
)

// contents is what a results file holds.
type contents struct {
	rows []Row
	// damage has a sentence on each line that is not all rows.
	damage []string
	// whole is the length of the text before a torn last row.
	whole int
}

// parse reads a results file. Text without any row is not taken for a damaged
// results file, since a batch would then append to a file of another kind.
func parse(path string, text []byte) (contents, error) {
	c := contents{whole: len(text)}
	end := len(bytes.TrimRight(text, padding))
	for at, number := 0, 1; at < end; number++ {
		line := firstLine.Find(text[at:])
		content := bytes.Trim(line, padding)
		if at+len(line) >= end && torn(content) {
			c.whole = at
			break
		}
		at += len(line)
		rows, err := parseLine(content)
		if errors.As(err, new(laterVersionError)) {
			return c, fmt.Errorf("%s, line %d: %w", path, number, err)
		}
		c.rows = append(c.rows, rows...)
		if err != nil {
			c.damage = append(c.damage, fmt.Sprintf("%s, line %d: not a row of results: %v", path, number, err))
		}
	}
	if c.rows == nil && c.damage != nil {
		if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
			return c, fmt.Errorf("%s is in UTF-16: save it as UTF-8", path)
		}
		opensRow := bytes.HasPrefix(bytes.TrimLeft(text, padding), []byte(opening))
		if !opensRow || !bytes.Contains(text, []byte(`"origin":`)) {
			return c, fmt.Errorf("this is not a file that an experiment wrote: %s", c.damage[0])
		}
	}
	for i := range c.damage {
		c.damage[i] += "; it is skipped, and stays in the file"
	}
	return c, nil
}

// firstLine matches the text up to and including the first LF, CR or CRLF.
var firstLine = regexp.MustCompile(`^[^\r\n]*\r?\n?`)

// torn reports whether a line is the start of one row and nothing more.
func torn(line []byte) bool {
	opensRow := bytes.HasPrefix(line, []byte(opening[:min(len(opening), len(line))]))
	if !opensRow || bytes.Count(line, []byte(opening)) > 1 {
		return false
	}
	return errors.Is(json.NewDecoder(bytes.NewReader(line)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF)
}

// laterVersionError is a row that a later release wrote. That is no damage, and
// this release must not add to its file.
type laterVersionError struct{ error }

// laterVersion reports whether text starts with a whole row whose version is
// beyond those that this release reads.
func laterVersion(text []byte) bool {
	var row struct{ Version json.Number }
	if json.NewDecoder(bytes.NewReader(text)).Decode(&row) != nil {
		return false
	}
	number, _ := row.Version.Float64() // 0 if there is none
	return number > float64(fwpr.LatestVersion)
}

// parseLine returns the rows of a line, and what is wrong with the rest of it. A
// line has several if a line end was lost.
func parseLine(line []byte) (rows []Row, err error) {
	for len(line) > 0 {
		decoder := json.NewDecoder(bytes.NewReader(line))
		var r Row
		fault := decoder.Decode(&r)
		if fault != nil && laterVersion(line) {
			return nil, laterVersionError{fault}
		}
		if fault == nil && (r.Version < 1 || r.Source == "") {
			fault = errors.New("it has no version or no source")
		}
		if fault == nil && !utf8.Valid(line[:decoder.InputOffset()]) {
			fault = errors.New("it is not valid UTF-8")
		}
		if fault == nil {
			rows, line = append(rows, r), bytes.TrimLeft(line[decoder.InputOffset():], padding)
			continue
		}
		err = cmp.Or(err, fault)
		next := bytes.Index(line[1:], []byte(opening))
		if next < 0 {
			break
		}
		line = line[1+next:]
	}
	return rows, err
}
