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
	result, err := memo.Keyed(Context(), key, f)
	if errors.Is(err, memo.ErrKey) {
		stopOn(fmt.Errorf("in CachedAs, %w", err))
	} else if err != nil {
		note(fmt.Sprintf("The result of CachedAs is not kept: %v.", err))
	}
	return result
}

// started is when the program began. A file that is newer is not what was compiled.
var started = time.Now()

// kernelStore returns the store that lasts as long as the kernel. It knows the library by the sizes and times of the
// steps' source files. It returns nil outside a kernel, or if it cannot tell which code this program has.
func kernelStore() *memo.Store {
	kernelDir := os.Getenv("GONB_TMP_DIR")
	if kernelDir == "" {
		return nil
	}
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
	for _, pkg := range [...]string{"fwpr", "internal", "certificate"} {
		if err := filepath.WalkDir(filepath.Join(filepath.Dir(file), "..", pkg), visit); err != nil {
			return nil
		}
	}
	return memo.NewStore(filepath.Join(kernelDir, "lab-results"), state.String())
}
