// Package instances reads, writes, generates and names scheduling instances.
package instances

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// Load returns the instance that source names: a file, "-" for stdin, or a
// built-in instance. An error names the file, the line and the cause.
func Load(source string, stdin io.Reader, options Options) (models.Instance, error) {
	if options.Problem != "" {
		k, err := findKind(options.Problem)
		if err != nil {
			return nil, err
		}
		options.Problem = k.problem.Name
	}
	if info, err := os.Stat(source); source != "-" && (err != nil || info.IsDir()) {
		if builtin, ok := findBuiltin(source); ok {
			return options.accept(&textfile.File{Name: source}, 0, builtin.make())
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, &textfile.Error{File: source, Cause: "no such file, and no built-in instance of that name"}
		}
	}
	name, data, err := textfile.Bytes(source, stdin)
	if err != nil {
		return nil, err
	}
	if table.IsWorkbook(data) {
		return readWorkbook(name, data, options)
	}
	file, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	// JSON under a comment is still best refused as JSON.
	if text := strings.TrimSpace(file.Text); text[0] == '{' || strings.Contains(text, "\n{") || text[0] == '[' && strings.HasSuffix(text, "]") {
		return readNative(file, options)
	}
	if t, err := table.InText(file); t != nil && !cicirelloOpening.MatchString(file.Text[:min(len(file.Text), 1000)]) {
		if t.Doubtful() {
			if instance, err := readLayout(file, options); err == nil {
				return instance, nil
			}
		}
		if err != nil {
			return nil, err
		}
		return readExactly(options, func(r *reading) (models.Instance, error) { return readSheet(t, r) })
	}
	return readLayout(file, options)
}

func readWorkbook(name string, data []byte, options Options) (models.Instance, error) {
	tables, err := table.InWorkbook(name, data)
	if err != nil {
		return nil, err
	}
	chosen := tables[0]
	if len(tables) > 1 {
		if options.Index < 1 || options.Index > len(tables) {
			return nil, chosen.Choose(0, len(tables), "sheets with a table")
		}
		chosen, options.Index = tables[options.Index-1], 0
	}
	return readExactly(options, func(r *reading) (models.Instance, error) { return readSheet(chosen, r) })
}

// readLayout reads a benchmark file, whose layout it tells from the content.
func readLayout(file *textfile.File, options Options) (models.Instance, error) {
	text, expected := splitLines(file, options), []string{"JSON", "a table under a row of column names"}
	for _, k := range kinds {
		if options.Problem != "" && options.Problem != k.problem.Name || k.layoutHint == "" {
			continue
		}
		if k.recognises(text) {
			return readExactly(options, func(r *reading) (models.Instance, error) {
				r.marks, text.reading = text.marks, r
				return k.readLayout(text)
			})
		}
		expected = append(expected, k.layoutHint)
	}
	return nil, file.Errorf(text.firstLine(), "this is no layout that fathom knows; expected %s", strings.Join(expected, "; or "))
}

// nameOf names an instance after its file.
func nameOf(file *textfile.File) string {
	base := filepath.Base(file.Name)
	return strings.TrimSuffix(base, filepath.Ext(base))
}
