package instances

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// namedDefined returns the defined problem that the options name, by itself or by one of its parameters.
func (o Options) namedDefined() *defined {
	if o.Problem != "" {
		return findDefined(o.Problem)
	}
	isGiven := func(p models.Parameter) bool { return o.table().Parameters[p.Name] != "" }
	for _, d := range definedProblems {
		if slices.ContainsFunc(d.Parameters, isGiven) {
			return d
		}
	}
	return nil
}

// definedOfText returns the defined problem that the options name or whose format a text is in, or nil.
func definedOfText(text string, options Options) *defined {
	for _, d := range definedProblems {
		if options.Problem == "" && d.IsText != nil && d.IsText(text) {
			return d
		}
	}
	return options.namedDefined()
}

// orDefined returns what reading a table as a schedule gave, unless the table has just the columns of a
// defined problem, and that has the better claim. find returns the file's table for some hints.
func orDefined(
	instance models.Instance, err error, options Options, find func(table.Hints) (*table.Table, error),
) (models.Instance, error) {
	if options.Problem != "" {
		return instance, err
	}
	for _, d := range definedProblems {
		if len(d.Columns) == 0 || err == nil && !d.registered && !d.isNamedInNotes(instance) {
			continue
		}
		if t, _ := find(d.hints(options, false)); t != nil && d.recognises(t, options) {
			data, err := d.readTable(find, options)
			return d.loadFile(t.File, data, err, options)
		}
	}
	if question, ok := errors.AsType[*table.Question](err); ok && question.Asks == table.AskOrientation {
		question.Cause.Cause += matrixFlags(options, find)
	}
	return instance, err
}

// matrixFlags names the problems that would take a table as a matrix.
func matrixFlags(options Options, find func(table.Hints) (*table.Table, error)) string {
	var flags []string
	for _, d := range definedProblems {
		if data, err := d.readTable(find, options); err == nil && data.Matrix && len(data.Rows) == len(data.Columns) {
			if _, err := d.Load(data); err == nil {
				flags = append(flags, "--problem "+d.Name)
			}
		}
	}
	if flags == nil {
		return ""
	}
	return "; if it is no schedule, pass " + strings.Join(flags, " or ")
}

// isNamedInNotes reports whether a reading as a schedule ignored a line such as "capacity: 50".
func (d *defined) isNamedInNotes(instance models.Instance) bool {
	notes := strings.ToLower(strings.Join(instance.Labels().Account.Notes, "\n"))
	return slices.ContainsFunc(d.Parameters, func(p models.Parameter) bool { return strings.Contains(notes, p.Name) })
}

// recognises reports whether a table has all of the problem's columns, and no other that describes a job.
// Among other letters, as in W, X, Y, Z, a letter is only a name.
func (d *defined) recognises(t *table.Table, options Options) bool {
	items, err := d.items(t, options)
	if err != nil || t.Across && strings.HasPrefix(heading.Key(t.Header.Cell(0)), "job") { // jobs called x and y
		return false
	}
	columns, err := d.findColumns(items)
	roles, _ := heading.Roles(t.Header.Cells)
	for column, role := range roles {
		isLetter := column > 0 && len(t.Header.Cell(column)) == 1 && items.Columns[column].Holds.Has(table.Figures)
		if (role == heading.Processing || role == heading.Due || isLetter) && !slices.Contains(columns, column) {
			return false
		}
	}
	return err == nil
}

// loadFile finishes a reading that gave data and err.
func (d *defined) loadFile(file *textfile.File, data models.Data, err error, options Options) (models.Instance, error) {
	if err != nil {
		return nil, err
	}
	data.Name = nameOf(file)
	return d.load(file, data, options)
}

func (d *defined) readText(file *textfile.File, options Options) (models.Data, error) {
	if d.IsText == nil || !d.IsText(file.Text) && (d.Matrix || len(d.Columns) > 0) {
		if d.Matrix {
			return d.readTable(orBareMatrix(file), options)
		}
		return d.readTable(inText(file), options)
	}
	file = file.Fork()
	(&reading{Options: options, file: file}).applyTableOptions(models.Timeline{})
	data := models.Data{Text: file.Text}
	err := d.setParameters(&data, file, options)
	data.Account = models.Account{Layout: "a text file", Notes: file.Notes}
	return data, err
}

// inText finds the table in a text file.
func inText(file *textfile.File) func(table.Hints) (*table.Table, error) {
	return func(hints table.Hints) (*table.Table, error) {
		t, err := table.InText(file, hints)
		if t == nil && err == nil {
			return nil, file.Errorf(1, "there is no table: a row of column names, with rows of numbers under it")
		}
		return t, err
	}
}

