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

	"github.com/perspective/perspective/datasets/internal/text"
)

// maxEntries is the most entries in an archive.
const maxEntries = 100_000

// IsArchive reports whether a name is that of a zip or tar file.
var IsArchive = regexp.MustCompile(`(?i)\.(zip|tar|tar\.gz|tgz)$`).MatchString

// openArchive reads a zip or tar file into memory.
func openArchive(name string) fs.FS {
	data := read(disk{}, name)
	if !strings.EqualFold(filepath.Ext(name), ".zip") {
		data = zipOf(tar.NewReader(strings.NewReader(data)))
	}
	archive := text.Must(zip.NewReader(strings.NewReader(data), int64(len(data))))
	var size uint64
	for k, f := range archive.File {
		size += min(f.UncompressedSize64, MaxBytes+1)
		if size > MaxBytes || k == maxEntries {
			text.Check(ErrTooLarge)
		}
	}
	return archive
}

// zipOf copies a tar file's members to a zip file, which has an index and is an [fs.FS].
func zipOf(members *tar.Reader) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for entries := 0; ; entries++ {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF):
			text.Check(w.Close())
			return out.String()
		case err != nil:
			text.Check(err)
		case header.Size > int64(MaxBytes-out.Len()) || entries == maxEntries:
			text.Check(ErrTooLarge)
		case header.Typeflag == tar.TypeReg:
			text.Must(io.Copy(text.Must(w.CreateHeader(&zip.FileHeader{Name: header.Name})), members))
		}
	}
}
