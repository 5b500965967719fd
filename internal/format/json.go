package format

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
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

// JSON returns what [WriteJSON] writes.
func JSON(fields []Field) ([]byte, error) {
	var out bytes.Buffer
	err := WriteJSON(&out, fields)
	return out.Bytes(), err
}

// WriteJSON writes an object with a line for each field, and for each item of a list
// of rows: it reads like a table, and stays small. Text is safe on a terminal.
func WriteJSON(w io.Writer, fields []Field) error {
	out := bufio.NewWriterSize(w, 1<<16) // it keeps a write's error for Flush
	var failure error
	write := func(before string, value any) {
		data, err := json.Marshal(value)
		if err != nil {
			failure = err
		}
		out.WriteString(before)
		for _, r := range string(data) {
			if IsUnsafe(r) {
				fmt.Fprintf(out, `\u%04x`, r)
			} else {
				out.WriteRune(r)
			}
		}
	}
	opening := "{\n  "
	for _, field := range fields {
		write(opening, field.Name)
		opening = ",\n  "
		var count int
		var row func(int)
		if rows, ok := field.Value.(Rows); ok {
			count, row = rows.Count, func(i int) { out.Write(rows.Append(out.AvailableBuffer(), i)) }
		} else if rows := reflect.ValueOf(field.Value); isTable(rows) {
			count, row = rows.Len(), func(i int) { write("", rows.Index(i).Interface()) }
		} else {
			write(": ", field.Value)
			continue
		}
		out.WriteString(": [")
		for i := range count {
			if i > 0 {
				out.WriteByte(',')
			}
			out.WriteString("\n    ")
			row(i)
		}
		if count > 0 {
			out.WriteString("\n  ")
		}
		out.WriteString("]")
	}
	out.WriteString("\n}\n")
	return errors.Join(failure, out.Flush())
}

func isTable(v reflect.Value) bool {
	if v.Kind() != reflect.Slice || v.Len() == 0 {
		return false
	}
	return v.Index(0).Kind() == reflect.Slice || v.Index(0).Kind() == reflect.Struct
}