// orBareMatrix is inText, but also finds a square of numbers without names.
func orBareMatrix(file *textfile.File) func(table.Hints) (*table.Table, error) {
	return func(hints table.Hints) (*table.Table, error) {
		t, err := inText(file)(hints)
		if t != nil {
			return t, err
		}
		bare, _ := table.Headerless(file)
		if bare == nil || slices.ContainsFunc(bare.Rows, func(row table.Row) bool {
			return len(row.Cells) != len(bare.Rows) || row.Holds(table.Text)
		}) || slices.ContainsFunc(bare.Above, func(row table.Row) bool { return len(row.Cells) >= len(bare.Rows) }) {
			return nil, err
		}
		return bare, nil
	}
}

func (d *defined) hints(options Options, matrix bool) table.Hints {
	hints := options.hints()
	hints.Matrix = d.Matrix && (matrix || options.Problem != "")
	if !matrix {
		hints.Names = slices.Concat(hints.Names, slices.Concat(d.Columns...))
	} else if hints.Across == nil {
		hints.Across = new(false)
	}
	return hints
}

// readTable reads a list of items if the problem has one and the table has its columns, and else a matrix.
func (d *defined) readTable(find func(table.Hints) (*table.Table, error), options Options) (models.Data, error) {
	var data models.Data
	var items *sheet.Items
	open := func(matrix bool) error {
		t, err := find(d.hints(options, matrix))
		if err == nil {
			items, err = d.items(t, options)
		}
		return err
	}
	err := open(len(d.Columns) == 0)
	if err == nil && !d.Matrix && len(d.Columns) == 0 {
		return data, items.Errorf(0, "the problem %s is not read from a table", d.Name)
	}
	var columns []int
	if err == nil && len(d.Columns) > 0 {
		columns, err = d.findColumns(items)
	}
	if data.Matrix = d.Matrix && (columns == nil || namesItsColumns(items)); data.Matrix {
		if err = open(true); err == nil {
			err = readMatrix(&data, items)
		}
	} else if err == nil {
		err = d.readList(&data, items, columns)
	}
	if err == nil {
		err = d.finishTable(&data, items, options)
	}
	return data, err
}

// namesItsColumns is true for a matrix in which two of the names happen to be those of a list's columns.
func namesItsColumns(items *sheet.Items) bool {
	var names []string
	for _, row := range items.Rows {
		names = append(names, row.Cell(0))
	}
	return slices.Equal(names, items.Header.Cells[1:])
}

func (d *defined) items(t *table.Table, options Options) (*sheet.Items, error) {
	var titles []string
	for _, parameter := range d.Parameters {
		titles = append(titles, parameter.Name)
	}
	own := sheet.Options{Ignore: options.table().Ignore}
	for _, column := range options.table().Columns {
		role := heading.Role(strings.ToLower(column.Role))
		if role != heading.Name && !slices.Contains(d.columnNames(), string(role)) {
			return nil, t.Errorf(0, "the problem %s has no column for --column %s", d.Name, role)
		}
		own.Roles = append(own.Roles, sheet.Choice{Role: role, Name: column.Name})
	}
	return sheet.NewItems(t, own, titles)
}

func (d *defined) columnNames() (names []string) {
	for _, headings := range d.Columns {
		names = append(names, headings[0])
	}
	return names
}

func (d *defined) findColumns(items *sheet.Items) (columns []int, err error) {
	for _, headings := range d.Columns {
		column, err := items.Find(headings)
		if err == nil && column < 0 {
			_, err = items.Require(heading.Role(headings[0]))
		}
		if err != nil {
			return nil, err
		}
		items.Columns[column].Use, columns = headings[0], append(columns, column)
	}
	return columns, nil
}

func (d *defined) readList(data *models.Data, items *sheet.Items, columns []int) (err error) {
	data.Rows, data.Columns = items.Names(d.Noun), d.columnNames()
	for _, row := range items.Rows {
		cells := make([]*big.Rat, len(columns))
		for i, column := range columns {
			if cells[i], err = items.Number(row, column); err != nil {
				return err
			}
		}
		data.Cells = append(data.Cells, cells)
	}
	return nil
}

