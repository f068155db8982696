package experiment

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"syscall"

	"github.com/gofrs/flock"
	"github.com/samber/lo"
)

// ErrLocked means that another batch is writing the results file.
var ErrLocked = errors.New("another experiment is writing this results file")

// journal is a results file that is locked and open for appending. The zero value
// keeps nothing.
type journal struct {
	file *os.File
	lock *flock.Flock
	// rows has those that the file had when it was opened, by Row.builtInKey.
	rows map[rowKey][]Row
}

// openJournal opens or creates a results file, and cuts off a torn last line.
func openJournal(path string, note func(string)) (journal, error) {
	if path == "" {
		return journal{}, nil
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return journal{}, fmt.Errorf("%s is not an ordinary file, so an experiment could not resume from it", path)
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return journal{}, err
	}
	j := journal{file: f}
	if j.lock, err = lock(path, note); err == nil {
		err = j.load(path, note)
	}
	if err != nil {
		return journal{}, errors.Join(err, j.close())
	}
	return j, nil
}

// lock locks the file itself, so that every name of it is covered. The system
// releases the lock when the process ends, however it ends.
func lock(path string, note func(string)) (*flock.Flock, error) {
	name := path
	if runtime.GOOS == "windows" {
		name += ".lock" // there a lock also keeps readers out
	}
	// NFS gives an exclusive lock only to a writer.
	l := flock.New(name, flock.SetFlag(os.O_RDWR|os.O_CREATE), flock.SetPermissions(0o666))
	switch locked, err := l.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		note(path + " is on a file system without locks: do not run a second experiment on it")
	case err != nil:
		return l, fmt.Errorf("locking %s: %w", path, err)
	case !locked:
		return l, fmt.Errorf("%s: %w; wait for it, or give each experiment its own file and pass them all to tables",
			path, ErrLocked)
	}
	return l, nil
}

// load reads the rows, and leaves the file ready for a new line.
func (j *journal) load(path string, note func(string)) error {
	text, err := io.ReadAll(j.file)
	if err != nil {
		return err
	}
	found, err := parse(path, text)
	if err != nil {
		return err
	}
	j.rows = lo.GroupBy(found.rows, Row.builtInKey)
	for _, damage := range found.damage {
		note(damage)
	}
	if found.whole < len(text) {
		err = os.Truncate(path, int64(found.whole))
	}
	if err == nil && found.whole > 0 && text[found.whole-1] != '\n' {
		_, err = j.file.WriteString("\n")
	}
	return err
}

// find returns the stored row with r's key: the first without an error, or else
// the last.
func (j journal) find(r Row) (found Row, ok bool) {
	key := r.key()
	for _, old := range j.rows[r.builtInKey()] {
		if old.key() == key && (!ok || found.Error != "") {
			found, ok = old, true
		}
	}
	return found, ok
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
	return errors.Join(j.file.Close(), j.lock.Unlock())
}
