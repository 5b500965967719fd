// Package instances reads, writes, generates and names scheduling instances.
//
// [Load] detects a file's format from its content: native JSON, a table, or a benchmark's layout.
// What it ignores or guesses is in the instance's [models.Account].
package instances

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/workbook"
	"github.com/fathom/fathom/models"
)

// Load returns the instance that source names: a file, "-" for stdin, or a
// built-in instance. An error names the file, the line and the cause.
func Load(source string, stdin io.Reader, options Options) (models.Instance, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	instance, err := load(source, stdin, options)
	if err != nil {
		return nil, err
	}
	if models.DataOf(instance) == nil {
		file := &textfile.File{Name: source}
		if err := unknownParameter(file, options.table().Parameters, instance.Problem().Name); err != nil {
			return nil, err
		}
	}
	if instance.Problem() == multiprocKind.problem() && options.asksMakespan() {
		return instance, nil // that is its only objective
	}
	if instance, err = WithObjective(instance, options.Objective); err != nil {
		return nil, &textfile.Error{File: source, Cause: "--objective: " + err.Error()}
	}
	return instance, nil
}

func load(source string, stdin io.Reader, options Options) (models.Instance, error) {
	if info, err := os.Stat(source); source != "-" && (err != nil || info.IsDir()) {
		if builtin, ok := findBuiltin(source); ok {
			return loadBuiltin(source, builtin, options)
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, &textfile.Error{File: source, Cause: "no such file, and no built-in instance of that name"}
		}
	}
	name, data, err := textfile.Bytes(source, stdin)
	if err != nil {
		return nil, err
	}
	if workbook.Is(data) {
		return readAnyWorkbook(name, data, options)
	}
	if data = table.TrimEmptyRows(data); hasTooManyValues(data) {
		return nil, &textfile.Error{File: name, Cause: textfile.OverLimit("names and values", textfile.MaxCells)}
	}
	file, err := textfile.DecodeAs(name, data, options.Encoding)
	if err != nil {
		return nil, err
	}
	instance, err := readAnyText(file, options)
	if err != nil || options.Objective != "" || instance.Labels().Account.Layout == nativeLayout {
		return instance, err
	}
	if k, _ := findKind(instance.Problem().Name); k != nil && k.afterText != nil {
		return k.afterText(file, instance)
	}
	return instance, nil
}

// hasTooManyValues limits JSON, which [textfile.Bytes] does not count, since a result may be far longer.
func hasTooManyValues(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(data, "\ufeff \t\r\n"), []byte("{")) &&
		bytes.Count(data, []byte(","))+bytes.Count(data, []byte(":")) > textfile.MaxCells
}

// loadBuiltin round-trips through JSON where an option must be applied, or warned of.
func loadBuiltin(source string, builtin Builtin, options Options) (models.Instance, error) {
	if builtin.load != nil {
		return builtin.load(options)
	}
	file, instance := &textfile.File{Name: source}, builtin.make()
	if options.Encoding == "" && options.CycleTime == "" && options.table().isZero() {
		return options.accept(file, 0, instance)
	}
	if options.Encoding != "" {
		file.Notef("--encoding does nothing for a built-in instance")
	}
	var text bytes.Buffer
	if err := WriteJSON(&text, instance); err != nil {
		return nil, err
	}
	file.Text = text.String()
	instance, err := readNative(file, options)
	if placed, ok := errors.AsType[*textfile.Error](err); ok {
		placed.Line = 0 // the user has never seen this text
	}
	return instance, err
}

// These sizes in bytes keep a huge table from being parsed again for each defined problem.
const maxDetectedBytes, maxDetectedHeader = 1 << 20, 1 << 16

