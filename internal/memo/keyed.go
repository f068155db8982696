package memo

import (
	"errors"
	"fmt"
	"reflect"
)

var errOpaque = errors.New("it holds a function or a channel, or refers to itself")

// Slot is the place of a caller's own result in a store.
type Slot[T any] struct {
	store *Store
	path  string
}

// NewSlot returns the slot for results of type T under a key, which is known by its
// content. With a nil store the slot keeps nothing.
func NewSlot[T, K any](s *Store, key K) (Slot[T], error) {
	if s == nil {
		_, err := new(Store).path(key)
		return Slot[T]{}, err
	}
	path, err := s.path(layout(reflect.TypeFor[T](), map[reflect.Type]bool{}), key)
	return Slot[T]{s, path}, err
}

// layout describes a type with its fields. A cell may edit a type and keep its name,
// and gob would then leave the new fields 0.
func layout(t reflect.Type, seen map[reflect.Type]bool) string {
	text := t.String()
	if seen[t] {
		return text
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Struct:
		for i := range t.NumField() {
			text += " " + t.Field(i).Name + " " + layout(t.Field(i).Type, seen)
		}
	case reflect.Map:
		text += layout(t.Key(), seen) + layout(t.Elem(), seen)
	case reflect.Array, reflect.Pointer, reflect.Slice:
		text += layout(t.Elem(), seen)
	default:
	}
	return "(" + text + ")"
}

// Load returns what was saved, if anything.
func (s Slot[T]) Load() (result T, found bool) {
	e, err := load[T](s.path)
	return e.Result, err == nil
}

// Save stores a result. It refuses one that Load would not give back whole.
func (s Slot[T]) Save(result T) error {
	if s.store == nil {
		return nil
	}
	before, err := sumOf(result)
	if err != nil { // Package gob would follow a cycle for ever.
		return err
	}
	data, err := encode(entry[T]{Result: result})
	if err != nil {
		return fmt.Errorf("it cannot be stored (%w)", err)
	}
	loaded, err := decode[T](data)
	if after, _ := sumOf(loaded.Result); err != nil || after != before {
		return errors.New("a part of it would be lost, such as an unexported field")
	}
	return s.store.write(s.path, data)
}
