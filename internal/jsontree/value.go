package jsontree

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/textfile"
)

// Errorf returns an error at the value's line.
func (v Value) Errorf(format string, args ...any) error {
	return v.file.Errorf(v.line, format, args...)
}

func as[T any](v Value, wanted string) (T, error) {
	content, ok := v.content.(T)
	if !ok {
		return content, v.Errorf("in %s, expected %s but found %s", v.name, wanted, v.describe())
	}
	return content, nil
}

func (v Value) describe() string {
	switch content := v.content.(type) {
	case nil:
		return "null"
	case json.Number:
		return "the number " + textfile.Quote(content.String())
	case string:
		return "the text " + textfile.Quote(content)
	case []Value:
		return "a list"
	case *Object:
		return "an object"
	}
	return "true or false"
}

// IsBlank reports whether the value is null, or a text for which the test holds.
func (v Value) IsBlank(test func(string) bool) bool {
	text, isText := v.content.(string)
	return v.content == nil || isText && test(strings.TrimSpace(text))
}

// Object returns the value as an object.
func (v Value) Object() (*Object, error) { return as[*Object](v, "an object") }

// List returns the value as a list.
func (v Value) List() ([]Value, error) { return as[[]Value](v, "a list") }

// Text returns a string, or a number as it was written.
func (v Value) Text() (string, error) {
	if number, ok := v.content.(json.Number); ok {
		return number.String(), nil
	}
	return as[string](v, "text")
}

// Number returns the value as parse reads it.
func (v Value) Number(parse func(text string) (int64, error)) (int64, error) {
	number, err := as[json.Number](v, "a number")
	if err != nil {
		return 0, err
	}
	value, err := parse(number.String())
	if err != nil {
		return 0, v.Errorf("in %s, %v", v.name, err)
	}
	return value, nil
}

// Integer returns the value as a whole number.
func (v Value) Integer() (int64, error) { return v.Number(textfile.Integer) }

// Natural returns the value as a whole number that is not negative.
func (v Value) Natural() (int64, error) {
	value, err := v.Integer()
	if value < 0 {
		return 0, v.Errorf("in %s, %d is negative", v.name, value)
	}
	return value, err
}

// Each reads a list with the given reader for its items.
func Each[T any](v Value, read func(Value) (T, error)) ([]T, error) {
	items, err := v.List()
	values := make([]T, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		values[i], err = read(items[i])
	}
	return values, err
}

// An Object is a JSON object. Its field names are trimmed and in lower case.
type Object struct {
	Value
	fields map[string]Value
}

// Optional returns a field, unless it is absent or null.
func (o *Object) Optional(name string) (Value, bool) {
	field := o.fields[name]
	return field, field.content != nil
}

// Required reads a field that must be there.
func Required[T any](o *Object, name string, read func(Value) (T, error)) (T, error) {
	field, ok := o.fields[name]
	if !ok {
		var none T
		return none, o.Errorf("the field %q is missing", name)
	}
	return read(field)
}

// Default reads a field, or returns fallback if it is absent or null.
func Default[T any](o *Object, name string, fallback T, read func(Value) (T, error)) (T, error) {
	if field, ok := o.Optional(name); ok {
		return read(field)
	}
	return fallback, nil
}

// Only refuses any field but the known ones, so that a misspelt one is not lost.
func (o *Object) Only(known ...string) error {
	for _, name := range slices.Sorted(maps.Keys(o.fields)) {
		if !slices.Contains(known, name) {
			return o.fields[name].Errorf("unknown field %s; the fields here are %s", textfile.Quote(name), strings.Join(known, ", "))
		}
	}
	return nil
}
