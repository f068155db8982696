package source

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
)

// maxEntries is the most entries in an archive.
const maxEntries = 100_000

// IsArchive reports whether a name is that of a zip or tar file.
var IsArchive = regexp.MustCompile(`(?i)\.(zip|tar|tar\.gz|tgz)$`).MatchString

// openArchive reads a zip or tar file into memory.
func openArchive(name string) (fs.FS, error) {
	data, err := read(disk{}, name)
	if err == nil && !strings.EqualFold(filepath.Ext(name), ".zip") {
		data, err = zipOf(tar.NewReader(strings.NewReader(data)))
	}
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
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
func zipOf(members *tar.Reader) (string, error) {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for entries := 0; ; entries++ {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF):
			err = w.Close()
			return out.String(), err
		case err != nil:
			return "", err
		case header.Size > int64(MaxBytes-out.Len()) || entries == maxEntries:
			return "", ErrTooLarge
		case header.Typeflag == tar.TypeReg:
			file, err := w.CreateHeader(&zip.FileHeader{Name: header.Name})
			if err != nil {
				return "", err
			}
			_, _ = io.Copy(file, members) // Next reports a fault again
		}
	}
}
