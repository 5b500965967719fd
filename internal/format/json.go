package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
)

// A Field is one member of a JSON object.
type Field struct {
	Name  string
	Value any
}

// JSON writes an object with a line for each field, and for each item of a list
// of rows: it reads like a table, and stays small. Text is safe on a terminal.
func JSON(fields []Field) ([]byte, error) {
	var out bytes.Buffer
	var failure error
	write := func(before string, value any) {
		data, err := json.Marshal(value)
		if err != nil {
			failure = err
		}
		out.WriteString(before)
		for _, r := range string(data) {
			if IsUnsafe(r) {
				fmt.Fprintf(&out, `\u%04x`, r)
			} else {
				out.WriteRune(r)
			}
		}
	}
	opening := "{\n  "
	for _, field := range fields {
		write(opening, field.Name)
		opening = ",\n  "
		rows := reflect.ValueOf(field.Value)
		if !isTable(rows) {
			write(": ", field.Value)
			continue
		}
		write(": [\n    ", rows.Index(0).Interface())
		for i := 1; i < rows.Len(); i++ {
			write(",\n    ", rows.Index(i).Interface())
		}
		out.WriteString("\n  ]")
	}
	out.WriteString("\n}\n")
	return out.Bytes(), failure
}

func isTable(v reflect.Value) bool {
	if v.Kind() != reflect.Slice || v.Len() == 0 {
		return false
	}
	return v.Index(0).Kind() == reflect.Slice || v.Index(0).Kind() == reflect.Struct
}
