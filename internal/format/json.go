package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"unicode/utf8"
)

// A Field is one member of a JSON object.
type Field struct {
	Name  string
	Value any
}

// Rows is a list of numbers that may run into the millions, written without reflection.
type Rows struct {
	Count  int
	Append func(out []byte, row int) []byte
}

// Lines is a list of texts that is written with a line for each.
type Lines []string

// JSONRows returns a matrix with each row as [Places.AppendJSONList] writes it.
func (p Places) JSONRows(rows [][]int64) Rows {
	return Rows{Count: len(rows), Append: func(out []byte, row int) []byte { return p.AppendJSONList(out, rows[row]) }}
}

// AppendJSONList appends the values as a JSON list in the user's unit. A negative value is null.
func (p Places) AppendJSONList(out []byte, values []int64) []byte {
	out = append(out, '[')
	for i, value := range values {
		if i > 0 {
			out = append(out, ',')
		}
		if value < 0 {
			out = append(out, "null"...)
		} else {
			out = p.Append(out, value)
		}
	}
	return append(out, ']')
}

// JSON returns what [WriteJSON] writes.
func JSON(fields []Field) ([]byte, error) {
	var out bytes.Buffer
	err := WriteJSON(&out, fields)
	return out.Bytes(), err
}

// WriteJSON writes an object with a line for each field, and for each item of a list
// of rows: it reads like a table, and stays small. Text is safe on a terminal.
func WriteJSON(w io.Writer, fields []Field) (failure error) {
	encode := func(out []byte, value any) []byte {
		data, err := json.Marshal(value)
		failure = cmp.Or(failure, err)
		for _, r := range string(data) {
			if IsUnsafe(r) {
				out = fmt.Appendf(out, `\u%04x`, r)
			} else {
				out = utf8.AppendRune(out, r)
			}
		}
		return out
	}
	out := []byte("{")
	for i, field := range fields {
		out = append(encode(appendBreak(out, i, "  "), field.Name), ": "...)
		rows, isRows := field.Value.(Rows)
		if list := reflect.ValueOf(field.Value); isTable(list) {
			rows.Count = list.Len()
			rows.Append = func(out []byte, row int) []byte { return encode(out, list.Index(row).Interface()) }
		} else if !isRows {
			out = encode(out, field.Value)
			continue
		}
		out = append(out, '[')
		for row := range rows.Count {
			out = rows.Append(appendBreak(out, row, "    "), row)
			if len(out) > 1<<16 {
				if _, err := w.Write(out); err != nil {
					return err
				}
				out = out[:0]
			}
		}
		if rows.Count > 0 {
			out = append(out, "\n  "...)
		}
		out = append(out, ']')
	}
	_, err := w.Write(append(out, "\n}\n"...))
	return cmp.Or(failure, err)
}

// appendBreak starts the line of a list's item.
func appendBreak(out []byte, item int, indent string) []byte {
	if item > 0 {
		out = append(out, ',')
	}
	return append(append(out, '\n'), indent...)
}

func isTable(v reflect.Value) bool {
	if v.Kind() != reflect.Slice || v.Len() == 0 || v.Type().Implements(reflect.TypeFor[json.Marshaler]()) {
		return false
	}
	item := v.Index(0).Kind()
	return v.Type() == reflect.TypeFor[Lines]() || item == reflect.Slice || item == reflect.Struct
}
