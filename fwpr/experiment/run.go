package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/perspective/perspective/datasets"
	"github.com/perspective/perspective/fwpr"
)

// Options tune [Run].
type Options struct {
	Settings Settings
	// Variants and Custom are methods of the caller's own, run after the built-in
	// ones and stored under their names. A variant has its own options, and
	// Settings.FrankWolfe does not apply to it. Their functions are called for
	// several instances at once, unless Workers is 1, so a variant keeps its memory in
	// [fwpr.Variant.Begin].
	Variants []fwpr.Variant
	Custom   []Custom
	// Revision names the state of those functions' code. Their stored results are
	// reused while it stays the same, so change it with every edit. If it is empty,
	// they are reused only by the same functions of the very same program, run with
	// the same arguments. Neither way sees a value that a function captures or
	// reads at run time: put that in its name.
	Revision string
	// Out, if set, is a JSON Lines file to which each row is appended as it is
	// finished. Rows that it already has for the same instance and settings are
	// not computed again, except failed ones. The file is locked, and a second
	// batch on it gets [ErrLocked].
	Out string
	// Workers is the number of instances in hand at once; zero means one a core.
	Workers int
	// Progress, if set, is called after each row, one call at a time.
	Progress func(Progress)
	// Note, if set, is told at the start of anything amiss that does not stop the
	// batch, such as a damaged line in Out.
	Note func(string)
}

// Progress is the state of a batch after one more row.
type Progress struct {
	Row Row
	// Done counts the rows so far, of which Reused were in the file already.
	Done, Reused, Total int
	// Left estimates the time to the end. It is 0 until a row has been computed.
	Left time.Duration
}

// Run computes a row for each instance, and returns them in the report's order. An
// instance that fails gets a row with its error, and the batch goes on.
//
// When ctx is done, Run returns the finished rows and the context's error.
func Run(ctx context.Context, plan []Instance, opts Options) (rows []Row, err error) {
	b := batch{Options: opts, began: time.Now(), claimed: map[rowKey]bool{}, state: Progress{Total: len(plan)}}
	if b.own, err = opts.ownMethods(); err != nil {
		return nil, err
	}
	opts.Settings.Own = nil
	for _, m := range b.own {
		opts.Settings.Own = append(opts.Settings.Own, m.Signature)
	}
	if b.Settings, err = opts.Settings.filled(); err != nil {
		return nil, err
	}
	if opts.Workers < 0 {
		return nil, fmt.Errorf("the number of workers is %d: it must not be negative", opts.Workers)
	}
	if b.Note == nil {
		b.Note = func(string) {}
	}
	if err := download(ctx, plan); err != nil {
		return nil, err
	}
	if b.journal, err = openJournal(opts.Out, b.Note); err != nil {
		return nil, err
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)))
	// A fixed shuffle mixes the sizes, so that the mean time so far is a fair
	// guess at the time of the rest.
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(plan)) {
		group.Go(func() error { return b.do(running, plan[i]) })
	}
	err = errors.Join(group.Wait(), b.journal.close())
	slices.SortFunc(b.rows, compareRows)
	return b.rows, err
}

// batch is the state of one Run.
type batch struct {
	Options
	own     []ownMethod
	journal journal
	began   time.Time

	mutex   sync.Mutex
	claimed map[rowKey]bool
	rows    []Row
	state   Progress
}

func (b *batch) do(ctx context.Context, instance Instance) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	r := Row{Identity: identify(filepath.Base(instance.Name)), Settings: b.Settings}
	r.Version, r.Origin = fwpr.LatestVersion, crc32.ChecksumIEEE([]byte(instance.Name))
	p, report, err := datasets.Read(instance.Name, instance.Options)
	r.Notes = report.Notes
	if err == nil {
		r.Identity, r.Fingerprint, r.Size = identify(cmp.Or(p.Name, r.Instance)), p.Fingerprint(), p.N()
		if !b.claim(r.key()) {
			return nil
		}
		if old, ok := b.journal.find(r); ok && old.Error == "" {
			old.Notes = r.Notes
			return b.finish(old, true)
		}
		r.Results = map[Method]Result{}
		r.inherit(b.journal.rows[r.builtInKey()])
		err = r.compute(ctx, p, b.own)
	}
	if ctx.Err() != nil {
		return ctx.Err() // the row is cut short, and must not pass for finished
	}
	if err != nil {
		r.Error = err.Error()
	}
	old, ok := b.journal.find(r)
	return b.finish(r, ok && old.Error == r.Error)
}

// claim reports whether the plan has not had this instance before.
func (b *batch) claim(key rowKey) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.claimed[key] {
		b.state.Total--
		return false
	}
	b.claimed[key] = true
	return true
}

func (b *batch) finish(r Row, stored bool) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	s := &b.state
	if stored {
		s.Reused++
	} else if err := b.journal.add(r); err != nil {
		return err
	}
	b.rows, s.Row, s.Done = append(b.rows, r), r, s.Done+1
	if computed := s.Done - s.Reused; computed > 0 {
		s.Left = time.Since(b.began) / time.Duration(computed) * time.Duration(s.Total-s.Done)
	}
	if b.Progress != nil {
		b.Progress(*s)
	}
	return nil
}

// compareRows orders rows as the report's tables do, with other files last.
func compareRows(a, b Row) int {
	size := func(r Row) int {
		if r.Source == File {
			return math.MaxInt
		}
		return r.Size
	}
	families := datasets.Families()
	return cmp.Or(size(a)-size(b), slices.Index(families, a.Family)-slices.Index(families, b.Family),
		cmp.Compare(a.Label, b.Label), cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Fingerprint, b.Fingerprint))
}
