package memo

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func sum(values ...any) string {
	s, _ := sumOf(values...)
	return s
}

func TestDigestTellsValuesApart(t *testing.T) {
	type pair struct{ a, b string }
	one := 1.0
	seen := map[string]int{}
	for i, v := range []any{
		nil, 0, 1, 1.0, "1", true, &one, (*float64)(nil), pair{"a", "b"}, pair{"ab", ""}, []float64{1}, []float64{1, 0},
		[][]float64{{1}, {}}, [][]float64{{}, {1}}, map[int]int{1: 2}, map[int]int{2: 1}, 1i,
	} {
		if j, clash := seen[sum(v)]; clash {
			t.Errorf("values %d and %d have one digest", j, i)
		}
		seen[sum(v)] = i
	}
	many := map[int]int{}
	for i := range 50 {
		many[i] = i
	}
	first := sum(many)
	if first != sum(many) || sum([]int(nil)) != sum([]int{}) || sum(0.0) != sum(math.Copysign(0, -1)) {
		t.Error("equal values have different digests")
	}
}

func TestStepKeepsOnlyWholeResults(t *testing.T) {
	dir := t.TempDir()
	var calls int
	step := func(ctx context.Context, library string, arg int, err error) int {
		n, _ := Step(With(ctx, NewStore(dir, library)), "step", func() (int, error) { calls++; return calls, err }, arg)
		return n
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	ctx := t.Context()
	got := [...]int{
		step(ctx, "a", 0, errors.New("failed")), step(cancelled, "a", 0, nil),
		step(ctx, "a", 0, nil), step(ctx, "a", 0, nil),
		step(ctx, "a", 1, nil), step(ctx, "edited", 0, nil),
	}
	if got != [...]int{1, 2, 3, 3, 4, 5} {
		t.Errorf("the calls gave %v", got)
	}
}

func TestKeyedKnowsAnEditedType(t *testing.T) {
	ctx := With(t.Context(), NewStore(t.TempDir(), ""))
	{
		type result struct{ A int }
		for a := range 2 {
			if got, err := Keyed(ctx, "key", func() result { return result{a + 1} }); err != nil || got.A != 1 {
				t.Errorf("call %d gave %v, %v", a, got, err)
			}
		}
	}
	{
		type result struct{ A, B int }
		if got, _ := Keyed(ctx, "key", func() result { return result{2, 3} }); got.B != 3 {
			t.Errorf("a result without the new field was loaded: %v", got)
		}
	}
	type result struct{ A, C int }
	if got, _ := Keyed(ctx, "key", func() result { return result{2, 4} }); got.C != 4 {
		t.Errorf("a result without the renamed field was loaded: %v", got)
	}
}

// Package gob would fill the new field with 0, which is what the old one held.
func TestKeyedKnowsAReplacedFieldThatWasZero(t *testing.T) {
	ctx := With(t.Context(), NewStore(t.TempDir(), ""))
	{
		type result struct{ A, B int }
		if _, err := Keyed(ctx, "key", func() result { return result{1, 0} }); err != nil {
			t.Fatal(err)
		}
	}
	type result struct{ A, C int }
	if got, _ := Keyed(ctx, "key", func() result { return result{1, 4} }); got.C != 4 {
		t.Errorf("a result without the new field was loaded: %v", got)
	}
}

func TestKeyedRefusesCycles(t *testing.T) {
	ctx := With(t.Context(), NewStore(t.TempDir(), ""))
	type cycle struct{ Next *cycle }
	c, m := &cycle{}, map[int]any{}
	c.Next, m[0], m[1] = c, m, m
	if got, err := Keyed(ctx, "key", func() *cycle { return c }); got != c || !errors.Is(err, errOpaque) {
		t.Errorf("a cyclic result gave %v", err)
	}
	if _, err := Keyed(ctx, m, func() int { panic("computed") }); !errors.Is(err, ErrKey) {
		t.Errorf("a cyclic key gave %v", err)
	}
}

func TestStoredStepsCountTheirTime(t *testing.T) {
	root := With(t.Context(), NewStore(t.TempDir(), ""))
	s := from(root)
	path, _ := s.path("slow", []any(nil))
	if err := save(s, path, entry[int]{Result: 1, Took: time.Hour}); err != nil {
		t.Fatal(err)
	}
	step := func(ctx context.Context) int {
		n, _ := Step(ctx, "slow", func() (int, error) { return 2, nil })
		return n
	}
	hours := func(w *Stopwatch) int { return int(w.Elapsed().Round(time.Hour) / time.Hour) }
	ctx, outer := Start(root)
	step(ctx)
	ctx, inner := Start(ctx)
	step(ctx)
	step(root)
	if hours(inner) != 2 || hours(outer) != 3 {
		t.Errorf("the stopwatches show %v and %v", inner.Elapsed(), outer.Elapsed())
	}
	// Beside another run, time saved under the root context belongs to neither.
	ctx, other := Start(root)
	if step(root) != 2 || step(ctx) != 1 || hours(other) != 1 || hours(outer) != 3 {
		t.Errorf("side by side, the stopwatches show %v and %v", other.Elapsed(), outer.Elapsed())
	}
}

func TestPruneRemovesTheOldest(t *testing.T) {
	s := NewStore(t.TempDir(), "")
	for i, name := range []string{"old", "middle", "new"} {
		path, at := filepath.Join(s.dir, name), time.Unix(int64(1e9+i), 0)
		if err := errors.Join(os.WriteFile(path, make([]byte, 10), 0o600), os.Chtimes(path, at, at)); err != nil {
			t.Fatal(err)
		}
	}
	s.prune(25)
	if left, _ := os.ReadDir(s.dir); len(left) != 2 || left[0].Name() != "middle" || left[1].Name() != "new" {
		t.Errorf("left are %v", left)
	}
}
