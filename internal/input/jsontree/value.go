package jsontree

import (
	"encoding/json"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Errorf returns an error at the value's line.
func (v Value) Errorf(format string, args ...any) error {
	return v.file.Errorf(v.line, format, args...)
}

func (v Value) isNull() bool   { return v.text == "" || v.text == "null" }
func (v Value) isText() bool   { return v.text[0] == '"' }
func (v Value) isNumber() bool { return v.text[0] == '-' || v.text[0] >= '0' && v.text[0] <= '9' }

func (v Value) unquoted() (text string) {
	if !strings.Contains(v.text, `\`) {
		return strings.Clone(v.text[1 : len(v.text)-1]) // a name must not keep the whole file alive
	}
	_ = json.Unmarshal([]byte(v.text), &text) // it is valid
	return text
}

func (v Value) isNot(wanted string) error {
	found := map[byte]string{'n': "null", '[': "a list", '{': "an object", 't': "true", 'f': "false"}[v.text[0]]
	if v.isText() {
		found = "the text " + textfile.Quote(v.unquoted())
	} else if v.isNumber() {
		found = "the number " + textfile.Quote(v.text)
	}
	return v.Errorf("in %s, expected %s but found %s", v.name, wanted, found)
}

// IsBlank reports whether the value is null, or a text for which the test holds.
func (v Value) IsBlank(test func(string) bool) bool {
	return v.isNull() || v.isText() && test(strings.TrimSpace(v.unquoted()))
}

// Object returns the value as an object.
func (v Value) Object() (*Object, error) {
	o := &Object{Value: v, fields: map[string]Value{}}
	err := v.Members(func(name string, value Value) error {
		key := strings.ToLower(strings.TrimSpace(name))
		if _, repeated := o.fields[key]; repeated {
			return value.Errorf("the field %s is given twice", textfile.Quote(key))
		}
		value.name = textfile.Quote(key)
		o.fields[key] = value
		return nil
	})
	if err != nil {
		return nil, err
	}
	return o, nil
}

// IsLongerThan reports whether the value is a list of more items than limit.
func (v Value) IsLongerThan(limit int) bool {
	if v.text[0] == '[' {
		for range v.parts {
			if limit--; limit < 0 {
				return true
			}
		}
	}
	return false
}

// List returns the value as a list.
func (v Value) List() ([]Value, error) {
	return Each(v, func(item Value) (Value, error) { return item, nil })
}

// Text returns a string, or a number as it was written.
func (v Value) Text() (string, error) {
	switch {
	case v.isNumber():
		return strings.Clone(v.text), nil
	case v.isText():
		return v.unquoted(), nil
	}
	return "", v.isNot("text")
}

// Number returns the value as parse reads it.
func (v Value) Number(parse func(text string) (int64, error)) (int64, error) {
	if !v.isNumber() {
		return 0, v.isNot("a number")
	}
	value, err := parse(v.text)
	if err != nil {
		return 0, v.Errorf("in %s, %v", v.name, err)
	}
	return value, nil
}

// Integer returns the value as a whole number.
func (v Value) Integer() (int64, error) { return v.Number(number.Integer) }

// Natural returns the value as a whole number that is not negative.
func (v Value) Natural() (int64, error) {
	value, err := v.Integer()
	if value < 0 {
		return 0, v.Errorf("in %s, %d is negative", v.name, value)
	}
	return value, err
}

// maxListLength is the most schedule rows that a file of the largest size can hold.
const maxListLength = 4_000_000

// Each reads a list with the given reader for its items.
func Each[T any](v Value, read func(Value) (T, error)) ([]T, error) {
	if v.text[0] != '[' {
		return nil, v.isNot("a list")
	}
	values := []T{}
	for item := range v.parts {
		value, err := read(item)
		if err != nil {
			return nil, err
		}
		if len(values) == maxListLength {
			return nil, v.Errorf("in %s, a list is longer than the limit of %d items", v.name, maxListLength)
		}
		values = append(values, value)
	}
	return values, nil
}

// An Object is a JSON object. Its field names are trimmed and in lower case.
type Object struct {
	Value
	fields map[string]Value
}

// Optional returns a field, unless it is absent or null.
func (o *Object) Optional(name string) (Value, bool) {
	field := o.fields[name]
	return field, !field.isNull()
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

// Only rejects any field but the known ones, so that a misspelt one is not lost.
func (o *Object) Only(known ...string) error {
	for _, name := range slices.Sorted(maps.Keys(o.fields)) {
		if !slices.Contains(known, name) {
			return o.fields[name].Errorf("unknown field %s; the fields here are %s",
				textfile.Quote(name), strings.Join(known, ", "))
		}
	}
	return nil
}

// Fraction returns a number with no rounding. One that has no decimal form is a string: "1/3".
func (v Value) Fraction() (*big.Rat, error) {
	if v.isNull() || !v.isNumber() && !v.isText() {
		return nil, v.isNot("a number")
	}
	text, _ := v.Text()
	value, err := number.Fraction(text)
	if err != nil {
		return nil, v.Errorf("in %s, %v", v.name, err)
	}
	return value, nil
}

// maxFields is more than the jobs of any instance, which a field may name.
const maxFields = 100_000

// Members calls visit for each field of an object, in order and with its name as it was written.
func (v Value) Members(visit func(name string, value Value) error) error {
	if v.text[0] != '{' {
		return v.isNot("an object")
	}
	name, count := "", 0
	for part := range v.parts {
		if count++; count > 2*maxFields {
			return part.Errorf("%s", textfile.OverLimit("fields in one object", maxFields))
		} else if count%2 == 1 {
			name = part.unquoted()
			continue
		}
		part.name = textfile.Quote(name)
		if err := visit(name, part); err != nil {
			return err
		}
	}
	return nil
}
