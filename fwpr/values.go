package fwpr

import (
	"reflect"
	"slices"
)

// deepCopy returns a copy of v that shares no storage with it. It serves this package's plain values, whose fields
// are all exported. An empty slice becomes nil, as it does in encoding/gob.
func deepCopy[T any](v T) T {
	unshare(reflect.ValueOf(&v).Elem())
	return v
}

// unshare gives v storage of its own.
func unshare(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			unshare(v.Field(i))
		}
	case kind == reflect.Pointer && !v.IsNil():
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		unshare(v.Elem())
	case kind == reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		if v.Type().Elem().Comparable() { // numbers, blocks and the like hold no slice, and are copied by now
			return
		}
		for i := range v.Len() {
			unshare(v.Index(i))
		}
	}
}

// mapped returns f of each value, or nil if there are none.
func mapped[T, U any](values []T, f func(T) U) (results []U) {
	results = slices.Grow(results, len(values))
	for _, v := range values {
		results = append(results, f(v))
	}
	return results
}
