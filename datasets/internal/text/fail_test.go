package text

import (
	"errors"
	"io/fs"
	"runtime"
	"testing"
)

func TestAFailureEndsTheReading(t *testing.T) {
	err := Try(func() {
		File{Name: "a.csv"}.FailAt(3, "%w", fs.ErrNotExist)
		t.Error("the reading went on")
	})
	if !errors.Is(err, fs.ErrNotExist) || err.Error() != "a.csv, line 3: file does not exist" {
		t.Errorf("the error is %v", err)
	}
}

func TestABugIsNoFailure(t *testing.T) {
	defer func() {
		if _, ok := recover().(runtime.Error); !ok {
			t.Error("the panic was lost")
		}
	}()
	var none []error
	t.Error(Try(func() { Check(none[0]) }))
}
