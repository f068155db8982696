// Package atomicfile writes a file so that a reader sees the old contents or the
// new, never a part.
//
// No library keeps all that [Write] promises: google/renameio does not serve Windows, and natefinch/atomic makes
// a new file private, whatever the umask. Neither writes through a symbolic link or adds to a stream.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what write produces. If anything fails,
// the file stays as it was.
//
// It follows symbolic links, also to a file that does not exist yet, and keeps the
// file's permissions. Other hard links keep the old contents.
//
// A stream is not replaced but added to. That is a device, a pipe, an open
// descriptor such as /dev/stdout or /dev/fd/3, whatever stands behind it, and the
// file to which standard output or error goes.
func Write(path string, write func(io.Writer) error) error {
	at, err := locate(path)
	switch {
	case err != nil:
	case at.stream:
		err = add(at, write)
	default:
		err = replace(at.path, write)
	}
	if err == nil {
		return nil
	}
	// The temporary name would only confuse.
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("writing %s: %w", path, err)
}

// WriteData is [Write] for contents that are at hand.
func WriteData[T string | []byte](path string, data T) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write([]byte(data))
		return err
	})
}

func add(at place, write func(io.Writer) error) error {
	f, err := at.open()
	if err != nil {
		return err
	}
	return errors.Join(fill(f, write), f.Close())
}

func replace(path string, write func(io.Writer) error) (err error) {
	old, statErr := os.Stat(path)
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".tmp-%x", rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = os.Remove(temporary) // the first error is the one to report
		}
	}()
	if statErr == nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := errors.Join(fill(f, write), f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func fill(f *os.File, write func(io.Writer) error) error {
	buffered := bufio.NewWriter(f)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
