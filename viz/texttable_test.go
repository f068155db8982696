package viz_test

import (
	"strings"
	"testing"

	"github.com/perspective/perspective/viz"
)

func TestTextTable(t *testing.T) {
	html, err := viz.TextTable("t", []string{"name", "gap"}, [][]string{{"<b>x", "1.50"}}, "a note").HTML()
	if err != nil || !strings.Contains(html, "<td>&lt;b&gt;x</td><td>1.50</td>") || !strings.Contains(html, "a note") {
		t.Errorf("got %q, %v", html, err)
	}
	if viz.TextTable("t", []string{"name"}, [][]string{{"a", "b"}}, "").Err() == nil {
		t.Error("a ragged row was accepted")
	}
}
