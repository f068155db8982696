package source

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
)

// maxEntries is the most entries in an archive.
const maxEntries = 100_000

var archiveName = regexp.MustCompile(`(?i)\.(zip|tar|tar\.gz|tgz)$`)

// IsArchive reports whether a name is that of a zip or tar file.
func IsArchive(name string) bool { return archiveName.MatchString(name) }

// openArchive reads a zip or tar file into memory.
func openArchive(name string) (fs.FS, error) {
	data, err := read(disk{}, name)
	if err == nil && !strings.EqualFold(filepath.Ext(name), ".zip") {
		data, err = zipOf(tar.NewReader(bytes.NewReader(data)))
	}
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	var size uint64
	for k, f := range archive.File {
		size += min(f.UncompressedSize64, MaxBytes+1)
		if size > MaxBytes || k == maxEntries {
			return nil, ErrTooLarge
		}
	}
	return archive, nil
}

// zipOf copies a tar file's members to a zip file, which has an index and is an [fs.FS].
func zipOf(members *tar.Reader) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for entries := 0; ; entries++ {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF):
			err = w.Close()
			return out.Bytes(), err
		case err != nil:
			return nil, err
		case header.Size > int64(MaxBytes-out.Len()) || entries == maxEntries:
			return nil, ErrTooLarge
		case header.Typeflag == tar.TypeReg:
			file, err := w.CreateHeader(&zip.FileHeader{Name: header.Name})
			if err != nil {
				return nil, err
			}
			_, _ = io.Copy(file, members) // Next reports a fault again
		}
	}
}
