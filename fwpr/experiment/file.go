package experiment

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// Read returns the rows of one or more results files, as one list in the report's
// order. A row that stands twice counts once, and a failure that was later made
// good is left out. A last line that a crash cut short is ignored.
func Read(paths ...string) ([]Row, error) {
	var rows []Row
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		more, _, err := parse(path, text)
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	latest, succeeded := map[rowKey]int{}, map[rowKey]bool{}
	for i, r := range rows {
		if r.Error == "" {
			succeeded[r.key()], succeeded[r.unreadKey()] = true, true
		}
		if r.Error == "" || !succeeded[r.key()] {
			latest[r.key()] = i
		}
	}
	var kept []Row
	for i, r := range rows {
		if at, ok := latest[r.key()]; ok && at == i && (r.Error == "" || !succeeded[r.key()]) {
			kept = append(kept, r)
		}
	}
	slices.SortStableFunc(kept, compareRows)
	return kept, nil
}

// rowKey is equal for rows that answer the same question.
type rowKey struct{ instance, fingerprint, settings string }

func (r Row) key() rowKey {
	if r.Fingerprint == "" {
		return r.unreadKey()
	}
	return rowKey{r.Instance, r.Fingerprint, r.Settings.key()}
}

// unreadKey is the key that the row has if its instance cannot be read.
func (r Row) unreadKey() rowKey { return rowKey{fmt.Sprint(r.Origin), "", r.Settings.key()} }

// parse returns a file's rows, and the length of the text before any torn line.
func parse(path string, text []byte) (rows []Row, whole int, err error) {
	const opening = `{"version":`
	number := 0
	for line := range bytes.Lines(text) {
		number++
		// A crash can leave zeros, and an editor a byte-order mark.
		content := bytes.Trim(line, " \t\r\n\x00\ufeff")
		var r Row
		err := json.Unmarshal(content, &r)
		switch ours := bytes.HasPrefix(content, []byte(opening[:min(len(opening), len(content))])); {
		case ours && !json.Valid(content) && len(bytes.Trim(text[whole+len(line):], " \t\r\n\x00")) == 0:
			return rows, whole, nil
		case len(content) == 0:
		case err != nil:
			return nil, 0, fmt.Errorf("%s, line %d: not a row of results: %w", path, number, err)
		case r.Version == 0 || r.Source == "":
			return nil, 0, fmt.Errorf("%s, line %d: not a row of results: it has no version or no source", path, number)
		default:
			rows = append(rows, r)
		}
		whole += len(line)
	}
	return rows, whole, nil
}

// journal is a results file that is open for appending. The zero value keeps
// nothing.
type journal struct {
	file *os.File
	rows map[rowKey]Row // those that it had when it was opened
}

// openJournal opens or creates a results file, and cuts off a torn last line.
func openJournal(path string) (j journal, err error) {
	if path == "" {
		return j, nil
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return j, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, f.Close())
		}
	}()
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
		return j, errors.Join(err, fmt.Errorf("%s is not an ordinary file, so a batch could not resume from it", path))
	}
	text, err := io.ReadAll(f)
	if err != nil {
		return j, err
	}
	rows, whole, err := parse(path, text)
	if err == nil && whole < len(text) {
		err = os.Truncate(path, int64(whole))
	}
	if err == nil && whole > 0 && text[whole-1] != '\n' {
		_, err = f.WriteString("\n")
	}
	j = journal{f, map[rowKey]Row{}}
	for _, r := range rows {
		if old, ok := j.rows[r.key()]; !ok || old.Error != "" {
			j.rows[r.key()] = r
		}
	}
	return j, err
}

// add appends a row in one write, and waits until it is on disk.
func (j journal) add(r Row) error {
	if j.file == nil {
		return nil
	}
	line, err := json.Marshal(r)
	if err != nil {
		return err
	}
	if _, err := j.file.Write(append(line, '\n')); err != nil {
		return err
	}
	return j.file.Sync()
}

func (j journal) close() error {
	if j.file == nil {
		return nil
	}
	return j.file.Close()
}
