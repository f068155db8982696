package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/perspective/perspective/fwpr"
)

// Custom is a method of the caller's own that need not be Frank-Wolfe.
type Custom struct {
	Name string
	// Run returns a lower bound and why it stopped. It gets a copy of the problem,
	// and should return the bound that it has when ctx is done. A batch cannot prove
	// the bound, and refuses it only if it is not finite or a portfolio beats it.
	Run func(ctx context.Context, p *fwpr.Problem) (bound float64, status fwpr.Status, err error)
}

// Signature is what a row stores of a variant or a custom method. A stored result
// is reused only for an equal signature.
type Signature struct {
	// Name is the key of its result in [Row.Results].
	Name Method `json:"name"`
	// Custom says that it is a [Custom] method and not a variant.
	Custom bool `json:"custom,omitempty"`
	// Options and Patience are those of the variant, and Rules lists its rules.
	Options  fwpr.Options `json:"options,omitzero"`
	Patience int          `json:"patience,omitempty"`
	Rules    string       `json:"rules,omitempty"`
	// Code stands for its functions, if it has any; see [Options.Revision].
	Code string `json:"code,omitempty"`
}

// ownMethod is a variant or a custom method, ready to run.
type ownMethod struct {
	Signature
	// run returns all of a result but the time.
	run func(context.Context, *fwpr.Problem) (Result, error)
	// given is the variant or the custom method.
	given reflect.Value
}

// ownMethods checks and signs the variants and the custom methods.
func (o Options) ownMethods() (own []ownMethod, err error) {
	for _, v := range o.Variants {
		if v.Options.Start != nil || v.Options.Resume != nil {
			return nil, fmt.Errorf("the variant %q: %w", v.Name, errOneStart)
		}
		s := Signature{Name: Method(v.Name), Options: v.Options, Patience: v.Patience}
		s.Rules = strings.Join(v.Rules(), ", ")
		run := func(ctx context.Context, p *fwpr.Problem) (Result, error) { return runVariant(ctx, p, v) }
		own = append(own, ownMethod{s, run, reflect.ValueOf(v)})
	}
	for _, c := range o.Custom {
		if c.Run == nil {
			return nil, fmt.Errorf("the custom method %q has no Run", c.Name)
		}
		own = append(own, ownMethod{Signature{Name: Method(c.Name), Custom: true}, c.result, reflect.ValueOf(c)})
	}
	taken := AllMethods()
	for i, m := range own {
		switch name := string(m.Name); {
		case strings.TrimSpace(name) == "":
			return nil, errors.New("each variant and custom method of a batch needs a Name")
		case strings.ToValidUTF8(name, "") != name:
			return nil, fmt.Errorf("the name %q is not valid UTF-8, so it cannot be stored", name)
		case slices.Contains(taken, m.Name):
			return nil, fmt.Errorf("two methods are named %q: the names must differ, also from %v", name, AllMethods())
		}
		if own[i].Code, err = o.code(m.given); err != nil {
			return nil, err
		}
		taken = append(taken, m.Name)
	}
	return own, nil
}

// code returns a [Signature.Code] for the functions among the fields of a variant or a custom method.
func (o Options) code(method reflect.Value) (string, error) {
	var functions []uintptr
	for i := range method.NumField() {
		if f := method.Field(i); f.Kind() == reflect.Func && !f.IsNil() {
			functions = append(functions, f.Pointer())
		}
	}
	switch {
	case len(functions) == 0:
		return "", nil
	case o.Revision != "":
		return fmt.Sprintf("revision %+q", o.Revision), nil
	case o.Out == "":
		return "", nil // nothing is stored, so nothing can be mixed up
	}
	program, err := programDigest()
	if err != nil {
		return "", fmt.Errorf("cannot tell whether stored rows are from this program, so set Options.Revision: %w", err)
	}
	text := fmt.Appendf(nil, "%x %q", program, os.Args[1:])
	for _, f := range functions {
		// The place in the source is the same for every inlined copy of a function.
		file, line := runtime.FuncForPC(f).FileLine(f)
		text = fmt.Appendf(text, " %q %d", file, line)
	}
	return fmt.Sprintf("program %.8x", sha256.Sum256(text)), nil
}

// programDigest hashes the running program's file.
var programDigest = sync.OnceValues(func() ([sha256.Size]byte, error) {
	path, missing := os.Executable()
	program, err := os.ReadFile(path)
	return sha256.Sum256(program), cmp.Or(missing, err)
})

func runVariant(ctx context.Context, p *fwpr.Problem, v fwpr.Variant) (Result, error) {
	run, err := v.Run(ctx, p)
	if err != nil {
		return Result{}, err
	}
	last := run.Last()
	return Result{Bound: run.Bound(), Status: last.Stop, Iterations: last.Number, Ceiling: last.Ceiling}, nil
}

func (c Custom) result(ctx context.Context, p *fwpr.Problem) (Result, error) {
	bound, status, err := c.Run(ctx, p.Clone())
	if err == nil && (math.IsNaN(bound) || math.IsInf(bound, 0)) {
		err = fmt.Errorf("its bound is %v", bound)
	}
	return Result{Bound: bound, Status: status}, err
}

// A custom bound may exceed a portfolio's objective by upperTolerance of it, the
// accuracy of the published ones, plus varianceRounding of the largest variance.
const (
	upperTolerance   = 1e-5
	varianceRounding = 1e-12
)

// checkClaim refuses a bound that the row's portfolio disproves.
func (r *Row) checkClaim(p *fwpr.Problem, bound float64) error {
	var variance float64
	for i, row := range p.Covariance {
		variance = max(variance, row[i])
	}
	if r.Upper.Source != "" && bound > r.Upper.Value+upperTolerance*math.Abs(r.Upper.Value)+varianceRounding*variance {
		return fmt.Errorf("%.7g is no lower bound, since a portfolio reaches %.7g", bound, r.Upper.Value)
	}
	return nil
}
