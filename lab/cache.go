package lab

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/memo"
)

// CachedAs calls f once for each key, and keeps its result until the kernel stops. It is
// for slow code of your own. The key is any plain value, and is known by its content. It must
// hold all that the result depends on: nothing else, not even an edit to f, calls f again.
//
//	v := CachedAs([]any{"sweep 1", p, t}, func() float64 { return Sweep(p, t) })
//
// A result is not kept after an interrupt, or if encoding/gob would lose a part of it.
func CachedAs[K, T any](key K, f func() T) T {
	if f == nil {
		stopOn(errors.New("there is no function to call: it is nil"))
	}
	slot, err := memo.NewSlot[T](current.store(), key)
	if err != nil {
		stopOn(fmt.Errorf("the key of CachedAs is not a plain value: %w", err))
	}
	if result, found := slot.Load(); found {
		return result
	}
	result := f()
	if !interrupted() {
		if err := slot.Save(result); err != nil {
			note(fmt.Sprintf("The result of CachedAs is not kept: %v.", err))
		}
	}
	return result
}

// kernelStore returns the store that lasts as long as the kernel. It returns nil outside
// one, or if it cannot tell which code of the library this program has.
func kernelStore() *memo.Store {
	dir := os.Getenv("GONB_TMP_DIR")
	if dir == "" {
		return nil
	}
	library, err := libraryState()
	if err != nil {
		return nil
	}
	return memo.NewStore(filepath.Join(dir, "lab-results"), library)
}

// started is when the program began. A file that is newer is not what was compiled.
var started = time.Now()

// libraryState lists the source files of the steps, with their sizes and times.
func libraryState() (string, error) {
	f := runtime.FuncForPC(reflect.ValueOf(fwpr.NewMatrix).Pointer())
	file, _ := f.FileLine(f.Entry())
	var state strings.Builder
	visit := func(path string, entry fs.DirEntry, err error) error {
		isSource := slices.Contains([]string{".go", ".s", ".h"}, filepath.Ext(path))
		if err != nil || !isSource || strings.HasSuffix(path, "_test.go") {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		// A time in the future is the fault of a clock, and no edit.
		if info.ModTime().After(started) && !info.ModTime().After(time.Now()) {
			return fmt.Errorf("%s was edited while the cell ran", path)
		}
		fmt.Fprintln(&state, path, info.Size(), info.ModTime().UnixNano())
		return nil
	}
	dir := filepath.Dir(file)
	var err error
	for _, pkg := range [...]string{"fwpr", "internal", "certificate"} {
		err = errors.Join(err, filepath.WalkDir(filepath.Join(dir, "..", pkg), visit))
	}
	return state.String(), err
}
