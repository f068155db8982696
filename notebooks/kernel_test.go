package notebooks

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/perspective/perspective/internal/atomicfile"
)

// execute runs a notebook in the kernel, and returns the file with its new
// outputs. A broken cell is an error output there.
func execute(ctx context.Context, name string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "jupyter", "nbconvert", "--to=notebook", "--execute", "--allow-errors", "--stdout",
		"--ExecutePreprocessor.kernel_name=gonb", "--ExecutePreprocessor.timeout=600", name)
	var log bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &log, 10*time.Second
	file, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("running %s in Jupyter: %w\n%s", name, err, &log)
	}
	return file, nil
}

// elapsed returns the time that the kernel spent on a cell, or 0 if not recorded.
func (c cell) elapsed() time.Duration {
	began, errBegan := time.Parse(time.RFC3339Nano, c.Metadata.Execution["iopub.status.busy"])
	ended, errEnded := time.Parse(time.RFC3339Nano, c.Metadata.Execution["iopub.status.idle"])
	if errBegan != nil || errEnded != nil {
		return 0
	}
	return ended.Sub(began).Round(100 * time.Millisecond)
}

// save writes an executed notebook as Jupyter lays it out, without the times of
// the run, and without what is left of live outputs.
func save(name string, executed []byte) error {
	type object = map[string]json.RawMessage
	var file object
	var cells []object
	if err := json.Unmarshal(executed, &file); err != nil {
		return err
	}
	if err := json.Unmarshal(file["cells"], &cells); err != nil {
		return err
	}
	for _, c := range cells {
		var metadata object
		if err := json.Unmarshal(c["metadata"], &metadata); err != nil {
			return err
		}
		delete(metadata, "execution")
		c["metadata"] = encode(metadata)
		if c["outputs"] != nil {
			var outputs []object
			if err := json.Unmarshal(c["outputs"], &outputs); err != nil {
				return err
			}
			c["outputs"] = encode(slices.DeleteFunc(outputs, isSpent))
		}
	}
	file["cells"] = encode(cells)
	// GoNB names no lexer, and nbconvert would then take the code for Python.
	file["metadata"] = bytes.Replace(file["metadata"],
		[]byte(`"pygments_lexer": ""`), []byte(`"pygments_lexer": "go"`), 1)
	return atomicfile.Write(name, func(w io.Writer) error {
		_, err := w.Write(encode(file))
		return err
	})
}

// isSpent reports whether an output is a live one that was erased, or a last line of
// progress.
func isSpent(fields map[string]json.RawMessage) bool {
	var o output
	if json.Unmarshal(encode(fields), &o) != nil || o.Type != "display_data" {
		return false
	}
	erased := o.Data.HTML == "" && bytes.Contains(fields["data"], []byte(`"text/html"`))
	return erased || strings.Contains(string(o.Data.HTML), "lab-expire")
}

// encode writes JSON that was just decoded, and so cannot fail.
func encode[T map[string]json.RawMessage | []map[string]json.RawMessage](value T) []byte {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	_ = encoder.Encode(value)
	return b.Bytes()
}
