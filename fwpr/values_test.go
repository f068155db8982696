package fwpr

import (
	"reflect"
	"testing"
)

// fill sets every number in v, and gives each pointer and each slice one element.
func fill(t *testing.T, v reflect.Value, number int) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i), number)
		}
	case reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		fill(t, v.Elem(), number)
	case reflect.Slice:
		if v.IsNil() {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		}
		fill(t, v.Index(0), number)
	case reflect.String:
		v.SetString(string(rune('a' + number)))
	case reflect.Bool:
		v.SetBool(number == 1)
	case reflect.Int, reflect.Int64, reflect.Float64:
		v.Set(reflect.ValueOf(number).Convert(v.Type()))
	default:
		t.Fatalf("deepCopy is not written for a %v", v.Type())
	}
}

// A trace holds every type that is copied, so this also covers the fields that are added later.
func TestACopySharesNothing(t *testing.T) {
	var original, want Trace
	fill(t, reflect.ValueOf(&original).Elem(), 1)
	fill(t, reflect.ValueOf(&want).Elem(), 1)
	copied := deepCopy(original)
	if !reflect.DeepEqual(copied, want) {
		t.Fatalf("the copy is %#v", copied)
	}
	fill(t, reflect.ValueOf(&copied).Elem(), 2)
	if !reflect.DeepEqual(original, want) {
		t.Errorf("editing the copy changed the original to %#v", original)
	}
}