func readMatrix(data *models.Data, items *sheet.Items) (err error) {
	names := max(0, items.Columns.Find(heading.Name))
	switch {
	case len(items.Header.Filled()) == 0:
		names = -1
		items.Notef("the table has no names, so its rows and columns were numbered")
	case items.Header.Cell(names) != "" && !items.Columns[names].Holds.Has(table.Text) && !isNumbered(items, names):
		return items.Errorf(items.Rows[0].Line, "the first column must name the rows, but it holds numbers; "+
			"add a column of names, or pass --column name=#1 if these are the names")
	}
	data.Rows, data.Cells = items.NamesIn(names), make([][]*big.Rat, len(items.Rows))
	for column := range items.Columns {
		c := &items.Columns[column]
		if column == names || c.Ignored || heading.IsTotal(c.Header) {
			continue
		}
		data.Columns = append(data.Columns, asAmong(data.Rows, c.Header))
		c.Use = fmt.Sprint("column ", len(data.Columns))
		for i, row := range items.Rows {
			var cell *big.Rat
			if !table.MeansCannot(row.Cell(column)) {
				if cell, err = items.Number(row, column); err != nil {
					return err
				}
			}
			data.Cells[i] = append(data.Cells[i], cell)
		}
	}
	if len(items.Distinct(data.Columns)) == 0 {
		return items.Errorf(items.Header.Line, "there is no column of numbers")
	}
	return nil
}

// asAmong returns a name as it is spelt among the names, if it differs from one only in case or spacing.
func asAmong(names []string, name string) string {
	at := slices.IndexFunc(names, func(other string) bool { return table.NameKey(other) == table.NameKey(name) })
	if at < 0 || slices.Contains(names, name) {
		return name
	}
	return names[at]
}

// isNumbered reports whether the user has said that a column holds names, or it counts from 0 or 1.
func isNumbered(items *sheet.Items, column int) bool {
	counts := func(from int) bool {
		for i, row := range items.Rows {
			if row.Cell(column) != fmt.Sprint(from+i) {
				return false
			}
		}
		return true
	}
	return items.Columns[column].Role == heading.Name || counts(0) || counts(1)
}

// finishTable reads the parameters, and gives the account.
func (d *defined) finishTable(data *models.Data, items *sheet.Items, options Options) error {
	data.Parameters = map[string]*big.Rat{}
	for _, parameter := range d.Parameters {
		if parameter.Switch {
			if options.table().Parameters[parameter.Name] == "" && items.HasTitle(parameter.Name) {
				data.Parameters[parameter.Name] = big.NewRat(1, 1)
			}
		} else if value, _, err := items.Titled(parameter.Name); err != nil {
			return err
		} else if value != nil {
			data.Parameters[parameter.Name] = value
		}
	}
	if err := d.setParameters(data, items.File, options); err != nil {
		return err
	}
	unused := options.table()
	unused.Columns, unused.Ignore, unused.Transpose, unused.Parameters = nil, nil, nil, nil
	if flags := (Options{Table: &unused}).Flags(); flags != "" {
		items.Notef("the problem %s has no use for %s", d.Name, flags)
	}
	if options.table().Weights != "" {
		items.Notef("--weights does nothing for the problem %s", d.Name)
	}
	items.Close(d.Name)
	for _, row := range items.Rows {
		data.Lines = append(data.Lines, row.Line)
	}
	layout := strings.Replace(sheet.Layout(items.Sheet), "each job", "each "+cmp.Or(d.Noun, "item"), 1)
	data.Account = models.Account{Layout: layout, Notes: items.Notes}
	for _, c := range items.Columns {
		use := models.ColumnUse{Name: cmp.Or(c.Header, c.Reference), Role: c.Use}
		data.Account.Columns = append(data.Account.Columns, use)
	}
	return nil
}

// setParameters lets the options override the parameters that the file gave, and checks that none is missing.
func (d *defined) setParameters(data *models.Data, file *textfile.File, options Options) error {
	given := maps.Clone(options.table().Parameters)
	if data.Parameters == nil {
		data.Parameters = map[string]*big.Rat{}
	}
	for _, parameter := range d.Parameters {
		name := parameter.Name
		text, titled := given[name], data.Parameters[name]
		delete(given, name)
		if text == "" && titled == nil && !parameter.Switch {
			return file.Errorf(0, `the file does not give the %s; pass --%[1]s, or put "%[1]s: 50" on a line `+
				"above the header", name)
		} else if text == "" {
			continue
		}
		value, err := number.Fraction(text)
		if err != nil {
			return file.Errorf(0, "--%s: %v", name, err)
		}
		if titled != nil && titled.Cmp(value) != 0 {
			file.Notef("the file gives the %s as %s, and --%[1]s overrides it", name, models.Fraction(titled))
		}
		if data.Parameters[name] = value; parameter.Switch && value.Sign() == 0 {
			delete(data.Parameters, name)
		}
	}
	return unknownParameter(file, given, d.Name)
}

// unknownParameter fails if any parameter is given, since the problem has no use for it.
func unknownParameter(file *textfile.File, given map[string]string, problem string) error {
	if names := slices.Sorted(maps.Keys(given)); len(names) > 0 {
		return file.Errorf(0, "the problem %s has no --%s", problem, names[0])
	}
	return nil
}
