package notebooks

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// notebook is what the tests need of an .ipynb file.
type notebook struct {
	name string
	// size is the length of the file.
	size int
	// lexer is the language in which an export highlights the code.
	lexer string
	// cells are the code cells. The first is the set-up.
	cells       []cell
	suggestions []suggestion
}

type cell struct {
	Type     string   `json:"cell_type"`
	Source   text     `json:"source"`
	Count    int      `json:"execution_count"`
	Outputs  []output `json:"outputs"`
	Metadata struct {
		// Execution has the times of the kernel's messages, after a run.
		Execution map[string]string `json:"execution"`
	} `json:"metadata"`
	// skip says that the cell is neither run nor checked.
	skip bool
}

type output struct {
	Type string `json:"output_type"`
	// Name and Text are a stream's, and Value is an error's.
	Name  string `json:"name"`
	Text  text   `json:"text"`
	Value string `json:"evalue"`
	Data  struct {
		HTML text `json:"text/html"`
	} `json:"data"`
}

func (o output) String() string { return string(o.Text+o.Data.HTML) + o.Value }

// text is a string that the format may also write as a list of lines.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = text(strings.Join(lines, ""))
	return nil
}

func parseNotebook(name string, data []byte) (notebook, error) {
	var file struct {
		Cells    []cell `json:"cells"`
		Metadata struct {
			Language struct {
				Lexer string `json:"pygments_lexer"`
			} `json:"language_info"`
		} `json:"metadata"`
	}
	if err := json.Unmarshal(data, &file); err != nil {
		return notebook{}, fmt.Errorf("%s: %w", name, err)
	}
	nb := notebook{name: name, size: len(data), lexer: file.Metadata.Language.Lexer}
	for _, c := range file.Cells {
		if c.Type == "code" {
			nb.cells = append(nb.cells, c)
		}
		nb.suggestions = append(nb.suggestions, suggestionsIn(c.Source)...)
	}
	if len(nb.cells) == 0 {
		return nb, fmt.Errorf("%s has no code cell", name)
	}
	return nb, nil
}

// place names the i-th code cell by the number that Jupyter shows beside it.
func (nb notebook) place(i int) string { return fmt.Sprintf("%s, cell [%d]", nb.name, i+1) }

// savedNotebooks returns the notebooks of this folder.
func savedNotebooks(t *testing.T) []notebook {
	t.Helper()
	names, err := filepath.Glob("*.ipynb")
	if err != nil || len(names) == 0 {
		t.Fatalf("found no notebook (error: %v)", err)
	}
	notebooks := make([]notebook, len(names))
	for i, name := range names {
		data, err := os.ReadFile(name)
		if err == nil {
			notebooks[i], err = parseNotebook(name, data)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return notebooks
}
