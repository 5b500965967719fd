package instances

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// dataFields are a defined problem's fields in native JSON: its parameters, and then "text", a list of
// lines, or "names" and "columns" with the numbers in "rows" or "matrix".
func dataFields(data *models.Data) (fields []format.Field) {
	add := func(name string, value any) { fields = append(fields, format.Field{Name: name, Value: value}) }
	for _, name := range slices.Sorted(maps.Keys(data.Parameters)) {
		add(name, format.ExactJSON(data.Parameters[name]))
	}
	if len(data.Rows) == 0 {
		add("text", format.Lines(strings.Split(data.Text, "\n")))
		return fields
	}
	rows := make([][]any, len(data.Cells))
	for i, row := range data.Cells {
		for _, cell := range row {
			rows[i] = append(rows[i], format.ExactJSON(cell))
		}
	}
	add("names", data.Rows)
	add("columns", data.Columns)
	add(numbersField(data.Matrix), rows)
	return fields
}

func numbersField(matrix bool) string {
	if matrix {
		return "matrix"
	}
	return "rows"
}

func (d *defined) readJSON(root *jsontree.Object, file *textfile.File, options Options) (models.Instance, error) {
	file = file.Fork()
	data := models.Data{Parameters: map[string]*big.Rat{}}
	known := []string{"format", "problem", "name"}
	for _, parameter := range d.Parameters {
		value, err := jsontree.Default(root, parameter.Name, nil, jsontree.Value.Fraction)
		if err != nil {
			return nil, err
		}
		if known = append(known, parameter.Name); value != nil && (!parameter.Switch || value.Sign() != 0) {
			data.Parameters[parameter.Name] = value
		}
	}
	_, isText := root.Optional("text")
	_, isMatrix := root.Optional("matrix")
	data.Matrix = d.Matrix && (isMatrix || len(d.Columns) == 0)
	fields, read := []string{numbersField(data.Matrix), "names", "columns"}, d.readTableJSON
	if d.IsText != nil && (isText || !d.Matrix && len(d.Columns) == 0) {
		fields, read = []string{"text"}, readTextJSON
	}
	name, nameErr := jsontree.Default(root, "name", "", jsontree.Value.Text)
	lines, linesErr := jsontree.Required(root, fields[0], jsontree.Value.List)
	if err := cmp.Or(root.Only(append(known, fields...)...), nameErr, linesErr); err != nil {
		return nil, err
	}
	(&reading{Options: options, file: file}).applyTableOptions(models.Timeline{})
	if err := cmp.Or(read(&data, root, lines), d.setParameters(&data, file, options)); err != nil {
		return nil, err
	}
	data.Name, data.Account = cmp.Or(name, nameOf(file)), models.Account{Layout: nativeLayout, Notes: file.Notes}
	instance, err := d.Load(data)
	if line := lineInData(err); line > 0 && line <= len(lines) {
		return nil, lines[line-1].Errorf("%v", err)
	} else if err != nil {
		return nil, file.Errorf(0, "%v", err)
	}
	return options.accept(file, 0, instance)
}

func readTextJSON(data *models.Data, _ *jsontree.Object, lines []jsontree.Value) error {
	texts := make([]string, len(lines))
	for i, line := range lines {
		var err error
		if texts[i], err = line.Text(); err != nil {
			return err
		}
	}
	data.Text = strings.Join(texts, "\n")
	return nil
}

// readTableJSON numbers the rows as the lines of the data.
func (d *defined) readTableJSON(data *models.Data, root *jsontree.Object, rows []jsontree.Value) (err error) {
	names, namesErr := jsontree.Required(root, "names", readNames)
	columns, columnsErr := jsontree.Required(root, "columns", readNames)
	switch err = cmp.Or(namesErr, columnsErr); {
	case err != nil:
		return err
	case len(names) != len(rows):
		return root.Errorf("there are %s for %s", models.Count(len(names), "name"), models.Count(len(rows), "row"))
	case !data.Matrix && !slices.Equal(columns, d.columnNames()):
		return root.Errorf("the columns must be %s, in that order", textfile.List(d.columnNames()))
	}
	data.Rows, data.Columns = names, columns
	for i, row := range rows {
		cells, err := jsontree.Each(row, func(cell jsontree.Value) (*big.Rat, error) {
			if data.Matrix && cell.IsBlank(func(string) bool { return false }) {
				return nil, nil
			}
			return cell.Fraction()
		})
		if err != nil {
			return err
		} else if len(cells) != len(columns) {
			return row.Errorf("this row has %s for %s",
				models.Count(len(cells), "number"), models.Count(len(columns), "column"))
		}
		data.Cells, data.Lines = append(data.Cells, cells), append(data.Lines, i+1)
	}
	return nil
}

// readNames reads a list of names, which must differ.
func readNames(list jsontree.Value) ([]string, error) {
	names, err := jsontree.Each(list, jsontree.Value.Text)
	if err == nil && (len(names) == 0 || len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names)) {
		err = list.Errorf("there must be at least one name here, and no two the same")
	}
	return names, err
}