// readAnyText reads native JSON, or the file of a defined problem, or that of a scheduling problem.
func readAnyText(file *textfile.File, options Options) (models.Instance, error) {
	// JSON under a comment is still best rejected as JSON.
	text := strings.TrimSpace(file.Text)
	if text[0] == '{' || strings.Contains(text, "\n{") || text[0] == '[' && strings.HasSuffix(text, "]") {
		return readNative(file, options)
	}
	if d := definedOfText(file.Text, options); d != nil {
		data, err := d.readText(file, options)
		return d.loadFile(file, data, err, options)
	}
	instance, err := readText(file, options)
	if len(file.Text) > maxDetectedBytes || strings.IndexByte(text, '\n') > maxDetectedHeader {
		return instance, err
	}
	return orDefined(instance, err, options, inText(file))
}

// readAnyWorkbook is readAnyText for a workbook.
func readAnyWorkbook(name string, content []byte, options Options) (models.Instance, error) {
	index, ofSheet := options.Index, options
	ofSheet.Index = 0
	find := func(hints table.Hints) (*table.Table, error) {
		tables, err := table.InWorkbook(name, content, hints)
		switch {
		case err != nil:
			return nil, err
		case index > len(tables) || index == 0 && len(tables) > 1:
			return nil, chooseSheet(tables)
		}
		return tables[max(0, index-1)], tables[max(0, index-1)].Fault
	}
	if d := options.namedDefined(); d != nil {
		data, err := d.readTable(find, ofSheet)
		return d.loadFile(&textfile.File{Name: name}, data, err, ofSheet)
	}
	instance, err := readWorkbook(name, content, options)
	if err != nil && lineOfError(err) == 0 {
		return nil, err // the workbook itself is at fault, and need not be unpacked again
	}
	return orDefined(instance, err, ofSheet, find)
}

func readText(file *textfile.File, options Options) (models.Instance, error) {
	file.Text = table.TrimEmptyRows(file.Text)
	text := strings.TrimSpace(file.Text)
	if keywordOpening.MatchString(text[:min(len(text), 1000)]) {
		return readLayout(file, options)
	}
	instance, err := readTableOrLayout(file, options)
	if !isUnreadable(err) {
		return instance, err
	}
	if t := table.Pasted(file, options.hints()); t != nil {
		if instance, err := readTable(t, options); !isUnreadable(err) {
			return instance, err
		}
	}
	return nil, err
}

func readTableOrLayout(file *textfile.File, options Options) (models.Instance, error) {
	t, fault := table.InText(file, options.hints())
	if t == nil && fault == nil {
		return readBare(file, options)
	}
	doubtful := t != nil && t.Doubtful()
	if doubtful {
		if instance, err := readLayout(file, options); fits(err) {
			return instance, err
		}
	}
	if fault != nil {
		return nil, fault
	}
	instance, err := readTable(t, options)
	if doubtful && isUnreadable(err) {
		return nil, cmp.Or(unsolvedProblem(splitLines(file)), err)
	}
	return instance, err
}

func readWorkbook(name string, data []byte, options Options) (models.Instance, error) {
	tables, err := table.InWorkbook(name, data, options.hints())
	if err != nil {
		return nil, err
	}
	chosen := table.Only(tables)
	switch {
	case len(tables) > 1 && options.Index >= 1 && options.Index <= len(tables):
		chosen, options.Index = tables[options.Index-1], 0
	case chosen == nil || len(tables) > 1 && options.Index != 0:
		return nil, chooseSheet(tables)
	}
	if options.Encoding != "" {
		chosen.Notef("--encoding does nothing for a workbook, which names its own")
	}
	return readTable(chosen, options)
}

func chooseSheet(tables []*table.Table) error {
	var names []string
	for _, t := range tables {
		names = append(names, t.Sheet)
	}
	return tables[0].Choose(0, len(tables), "sheets with a table", names...)
}

// nameOf names an instance after its file.
func nameOf(file *textfile.File) string {
	base := filepath.Base(file.Name)
	return strings.TrimSuffix(base, filepath.Ext(base))
}
