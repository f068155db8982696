// Package download keeps the published instances in the user's cache, checked against their SHA-256.
package download

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed" // for the list of sources
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/perspective/perspective/internal/atomicfile"
)

// Prefix starts the name of a published instance, such as "pub:pard200_a".
const Prefix = "pub:"

const (
	cacheVariable  = "PERSPECTIVE_CACHE"
	mirrorVariable = "PERSPECTIVE_MIRROR"
	// maxDownload is several times the size of the largest published file.
	maxDownload = 64 << 20
)

// Tests replace these.
var (
	// sources has a heading, and then a line for each published file.
	//
	//go:embed sources.csv
	sources     string
	downloadLog io.Writer = os.Stderr
	// A download tells how far it is at every downloadTick, and ends after a silence of stallLimit.
	downloadTick, stallLimit = 2 * time.Second, 30 * time.Second
)

// publishedFile is a line of sources.
type publishedFile struct {
	// path is its place in the cache and in a mirror, and origin is a copy at a fixed commit.
	path, origin, sha256 string
}

// Instance returns the path of a published instance in the cache, as datasets.Download describes.
func Instance(ctx context.Context, name string) (string, error) {
	instance, files := publishedFiles(strings.TrimPrefix(name, Prefix))
	if files == nil {
		return "", fmt.Errorf("%s: %w; published instances have names such as pub:pard200_a, pub:orl300_005_j, "+
			"pub:port1, pub:indtrack1 and pub:Cov476", name, fs.ErrNotExist)
	}
	cache, err := cacheFolder()
	if err != nil {
		return "", fmt.Errorf("%s: %w: name a folder for downloads in %s", name, err, cacheVariable)
	}
	files = slices.DeleteFunc(files, func(f publishedFile) bool { return f.isIn(cache) })
	for i, f := range files {
		err := f.download(ctx, cache, fmt.Sprintf("downloading %s (%d of %d)", path.Base(f.path), i+1, len(files)))
		if err == nil || f.isIn(cache) { // Another process may have been quicker.
			continue
		}
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		advice := "Try again once downloads are possible, or save these files by hand:"
		for _, f := range files[i:] {
			advice += fmt.Sprintf("\n  %s\n    as %s", f.origin, filepath.Join(cache, f.path))
		}
		// The cause is not wrapped: fs.ErrNotExist is for an unknown name.
		return "", fmt.Errorf("%s: cannot download %s: %s\n%s", name, path.Base(f.path), err.Error(), advice)
	}
	return filepath.Join(cache, instance), nil
}

// Locate returns the path of any instance, and that of the file with its means or "". Only a published one has a name
// that is not its path.
func Locate(name string) (file, means string, err error) {
	if !strings.HasPrefix(name, Prefix) {
		return name, "", nil
	}
	file, err = Instance(context.Background(), name)
	if filepath.Base(file) == sp500Covariance {
		means = filepath.Join(filepath.Dir(file), sp500Means)
	}
	return file, means, err
}

// BoundsFile lists the best known bounds of Frangioni and Gentile's instances.
const BoundsFile = "BestUBLB.txt"

// SameName allows for the published names' varying use of - and _.
func SameName(a, b string) bool {
	return strings.EqualFold(strings.ReplaceAll(a, "-", "_"), strings.ReplaceAll(b, "-", "_"))
}

// The S&P 500 set is two files.
const sp500Covariance, sp500Means = "Cov476.txt", "MRet476.txt"

// publishedFiles returns an instance's place in the cache, and all the files that it needs.
func publishedFiles(name string) (instance string, files []publishedFile) {
	companions := map[string]publishedFile{}
	for line := range strings.Lines(sources) {
		// The fields are the path, the repository, the commit, the path there as a URL has it, and the SHA-256.
		field := strings.Split(strings.TrimSpace(line), ",")
		f := publishedFile{field[0], "https://raw.githubusercontent.com/" + path.Join(field[1:4]...), field[4]}
		stem, extension, isFile := strings.Cut(path.Base(f.path), ".")
		if isFile && SameName(stem, name) {
			instance, files = f.path, append(files, f)
		}
		companions[stem+"."+extension] = f
	}
	switch {
	case len(files) > 1: // a four-file set
		return strings.TrimSuffix(instance, path.Ext(instance)), append(files, companions[BoundsFile])
	case path.Base(instance) == sp500Covariance:
		return instance, append(files, companions[sp500Means])
	}
	return instance, files
}

func cacheFolder() (string, error) {
	if folder := os.Getenv(cacheVariable); folder != "" {
		return folder, nil
	}
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "perspective"), err
}

func (f publishedFile) matches(data []byte) bool {
	return fmt.Sprintf("%x", sha256.Sum256(data)) == f.sha256
}

func (f publishedFile) isIn(cache string) bool {
	data, err := os.ReadFile(filepath.Join(cache, f.path))
	return err == nil && f.matches(data)
}

// download puts the file in the cache whole and checked, or not at all.
func (f publishedFile) download(ctx context.Context, cache, label string) error {
	file, address := filepath.Join(cache, f.path), f.origin
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	if _, err := os.Stat(file); err == nil {
		fmt.Fprintf(downloadLog, "%s does not have the published SHA-256\n", file)
	}
	switch mirror := os.Getenv(mirrorVariable); {
	case strings.HasPrefix(mirror, "http://"), strings.HasPrefix(mirror, "https://"):
		address = strings.TrimSuffix(mirror, "/") + "/" + f.path
	case mirror != "":
		return fmt.Errorf("downloads are off, as %s is %q and not a web address", mirrorVariable, mirror)
	}
	fmt.Fprintln(downloadLog, label)
	data, err := receive(ctx, address, label)
	if err != nil {
		return err
	}
	if !f.matches(data) {
		return errors.New("what arrived does not have the published SHA-256")
	}
	return atomicfile.WriteData(file, data)
}

// receive returns the file at a web address.
func receive(ctx context.Context, address, label string) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(stallLimit, func() { cancel(fmt.Errorf("the server sent nothing for %v", stallLimit)) })
	defer stall.Stop()
	var data bytes.Buffer
	told := time.Now()
	err := Get(ctx, address, writerFunc(func(part []byte) (int, error) {
		stall.Reset(stallLimit)
		if data.Len() > maxDownload {
			cancel(errors.New("what arrived is too large"))
		}
		if time.Since(told) >= downloadTick {
			fmt.Fprintf(downloadLog, "%s: %d kB\n", label, (data.Len()+len(part))/1000)
			told = time.Now()
		}
		return data.Write(part)
	}))
	return data.Bytes(), cmp.Or(context.Cause(ctx), err)
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }
