package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// place is what a path leads to.
type place struct {
	// path has no symbolic link in it, unless it names a descriptor.
	path string
	// stream says that the place is written where it stands, and not replaced.
	stream bool
	// descriptor is its number if this process has it open, and otherwise −1.
	descriptor int
}

// maxLinks is the longest chain of symbolic links that is followed, as in Linux.
const maxLinks = 40

// descriptorPath matches the name of an open file, with the process if the name
// has one, and the descriptor.
var descriptorPath = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// locate follows path one link at a time, because the last link may lead to a file
// that does not exist yet, and one on the way may stand for an open descriptor.
func locate(path string) (place, error) {
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return place{}, err
		}
		if !filepath.IsAbs(dir) {
			dir = absolute(dir)
		}
		path = filepath.Join(dir, name)
		target, notLink := os.Readlink(path)
		if m := descriptorPath.FindStringSubmatch(path); m != nil {
			if strings.HasPrefix(target, "anon_inode:") { // one of the Go runtime's own
				return place{}, errors.New("no file is open under that number")
			}
			at := place{path: path, stream: true, descriptor: -1}
			if self, _ := os.Readlink("/proc/self"); m[1] == "" || m[1] == self {
				at.descriptor, err = strconv.Atoi(m[2])
			}
			return at, err
		}
		if notLink != nil {
			return named(path), nil
		}
		path = target
		if !filepath.IsAbs(target) {
			path = dir + string(filepath.Separator) + target // Join would cancel "link/.."
		}
	}
	return place{}, errors.New("too many levels of symbolic links")
}

// absolute returns the full name, without links, of a relative folder that has none
// itself. If the working folder has no name, dir stays as it is.
func absolute(dir string) string {
	working, err := os.Getwd()
	if err == nil {
		working, err = filepath.EvalSymlinks(working)
	}
	if err != nil {
		return dir
	}
	return filepath.Join(working, dir)
}

// named returns the place of a path without links. To replace the file behind
// standard output or error would lose all that is written to it.
func named(path string) place {
	at := place{path: path, descriptor: -1}
	info, err := os.Stat(path)
	if err != nil {
		return at
	}
	at.stream = !info.Mode().IsRegular()
	if at.stream {
		return at
	}
	for i, standard := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := standard.Stat(); err == nil && os.SameFile(info, open) {
			return place{path: path, stream: true, descriptor: 1 + i}
		}
	}
	return at
}

// Target returns the absolute name of the file that [Write] would make for path,
// or path itself if there is none.
func Target(path string) string {
	at, err := locate(path)
	if err != nil {
		return path
	}
	return at.path
}

// IsStream reports whether [Write] would add to what path leads to, and not
// replace it.
func IsStream(path string) bool {
	at, err := locate(path)
	return err == nil && at.stream
}
