package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/fwpr/variant"
)

// duration is a flag such as 90s or 2m. A bare number is in seconds.
type duration time.Duration

func (d *duration) Type() string { return "duration" }

func (d *duration) String() string {
	if *d == 0 {
		return ""
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	v, err := time.ParseDuration(text)
	if err != nil || v < 0 {
		return errors.New("give a time such as 500ms, 30s or 2m")
	}
	*d = duration(v)
	return nil
}

// ranged is a numeric flag with limits.
type ranged[T int | float64] struct {
	value     *T
	low, high T
}

func (r ranged[T]) Type() string   { return "number" }
func (r ranged[T]) String() string { return fmt.Sprint(*r.value) }

func (r ranged[T]) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= float64(r.low) && v <= float64(r.high)) || float64(T(v)) != v {
		kind := "a number"
		if T(1)/2 == 0 {
			kind = "a whole number"
		}
		return fmt.Errorf("give %s from %v to %v", kind, r.low, r.high)
	}
	*r.value = T(v)
	return nil
}

// numberFlag adds a ranged flag whose default is the variable's present value.
func numberFlag[T int | float64](cmd *cobra.Command, value *T, name string, low, high T, usage string) {
	cmd.Flags().Var(ranged[T]{value, low, high}, name, usage)
}

// choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

func (c choice) Type() string   { return strings.Join(c.words, "|") }
func (c choice) String() string { return *c.value }

func (c choice) Set(text string) error {
	if !slices.Contains(c.words, text) {
		return fmt.Errorf("choose one of %s", strings.Join(c.words, ", "))
	}
	*c.value = text
	return nil
}

// addLoopFlags adds the settings of Frank-Wolfe.
func addLoopFlags(cmd *cobra.Command, opts *fwpr.Options) {
	opts.MaxIterations = 20
	numberFlag(cmd, &opts.MaxIterations, "max-iter", 0, math.MaxInt32,
		"the most Frank-Wolfe iterations; a --variant gets 100 unless you set this")
	numberFlag(cmd, &opts.Direction.Stabilize, "stabilize", 0, 1e100,
		"penalise the length of each Frank-Wolfe direction, starting with this coefficient, such as 1e-3")
	cmd.Flags().BoolVar(&opts.Direction.Squared, "squared", false, "with --stabilize, penalise the squared length")
}

// readyMade returns a ready-made variant with the loop's options. It keeps its own number of
// iterations, unless --max-iter was given.
func readyMade(cmd *cobra.Command, name string, opts fwpr.Options) (fwpr.Variant, error) {
	v, err := variant.Named(name)
	if err != nil {
		return v, usageError{err}
	}
	if !cmd.Flags().Changed("max-iter") {
		opts.MaxIterations = v.Options.MaxIterations
	}
	v.Options = opts
	return v, nil
}

// onlyWith refuses the named flags unless they apply.
func onlyWith(cmd *cobra.Command, applies bool, what string, names ...string) error {
	for _, name := range names {
		if !applies && cmd.Flags().Changed(name) {
			return usagef("--%s goes only with %s", name, what)
		}
	}
	return nil
}
